// The three workers of a race. The page carries orders between them, since it alone can end one.

import { asset, imageName } from "./assets.js";
import { Remote } from "./remote.js";

/** @import { Job, NamedFile } from "#types" */
/** @import { News, Order, RaceFrame } from "./race-types.js" */
/** @import { Operations } from "./workers/race.js" */

/** Milliseconds, after which a proof is given up. */
const PROOF_TIME = 30_000;

export class RaceWorkers {
  /** @type {Remote<Operations>} */
  race = new Remote("race");
  /** @type {Remote<Operations> | undefined} */
  #host;
  /** @type {Remote<Operations> | undefined} */
  #prover;
  /** @type {Job[]} Each has its tape as its file. */
  #jobs = [];
  /** @type {NamedFile[]} */
  #genuine = [];

  /**
   * @param {Job[]} jobs
   * @param {NamedFile[]} genuine
   * @param {(frame: RaceFrame) => void} draw
   */
  async begin(jobs, genuine, draw) {
    const withTape = async (/** @type {Job} */ job) => ({
      ...job,
      files: [{ name: "tape", bytes: await asset(`${imageName(job)}.lda`) }],
    });
    [this.#jobs, this.#genuine] = [await Promise.all(jobs.map(withTape)), genuine];
    this.race.onFrame = (text) => {
      const message = JSON.parse(text);
      if (this.race.ending) return;
      if (!Array.isArray(message)) return draw(message);
      for (const order of message) this.#obey(order);
    };
    await this.race.call("beginRace", this.#jobs, genuine);
  }

  retire() {
    for (const worker of [this.race, this.#host, this.#prover]) worker?.retire();
  }

  /** @param {Order} order */
  async #obey(order) {
    const [job, { kind, ticket }] = [this.#jobs[0], order];
    if (order.kind === "prove") {
      this.#prover?.retire();
      /** @type {Remote<Operations>} */
      const prover = (this.#prover = new Remote("race"));
      const timer = setTimeout(() => prover.end(new Error()), PROOF_TIME);
      const tape = order.isGenuine ? undefined : job.files[0].bytes;
      const [reason, words] = await prover.call("prove", job, order.texts, tape, this.#genuine).catch(() => ["", ""]);
      clearTimeout(timer);
      prover.retire();
      return this.race.call("proved", ticket, reason, words);
    }
    if (kind !== "send") this.#host?.retire();
    if (kind === "restart") this.#host = new Remote("race");
    const host = this.#host;
    if (kind === "stop" || !host) return;
    try {
      if (kind === "restart") await host.call("beginHost", job);
      await host.call("send", order.text);
      for (let state = "working"; state === "working";) {
        /** @type {News} */
        const news = JSON.parse(await host.call("slice"));
        await this.race.call("hear", ticket, ...news);
        [state] = news;
      }
    } catch (error) {
      if (!this.race.ending) this.race.call("hear", ticket, /** @type {Error} */ (error).message, "", "", 0);
    }
  }
}
