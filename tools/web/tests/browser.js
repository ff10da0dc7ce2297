// A browser and a server for the tests, the benchmark and the pictures.

import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

import { chromium } from "playwright-core";

/** @import { AddressInfo } from "node:net" */
/** @import { Page } from "playwright-core" */

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const SITE = join(ROOT, "target/web");
export const SINGLE_FILE = pathToFileURL(join(SITE, "bc11.html")).href;
export const COMMAND = process.env.BC11 ?? join(ROOT, "target/debug/bc11");
/** How many milliseconds a test waits for anything. No test depends on how long something takes. */
export const PATIENCE = 90_000;
export const SCREENS = {
  phone: { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true },
  laptop: { viewport: { width: 1366, height: 768 } },
  projector: { viewport: { width: 1920, height: 1080 } },
};

/** @param {string[]} names */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const path = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!path) throw new Error(`${names[0]} is not on the PATH`);
  return path;
}

export function launch() {
  const args = ["--disable-gpu", "--disable-quic"];
  return chromium.launch({ executablePath: findProgram("chromium", "chromium-browser", "google-chrome"), args });
}

/**
 * Serves the site on loopback with no header but the page's type.
 * @param {Record<string, string | Buffer>} [extras] Files that stand beside the site's, or in their place.
 */
export async function serve(extras = {}) {
  /** @type {{ name: string, bytes: string | Buffer }[]} */
  const sent = [];
  const server = createServer((request, response) => {
    const name = new URL(request.url ?? "", "http://127.0.0.1").pathname.slice(1) || "index.html";
    const bytes = extras[name] ?? (existsSync(join(SITE, name)) ? readFileSync(join(SITE, name)) : undefined);
    if (bytes === undefined) return void response.writeHead(404).end();
    sent.push({ name, bytes });
    response.writeHead(200, name.endsWith(".html") ? { "Content-Type": "text/html" } : {}).end(bytes);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(0)));
  server.unref();
  return { address: `http://127.0.0.1:${/** @type {AddressInfo} */ (server.address()).port}/`, sent };
}

/**
 * The bytes that a server which compresses would have sent.
 * @param {{ name: string, bytes: string | Buffer }[]} sent
 */
export function gzippedSize(sent) {
  return sent.reduce((sum, { name, bytes }) => sum + (name.endsWith(".gz") ? bytes : gzipSync(bytes)).length, 0);
}

/**
 * Waits until an element's text holds `expected`. The terminal's lines are joined by newlines.
 * @param {Page} page
 * @param {string} expected
 */
export async function shows(page, expected, selector = "#lines") {
  const read = () =>
    page.$eval(selector, (element) =>
      element.id === "lines"
        ? [...element.children].map((line) => `${line.textContent}\n`).join("")
        : element.textContent,
    );
  const end = Date.now() + PATIENCE;
  for (let text = await read(); !text.includes(expected); text = await read()) {
    if (Date.now() > end)
      throw new Error(`${selector} never showed ${JSON.stringify(expected)}, but:\n${text.slice(-900)}`);
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
}

/**
 * @param {Page} page
 * @param {string} line
 */
export async function enter(page, line) {
  await page.focus("#keys");
  await page.keyboard.insertText(line);
  await page.keyboard.press("Enter");
}
