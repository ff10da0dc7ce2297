// What `operator-loader.js` has left on this script's element.

/** @import { Page } from "../operator-loader.js" */

/** @type {Page} */
export const page = /** @type {any} */ (document.currentScript).page;

/** @param {string} line */
export const operate = (line) => page.machine.call("operate", line);
