// What the machine is doing: the line on the terminal's case, the standing message, and the Stop button.

import { byId, setText } from "./dom.js";
import { machine } from "./machine.js";
import { showStanding } from "./messages.js";
import { programSoFar, restart, start } from "./session.js";
import { choose, settings } from "./settings.js";

/** @import { Frame } from "#types" */
/** @import { Message } from "./messages.js" */

/** Milliseconds of work after which a faster machine is offered. */
const LONG_WAIT = 1500;
const FACTS_TIME = 250;

/** @type {number | undefined} */
let busySince;

export function isLongBusy() {
  return busySince !== undefined && performance.now() - busySince > LONG_WAIT;
}

/** @param {Frame} frame */
function stateOf({ isRunning, isAtPrompt, ending, kind, debugger: pane, pendingInput }) {
  if (ending !== null && kind !== "machine") return "Ended";
  if (!isRunning) return pane ? "In the debugger" : "Halted";
  if (kind !== "bc") return "Running";
  return isAtPrompt && pendingInput === 0 ? "Ready" : "Computing";
}

/**
 * @param {Frame} frame
 * @param {string} state
 */
function factsOf({ answerTime, model, freeMemory, pendingInput, panel, kind }, state) {
  const count = (/** @type {number} */ number) => number.toLocaleString("en");
  const [address, data] = panel.readout?.split(" ") ?? [];
  if (state === "Halted") return [`address ${address}`, `data ${data}`];
  return [
    kind === "bc" && answerTime ? `${answerTime} on an ${model}` : `PDP-${model}`,
    pendingInput > 80 ? `${count(pendingInput)} keys to go` : freeMemory && `${count(freeMemory)} bytes free`,
  ];
}

/**
 * A hint names an option of the command, for which the page has a control.
 * @param {string} hint
 * @returns {Message["offer"]}
 */
function offerFor(hint) {
  const again = (/** @type {object} */ changes) => async () => start(changes, { typed: await programSoFar() });
  const dialect = /--dialect [a-z0-9, ]*?(gnu|modern|(?:bsd|ultrix)(?!,| or))/.exec(hint)?.[1];
  if (dialect) return [`Try in ${dialect}`, again({ dialect })];
  if (/ -l\b/.test(hint) && !settings.library) return ["Try with -l", again({ library: true })];
  return undefined;
}

/**
 * @param {Frame} frame
 * @param {string} state
 * @returns {Message}
 */
function messageOf({ notice, caption, hints, ending, title, kind, answerTime, baud }, state) {
  if (state === "Ended") {
    return {
      text: `${kind === "bc" ? settings.language : title} has ended. ${ending}`,
      offer: ["Start again", restart],
    };
  }
  if (notice ?? caption) return { text: notice ?? caption ?? "" };
  if (state === "Halted") {
    return { text: ending ? `Halted: ${ending}` : "The processor is halted, and the panel's switches now work." };
  }
  if (state === "In the debugger") return { text: "The machine is stopped in the debugger." };
  if (hints.length) {
    const advice = hints.map((hint) => hint.replace(/^(stdin:\d+: )?hint:/, "Hint:")).join(" ");
    return { text: advice, offer: offerFor(advice) };
  }
  if (isLongBusy() && (settings.speed !== "max" || baud)) {
    const pace = settings.speed === "real" ? "This is how fast it was in 1979." : "The PDP-11 is at work.";
    return { text: pace, offer: ["Hurry", () => choose({ speed: "max", baud: 0 })] };
  }
  if (isLongBusy()) return { text: "The PDP-11 is at work, flat out. Stop ends the line." };
  if (kind !== "bc") return { text: `${title} is running. The keyboard is its console.` };
  if (answerTime) return { text: "↑ brings back a line. Check repeats the session on a second engine." };
  return { text: `There is no prompt. Type ${settings.language === "dc" ? "2 100^p" : "2^100"} and press Return.` };
}

export function connectStatus() {
  const [stateText, facts, stop] = [byId("state"), byId("facts"), byId("stop")];
  let [timer, factsShownAt] = [0, 0];
  const draw = (/** @type {Frame} */ frame) => {
    const state = stateOf(frame);
    if (state !== "Computing") busySince = undefined;
    else if (busySince === undefined) {
      busySince = performance.now();
      clearTimeout(timer);
      timer = setTimeout(() => machine.frame && draw(machine.frame), LONG_WAIT + 10);
    }
    setText(stateText, state);
    if (document.body.dataset.state !== state) document.body.dataset.state = state;
    // Figures that race cannot be read, and are costly to draw.
    if (state !== "Computing" || performance.now() - factsShownAt > FACTS_TIME) {
      setText(facts, factsOf(frame, state).filter(Boolean).join(" · "));
      factsShownAt = performance.now();
    }
    setText(stop, state === "Halted" ? "Continue" : "Stop");
    showStanding(messageOf(frame, state));
  };
  machine.watch((frame, isNewSession) => {
    if (isNewSession) busySince = undefined;
    draw(frame);
  });
}
