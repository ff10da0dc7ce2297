// The terminal's keyboard. Characters come from a hidden field, so that dead keys and phones work.

import { byId, isTouched } from "./dom.js";
import { machine } from "./machine.js";
import { dismiss, notify } from "./messages.js";
import { followCursor } from "./screen.js";

const SPECIAL_KEYS = /^(Enter|Backspace|Delete|Escape|Arrow.*|Home|End)$/;

const field = byId("keys", HTMLTextAreaElement);

/** It would raise a phone's own keyboard, so there it waits to be asked. */
export function focusTerminal(isAsked = false) {
  if (isAsked || !isTouched.matches) field.focus({ preventScroll: true });
}

function isListening() {
  const { isRunning = true, ending = null, debugger: pane } = machine.frame ?? {};
  if (!isRunning && ending === null)
    notify(`The machine is ${pane ? "in the debugger" : "halted"}. Press Continue first.`);
  followCursor();
  return isRunning;
}

/** @param {string} text */
export function type(text) {
  if (isListening()) machine.call("type", text);
}

/** @param {string} name As in `KeyboardEvent.key`. */
export function strike(name, withControl = false, withAlt = false) {
  if (name === "Enter") dismiss();
  if (isListening()) machine.call("key", name, withControl, withAlt);
}

/**
 * Tab moves on as in any page, and the browser keeps the keys that the guest has no use for.
 * @param {KeyboardEvent} event
 */
function isForGuest({ key, ctrlKey, altKey, metaKey, shiftKey, isComposing }) {
  const { kind, terminal } = machine.frame ?? {};
  // AltGr arrives as Ctrl and Alt.
  if (metaKey || isComposing || (ctrlKey && altKey)) return false;
  if (ctrlKey) {
    const isCopy = key === "c" && !getSelection()?.isCollapsed;
    return !isCopy && (kind === "bc" ? /^[cdhijmu]$/ : /^[a-uw-z[\\\]^_@ ]$/).test(key);
  }
  if (/^F[1-4]$/.test(key) || altKey) return !!terminal?.hasKeypad && /^(F\d|Enter|[\d,.-])$/.test(key);
  return SPECIAL_KEYS.test(key) && !(shiftKey && key === "Delete");
}

export function connectKeyboard() {
  const screen = byId("screen");
  field.addEventListener("keydown", (event) => {
    if (event.key === "PageUp" || event.key === "PageDown") {
      screen.scrollBy(0, screen.clientHeight * (event.key === "PageUp" ? -0.9 : 0.9));
    } else if (machine.frame?.terminal?.hasKeypad && /^Numpad(\d|Enter|Add|Subtract|Decimal)$/.test(event.code)) {
      const name = event.code.slice("Numpad".length);
      strike({ Add: ",", Subtract: "-", Decimal: "." }[name] ?? name, false, true);
    } else if (isForGuest(event)) {
      strike(event.key, event.ctrlKey, event.altKey);
    } else {
      return;
    }
    event.preventDefault();
  });

  // A phone's keyboard rewrites the word that it is composing, which becomes rubbing out and typing.
  let sent = "";
  const sendChanges = (/** @type {boolean} */ isComposing) => {
    let kept = 0;
    while (kept < sent.length && sent[kept] === field.value[kept]) kept++;
    const keys = "\x7f".repeat(sent.length - kept) + field.value.slice(kept);
    if (keys) type(keys);
    if (!isComposing) field.value = "";
    sent = field.value;
  };
  field.addEventListener("input", (event) => sendChanges(/** @type {InputEvent} */ (event).isComposing));
  field.addEventListener("compositionend", () => sendChanges(false));

  const isOurs = (/** @type {Event} */ { target }) =>
    target === document.body || (target instanceof Node && byId("terminal").contains(target));
  addEventListener("paste", (event) => {
    if (!isOurs(event)) return;
    event.preventDefault();
    type(event.clipboardData?.getData("text/plain") ?? "");
  });
  // After text has been selected, or with nothing in focus, typing goes back to the terminal.
  addEventListener("keydown", (event) => {
    if (event.target === field || !isOurs(event) || event.metaKey) return;
    if (event.ctrlKey ? isForGuest(event) : event.key === "Enter" || event.key === "Backspace") {
      event.preventDefault();
      strike(event.key, event.ctrlKey);
    } else if (event.key.length === 1 && !event.ctrlKey) {
      focusTerminal(true);
    }
  });
  screen.addEventListener("click", () => getSelection()?.isCollapsed && focusTerminal(true));
  focusTerminal();
}
