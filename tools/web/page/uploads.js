// Files that the visitor opens or drops, and the packs that the site's owner has listed.

import { download, unpack } from "./assets.js";
import { button, byId, make, onClick } from "./dom.js";
import { showInEditor } from "./editor.js";
import { focusTerminal } from "./keyboard.js";
import { isKiosk } from "./kiosk.js";
import { advise, complain, dismiss } from "./messages.js";
import { listForRace, offerToRace } from "./race.js";
import { isGenuinePair } from "./race-genuine.js";
import { open, origin } from "./session.js";
import { playDroppedTour } from "./tours.js";

/** @typedef {{ title: string, files: string[], advice?: string, model?: string }} Listing */

/**
 * @param {string} name
 * @param {Blob} blob
 */
async function named(name, blob) {
  return { name: name.replace(/\.gz$/i, ""), bytes: await unpack(name, blob) };
}

/** @param {File} file */
export function readFile(file) {
  return named(file.name, file).catch((error) => {
    throw error instanceof DOMException ? new Error(`${file.name}: this cannot be read as a file`) : error;
  });
}

/** @param {File[]} chosen */
async function openFiles(chosen) {
  if (chosen.length === 0 || isKiosk()) return;
  // The first pack boots, and a browser hands files over in no set order.
  chosen.sort((one, other) => one.name.localeCompare(other.name, "en", { numeric: true }));
  const files = await Promise.all(chosen.map(readFile));
  if ((await playDroppedTour(files)) || offerToRace(files) || !(await open(files))) return;
  if (origin.programs === files && files.length === 1) await showInEditor(files[0].name);
  focusTerminal();
}

const nameIn = (/** @type {string} */ address) => address.replace(/.*\/|\.gz$/gi, "");

/** @param {string[]} addresses */
function loadAll(addresses) {
  return Promise.all(addresses.map(async (address) => named(nameIn(address), await download(address))));
}

/** @param {Listing} listing */
async function openListed({ title, files, advice, model }) {
  advise(`Loading ${title}…`);
  const loaded = await loadAll(files);
  if (offerToRace(loaded)) return dismiss();
  if (!(await open(loaded, model))) return;
  if (advice) advise(advice);
  focusTerminal();
}

/**
 * @param {any} entry
 * @returns {entry is Listing}
 */
function isListing(entry) {
  const texts = [entry?.title, entry?.advice ?? "", entry?.model ?? ""];
  const hasFiles = Array.isArray(entry?.files) && entry.files.length > 0;
  return hasFiles && [...texts, ...entry.files].every((text) => typeof text === "string");
}

/** Most sites list nothing, and a `file:` page cannot ask. */
export async function listPacks() {
  const file = location.protocol === "file:" ? undefined : await download("packs.json").catch(() => undefined);
  // Some servers answer with a page of their own for whatever is missing.
  if (!file || file.type.startsWith("text/html")) return;
  const list = await new Response(file).json().catch(() => undefined);
  if (!Array.isArray(list) || !list.every(isListing)) {
    return complain("This site's packs.json must be a list in JSON, with a title and files for each entry.");
  }
  const entry = (/** @type {Listing} */ listing) =>
    button("card", () => openListed(listing), make("b", "", listing.title), make("span", "", listing.advice ?? ""));
  byId("listed-packs").replaceChildren(...list.map(entry));
  byId("listed").hidden = list.length === 0;
  // Packs are too large to fetch on the chance that one is V7's.
  const genuine =
    list.find(({ files }) => isGenuinePair(files.map(nameIn))) ??
    list.find(({ title, files }) => /v7|(seventh|7th) edition/i.test(String([title, files.map(nameIn)])));
  if (genuine) listForRace(() => loadAll(genuine.files));
}

export function connectUploads() {
  const chooser = byId("chooser", HTMLInputElement);
  onClick("open", () => chooser.click());
  chooser.addEventListener("change", () => {
    const files = [...(chooser.files ?? [])];
    chooser.value = "";
    openFiles(files);
  });

  const target = byId("drop");
  const welcome = (/** @type {DragEvent} */ event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    target.hidden = false;
  };
  addEventListener("dragenter", welcome);
  addEventListener("dragover", welcome);
  target.addEventListener("dragleave", () => (target.hidden = true));
  addEventListener("drop", (event) => {
    target.hidden = true;
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    openFiles([...event.dataTransfer.files]);
  });
}
