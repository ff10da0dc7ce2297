// The live view's pane: the data space, the functions that are running, and the latest instructions.

import { fill, needingLarger, octal } from "./debugger.js";
import { byId, make, setText } from "./dom.js";
import { machine, waitForLarger } from "./machine.js";
import { currentPane, watchPanes } from "./tabs.js";

/** @import { LiveFrame } from "#types" */

const COLUMNS = 64;
/** A cell's side in the canvas's pixels, with the line between it and the next. */
const CELL = 12;
/** @type {Record<string, string>} */
const COLOURS = {
  numbers: "#ffc35c",
  "code, tables": "#a565c0",
  instructions: "#a565c0",
  stack: "#f0648f",
  constants: "#8f8a96",
  devices: "#8f8a96",
  data: "#9fd3da",
  zeros: "#352e3a",
  free: "#2b2630",
};

let shownMap = "";

/** @param {LiveFrame} frame */
function drawMap({ legend, cells }) {
  const description = cells + legend.map(([name]) => name);
  const canvas = byId("live-map", HTMLCanvasElement);
  const pen = canvas.getContext("2d");
  if (description === shownMap || !pen) return;
  shownMap = description;
  pen.clearRect(0, 0, canvas.width, canvas.height);
  [...cells].forEach((digit, index) => {
    if (digit === " ") return;
    pen.fillStyle = COLOURS[legend[Number(digit)][0]];
    pen.fillRect((index % COLUMNS) * CELL, Math.floor(index / COLUMNS) * CELL, CELL - 1, CELL - 1);
  });
}

/**
 * @param {LiveFrame} frame
 * @param {number} count
 */
function draw(frame, count) {
  drawMap(frame);
  setText(byId("live-title"), `${frame.title}, 32 bytes a cell`);
  fill("live-legend", frame.legend, ([name, bytes]) => {
    const swatch = make("i", "");
    swatch.style.background = COLOURS[name];
    return make("div", "", swatch, name, make("span", "", ` ${bytes.toLocaleString("en")}`));
  });
  setText(byId("live-state"), frame.isWaiting ? "Waiting in" : "Running");
  fill("live-calls", frame.calls, (name) => make("div", "", make("bdi", "", name)));
  setText(byId("live-count"), `${count.toLocaleString("en")} instructions`);
  fill("live-code", frame.instructions, ([address, text]) =>
    make("div", "", make("b", "", octal(address)), ` ${text}`),
  );
}

export function connectLiveView() {
  const open = needingLarger("live", async () => {
    // The machine need not stand still for the download.
    if (!machine.isLarger) await waitForLarger();
    if (currentPane() === "live") await machine.callLarger("showLiveView", true);
  });
  watchPanes((pane, before) => {
    if (pane === "live" && before !== "live") open();
    if (pane !== "live" && before === "live") machine.call("showLiveView", false);
  });
  machine.watch(({ live, instructions }, isNewSession) => {
    if (live) draw(live, instructions);
    // The session may be in a new worker.
    else if (isNewSession && currentPane() === "live") open();
  });
}
