// The operator's pane, and the tabs of further terminals.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { enter, ROOT, shows } from "./browser.js";
import { downloaded, drop, onBoth, ready } from "./pages.js";

/** A pack whose program echoes on two lines of a DZ11, and on the console. */
function echoPack() {
  const pack = Buffer.alloc(1024);
  for (const row of readFileSync(join(ROOT, "tests/room/echo.txt"), "utf8").split("\n")) {
    const [address, ...words] = (row.split(";")[0].match(/\d+/g) ?? []).map((number) => parseInt(number, 8));
    words.forEach((word, index) => pack.writeUInt16LE(word, address + 2 * index));
  }
  return pack;
}

onBoth("the operator changes packs, and each line has a tab", {}, async (page) => {
  await ready(page);
  assert.equal(await page.evaluate(() => document.adoptedStyleSheets.length), 0);
  // br .
  await drop(page, { "idle.dsk": Buffer.concat([Buffer.from([0o240, 0, 0o377, 1]), Buffer.alloc(1020)]) });
  await page.click("#tab-operator");
  await shows(page, "idle.dsk", "#drive-rk0");
  for (const line of ["<b>nonsense", "set dz enabled"]) {
    await page.fill("#operator-command", line);
    await page.press("#operator-command", "Enter");
  }
  await shows(page, "> <b>nonsense", "#operator-log");
  await page.selectOption("#new-drive select", "rk1");
  await page.setInputFiles("#new-drive input", { name: "my echo.dsk", mimeType: "text/plain", buffer: echoPack() });
  await page.click("#drive-rk1 button:text('Lock')");
  await shows(page, "locked", "#drive-rk1");
  await page.click("#drive-rk1 button:text('Boot')");
  await page.waitForFunction(() => document.querySelectorAll("#terminal-tabs button").length === 3);

  await page.click("#terminal-tabs button:text('dz1')");
  await enter(page, "hello");
  await shows(page, "hello");
  await page.waitForSelector("#terminal-tabs .news:text('console')");
  await page.click("#terminal-tabs button:text('dz0')");
  await page.waitForFunction(() => !document.getElementById("lines")?.textContent.includes("hello"));

  const { name, bytes } = await downloaded(page, "#drive-rk1 button:text('Download')");
  assert.deepEqual([name, bytes.subarray(0, 1024)], ["my_echo.dsk", echoPack()]);
  await page.click("#drive-rk0 button:text('Detach')");
  await page.waitForSelector("#drive-rk0", { state: "detached" });
  await page.selectOption("#language", "bc");
  await page.waitForSelector("#tab-operator", { state: "hidden" });
  assert.ok(await page.isHidden("#terminal-tabs"));
});
