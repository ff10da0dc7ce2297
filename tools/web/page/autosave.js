// Keeps the session in the browser's storage, and brings it back.

import { save } from "./downloads.js";
import { isKiosk } from "./kiosk.js";
import { machine } from "./machine.js";
import { complain } from "./messages.js";
import { open, origin, start } from "./session.js";
import { choose, settings } from "./settings.js";
import { hasFailed, keep, recall } from "./storage.js";

/** @import { Frame, NamedFile } from "#types" */
/** @typedef {{ link: string, snapshot: Uint8Array, changedPacks: string[], media: NamedFile[], baud: number, speed: string }} Saved */

/** In milliseconds: how long after the last change a session is stored, and how often a busy one is. */
const QUIET_TIME = 200;
const BUSY_TIME = 5000;

/** The link that the session began from, if it did. */
let link = "";
/** What the last snapshot took. The machine stands still meanwhile, so costly ones are spaced out. */
let cost = 0;
/** @type {number | undefined} */
let unsavedSince;
let timer = 0;

/** A link has a place of its own, so that following one does not replace the visitor's session. */
function key() {
  return link ? "link" : "session";
}

/**
 * Stores the sessions that follow under this link, and gives the one before.
 * @param {string} hash
 */
export function saveUnder(hash) {
  const before = link;
  saveNow();
  link = hash;
  return before;
}

/** Says whether there was a session that began from the same link, or likewise from none. */
export async function restore() {
  /** @type {Saved | undefined} */
  const saved = await recall(key());
  if (saved?.link !== link) return false;
  choose({ baud: saved.baud, speed: saved.speed });
  try {
    if (!(await open([{ name: "The stored session", bytes: saved.snapshot }]))) return false;
    await machine.call("setChangedPacks", saved.changedPacks);
    origin.media = saved.media;
  } catch (error) {
    await start({});
    const text = `${/** @type {Error} */ (error).message.replace(/\.$/, "")}. This is a new session.`;
    complain(text, ["Download the old", () => save("bc11.snapshot", saved.snapshot)]);
  }
  return true;
}

async function saveNow() {
  clearTimeout(timer);
  if (unsavedSince === undefined || !machine.frame || isKiosk()) return;
  unsavedSince = undefined;
  const [{ changedPacks }, { baud, speed }, began] = [machine.frame, settings, performance.now()];
  const [place, saved] = [key(), { link, changedPacks, media: origin.media, baud, speed }];
  const snapshot = await machine.call("snapshot");
  cost = performance.now() - began;
  const isKept = await keep(place, { ...saved, snapshot });
  if (unsavedSince === undefined) document.body.dataset.stored = isKept ? "yes" : "failed";
}

/**
 * What changes when the visitor would call the session changed. An idle Unix's clock does not count.
 * @param {Frame} frame
 */
function signature({ session, terminal, panel, changedPacks, baud, isAtPrompt }) {
  const { kind, scrolled, rows } = terminal;
  const parts = [session, kind, scrolled, rows, panel.switches, panel.readout, changedPacks, baud, isAtPrompt];
  return JSON.stringify([parts, settings.speed]);
}

export function connectAutosave() {
  let last = "";
  machine.watch((frame) => {
    const present = signature(frame);
    // Half a tour is nothing to come back to.
    if (present === last || frame.caption !== null || isKiosk()) return;
    last = present;
    const now = performance.now();
    unsavedSince ??= now;
    document.body.dataset.stored = "no";
    clearTimeout(timer);
    const deadline = unsavedSince + Math.max(BUSY_TIME, 20 * cost);
    timer = setTimeout(saveNow, Math.min(Math.max(QUIET_TIME, 3 * cost), deadline - now));
  });
  document.addEventListener("visibilitychange", () => {
    // A pack can change without a sign on the terminal.
    if (machine.frame?.packs.length) unsavedSince ??= performance.now();
    if (document.hidden) saveNow();
  });
  addEventListener("beforeunload", (event) => {
    if (machine.frame?.changedPacks.length && (hasFailed() || unsavedSince !== undefined)) event.preventDefault();
  });
}
