// A page that is left alone with the public. The room loops the tour; this keeps visitors on the page.

import { focusTerminal } from "./keyboard.js";
import { machine } from "./machine.js";
import { homePane, showPane } from "./tabs.js";

/** Milliseconds, beyond the idle time. A touring machine sends frames all the time, unless it has failed. */
const SILENCE = 20 * 60_000;

let idle = 0;
let watchdog = 0;

export function isKiosk() {
  return idle > 0;
}

/** @param {number} [seconds] For which a visitor may be idle. Without them, the page is no kiosk. */
export function setKiosk(seconds = 0) {
  idle = seconds;
  document.body.classList.toggle("kiosk", isKiosk());
  wind();
}

function wind() {
  clearTimeout(watchdog);
  if (isKiosk()) watchdog = setTimeout(() => location.reload(), SILENCE + idle * 1000);
}

export function connectKiosk() {
  machine.watch((_, isNewSession) => {
    wind();
    if (!isKiosk() || !isNewSession) return;
    showPane(homePane());
    focusTerminal();
  });
  // These come last, so that the terminal has had its keys.
  addEventListener("keydown", (event) => {
    const isShortcut = event.metaKey || event.ctrlKey !== event.altKey || /^(F\d+|Browser.*)$/.test(event.key);
    if (isKiosk() && isShortcut) event.preventDefault();
  });
  for (const type of ["contextmenu", "dragstart"]) {
    addEventListener(type, (event) => isKiosk() && event.preventDefault());
  }
}
