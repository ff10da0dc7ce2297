// The page's end of a worker. `workers/calls.js` is the other.

import { asset } from "./assets.js";

/** @typedef {{ resolve(result: any): void, reject(error: Error): void }} Call */

/** @template {Record<keyof Operations, any>} Operations */
export class Remote {
  /** @type {Promise<Worker>} */
  #worker;
  /** @type {Map<number, Call>} */
  #calls = new Map();
  #count = 0;
  /** @type {Error | undefined} Why it has ended, if it has. */
  ending;
  /** @type {(frame: string) => void} */
  onFrame = () => {};

  /** @param {string} name Of its script and its module. */
  constructor(name) {
    this.name = name;
    this.#worker = Promise.all([asset(`${name}.js`), asset(`${name}.wasm`)]).then(([script, module]) => {
      // A `file:` page can start a worker from a blob alone.
      const worker = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })), { name });
      worker.addEventListener("message", ({ data }) => this.#receive(data));
      worker.addEventListener("error", (event) => this.#fail(event.message));
      worker.postMessage({ name: "load", args: [module] });
      return worker;
    });
    this.#worker.catch((error) => this.end(error));
  }

  /**
   * @template {keyof Operations} Name
   * @param {Name} name
   * @param {Parameters<Operations[Name]>} args
   * @returns {Promise<ReturnType<Operations[Name]>>}
   */
  call(name, ...args) {
    if (this.ending) return Promise.reject(this.ending);
    const id = ++this.#count;
    return new Promise((resolve, reject) => {
      this.#calls.set(id, { resolve, reject });
      this.#worker.then((worker) => worker.postMessage({ id, name, args })).catch(reject);
    });
  }

  /**
   * Ends the worker at once, whatever it is doing, and fails the calls that are waiting.
   * @param {Error} reason
   */
  end(reason) {
    this.ending ??= reason;
    this.#worker.then((worker) => worker.terminate()).catch(() => {});
    for (const call of this.#calls.values()) call.reject(reason);
    this.#calls.clear();
  }

  /** Ends a worker that is no longer wanted. Its answers are not wanted either, so no call fails. */
  retire() {
    this.#calls.clear();
    this.end(new Error("The engine has been replaced."));
  }

  /** @param {string} cause */
  #fail(cause) {
    const error = new Error(`The engine has failed (${cause}).`);
    if (this.#calls.size === 0) Promise.reject(error);
    this.end(error);
  }

  /** @param {{ id: number, result?: unknown, refusal?: string, frame?: string }} message */
  #receive({ id, result, refusal, frame }) {
    if (frame) return this.onFrame(frame);
    const call = this.#calls.get(id);
    this.#calls.delete(id);
    if (refusal === undefined) call?.resolve(result);
    else call?.reject(new Error(refusal));
  }
}
