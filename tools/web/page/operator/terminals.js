// A tab for each terminal, above the screen.

import { button, byId, make } from "../dom.js";
import { page } from "./page.js";

/** @import { TerminalTab } from "./types.js" */

const strip = Object.assign(make("div", ""), { id: "terminal-tabs", role: "group", hidden: true });
strip.ariaLabel = "Terminals";
byId("terminal").before(strip);

/** @type {TerminalTab[]} */
let shown = [];

/** @param {string} name */
const show = (name) => page.machine.call("showTerminal", name);

export function showNextTerminal() {
  const next = shown[(shown.findIndex((tab) => tab.isShown) + 1) % shown.length];
  if (next) show(next.name);
}

/** @param {string} name */
function makeTab(name) {
  const tab = button("", () => show(name), name);
  // Someone who reached the tab by keys keeps their place.
  tab.addEventListener("click", (event) => event.detail > 0 && page.focusTerminal());
  return tab;
}

/** @param {TerminalTab[]} tabs */
export function drawTerminals(tabs) {
  if (JSON.stringify(tabs) === JSON.stringify(shown)) return;
  const [before, names] = [shown, tabs].map((list) => list.map((tab) => tab.name));
  if (names.join() !== before.join()) strip.replaceChildren(...names.map(makeTab));
  strip.hidden = tabs.length === 0;
  tabs.forEach(({ name, isShown, hasNews }, index) => {
    const tab = strip.children[index];
    tab.ariaPressed = String(isShown);
    tab.ariaLabel = hasNews ? `${name}, which has new output` : null;
    tab.classList.toggle("news", hasNews);
  });
  shown = tabs;
}
