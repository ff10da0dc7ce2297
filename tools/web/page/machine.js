// The machine's worker, and the frames that it sends.

import { Remote } from "./remote.js";

/** @import { Frame, NamedFile } from "#types" */
/** @import { Operations } from "./workers/machine.js" */

/** A hidden page is never asked to draw, but must still learn what to store. */
const HIDDEN_FRAME_TIME = 500;

class Machine {
  /** @type {Frame | undefined} The last that was drawn. */
  frame;
  /** @type {((frame: Frame, isNewSession: boolean) => void)[]} */
  #views = [];
  #remote = this.#connect("calculator");
  /** Each worker counts its sessions from one. */
  #earlierSessions = 0;

  /** @type {Remote<Operations>["call"]} */
  call = (name, ...args) => this.#remote.call(name, ...args);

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
      const draw = () => {
        if (remote !== this.#remote) return;
        remote.call("drawn");
        this.#draw(JSON.parse(text));
      };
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
