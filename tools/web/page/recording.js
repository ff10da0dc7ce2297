// Records the terminal and the captions, in a worker of its own, as a picture or a page to take home.

import { byId, onClick, setText } from "./dom.js";
import { save } from "./downloads.js";
import { machine } from "./machine.js";
import { complain } from "./messages.js";
import { Remote } from "./remote.js";

/** @import { Operations } from "./workers/machine.js" */

/** Milliseconds between pictures. */
const INTERVAL = 60;

/** @type {Remote<Operations> | undefined} */
let camera;
let [timer, start, last] = [0, 0, ""];

async function shoot() {
  if (!machine.frame) return;
  const { rows, columns, cursor, kind } = machine.frame.terminal;
  const isPaper = kind === "teletype" || kind === "decwriter";
  const shot = JSON.stringify([rows, columns, cursor, isPaper, machine.frame.caption ?? ""]);
  if (shot === last) return;
  last = shot;
  if ((await camera?.call("shoot", performance.now() - start, shot)) || !timer) return;
  stop();
  complain("The recording has stopped: it has reached 32 MB, and is kept up to here.");
}

function stop() {
  clearInterval(timer);
  timer = 0;
  setText(byId("record-label"), "Record anew");
}

function begin() {
  camera?.retire();
  camera = new Remote("machine");
  [timer, start, last] = [setInterval(shoot, INTERVAL), performance.now(), ""];
  setText(byId("record-label"), "Stop recording");
  byId("save-svg").hidden = byId("save-html").hidden = false;
  return Promise.all([camera.call("beginFilm", `bc11: ${machine.frame?.title}`), shoot()]);
}

export function connectRecording() {
  onClick("record", () => (timer ? stop() : begin()));
  for (const ending of ["svg", "html"]) {
    onClick(`save-${ending}`, async () => {
      if (timer) await shoot();
      save(`bc11-recording.${ending}`, (await camera?.call("film", ending === "html")) ?? "");
    });
  }
}
