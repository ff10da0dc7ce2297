// Runs the host engine.

import { HostEngine, initSync, verdict } from "#bindings/host.js";
import { answerCalls, invoke } from "./calls.js";

/** @import { Bytes, Job } from "#types" */
/** @typedef {typeof operations} Operations */

/** @type {HostEngine} */
let engine;

const operations = {
  /** @param {Bytes} module */
  load(module) {
    initSync({ module });
  },

  /** @param {Job} job */
  begin(job) {
    engine = new HostEngine(job);
  },

  /** @param {Bytes} input */
  answer(input) {
    const start = performance.now();
    const output = engine.answer(input);
    return { output, milliseconds: performance.now() - start };
  },

  skip() {
    engine.skip();
  },

  verdict,
};

answerCalls((name, args) => invoke(operations, name, args));
