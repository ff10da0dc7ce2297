// Keys to touch: the keypad, and those of the printing terminals.

import { button, byId, make } from "./dom.js";
import { focusTerminal, strike, type } from "./keyboard.js";

/** Six keys to a row, of which RETURN takes two. */
const LAYOUTS = {
  bc: "scale= sqrt( ( ) ^ ⌫  7 8 9 / % ↑  4 5 6 * = ;  1 2 3 - more abc  0 . space + RETURN",
  dc: "p f d k v ⌫  7 8 9 / % ↑  4 5 6 * ^ _  1 2 3 - more abc  0 . space + RETURN",
  more: '{ } [ ] x ⌫  < > ! , " y  a( e( l( s( c( obase=  ← → Esc ^D 123 abc  ^C # space @ RETURN',
};
const PRINTER_ROWS = ["1 2 3 4 5 6 7 8 9 0 ( ) = ^ ⌫", "Q W E R T Y U I O P + - * RETURN", "A S D F G H J K L ; . /"];

const pad = byId("pad");

/** @type {Record<string, [label: string, action: () => void]>} The keys that do not type their legends. */
const ACTIONS = {
  "⌫": ["Rub out", () => strike("Backspace")],
  "↑": ["Bring back a line", () => strike("ArrowUp")],
  "←": ["Left", () => strike("ArrowLeft")],
  "→": ["Right", () => strike("ArrowRight")],
  Esc: ["Esc", () => strike("Escape")],
  "^C": ["Control C", () => strike("c", true)],
  "^D": ["Control D", () => strike("d", true)],
  RETURN: ["Return", () => strike("Enter")],
  space: ["Space", () => type(" ")],
  more: ["More signs", () => pad.classList.add("more")],
  123: ["123: back to the digits", () => pad.classList.remove("more")],
  abc: ["abc: the full keyboard", () => focusTerminal(true)],
};

/** @param {string} legend */
function actionOf(legend) {
  return ACTIONS[legend]?.[1] ?? (() => type(legend.toLowerCase()));
}

/** @param {string} legend */
function key(legend) {
  const style = legend === "RETURN" ? "return" : legend in ACTIONS ? "function" : /^[\d.]$/.test(legend) ? "digit" : "";
  const element = button(`key ${style} ${legend.length > 2 ? "word" : ""}`, actionOf(legend), legend);
  if (legend in ACTIONS) element.ariaLabel = ACTIONS[legend][0];
  return element;
}

/** @param {string} legend It is only for a pointer, since a keyboard has such keys of its own. */
function printerKey(legend) {
  const element = make("span", legend.length > 1 ? "long" : "", legend);
  element.addEventListener("click", actionOf(legend));
  return element;
}

export function connectKeypad() {
  for (const [name, layout] of Object.entries(LAYOUTS)) {
    pad.append(make("div", `keys keys-${name}`, ...layout.split(/ +/).map(key)));
  }
  byId("printer-keys").append(...PRINTER_ROWS.map((row) => make("div", "", ...row.split(" ").map(printerKey))));
}
