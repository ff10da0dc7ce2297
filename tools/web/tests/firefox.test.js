// The main jobs, in Firefox.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";

import puppeteer from "puppeteer-core";

import { findProgram, PATIENCE, ROOT, serve, SINGLE_FILE } from "./browser.js";

const browser = await puppeteer.launch({
  browser: "firefox",
  executablePath: findProgram("firefox-esr", "firefox"),
  timeout: PATIENCE,
});
after(() => browser.close());

for (const [form, address] of Object.entries({ site: (await serve()).address, "single file": SINGLE_FILE })) {
  test(`Firefox runs a link, types, stops, checks, reloads, debugs and opens a tape (${form})`, async () => {
    const page = await browser.newPage();
    page.setDefaultTimeout(PATIENCE);
    const shows = async (/** @type {string} */ text, id = "lines") => {
      const read = () => page.evaluate((id) => document.getElementById(id)?.textContent ?? "", id);
      for (const end = Date.now() + PATIENCE; !(await read()).includes(text) && Date.now() < end;) {
        await new Promise((resolve) => setTimeout(resolve, 50));
      }
      assert.ok((await read()).includes(text), `#${id} shows ${await read()}`);
    };
    await page.setViewport({ width: 1366, height: 768 });
    await page.goto(`${address}#program=2%5E100`);
    await shows("1267650600228229401496703205376");
    assert.ok(await page.evaluate(() => [...document.fonts].some((font) => font.status === "loaded")));
    await page.type("#keys", "x=111; x*5; while(1){}\n");
    await shows("555");
    await page.click("#stop");
    await shows("Ready", "state");
    await page.click("#tab-check");
    await shows("agree on 1 line", "check-summary");

    await page.waitForSelector("body[data-stored=yes]");
    await page.reload();
    await shows("555");
    await page.type("#keys", "x*7\n");
    await shows("777");
    await page.click("#tab-debugger");
    await shows("r0", "registers");

    await (await page.$("input#chooser"))?.uploadFile(join(ROOT, "images/dc.lda"));
    await shows("dc.lda is running", "message");
    await page.type("#keys", "111 8*p\n");
    await shows("888");
    await page.close();
  });
}
