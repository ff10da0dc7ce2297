// Runs the room, and sends the page a frame whenever it has drawn the last one.

import { answerCalls, invoke } from "./calls.js";

/** @import { Bytes, Job, Result } from "#types" */
/** @import { initSync, MachineRoom, runBatch } from "#bindings/calculator.js" */
/** @typedef {MachineRoom & typeof operations} Operations */
/** @typedef {{ initSync(options: Parameters<typeof initSync>[0]): unknown, MachineRoom: typeof MachineRoom, runBatch: typeof runBatch, addDebugger?(room: MachineRoom): void }} Bindings */

/** Milliseconds. The lamps change no more often. */
const FRAME_TIME = 28;

/** @type {Bindings} */
let bindings;
/** @type {MachineRoom} */
let room;
let hasChanged = false;
let isDrawing = false;
/** Nothing moves while the larger module is fetched to carry on. */
let isHeld = false;
let lastFrame = -FRAME_TIME;
let timer = 0;
let isTurnQueued = false;
// A timer would wait 4 ms between turns, where a message does not.
const turns = new MessageChannel();

const operations = {
  /** @param {Bytes} module */
  load(module) {
    bindings.initSync({ module });
    room = new bindings.MachineRoom();
    bindings.addDebugger?.(room);
  },

  hold() {
    const state = room.saveState();
    isHeld = true;
    return state;
  },

  release() {
    isHeld = false;
  },

  drawn() {
    isDrawing = false;
  },

  /**
   * @param {Job} job
   * @param {Bytes} tape
   * @param {Bytes} input
   * @param {number} limit
   * @returns {Result}
   */
  batch(job, tape, input, limit) {
    const result = bindings.runBatch(job, tape, input, limit);
    const { output, errors, status, instructions, kernelInstructions } = result;
    result.free();
    return { output, errors, status, instructions, kernelInstructions };
  },
};

function queueTurn() {
  if (!isTurnQueued) turns.port1.postMessage(null);
  isTurnQueued = true;
}

turns.port2.onmessage = () => {
  isTurnQueued = false;
  clearTimeout(timer);
  if (isHeld) return;
  const delay = Math.min(room.run() ?? Infinity, offerFrame());
  if (delay === 0) queueTurn();
  else if (delay < Infinity) timer = setTimeout(queueTurn, Math.ceil(delay));
};

/** Gives the time until it should be called again. */
function offerFrame() {
  hasChanged = room.takeChanged() || hasChanged;
  if (!hasChanged || isDrawing) return Infinity;
  const wait = lastFrame + FRAME_TIME - performance.now();
  if (wait > 0) return wait;
  const frame = room.frame();
  if (frame) {
    postMessage({ frame });
    [hasChanged, isDrawing, lastFrame] = [false, true, performance.now()];
  }
  return Infinity;
}

/**
 * @param {Bindings} module
 * @param {object} [more] Operations that take the room as their first argument.
 * @param {object} [roomless] Operations that do not.
 */
export function runRoom(module, more = {}, roomless = {}) {
  bindings = module;
  answerCalls((name, args) => {
    if (name in roomless) return invoke(roomless, name, args);
    queueTurn();
    hasChanged ||= name === "setChangedPacks";
    if (name in more) return invoke(more, name, [room, ...args]);
    return invoke(name in operations ? operations : room, name, args);
  });
}
