// The panes beside the terminal, of which one shows.

import { byId, isNarrow, isTouched, moveByArrows } from "./dom.js";

const tabs = [...byId("tabs").querySelectorAll("button")];
/** @type {((pane: string, before: string) => void)[]} */
const listeners = [];

export function currentPane() {
  return document.body.dataset.pane ?? "";
}

/** @param {string} pane */
export function showPane(pane) {
  const before = currentPane();
  document.body.dataset.pane = pane;
  for (const tab of tabs) {
    tab.ariaSelected = String(tab.value === pane);
    tab.tabIndex = tab.value === pane ? 0 : -1;
    byId(`pane-${tab.value}`).hidden = tab.value !== pane;
  }
  for (const listener of listeners) listener(pane, before);
}

/** @param {(pane: string, before: string) => void} listener */
export function watchPanes(listener) {
  listeners.push(listener);
}

export function homePane() {
  return isNarrow.matches || isTouched.matches ? "keypad" : "examples";
}

export function connectTabs() {
  moveByArrows(tabs);
  for (const tab of tabs) {
    const pane = byId(`pane-${tab.value}`);
    [tab.id, tab.role, pane.role, pane.tabIndex] = [`tab-${tab.value}`, "tab", "tabpanel", 0];
    tab.setAttribute("aria-controls", pane.id);
    pane.setAttribute("aria-labelledby", tab.id);
    tab.addEventListener("click", () => showPane(tab.value));
  }
  showPane(homePane());
  isNarrow.addEventListener("change", () => currentPane() === "keypad" && showPane(homePane()));
}
