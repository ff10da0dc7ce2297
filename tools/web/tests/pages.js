// Runs each test on the site and on the single file, and fails it if the page logs an error.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { launch, PATIENCE, SCREENS, serve, shows, SINGLE_FILE } from "./browser.js";

/** @import { BrowserContextOptions, Page } from "playwright-core" */
/** @typedef {BrowserContextOptions & { link?: string, skip?: string | false, before?: () => void }} Options */

export const POWER = "1267650600228229401496703205376";
export const site = await serve();
export const ADDRESSES = { site: site.address, "single file": SINGLE_FILE };
export const browser = await launch();
export const scratch = mkdtempSync(join(tmpdir(), "bc11-"));

after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/**
 * @param {string} name
 * @param {Options} options `before` runs in the page before its own script.
 * @param {(page: Page, address: string) => Promise<unknown>} body
 */
export function onBoth(name, { link = "", skip = false, before, ...options }, body) {
  for (const [form, address] of Object.entries(ADDRESSES)) {
    test(`${name} (${form})`, { skip }, async (context) => {
      const page = await browser.newPage({ ...SCREENS.laptop, ...options });
      context.after(() => page.close());
      page.setDefaultTimeout(PATIENCE);
      /** @type {string[]} */
      const errors = [];
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      if (before) await page.addInitScript(before);
      await page.goto(address + link);
      await page.waitForFunction(() => bc11.frame());
      await body(page, address);
      assert.deepEqual(errors, []);
    });
  }
}

/** @param {Page} page */
export const ready = (page) => shows(page, "Ready", "#state");

/**
 * Drops files on the page, as a file manager would.
 * @param {Page} page
 * @param {Record<string, string | Uint8Array>} files
 */
export async function drop(page, files) {
  const paths = Object.entries(files).map(([name, contents]) => {
    writeFileSync(join(scratch, name), contents);
    return join(scratch, name);
  });
  const session = await page.context().newCDPSession(page);
  for (const type of /** @type {const} */ (["dragEnter", "dragOver", "drop"])) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 300,
      y: 400,
      data: { items: [], files: paths, dragOperationsMask: 1 },
    });
  }
}

/**
 * Clicks something, and gives the file that is downloaded.
 * @param {Page} page
 * @param {string} selector
 */
export async function downloaded(page, selector) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(selector)]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** @param {Page} page */
export async function reloadOnceStored(page) {
  await page.waitForSelector("body[data-stored=yes]");
  await page.reload();
}
