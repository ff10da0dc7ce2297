// The machine's worker, and the frames that it sends.

import { asset } from "./assets.js";
import { advise, dismiss } from "./messages.js";
import { Remote } from "./remote.js";

/** @import { Frame, NamedFile } from "#types" */
/** @import { Operations } from "./workers/machine.js" */

/** A hidden page is never asked to draw, but must still learn what to store. */
const HIDDEN_FRAME_TIME = 500;
/** Milliseconds after which a wait for the larger module is explained, and given up. */
const [SHORT_WAIT, LONGEST_WAIT] = [400, 30_000];

export function fetchLarger() {
  return Promise.all([asset("machine.js"), asset("machine.wasm")]);
}

/** The same, for a visitor who is waiting. */
export async function waitForLarger() {
  let [timer, isExplained] = [0, false];
  const patience = new Promise((_, reject) => {
    timer = setTimeout(() => {
      advise("Loading the rest of the machine room…");
      isExplained = true;
      timer = setTimeout(reject, LONGEST_WAIT, new Error("The rest of the machine room has not arrived. Try again."));
    }, SHORT_WAIT);
  });
  try {
    await Promise.race([fetchLarger(), patience]);
  } finally {
    clearTimeout(timer);
    if (isExplained) dismiss();
  }
}

class Machine {
  /** @type {Frame | undefined} The last that was drawn. */
  frame;
  /** @type {((frame: Frame, isNewSession: boolean) => void)[]} */
  #views = [];
  #remote = this.#connect("calculator");
  /** Each worker counts its sessions from one. */
  #earlierSessions = 0;

  /** @type {Promise<void> | undefined} The session is moving to the larger module, and calls wait for that. */
  #move;
  /** Draws the latest frame now, unless it has been drawn. */
  #drawWaiting = () => {};

  /** @type {Remote<Operations>["call"]} */
  call = (name, ...args) => {
    const send = () => this.#remote.call(name, ...args);
    return this.#move ? this.#move.then(send, send) : send();
  };

  /** @type {Remote<Operations>["call"]} A call that needs the larger module, to which the session first moves. */
  callLarger = (name, ...args) => {
    if (!this.isLarger) this.#move ??= this.#moveToLarger().finally(() => (this.#move = undefined));
    const send = () => this.#remote.call(name, ...args);
    return this.#move ? this.#move.then(send) : send();
  };

  /** @param {(frame: Frame, isNewSession: boolean) => void} view */
  watch(view) {
    this.#views.push(view);
  }

  /** Whether the larger module is running. */
  get isLarger() {
    return this.#remote.name === "machine" && !this.#remote.ending;
  }

  /** Replaces the worker, if it has failed. */
  repair() {
    if (this.#remote.ending) this.#changeTo(this.#connect("calculator"));
  }

  /**
   * Runs files that are not programs in bc or dc, and says whether they were such. That takes the
   * larger module, whose worker replaces the first only once it has accepted them.
   * @param {NamedFile[]} files
   * @param {string} model
   * @param {(remote: Remote<Operations>) => void} prepare Gives a new worker the visitor's settings.
   */
  open(files, model, prepare) {
    return this.useLarger(prepare, (remote) => remote.call("open", files, model, Date.now() / 1000));
  }

  /**
   * @param {(remote: Remote<Operations>) => void} prepare
   * @param {(remote: Remote<Operations>) => Promise<boolean>} begin Says whether it began a session.
   */
  async useLarger(prepare, begin) {
    await this.#move?.catch(() => {});
    const isAble = this.isLarger;
    const remote = isAble ? this.#remote : this.#connect("machine");
    if (!isAble) prepare(remote);
    try {
      const isRunning = await begin(remote);
      if (isRunning && !isAble) this.#changeTo(remote);
      return isRunning;
    } finally {
      if (remote !== this.#remote) remote.retire();
    }
  }

  /** The machine stands still meanwhile. If the move fails, it carries on where it is. */
  async #moveToLarger() {
    const smaller = this.#remote;
    /** @type {Remote<Operations> | undefined} */
    let larger;
    try {
      const [state] = await Promise.all([smaller.call("hold"), waitForLarger()]);
      larger = this.#connect("machine");
      await larger.call("restoreState", state);
      // A file that was opened earlier may have replaced the session by now.
      if (smaller !== this.#remote) return;
      this.#drawWaiting();
      smaller.retire();
      this.#remote = larger;
    } finally {
      if (larger !== this.#remote) larger?.retire();
      if (!smaller.ending) smaller.call("release");
    }
  }

  /** @param {Remote<Operations>} remote */
  #changeTo(remote) {
    this.#remote.retire();
    this.#remote = remote;
    this.#earlierSessions = this.frame?.session ?? 0;
  }

  /** @param {string} module */
  #connect(module) {
    /** @type {Remote<Operations>} */
    const remote = new Remote(module);
    remote.onFrame = (text) => {
      let isDrawn = false;
      const draw = () => {
        if (remote !== this.#remote || isDrawn) return;
        isDrawn = true;
        remote.call("drawn");
        this.#draw(JSON.parse(text));
      };
      if (remote === this.#remote) this.#drawWaiting = draw;
      if (document.hidden) setTimeout(draw, HIDDEN_FRAME_TIME);
      else requestAnimationFrame(draw);
    };
    return remote;
  }

  /** @param {Frame} frame */
  #draw(frame) {
    frame.session += this.#earlierSessions;
    const isNewSession = frame.session !== this.frame?.session;
    this.frame = frame;
    for (const view of this.#views) view(frame, isNewSession);
  }
}

export const machine = new Machine();
