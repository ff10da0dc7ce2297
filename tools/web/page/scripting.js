// `window.bc11`, for scripts and the browser's console.

import { asset, imageName } from "./assets.js";
import { machine } from "./machine.js";
import { Remote } from "./remote.js";

/** @import { Operations } from "./workers/room.js" */

/** @type {Remote<Operations> | undefined} A machine apart from the one on show. */
let spare;

export function connectScripting() {
  globalThis.bc11 = {
    async run(input, { instructionLimit = 1e10, ...options } = {}) {
      const job = { language: "bc", dialect: "v7", library: false, files: [], ...options };
      const tape = await asset(`${imageName(job)}.lda`);
      if (!spare || spare.ending) spare = new Remote("calculator");
      return spare.call("batch", job, tape, new TextEncoder().encode(input), instructionLimit);
    },
    frame: () => machine.frame,
  };
}
