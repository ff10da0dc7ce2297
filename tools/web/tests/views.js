// Every view of the page, in an order in which each leads on to the next.

import { enter, shows } from "./browser.js";

/** @import { Page } from "playwright-core" */

/** @type {Record<string, (page: Page) => Promise<unknown>>} */
export const VIEWS = {
  opening: (page) => shows(page, "Ready", "#state"),
  async computing(page) {
    for (const line of ["2^100", "scale = 50; sqrt(2)", "2^2281 - 1"]) await enter(page, line);
    await shows(page, "836351\n");
    await enter(page, "while (1) x = 7^400");
    await shows(page, "Hurry", "#offer");
  },
  async live(page) {
    await page.click("#tab-live");
    await shows(page, "numbers", "#live-legend");
  },
  async debugger(page) {
    await page.click("#tab-debugger");
    await page.click("#debug-step");
    await shows(page, "> step", "#log");
  },
  async editor(page) {
    await page.click("#tab-editor");
    await shows(page, "Computing", "#state");
    await page.click("#stop");
    await shows(page, "Ready", "#state");
  },
  async check(page) {
    await page.click("#tab-check");
    await shows(page, "agree", "#check-summary");
  },
  async teletype(page) {
    await page.click("#tab-examples");
    await page.selectOption("#kind", "teletype");
    await page.selectOption("#baud", "0");
    await enter(page, "scale = 30; 355/113");
    await shows(page, "3.14159292");
  },
  async decwriter(page) {
    await page.click("#tab-guide");
    await page.selectOption("#kind", "decwriter");
    await shows(page, "DECwriter", "#badge");
  },
  async vt52(page) {
    await page.click("#tab-files");
    await page.selectOption("#kind", "vt52");
    await enter(page, "x += 1");
    await shows(page, "Try in", "#offer");
  },
  async switches(page) {
    await page.click("#tab-examples");
    await page.selectOption("#kind", "vt100");
    if (await page.isVisible("#enlarge")) await page.click("#enlarge");
    for (const name of ["Halt", "Bit 9", "Bit 3", "Bit 1"])
      await page.getByRole("switch", { name, exact: true }).click();
    await shows(page, "Halted", "#state");
  },
  async race(page) {
    await page.click("#race-open");
    await page.click("#race-examples >> text=A hard quotient");
    await page.click("#race-examples >> text=A prime of 1952");
    await shows(page, "729087", "#race-rounds");
    await page.waitForSelector("#race[data-idle=true]");
  },
};
