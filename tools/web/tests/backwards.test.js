// The live view, stepping backwards, and a bare machine.

import assert from "node:assert/strict";

import { enter, shows } from "./browser.js";
import { onBoth, ready } from "./pages.js";

/** @import { Page } from "playwright-core" */

/**
 * @param {Page} page
 * @param {string} line
 */
async function debug(page, line) {
  await page.fill("#command", line);
  await page.press("#command", "Enter");
}

/** @param {Page} page */
const screenOf = (page) => page.$$eval("#lines > div", (lines) => lines.map((line) => line.textContent).join("\n"));

onBoth("the live view shows a number come and go", { link: "#speed=max" }, async (page) => {
  const amberPixels = () => {
    const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("live-map"));
    const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
    return [...pixels].filter((value, index) => index % 4 === 0 && value === 0xff).length;
  };
  await ready(page);
  await page.keyboard.press("F10");
  await enter(page, "x = 10^4000");
  await shows(page, "numbers 2,008", "#live-legend");
  await shows(page, "Waiting in", "#live-state");
  await shows(page, "bc_core::", "#live-calls");
  await shows(page, "wait", "#live-code");
  assert.ok((await page.evaluate(amberPixels)) > 60 * 11 * 11);
  await enter(page, "x = 0");
  await page.waitForFunction(() => bc11.frame()?.live?.legend.every(([name]) => name !== "numbers"));
  assert.equal(await page.evaluate(amberPixels), 0);
  await page.click("#tab-examples");
  await page.waitForFunction(() => bc11.frame()?.live === null);
});

onBoth("the screen and its scrollback go back with the machine", { link: "#speed=max" }, async (page) => {
  await enter(page, "for (i = 0; i < 30; i++) i");
  await shows(page, "\n29\n");
  await ready(page);
  const before = await screenOf(page);
  await page.keyboard.press("F8");
  await shows(page, "In the debugger", "#state");
  await page.click("#debug-continue");
  await ready(page);
  await enter(page, "for (i = 100; i < 160; i++) i");
  await shows(page, "\n159\n");
  await ready(page);
  await page.click("#debug-continue");
  await shows(page, "In the debugger", "#state");
  const [after, count] = [await screenOf(page), await page.evaluate(() => bc11.frame()?.instructions ?? 0)];

  await page.click("#debug-back");
  await page.waitForFunction((count) => bc11.frame()?.instructions === count - 1, count);
  await shows(page, "in the past", "#place");
  await page.click("#debug-rc");
  await shows(page, "no breakpoint or watchpoint was met", "#log");
  assert.equal(await screenOf(page), before);
  await debug(page, "continue");
  await shows(page, "\n159\n");
  await ready(page);
  assert.equal(await screenOf(page), after);
});

onBoth("a bare machine takes assembly language and a conditional breakpoint", {}, async (page) => {
  await page.click("#tab-files");
  await page.click("#bare");
  await shows(page, "Halted", "#state");
  await page.click("#tab-debugger");
  await debug(page, "deposit 0 inc r0; movb #'*,@#177566; br 0");
  await debug(page, "break 2 if r0 == 5");
  await debug(page, "continue");
  await shows(page, "r0 000005", "#registers");
  await shows(page, "*");
  await debug(page, "back 3");
  await shows(page, "r0 000004", "#registers");
});
