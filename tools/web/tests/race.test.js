// The race.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { serve, shows } from "./browser.js";
import { browser, downloaded, drop, onBoth, POWER } from "./pages.js";

/** @import { Page } from "playwright-core" */

const MEDIA = process.env.BC11_MEDIA;
const skip = !MEDIA && "needs BC11_MEDIA";
const medium = (/** @type {string} */ name) => readFileSync(join(MEDIA ?? "", name));
const genuine = (/** @type {string} */ name) => medium(`v7/bin/${name}`);
const LAST = "#race-rounds > :last-child";

/**
 * Races a line, and gives each pane's text once its mark holds `expected`.
 * @param {Page} page
 * @param {string} line
 * @param {string} expected
 */
async function race(page, line, expected) {
  await page.fill("#race-line", line);
  await page.press("#race-line", "Enter");
  return marked(page, line, expected);
}

/**
 * @param {Page} page
 * @param {string} line
 * @param {string} expected
 */
async function marked(page, line, expected) {
  await shows(page, line, "#race-rounds");
  await shows(page, line, `${LAST} code`);
  await shows(page, expected, `${LAST} .mark`);
  return page.locator(`${LAST} samp`).allTextContents();
}

onBoth(
  "a link races, definitions carry on, and the lines can be saved",
  { link: "#race&program=x=2%5E100" },
  async (page) => {
    await marked(page, "x=2^100", "They agree");
    for (const line of ["define f(n) {", "return (n * x)"]) {
      await page.fill("#race-line", line);
      await page.press("#race-line", "Enter");
    }
    await shows(page, "return", "#race-unfinished");
    await race(page, "}", "They agree");
    assert.deepEqual(await race(page, 'f(1); "<b>"', "They agree"), [`${POWER}\n<b>`, `${POWER}\n<b>`]);
    assert.match((await page.textContent(`${LAST} .lanes > :last-child p`)) ?? "", /ms [\d,]+ instructions/);
    const { name, bytes } = await downloaded(page, "#race-save");
    assert.deepEqual([name, String(bytes)], ["race.bc", 'x=2^100\ndefine f(n) {\nreturn (n * x)\n}\nf(1); "<b>"\n']);
    await race(page, "quit", "They agree");
    await page.click("#race-restart");
    assert.deepEqual(await race(page, "x / x", "They agree"), ["1\n", "1\n"]);
  },
);

onBoth(
  "Ctrl-C ends one huge operation, and a limit is told from a fault",
  { link: "#race&dialect=gnu&speed=max" },
  async (page) => {
    await race(page, "x = 6", "They agree");
    await race(page, "x = 0; x = 7^(10^8)", "");
    await page.press("#race-line", "Control+c");
    await shows(page, "Stopped", `${LAST} .mark`);
    assert.deepEqual(await race(page, "x * 7", "They agree"), ["42\n", "42\n"]);
    await race(page, "length(10^200000)", "it has met a limit");
  },
);

onBoth("dialects race, with the first difference lit, and so does dc", {}, async (page) => {
  await page.click("#race-open");
  await race(page, "x = 5; x =- 1; x", "They agree");
  await page.selectOption("#race-lineup", "dialects");
  await shows(page, "ultrix", "#race-heads");
  const answers = await marked(page, "x =- 1", "gnu differs at character 1");
  assert.deepEqual([answers[0], answers[3]], ["4\n", "-1\n"]);
  assert.equal(await page.textContent(`${LAST} .lanes > :last-child mark`), "-");
  await page.click("#race-close");
  await page.selectOption("#language", "dc");
  await page.waitForSelector("body[data-language=dc]");
  await page.click("#race-open");
  assert.deepEqual(await race(page, "2 100^p", "They agree"), Array(5).fill(`${POWER}\n`));
});

onBoth(
  "a file that is not the genuine bc is refused by name, and a dropped program is raced",
  { link: "#race" },
  async (page) => {
    await shows(page, "PDP-11", "#race-heads");
    await race(page, "6 * 7", "They agree");
    await drop(page, { bc: "not a program", dc: "nor this" });
    await shows(page, "cannot race: bin/bc", "#race-message");
    await marked(page, "6 * 7", "They agree");
    await shows(page, "cannot race: bin/bc", "#race-message");
    await shows(page, "cannot race: bin/bc", "#race-message");
    assert.equal((await race(page, "1 + 1", "They agree")).length, 2);
    await drop(page, { "sums.bc": "x = 4\rx * 11" });
    assert.deepEqual(await marked(page, "x * 11", "They agree"), ["44\n", "44\n"]);
  },
);

onBoth("the genuine bc, dropped, gets a quotient wrong and loses a product by seconds", { skip }, async (page) => {
  await drop(page, { bc: genuine("bc"), dc: genuine("dc") });
  const answers = await race(page, "1982842116/9954", "genuine V7 differs at digit 4. Proved: V7's quotient");
  assert.deepEqual(answers, ["199200\n", "199200\n", "199100\n"]);
  assert.deepEqual(await page.locator(`${LAST} mark`).allTextContents(), ["2", "1"]);
  await race(page, "x = 10^500 / 7; x * x", "times as fast as genuine V7");
  assert.match((await page.textContent(`${LAST} .lanes > :last-child b`)) ?? "", /\d s$/);
});

onBoth("the genuine bc is found on a tape that is dropped on the race", { link: "#race", skip }, async (page) => {
  await race(page, "1982842116/9954", "They agree");
  await drop(page, { "rk0.img": medium("rk0.img") });
  await shows(page, "rk0.img was not taken for a V7 pack or tape: it lacks /bin/bc", "#race-message");
  await drop(page, { "v7.tap.gz": medium("v7.tap.gz") });
  await shows(page, "genuine V7", "#race-heads");
  assert.equal((await marked(page, "1982842116/9954", "genuine V7 differs"))[2], "199100\n");
});

onBoth("the genuine bc is found on the pack that the room has booted", { skip }, async (page) => {
  await drop(page, { "rl0.dsk": medium("unix_v7m_rl0.dsk") });
  await page.waitForFunction(() => bc11.frame()?.kind === "machine");
  await page.click("#race-open");
  await race(page, "1982842116/9954", "genuine V7 differs");
});

test("the genuine bc is found on a tape that the site lists", { skip }, async () => {
  const list = JSON.stringify([{ title: "Seventh Edition", files: ["unix.tap.gz"] }]);
  const { address } = await serve({ "packs.json": list, "unix.tap.gz": medium("v7.tap.gz") });
  const page = await browser.newPage();
  await page.goto(`${address}#race`);
  await shows(page, "genuine V7", "#race-heads");
  await race(page, "1982842116/9954", "genuine V7 differs");
  await page.close();
});

test("the genuine bc joins in when the site lists it, and nothing of the race loads before", { skip }, async () => {
  const list = JSON.stringify([{ title: "V7", files: ["v7/bc", "v7/dc"] }]);
  const { address, sent } = await serve({ "packs.json": list, "v7/bc": genuine("bc"), "v7/dc": genuine("dc") });
  const page = await browser.newPage();
  await page.goto(address);
  await shows(page, "V7", "#listed-packs");
  assert.deepEqual(
    sent.filter(({ name }) => /race|v7/.test(name)),
    [],
  );
  await page.click("#race-open");
  await race(page, "1982842116/9954", "Proved");
  await page.close();
});
