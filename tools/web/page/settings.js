// The controls that choose the program, the terminal and the speed.

import { byId, make, setText } from "./dom.js";
import { machine } from "./machine.js";

/** @import { Settings } from "#types" */
/** @import { Remote } from "./remote.js" */
/** @import { Operations } from "./workers/machine.js" */

/** @type {Settings} */
export const DEFAULTS = { language: "bc", dialect: "v7", library: false, terminal: "vt100", baud: 0, speed: "real" };
/** @type {Record<string, number>} A printing terminal comes with the speed that it had. */
const PAPER_BAUD = { teletype: 110, decwriter: 300 };
/** In the menu of programs, it stands for a tape or a pack. */
const OTHER = "other";

export const settings = { ...DEFAULTS };

const menus = {
  language: byId("language", HTMLSelectElement),
  dialect: byId("dialect", HTMLSelectElement),
  terminal: byId("kind", HTMLSelectElement),
  baud: byId("baud", HTMLSelectElement),
  speed: byId("speed", HTMLSelectElement),
};
const library = byId("library", HTMLInputElement);

/** @param {keyof typeof menus} name */
export function choicesOf(name) {
  return [...menus[name].options].map((option) => option.value).filter((value) => value !== OTHER);
}

/** @param {string} terminal */
export function usualBaud(terminal) {
  return PAPER_BAUD[terminal] ?? 0;
}

/**
 * How many times as fast as the real machine. It is NaN for what is no speed.
 * @param {string} speed
 */
export function factorOf(speed) {
  if (speed === "real") return 1;
  if (speed === "max") return Infinity;
  const factor = Number(/^(.+)x$/.exec(speed)?.[1]);
  return factor >= 1e-6 && factor <= 1e6 ? factor : NaN;
}

/**
 * Shows these choices, and passes on those that need no new session.
 * @param {Partial<Settings>} changes
 */
export function choose(changes) {
  show(changes);
  passOn(changes, machine);
}

/**
 * @param {Partial<Settings>} changes
 * @param {Pick<Remote<Operations>, "call">} worker
 */
export function passOn({ terminal, baud, speed }, worker) {
  if (terminal !== undefined) worker.call("setTerminal", terminal);
  if (baud !== undefined) worker.call("setBaud", baud);
  if (speed !== undefined) worker.call("setSpeed", factorOf(speed));
}

/** @param {Partial<Settings>} changes */
function show(changes) {
  Object.assign(settings, changes);
  for (const name of /** @type {(keyof typeof menus)[]} */ (Object.keys(menus))) {
    if (changes[name] === undefined) continue;
    const value = String(changes[name]);
    if (!choicesOf(name).includes(value)) menus[name].append(make("option", "", value));
    menus[name].value = value;
  }
  library.checked = settings.library;
  library.disabled = settings.language !== "bc";
  document.body.dataset.language = settings.language;
  document.body.dataset.dialect = settings.dialect;
}

/** Puts the menu of programs back to what is running. */
export function showProgram() {
  const { language, dialect } = settings;
  show({ language, dialect });
  if (machine.frame && machine.frame.kind !== "bc") {
    setText(byId("other"), machine.frame.title);
    menus.language.value = OTHER;
  }
}

/** @param {(changes: Partial<Settings>) => unknown} restart */
export function connectSettings(restart) {
  const { language, dialect, terminal, baud, speed } = menus;
  language.addEventListener("change", () => restart({ language: language.value }));
  dialect.addEventListener("change", () => restart({ dialect: dialect.value }));
  library.addEventListener("change", () => restart({ library: library.checked }));
  terminal.addEventListener("change", () => choose({ terminal: terminal.value, baud: usualBaud(terminal.value) }));
  baud.addEventListener("change", () => choose({ baud: Number(baud.value) }));
  speed.addEventListener("change", () => choose({ speed: speed.value }));
  show(DEFAULTS);

  // The tour and a snapshot change the line too.
  let line = "";
  machine.watch((frame, isNewSession) => {
    const before = line;
    line = `${frame.terminal.kind} ${frame.baud}`;
    if (line !== before) show({ terminal: frame.terminal.kind, baud: frame.baud });
    if (isNewSession) showProgram();
  });
}
