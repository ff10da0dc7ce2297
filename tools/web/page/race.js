// The race's controls. It fills the window, and has machines of its own.

import { byId, make, onClick, setText } from "./dom.js";
import { save } from "./downloads.js";
import { findGenuine, isGenuine, isGenuinePair } from "./race-genuine.js";
import { clearRace, drawRace } from "./race-view.js";
import { RaceWorkers } from "./race-workers.js";
import { choicesOf, settings } from "./settings.js";

/** @import { NamedFile } from "#types" */

const dialog = byId("race", HTMLDialogElement);
const field = byId("race-line", HTMLInputElement);
const [lineup, speed] = [byId("race-lineup", HTMLSelectElement), byId("race-speed", HTMLSelectElement)];
const utf8 = new TextEncoder();

/** @type {Map<string, NamedFile>} */
const genuine = new Map();
/** @type {(() => Promise<NamedFile[]>) | undefined} Loads those that the site lists. */
let loadListed;
/** @type {NamedFile[]} The packs or tapes that were last opened in the room, until a race has searched them. */
let opened = [];
/** @type {RaceWorkers | undefined} */
let workers;
/** Calls go to the race in order, and after it has begun. */
let pending = Promise.resolve();
/** The options that the race began with. */
let begunWith = "";
/** @type {string[]} */
const typed = [];
let recalled = 0;

const say = (/** @type {string} */ text) => setText(byId("race-message"), text);

/** @param {() => unknown} action */
function inTurn(action) {
  pending = pending.then(action).then(
    () => {},
    (error) => say(error.message),
  );
}

function begin() {
  inTurn(restart);
}

/** Starts afresh. If only the machines have changed, the lines so far are raced again. */
async function restart() {
  const { language, dialect, library } = settings;
  const options = String([language, dialect, library]);
  const program = options === begunWith && (await workers?.race.call("program").catch(() => undefined));
  const dialects = lineup.value === "dialects" ? choicesOf("dialect") : [dialect];
  workers?.retire();
  clearRace();
  const failure = await gatherGenuine().catch((/** @type {Error} */ error) => error.message);
  [workers, begunWith] = [new RaceWorkers(), options];
  const jobs = dialects.map((dialect) => ({ language, dialect, library, files: [] }));
  await workers.begin(jobs, [...genuine.values()], (frame) => {
    drawRace({ ...frame, message: failure ?? frame.message });
  });
  await workers.race.call("setSpeed", speed.value);
  if (program) await workers.race.call("repeat", program);
}

/** Looks in what the visitor has opened, and failing that in what the site lists. Gives what went wrong. */
async function gatherGenuine() {
  // Most packs are of other systems, which is no mistake.
  keep((await findGenuine(opened.splice(0))).found);
  const load = loadListed;
  loadListed = undefined;
  if (!load) return undefined;
  const { found, failures } = await findGenuine(await load());
  keep(found);
  return found.length ? undefined : failures[0];
}

/** @param {NamedFile[]} files */
function keep(files) {
  for (const file of files) genuine.set(file.name, file);
  if (files.length) loadListed = undefined;
}

/** @param {string | Uint8Array} lines */
export function enterInRace(lines) {
  // The word processor's space would be an error that nobody can see.
  const bytes =
    typeof lines === "string" ? utf8.encode(`${lines.replace(/\u00a0/g, " ").replace(/\n$/, "")}\n`) : lines;
  inTurn(() => workers?.race.call("enter", bytes));
  byId("race-rounds").scrollTop = 1e9;
}

/** Shows the race as it was left, unless the program, the dialect or the machines have changed. */
export function openRace(hasNewMachines = false) {
  const { language, dialect, library } = settings;
  if (!dialog.open) {
    dialog.showModal();
    if (![...speed.options].some(({ value }) => value === settings.speed))
      speed.append(make("option", "", settings.speed));
    speed.value = settings.speed;
  }
  if (hasNewMachines || opened.length || workers?.race.ending || begunWith !== String([language, dialect, library]))
    begin();
  else inTurn(() => workers?.race.call("setSpeed", speed.value));
  field.focus();
}

/** @param {NamedFile} file */
const isProgram = ({ bytes }) => bytes.length < 1 << 20 && (bytes[0] > 0xfd || !bytes.includes(0));

/**
 * Takes Bell Labs' bc and dc at any time, and any file while the race shows. Says whether it did.
 * Packs and tapes that it leaves to the room are searched when the race is next opened.
 * @param {NamedFile[]} files
 */
export function offerToRace(files) {
  const others = files.filter((file) => !isGenuine(file));
  const images = others.filter((file) => !isProgram(file));
  if (!dialog.open && !isGenuinePair(files.map(({ name }) => name))) {
    if (images.length) opened = images;
    return false;
  }
  keep(files.filter(isGenuine));
  openRace(others.length < files.length);
  if (images.length) {
    inTurn(async () => {
      const { found, failures } = await findGenuine(images);
      keep(found);
      if (found.length) await restart();
      else say(`${failures[0]} Nor is it a program of less than 1 MB.`);
    });
  }
  for (const { bytes } of others.filter(isProgram)) enterInRace(bytes);
  return true;
}

/** @param {() => Promise<NamedFile[]>} load */
export function listForRace(load) {
  loadListed = load;
  if (dialog.open) begin();
}

function stop() {
  inTurn(() => workers?.race.call("stop"));
}

async function saveLines() {
  if (!workers) return;
  const [name, command] = await workers.race.call("saving");
  save(name, await workers.race.call("program"));
  say(`Saved. To run it again: ${command} ${name}`);
}

/** @param {KeyboardEvent} event */
function press({ key, ctrlKey, isComposing }) {
  if (key === "Enter" && !isComposing) {
    enterInRace(field.value);
    if (field.value && field.value !== typed.at(-1)) typed.push(field.value);
    recalled = typed.length;
  } else if (key === "ArrowUp" || key === "ArrowDown") {
    recalled = Math.max(0, Math.min(typed.length, recalled + (key === "ArrowUp" ? -1 : 1)));
  } else if (key === "c" && ctrlKey && field.selectionStart === field.selectionEnd && !String(getSelection())) {
    stop();
    recalled = typed.length;
  } else {
    return false;
  }
  field.value = typed[recalled] ?? "";
  return true;
}

export function connectRace() {
  onClick("race-open", () => openRace());
  onClick("race-close", () => dialog.close());
  onClick("race-stop", stop);
  onClick("race-restart", () => inTurn(() => workers?.race.call("restartDead")));
  onClick("race-save", () => inTurn(saveLines));
  onClick("race-add", () => byId("chooser").click());
  for (const example of byId("race-examples").querySelectorAll("button")) {
    example.addEventListener("click", () => enterInRace(example.value));
  }
  lineup.addEventListener("change", begin);
  speed.addEventListener("change", () => inTurn(() => workers?.race.call("setSpeed", speed.value)));
  dialog.addEventListener("close", stop);
  field.addEventListener("keydown", (event) => press(event) && event.preventDefault());
  // The field would join the lines of a paste.
  field.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const lines = (field.value.slice(0, field.selectionStart ?? 0) + text).split(/\r\n|\r|\n/);
    if (lines.length === 1) return;
    event.preventDefault();
    field.value = lines.pop() + field.value.slice(field.selectionEnd ?? 0);
    enterInRace(`${lines.join("\n")}\n`);
  });
  // The room beneath has no use for these.
  dialog.addEventListener("keydown", (event) => event.stopPropagation());
  for (const type of ["dragenter", "dragover"]) {
    dialog.addEventListener(type, (event) => {
      event.preventDefault();
      event.stopPropagation();
    });
  }
}
