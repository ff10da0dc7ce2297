// A card for each drive, with its lamps and buttons.

import { button, byId, make, setText } from "../dom.js";
import { operate, page } from "./page.js";

/** @import { Drive } from "./types.js" */

/** Each controller's name in a command, what it takes, and how many drives it has. */
const CONTROLLERS = /** @type {const} */ ([
  ["rk", "RK05 disks", 8],
  ["rl", "RL01 and RL02 disks", 4],
  ["rp", "RP and RM disks", 8],
  ["rq", "MSCP disks", 4],
  ["rx", "RX01 floppies", 2],
  ["ry", "RX02 floppies", 2],
  ["tm", "TM11 magtapes", 8],
  ["tu", "TM03 magtapes", 8],
  ["ts", "TS11 magtape", 1],
  ["tq", "TK50 tapes", 4],
]);

/** @type {Map<string, ReturnType<typeof makeCard>>} */
const cards = new Map();
/** @type {Drive[]} */
let shown = [];

/**
 * @param {string} drive
 * @param {File | undefined} file
 */
async function attach(drive, file) {
  if (file) await operate(`attach ${drive} ${await page.machine.call("addFile", await page.readFile(file))}`);
}

/**
 * Makes an element take a dropped file, and gives a button that asks for one.
 * @param {HTMLElement} element
 * @param {() => string} drive
 */
function takeFiles(element, drive) {
  const chooser = Object.assign(make("input", ""), { type: "file", hidden: true });
  chooser.addEventListener("change", () => {
    attach(drive(), chooser.files?.[0]);
    chooser.value = "";
  });
  element.append(chooser);
  element.addEventListener("dragover", () => element.classList.add("target"));
  element.addEventListener("dragleave", () => element.classList.remove("target"));
  element.addEventListener("drop", (event) => {
    // Anywhere else, the file would begin a new session.
    event.preventDefault();
    event.stopPropagation();
    element.classList.remove("target");
    byId("drop").hidden = true;
    attach(drive(), event.dataTransfer?.files[0]);
  });
  return button("", () => chooser.click(), "Attach…");
}

/** @param {Drive} drive */
function download(drive) {
  // Two packs may have one name.
  let namesakes = shown.filter(({ file }) => file === drive.file).findIndex(({ name }) => name === drive.name);
  const place = page.machine.frame?.packs.findIndex((name) => name === drive.file && namesakes-- === 0);
  return page.savePacks((_, index) => index === place);
}

/** @param {Drive} drive */
function makeCard(drive) {
  const { name } = drive;
  const [model, file, extent] = [make("span", "model-name"), make("code", ""), make("span", "extent")];
  const [read, write] = [make("span", "activity-lamp", "R"), make("span", "activity-lamp", "W")];
  read.ariaHidden = write.ariaHidden = "true";
  const reel = Object.assign(make("progress", ""), { max: 100, ariaLabel: "Position of the tape" });
  const element = Object.assign(make("div", "drive"), { id: `drive-${name}`, role: "group", ariaLabel: name });
  const [rewind, lock] = [
    button("", () => operate(`rewind ${name}`), "Rewind"),
    button("", () => operate(`set ${name} ${drive.isLocked ? "writeenabled" : "locked"}`), "Lock"),
  ];
  const buttons = [
    takeFiles(element, () => name),
    button("", () => operate(`detach ${name}`), "Detach"),
    rewind,
    lock,
    button("", () => operate(`boot ${name}`), "Boot"),
    button("", () => download(drive), "Download"),
  ];
  element.append(
    make("div", "label", make("b", "", name), model, file, read, write),
    make("div", "label", reel, extent),
    make("div", "row", ...buttons),
  );
  /** @param {Drive} now */
  const update = (now) => {
    drive = now;
    const hasChanged = page.machine.frame?.changedPacks.includes(drive.file);
    setText(model, drive.model);
    setText(file, drive.file);
    setText(extent, `${drive.extent}${drive.isLocked ? ", locked" : ""}${hasChanged ? ", changed" : ""}`);
    read.classList.toggle("lit", drive.isReading);
    write.classList.toggle("lit", drive.isWriting);
    reel.hidden = rewind.hidden = drive.progress === null;
    reel.value = drive.progress ?? 0;
    lock.ariaPressed = String(drive.isLocked);
  };
  return { element, update };
}

export const driveList = make("div", "");
export const newDrive = Object.assign(make("div", "drive empty"), { id: "new-drive" });
const choice = Object.assign(make("select", ""), { ariaLabel: "An empty drive" });
const label = make("span", "aside", "Drop a file here, or:");
const attachToChoice = takeFiles(newDrive, () => choice.value);
newDrive.append(make("div", "row", label, choice, attachToChoice));

function offerEmptyDrives() {
  const chosen = choice.value;
  const groups = CONTROLLERS.map(([device, label, units]) => {
    const names = Array.from({ length: units }, (_, unit) => `${device}${unit}`).filter((name) => !cards.has(name));
    const options = names.map((name) => new Option(name, name, false, name === chosen));
    return Object.assign(make("optgroup", "", ...options), { label });
  });
  choice.replaceChildren(...groups);
}

/** @param {Drive[]} drives */
export function drawDrives(drives) {
  const [before, names] = [shown, drives].map((list) => list.map((drive) => drive.name));
  if (names.join() !== before.join() || choice.length === 0) {
    cards.clear();
    for (const drive of drives) cards.set(drive.name, makeCard(drive));
    driveList.replaceChildren(...[...cards.values()].map((card) => card.element));
    offerEmptyDrives();
  }
  shown = drives;
  for (const drive of drives) cards.get(drive.name)?.update(drive);
}
