// Links: what follows the `#` in the page's address.

import { byId } from "./dom.js";
import { notify } from "./messages.js";
import { choicesOf, DEFAULTS, factorOf, settings, usualBaud } from "./settings.js";

/** @import { Settings } from "#types" */

/** Chromium refuses an address of 2 MB. */
const LONGEST_LINK = 1 << 20;
/** Seconds. */
const USUAL_IDLE = 60;

/**
 * A `+` stays a plus, and a `%` that begins no escape stays a remainder, since people write these
 * links by hand.
 * @param {string} text
 */
function decode(text) {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    const bytes = Uint8Array.from(escapes.slice(1).split("%"), (digits) => parseInt(digits, 16));
    return new TextDecoder().decode(bytes);
  });
}

/** @param {string} hash */
export function readLink(hash) {
  const link = { settings: { ...DEFAULTS }, program: "", hasRace: false, mistakes: /** @type {string[]} */ ([]) };
  /** @type {{ tour?: string, idle?: number }} */
  const show = {};
  /** @type {number | undefined} */
  let baud;
  for (const part of hash.slice(1).split("&").filter(Boolean)) {
    const [name, ...rest] = part.split("=").map(decode);
    const value = rest.join("=");
    const word = value.toLowerCase();
    const refuse = (/** @type {string} */ cure) => link.mistakes.push(`${name} must be ${cure}`);
    if (name === "program") {
      // Control characters would be keys, such as Ctrl-D, and not text.
      link.program = value.replace(/[^\t\n\r -~\u00a0-\uffff]/g, "");
    } else if (name === "language" || name === "dialect" || name === "terminal") {
      if (choicesOf(name).includes(word)) link.settings[name] = word;
      else refuse(`one of ${choicesOf(name).join(", ")}`);
    } else if (name === "speed") {
      if (factorOf(word)) link.settings.speed = word;
      else refuse("real, max, or a factor such as 10x");
    } else if (name === "baud") {
      if (/^\d{1,7}$/.test(word)) baud = Number(word);
      else refuse("a number, or 0 for no limit");
    } else if (name === "l") {
      link.settings.library = !["0", "false", "no", "off"].includes(word);
    } else if (name === "race") {
      link.hasRace = true;
    } else if (name === "tour") {
      show.tour = value;
    } else if (name === "kiosk") {
      show.tour ??= "";
      show.idle = /^[1-9]\d{0,4}$/.test(value) ? Number(value) : USUAL_IDLE;
      if (value && show.idle !== Number(value)) refuse("a number of seconds");
    } else {
      link.mistakes.push(`there is no setting called ${name.slice(0, 20)} (in a program, write & as %26)`);
    }
  }
  link.settings.baud = baud ?? impliedBaud(link.settings);
  return { ...link, ...show };
}

/** @param {Settings} chosen */
function impliedBaud({ terminal, speed }) {
  return speed === "max" ? 0 : usualBaud(terminal);
}

/** @param {string} program */
function writeLink(program) {
  // Mail and chat programs take brackets and stops at the end of a link for punctuation.
  const escape = (/** @type {string} */ sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  const text = encodeURIComponent(program.replace(/\n$/, "")).replace(/[!'()*]|\.$/g, escape);
  const parts = text ? [`program=${text}`] : [];
  for (const name of /** @type {const} */ (["language", "dialect", "terminal", "speed"])) {
    if (settings[name] !== DEFAULTS[name]) parts.push(`${name}=${settings[name]}`);
  }
  if (settings.library) parts.push("l=1");
  if (settings.baud !== impliedBaud(settings)) parts.push(`baud=${settings.baud}`);
  return location.href.split("#")[0] + (parts.length ? `#${parts.join("&")}` : "");
}

/** @param {string} program */
function effectOf(program) {
  const readsInput = settings.language === "dc" ? program.includes("?") : /\bread\s*\(/.test(program);
  return readsInput
    ? "It types the program, so a request for input will take the program's next line. Put that request on the last line."
    : "It runs the same lines with the same settings.";
}

/** @param {string} program */
export async function copyLink(program) {
  const link = writeLink(program);
  if (link.length > LONGEST_LINK) throw new Error("This is too much for a link. Download a snapshot under Files.");
  try {
    await navigator.clipboard.writeText(link);
    notify(`The link is copied. ${program ? effectOf(program) : ""}`.trim());
  } catch {
    // A page without HTTPS has no clipboard.
    const field = byId("link-text", HTMLInputElement);
    field.value = link;
    byId("link-dialog", HTMLDialogElement).showModal();
    field.select();
  }
}
