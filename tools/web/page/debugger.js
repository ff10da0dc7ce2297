// The debugger's pane. Choosing it stops the machine, and leaving it lets the machine run on.

import { button, byId, make, onClick, setText } from "./dom.js";
import { connectHistory } from "./history.js";
import { focusTerminal } from "./keyboard.js";
import { fetchLarger, machine } from "./machine.js";
import { currentPane, homePane, showPane, watchPanes } from "./tabs.js";

/** @import { DebuggerFrame } from "#types" */

export const octal = (/** @type {number} */ word) => word.toString(8).padStart(6, "0");
const debug = (/** @type {string} */ line) => machine.callLarger("debug", line);

/** @type {Map<string, string>} */
const shown = new Map();

/**
 * @template T
 * @param {string} id
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} draw
 */
export function fill(id, items, draw) {
  const description = JSON.stringify(items);
  if (shown.get(id) === description) return false;
  shown.set(id, description);
  const list = byId(id);
  const focused = [...list.children].findIndex((child) => child === document.activeElement);
  list.replaceChildren(...items.map(draw));
  /** @type {HTMLElement | undefined} */ (list.children[focused])?.focus();
  return true;
}

/**
 * Fetches the larger module when the pointer nears a pane that needs it. Gives a way to open the
 * pane, which is left again if that fails.
 * @param {string} pane
 * @param {() => Promise<unknown>} open
 */
export function needingLarger(pane, open) {
  byId(`tab-${pane}`).addEventListener("pointerenter", () => fetchLarger().catch(() => {}), { once: true });
  return () =>
    open().catch((error) => {
      if (currentPane() === pane) showPane(homePane());
      throw error;
    });
}

/** @param {DebuggerFrame} frame */
function draw({ place, registers, psw, code, stack, calls, log }) {
  setText(byId("place"), place);
  setText(byId("psw"), `ps ${psw}`);
  fill("registers", registers, ([name, value, hasChanged]) =>
    make("span", hasChanged ? "changed" : "", make("b", "", name), ` ${octal(value)}`),
  );
  fill("code", code, ([address, text, isNext, hasBreakpoint]) => {
    const style = `instruction ${isNext ? "next" : ""} ${hasBreakpoint ? "breakpoint" : ""}`;
    const line = button(
      style,
      () => hasBreakpoint || debug(`break ${octal(address)}`),
      make("b", "", octal(address)),
      ` ${text}`,
    );
    line.title = hasBreakpoint ? `${text} (has a breakpoint)` : `Break at ${text}`;
    if (isNext) line.ariaCurrent = "step";
    return line;
  });
  fill("stack", stack, ([address, word]) => make("div", "", make("b", "", octal(address)), ` ${octal(word)}`));
  fill("calls", calls, (call) => make("div", "", call));
  if (fill("log", log, (line) => make("div", line.startsWith("> ") ? "asked" : "", line))) {
    byId("log").scrollTop = byId("log").scrollHeight;
  }
}

export function connectDebugger() {
  connectHistory(byId("command", HTMLInputElement), debug, () => {
    showPane(homePane());
    focusTerminal();
  });
  for (const command of ["step", "next", "finish", "back", "rc", "delete"])
    onClick(`debug-${command}`, () => debug(command));
  const open = needingLarger("debugger", () => machine.callLarger("showDebugger", true));
  onClick("debug-continue", () => {
    if (machine.frame?.isRunning) return open();
    focusTerminal();
    return debug("continue");
  });
  // By the time that the room heard of its own doing, a tour might have moved on.
  let isFollowing = false;
  watchPanes((pane, before) => {
    if (isFollowing) return;
    if (pane === "debugger" && !machine.frame?.debugger) open();
    if (pane !== "debugger" && before === "debugger") machine.call("showDebugger", false);
  });

  let wasOpen = false;
  machine.watch(({ debugger: frame, isRunning, tour }, isNewSession) => {
    isFollowing = tour !== null;
    // A breakpoint opens it, and a new session closes it.
    if (frame && !wasOpen && currentPane() !== "debugger") showPane("debugger");
    if (!frame && (isNewSession || tour) && wasOpen && currentPane() === "debugger") showPane(homePane());
    isFollowing = false;
    wasOpen = frame !== null;
    if (frame) draw(frame);
    setText(byId("debug-continue"), isRunning ? "Pause" : "Continue");
  });
}
