// Tours, the kiosk and recordings.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { enter, SCREENS, serve, shows } from "./browser.js";
import { browser, downloaded, drop, onBoth, ready, scratch } from "./pages.js";

const TALK = `speed 10x
chapter Define
type x = 6
hold
chapter Use
type x * 7
say It is {answer} & <b>.
hold
chapter Race
start gnu bc
race 2^70
hold
`;

onBoth("a dropped tour is checked, and then steered", {}, async (page) => {
  await ready(page);
  await drop(page, { "bad.tour": "say Hello\nboot missing.dsk\n" });
  await shows(page, "bad.tour, line 2: missing.dsk has not come with the tour", "#message");
  await drop(page, { "talk.tour": TALK });
  await shows(page, "Play", "#tour-pause");
  await page.keyboard.press("ArrowRight");
  await shows(page, "It is 42 & <b>.", "#message");

  await page.keyboard.press("F4");
  await shows(page, "Give back", "#tour-keyboard");
  await enter(page, "x = 100; x + 11");
  await shows(page, "\n111\n");
  await page.selectOption("#chapters", { index: 2 });
  await shows(page, "They agree.", "#message");
  assert.match((await page.textContent("#lines")) ?? "", /host.*PDP-11.*(1180591620717411303424 *){2}/);
  assert.equal(await page.inputValue("#dialect"), "gnu");
  await page.click("#presenter [value=back]");
  await shows(page, "It is 42", "#message");
});

onBoth("a program is presented, and the recording plays by itself", {}, async (page) => {
  await ready(page);
  await page.click("#tab-files");
  await page.click("#record");
  await page.click("#tab-editor");
  await page.fill("#editor", "/* A </text> gross */\n12*12\n");
  await page.click("#present");
  await shows(page, "12*12\n144\n");
  await page.click("#tab-files");
  const { bytes: svg } = await downloaded(page, "#save-svg");
  assert.match(svg.toString(), />A &lt;\/text&gt; gross<.*>144</s);
  const path = join(scratch, "film.html");
  writeFileSync(path, (await downloaded(page, "#save-html")).bytes);

  await page.goto(pathToFileURL(path).href);
  await page.click("button");
  const answerAt = (/** @type {number} */ share) =>
    page.evaluate(async (share) => {
      const film = /** @type {SVGSVGElement} */ (document.querySelector("svg"));
      film.setCurrentTime(share * Number(document.querySelector("input")?.max));
      await new Promise(requestAnimationFrame);
      return film.querySelector(film.querySelectorAll("use")[1].href.animVal)?.textContent;
    }, share);
  assert.deepEqual([await answerAt(0), await answerAt(0.9)], ["", "144"]);
});

test("a kiosk is still touring after 100,000 random keys", async (context) => {
  const { address } = await serve({ "talks/a.tour": "speed 10x\nsay Welcome.\ntype x + 6*7\nsay It is {answer}.\n" });
  const page = await browser.newPage(SCREENS.laptop);
  context.after(() => page.close());
  /** @type {string[]} */
  const mishaps = [];
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("download", (file) => mishaps.push(file.suggestedFilename()));
  await page.goto(`${address}#tour=talks/a.tour&kiosk=1`);
  await shows(page, "It is 42.", "#message");
  await page.keyboard.type("x = 5; x * 111\n");
  await shows(page, "\n555\n");
  await drop(page, { "a.bc": "1\n" });
  await page.evaluate(async () => {
    const names = "Enter Enter Enter Backspace Escape ArrowUp ArrowDown ArrowLeft ArrowRight F1 F3 F4 F8".split(" ");
    const field = /** @type {HTMLTextAreaElement} */ (document.getElementById("keys"));
    for (let [count, seed, burst] = [0, 11, ""]; count < 100_000; count++) {
      seed = (seed * 48271) % 2147483647;
      const [kind, character] = [seed % 100, String.fromCharCode(32 + ((seed >> 8) % 95))];
      if (kind < 92) {
        // Characters come in bursts, as from a phone's keyboard.
        burst += character;
      } else {
        [field.value, burst] = [burst, ""];
        field.dispatchEvent(new InputEvent("input"));
        const key = kind < 98 ? names[(seed >> 8) % names.length] : character;
        field.dispatchEvent(
          new KeyboardEvent("keydown", { key, ctrlKey: kind >= 98, bubbles: true, cancelable: true }),
        );
      }
      if (count % 2000 === 0) await new Promise(requestAnimationFrame);
    }
  });
  await shows(page, "Welcome.", "#message");
  await shows(page, "It is 42.", "#message");
  assert.equal(await page.isVisible("#tab-files"), false);
  assert.equal(await page.getAttribute("body", "data-stored"), null);
  assert.deepEqual(new Set(mishaps), new Set());
});
