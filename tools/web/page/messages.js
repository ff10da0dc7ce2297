// The sentence under the terminal.

import { byId, setText } from "./dom.js";

/** @typedef {{ text: string, isError?: boolean, offer?: [label: string, action: () => unknown] }} Message */

const NOTICE_TIME = 8000;

const [line, offerButton] = [byId("message"), byId("offer")];
/** @type {Message | undefined} The page's own, which comes before the room's. */
let own;
/** @type {Message} */
let standing = { text: line.textContent };
let timer = 0;

offerButton.addEventListener("click", () => (own ?? standing).offer?.[1]());

function draw() {
  const { text, isError = false, offer } = own ?? standing;
  setText(line, text);
  line.classList.toggle("error", isError);
  setText(offerButton, offer?.[0] ?? "");
  offerButton.toggleAttribute("hidden", !offer);
}

/** @param {Message} [message] */
function showOwn(message) {
  clearTimeout(timer);
  own = message;
  draw();
}

/** @param {Message} message What to show while the page has nothing of its own to say. */
export function showStanding(message) {
  standing = message;
  draw();
}

/** @param {string} text It passes by itself. */
export function notify(text) {
  showOwn({ text });
  timer = setTimeout(dismiss, NOTICE_TIME);
}

/** @param {string} text It stays until the visitor goes on. */
export function advise(text) {
  showOwn({ text });
}

/**
 * @param {unknown} error It stays until the visitor goes on.
 * @param {Message["offer"]} [offer]
 */
export function complain(error, offer) {
  showOwn({ text: error instanceof Error ? error.message : String(error), isError: true, offer });
}

export function dismiss() {
  showOwn();
}
