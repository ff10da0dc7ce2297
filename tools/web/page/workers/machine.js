// The larger worker: it also has the debugger, runs the visitor's files, plays tours and makes recordings.

import {
  addDebugger,
  addFile,
  answerQuestion,
  Camera,
  initSync,
  MachineRoom,
  open,
  operate,
  operatorFrame,
  ownTour,
  playTour,
  reboot,
  restoreState,
  runBatch,
  showTerminal,
  startBare,
  takeQuestion,
} from "#bindings/machine.js";
import { runRoom } from "./room.js";

/** @import { NamedFile } from "#types" */
/** @import { Operations as RoomOperations } from "./room.js" */
/** @typedef {{ open(files: NamedFile[], model: string, time: number): boolean, reboot(): void, restoreState(state: Uint8Array): void, startBare(model: string): void }} Opening */
/** @typedef {{ playTour(tour: NamedFile, images: NamedFile[], packs: NamedFile[], dialect: string, library: boolean, idle?: number): string | undefined }} Touring */
/** @typedef {{ operatorFrame(): string | undefined, operate(line: string): void, showTerminal(name: string): void }} Operating */
/** @typedef {RoomOperations & Opening & Operating & Touring & typeof roomless} Operations */

/** @type {Camera} */
let camera;

const roomless = {
  addFile: (/** @type {NamedFile} */ file) => addFile(file),
  ownTour: (/** @type {string} */ name) => ownTour(name) ?? new Uint8Array(),
  takeQuestion,
  answerQuestion,
  beginFilm: (/** @type {string} */ title) => void (camera = new Camera(title)),
  shoot: (/** @type {number} */ milliseconds, /** @type {string} */ shot) => camera.shoot(milliseconds, shot),
  film: (/** @type {boolean} */ asPage) => camera.film(asPage),
};

runRoom(
  { initSync, MachineRoom, runBatch, addDebugger },
  { open, reboot, restoreState, startBare, playTour, operatorFrame, operate, showTerminal },
  roomless,
);
