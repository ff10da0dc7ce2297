// The front panel, the debugger, the terminals, and access for all.

import assert from "node:assert/strict";

import axe from "axe-core";

import { enter, SCREENS, shows } from "./browser.js";
import { downloaded, onBoth, ready } from "./pages.js";
import { VIEWS } from "./views.js";

/** @import { Page } from "playwright-core" */

/**
 * @param {Page} page
 * @param {number} word
 * @param {string} control The start of its name.
 */
async function toggleIn(page, word, control) {
  for (let bit = 0; bit < 16; bit++) {
    const toggle = page.locator(`[aria-label="Bit ${bit}"]`);
    const isUp = ((word >> bit) & 1) === 1;
    if ((await toggle.getAttribute("aria-checked")) !== String(isUp)) await toggle.click();
  }
  await page.waitForFunction((word) => bc11.frame()?.panel.switches === word, word);
  await page.click(`[aria-label^="${control}"]`);
}

onBoth("a program can be toggled in and started", {}, async (page) => {
  await ready(page);
  await page.getByRole("switch", { name: "Halt" }).click();
  await shows(page, "Halted", "#state");
  await toggleIn(page, 0o1000, "Load");
  // mov #5, r0; halt
  for (const word of [0o12700, 5, 0]) await toggleIn(page, word, "Deposit");
  await toggleIn(page, 0o1000, "Load");
  await page.click('[aria-label^="Examine"]');
  await shows(page, "00001000 012700", "#readout");
  const lit = () =>
    [...document.querySelectorAll(".lamp:not(.small) i")].slice(-16).map((glow) => getComputedStyle(glow).opacity);
  await page.waitForFunction(() => bc11.frame()?.panel.data[6] === 8);
  assert.equal((await page.evaluate(lit)).reverse().join(""), "0001010111000000");

  await page.getByRole("switch", { name: "Halt" }).focus();
  for (const key of ["Space", "ArrowRight", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  await shows(page, "00001006 000005", "#readout");
});

onBoth("a finger works the switches of the enlarged panel", SCREENS.phone, async (page) => {
  await page.tap("#enlarge");
  const toggle = page.getByRole("switch", { name: "Bit 2", exact: true });
  assert.ok(((await toggle.boundingBox())?.width ?? 0) >= 24);
  await toggle.tap();
  await page.waitForFunction(() => bc11.frame()?.panel.switches === 0o100004);
});

onBoth("the debugger knows Rust's names, breaks, steps and saves", {}, async (page) => {
  const command = async (/** @type {string} */ line) => {
    await page.fill("#command", line);
    await page.press("#command", "Enter");
  };
  await ready(page);
  await page.keyboard.press("F8");
  await command("break multiply_long");
  await shows(page, "breakpoint 1", "#log");
  await page.click("#tab-examples");
  await ready(page);
  await enter(page, "x = 7^400; 123456789012*987654321098");
  await shows(page, "multiply_long", "#place");
  await shows(page, "guest_bignum::", "#calls");
  await page.click("#debug-step");
  await shows(page, "multiply_long+", "#place");
  const [file] = await Promise.all([page.waitForEvent("download"), command("save here.snap")]);
  assert.equal(file.suggestedFilename(), "here.snap");
  await page.click("#debug-delete");
  await page.click("#debug-continue");
  await shows(page, "121932631136585886175176\n");
  await page.click("#tab-files");
  assert.match(String((await downloaded(page, "#save-transcript")).bytes), /175176\n$/);
});

onBoth("a VT100 obeys escape sequences", { link: "#dialect=gnu&language=dc" }, async (page) => {
  await enter(page, "27P91P[2J]P 27P91P[3;5H]P 27P91P[7mhere]P");
  await shows(page, "\n\n    here");
  assert.equal(await page.textContent("#lines .reverse"), "here");
});

function countKnocks() {
  const start = AudioBufferSourceNode.prototype.start;
  AudioBufferSourceNode.prototype.start = function (/** @type {number} */ when) {
    document.body.dataset.hasKnocked = "yes";
    start.call(this, when);
  };
}

onBoth(
  "the Teletype is silent until sound is turned on",
  { link: "#terminal=teletype&program=6*7", before: countKnocks },
  async (page) => {
    await shows(page, "42\n");
    assert.equal(await page.getAttribute("body", "data-has-knocked"), null);
    await page.check("#sound");
    await page.click("#printer-keys >> text=Q");
    await shows(page, "42\nQ");
    await page.waitForSelector("body[data-has-knocked]");
  },
);

onBoth("with reduced motion nothing glides or blinks", { reducedMotion: "reduce" }, async (page) => {
  await ready(page);
  const styles = await page.evaluate(() => [
    document.getElementById("screen")?.classList.toggle("dark-cursor", true),
    getComputedStyle(/** @type {Element} */ (document.querySelector(".cursor")), "::after").opacity,
    ...new Set([...document.querySelectorAll("*")].map((element) => getComputedStyle(element).transitionDuration)),
  ]);
  assert.deepEqual(styles, [true, "1", "0s"]);
});

for (const screen of /** @type {const} */ (["phone", "laptop"])) {
  onBoth(`axe-core finds nothing serious in any view on a ${screen}`, SCREENS[screen], async (page) => {
    await page.evaluate(axe.source);
    for (const [view, arrange] of Object.entries(VIEWS)) {
      await arrange(page);
      /** @type {axe.AxeResults} */
      const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'], preload: false })");
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      assert.deepEqual(
        serious.map(({ id, nodes }) => `${view}: ${id}: ${nodes.map((node) => node.target)}`),
        [],
      );
    }
  });
}
