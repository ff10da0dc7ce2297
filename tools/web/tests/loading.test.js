// What the first answer needs, and the move to the larger module.

import assert from "node:assert/strict";
import { test } from "node:test";

import { enter, gzippedSize, PATIENCE, SCREENS, serve, shows } from "./browser.js";
import { browser, onBoth, POWER, ready, site } from "./pages.js";

/** @import { Page } from "playwright-core" */

const MOST_BYTES = 350_000;

/**
 * @param {Page} page
 * @param {string} name
 */
const press = (page, name) => page.click(`#switches [aria-label="${name}"]`);

test("the first answer needs under 350 KB, and neither it nor a single step needs the larger module", async (context) => {
  const { address, sent } = await serve();
  const page = await browser.newPage(SCREENS.laptop);
  context.after(() => page.close());
  await page.goto(`${address}#program=2%5E100`);
  await shows(page, POWER);
  await page.waitForSelector("body[data-stored=yes]");
  await enter(page, "while (1) x = 7^400");
  await page.waitForFunction(() => bc11.frame()?.pendingInput === 0 && !bc11.frame()?.isAtPrompt);
  await press(page, "Halt");
  await shows(page, "Halted", "#state");
  const count = await page.evaluate(() => bc11.frame()?.instructions ?? 0);
  await press(page, "Run a single instruction");
  await page.waitForFunction((count) => bc11.frame()?.instructions === count + 1 && !bc11.frame()?.isRunning, count);
  const size = gzippedSize(sent);
  context.diagnostic(`${size} bytes`);
  assert.ok(size < MOST_BYTES, `${size} bytes in ${sent.map(({ name }) => name)}`);
});

onBoth("the move to the larger module changes nothing on show", { link: "#speed=max&terminal=vt52" }, async (page) => {
  await enter(page, "for (x = 0; x < 40; x++) x");
  await enter(page, "y += 1");
  await shows(page, "Try in", "#offer");
  await page.keyboard.insertText("x * ");
  await shows(page, "\nx * ");
  await ready(page);
  for (const name of ["Halt", "Bit 9", "Load the address from the switches", "Examine the word at the address"])
    await press(page, name);
  await page.locator("#switches .knob").first().click();
  await page.waitForFunction(() => bc11.frame()?.panel.addressKnob === 1);
  const onShow = () =>
    page.evaluate(() => {
      const frame = bc11.frame();
      // The lamps may still be fading.
      const panel = { ...frame?.panel, address: [], data: [], status: [] };
      const terminal = { ...frame?.terminal, departed: [] };
      return [{ ...frame, panel, terminal, live: null }, document.getElementById("lines")?.textContent];
    });
  const before = await onShow();
  await page.keyboard.press("F10");
  await page.waitForFunction(() => bc11.frame()?.live);
  assert.deepEqual(await onShow(), before);

  await press(page, "Examine the word at the address");
  await shows(page, "address 00101002", "#facts");
  await page.click("#stop");
  await ready(page);
  await enter(page, "2");
  await shows(page, "x * 2\n80\n");
  for (let line = 0; line < 3; line++) await page.keyboard.press("ArrowUp");
  await shows(page, "80\nfor (x = 0; x < 40; x++) x");
});

test("bc carries on when the larger module fails to load, and stands still while it is slow", async (context) => {
  const page = await browser.newPage(SCREENS.laptop);
  context.after(() => page.close());
  page.setDefaultTimeout(PATIENCE);
  await page.route(/machine\.wasm/, (route) => route.abort());
  await page.goto(`${site.address}#program=x=6`);
  await ready(page);
  for (const [index, key] of ["F8", "F10"].entries()) {
    await page.keyboard.press(key);
    await shows(page, "machine.wasm.gz could not be loaded", "#message");
    assert.equal(await page.getAttribute("body", "data-pane"), "examples");
    await enter(page, `x * 7 + ${index}`);
    await shows(page, `\n${42 + index}\n`);
  }

  /** @type {(value?: unknown) => void} */
  let arrive = () => {};
  const arrival = new Promise((resolve) => (arrive = resolve));
  await page.route(/machine\.wasm/, (route) => arrival.then(() => route.continue()));
  await enter(page, "while (1) x = 7^400");
  await shows(page, "Hurry", "#offer");
  await page.keyboard.press("F8");
  await shows(page, "Loading", "#message");
  await page.click("#debug-step");
  const count = await page.evaluate(() => bc11.frame()?.instructions ?? 0);
  arrive();
  await shows(page, "> step", "#log");
  await shows(page, "stopped in the debugger", "#message");
  // Less than a second of the real machine's work: the last frame was a little behind.
  const moved = (await page.evaluate(() => bc11.frame()?.instructions ?? 0)) - count;
  assert.ok(moved > 0 && moved < 500_000, `${moved} instructions`);
});

for (const [screen, options] of Object.entries({
  ...SCREENS,
  "low window": { viewport: { width: 1280, height: 560 } },
  "phone on its side": { ...SCREENS.phone, viewport: { width: 844, height: 390 } },
})) {
  test(`the terminal's first row is in sight on a ${screen}`, async (context) => {
    const page = await browser.newPage(options);
    context.after(() => page.close());
    await page.goto(`${site.address}#program=6*7`);
    await shows(page, "42");
    await ready(page);
    await page.evaluate(() => document.fonts.ready.then(() => new Promise(requestAnimationFrame)));
    const [row, glass] = await Promise.all(
      ["#lines > :first-child", "#screen"].map((part) => page.locator(part).boundingBox()),
    );
    assert.ok(row && glass && row.y >= glass.y - 1, `the row is at ${row?.y}, and the screen at ${glass?.y}`);
  });
}
