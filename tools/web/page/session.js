// Beginning sessions, and giving them text.

import { asset, imageName, latin1 } from "./assets.js";
import { byId } from "./dom.js";
import { mayLeavePacks } from "./downloads.js";
import { isKiosk } from "./kiosk.js";
import { machine } from "./machine.js";
import { dismiss } from "./messages.js";
import { choose, passOn, settings, showProgram } from "./settings.js";

/** @import { Job, Journal, NamedFile, Settings } from "#types" */

/** What a restart begins from. Packs are not kept here, since the drives have them. */
export const origin = {
  /** @type {NamedFile[]} */
  programs: [],
  /** @type {NamedFile[]} */
  media: [],
};

/** Only the last of several requests for a session counts, whichever's image arrives first. */
let requests = 0;
/** @type {Partial<Settings>} The changes that wait for an image. */
let wanted = {};

/** @typedef {{ files?: NamedFile[], typed?: string }} Opening */

/**
 * Starts bc or dc afresh, unless the visitor would rather stay, and says whether it did.
 * @param {Partial<Settings>} changes
 * @param {Opening} [opening]
 */
export async function start(changes, opening = {}) {
  if (isKiosk()) throw new Error("This kiosk keeps to the machine of its tour.");
  if (await mayLeavePacks()) return begin(changes, opening);
  showProgram();
  return false;
}

/**
 * @param {Partial<Settings>} changes
 * @param {Opening} opening
 */
async function begin(changes, { files = [], typed }) {
  const request = ++requests;
  // A second choice may come before this image does, and must build on this one.
  wanted = { ...wanted, ...changes };
  try {
    const name = imageName({ ...settings, ...wanted });
    const [tape, map] = await Promise.all([asset(`${name}.lda`), asset(`${name}.map`)]);
    if (request !== requests) return false;
    machine.repair();
    dismiss();
    choose({ ...settings, ...wanted });
    const started = machine.call("start", { ...settings, files }, tape, new TextDecoder().decode(map));
    if (typed) machine.call("type", asLines(typed));
    Object.assign(origin, { programs: files, media: [] });
    await started;
    return true;
  } catch (error) {
    showProgram();
    throw error;
  } finally {
    if (request === requests) wanted = {};
  }
}

/**
 * The same, with the files that ran last time if they are in this language.
 * @param {Partial<Settings>} changes
 */
export function startAgain(changes) {
  return start(changes, { files: changes.language ? [] : origin.programs });
}

export async function restart() {
  dismiss();
  if (machine.frame?.packs.length) await machine.call("reboot");
  else if (origin.media.length && machine.frame?.kind !== "bc") await open(origin.media);
  else if (machine.frame?.title === "bare machine") await startBare();
  else await start({});
}

/** Switches on an empty machine, of the model that is chosen under Files. */
export async function startBare() {
  if (!(await mayLeavePacks())) return;
  [requests, wanted] = [requests + 1, {}];
  const model = byId("model", HTMLSelectElement).value;
  await machine.useLarger(
    (remote) => passOn(settings, remote),
    (remote) => remote.call("startBare", model).then(() => true),
  );
  dismiss();
  Object.assign(origin, { programs: [], media: [] });
}

/**
 * Runs whatever the files hold, and says whether it did.
 * @param {NamedFile[]} files
 */
export async function open(files, model = byId("model", HTMLSelectElement).value) {
  if (!(await mayLeavePacks())) return false;
  [requests, wanted] = [requests + 1, {}];
  if (!(await machine.open(files, model, (remote) => passOn(settings, remote)))) {
    const ending = /\.(dc|bc|b)$/i.exec(files[0].name)?.[1].toLowerCase();
    return begin(ending ? { language: ending === "dc" ? "dc" : "bc" } : {}, { files });
  }
  dismiss();
  const isSmall = files.every((file) => file.bytes.length < 1 << 20);
  Object.assign(origin, { programs: [], media: isSmall ? files : [] });
  const journal = await readJournal();
  if (journal) {
    choose({ language: journal.language, dialect: journal.dialect, library: journal.library });
    origin.programs = jobOf(journal).files;
  }
  return true;
}

/** Says that a tour has begun, in the place of whatever ran or was about to. */
export function forgetOrigin() {
  [requests, wanted] = [requests + 1, {}];
  Object.assign(origin, { programs: [], media: [] });
}

/**
 * Types lines at bc or dc, after starting it if it is not running as they need.
 * @param {string} text
 * @param {Partial<Settings>} [needs]
 */
export async function enter(text, needs = {}) {
  const frame = machine.frame;
  const isMet = Object.entries(needs).every(
    ([name, value]) => settings[/** @type {keyof Settings} */ (name)] === value,
  );
  if (frame?.kind !== "bc" || frame.ending !== null || !isMet) return void (await start(needs, { typed: text }));
  dismiss();
  if (!frame.isRunning) machine.call("carryOn");
  // Ctrl-U clears what was half typed.
  await machine.call("type", `\x15${asLines(text)}`);
}

/** @param {string} text */
function asLines(text) {
  return /[\r\n]$/.test(text) ? text : `${text}\n`;
}

/** @returns {Promise<Journal | undefined>} */
export async function readJournal() {
  const text = await machine.call("journal");
  return text ? JSON.parse(text) : undefined;
}

/**
 * @param {Journal} journal
 * @returns {Job}
 */
export function jobOf({ language, dialect, library, files }) {
  return { language, dialect, library, files: files.map(([name, text]) => ({ name, bytes: latin1(text) })) };
}

/** The files and the lines that have run, but for those that were stopped. */
export async function programSoFar() {
  const { files = [], exchanges = [] } = (await readJournal()) ?? {};
  const programs = exchanges[0]?.[2] === "Interrupted" ? [] : files.map(([, text]) => asLines(text));
  const lines = exchanges.filter(([, , state]) => state !== "Interrupted").map(([input]) => input);
  return new TextDecoder().decode(latin1([...programs, ...lines].join("")));
}

// A snapshot of the command's has no journal, but its title still names the dialect and the language.
machine.watch((frame, isNewSession) => {
  const [, dialect, language] = /^(v7|ultrix|bsd|gnu|modern) (bc|dc)$/.exec(frame.title) ?? [];
  if (isNewSession && frame.kind === "bc" && language) choose({ language, dialect });
});
