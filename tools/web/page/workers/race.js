// Runs the race, or its host engine, or one of its proofs.

import { HostRunner, ImageFiles, initSync, PageRace, prove } from "#bindings/race.js";
import { answerCalls, invoke } from "./calls.js";

/** @import { Bytes, Job, NamedFile } from "#types" */
/** @typedef {typeof operations & PageRace & HostRunner} Operations */

/** Milliseconds. */
const FRAME_TIME = 33;
/** Where each of Bell Labs' files may be. `/usr` may have a pack to itself. */
const GENUINE_PATHS = ["/bin/bc", "/bin/dc", "/usr/lib/lib.b", "/lib/lib.b"];

/** @type {PageRace | undefined} */
let race;
/** @type {HostRunner | undefined} */
let host;
let lastFrame = -FRAME_TIME;
let timer = 0;
let isTurnQueued = false;
// A timer would wait 4 ms between turns, where a message does not.
const turns = new MessageChannel();

const operations = {
  /** @param {Bytes} module */
  load(module) {
    initSync({ module });
  },

  /**
   * @param {Job[]} jobs
   * @param {NamedFile[]} genuine
   */
  beginRace(jobs, genuine) {
    race = new PageRace(jobs, genuine);
  },

  /** @param {Job} job */
  beginHost(job) {
    // A browser compiles each function when it is first called, which is no part of the race.
    const spare = new HostRunner(job);
    spare.send(job.language === "dc" ? "2 999^7/p\n" : "2^999/7\n");
    spare.slice();
    spare.free();
    host = new HostRunner(job);
  },

  /**
   * Those of Bell Labs' files that a pack or a tape holds.
   * @param {Uint8Array} image
   * @returns {NamedFile[]}
   */
  genuineIn(image) {
    const files = new ImageFiles(image);
    const found = GENUINE_PATHS.flatMap((path) => {
      const bytes = files.read(path);
      return bytes ? [{ name: path.replace(/.*\//, ""), bytes }] : [];
    });
    files.free();
    return found;
  },

  prove,
};

function takeTurn() {
  if (!isTurnQueued) turns.port1.postMessage(null);
  isTurnQueued = true;
}

turns.port2.onmessage = () => {
  isTurnQueued = false;
  if (!race) return;
  const delay = race.run();
  const isFrameDue = delay === undefined || performance.now() >= lastFrame + FRAME_TIME;
  const [orders, frame] = [race.orders(), isFrameDue && race.frame()];
  if (orders) postMessage({ frame: orders });
  if (frame) {
    postMessage({ frame });
    lastFrame = performance.now();
  }
  clearTimeout(timer);
  if (delay === 0) takeTurn();
  else if (delay) timer = setTimeout(takeTurn, Math.ceil(delay));
};

answerCalls((name, args) => {
  takeTurn();
  return invoke(name in operations ? operations : (race ?? host), name, args);
});
