// The worker that can also run the visitor's tapes, packs and snapshots.

import { initSync, MachineRoom, open, reboot, runBatch } from "#bindings/machine.js";
import { runRoom } from "./room.js";

/** @import { NamedFile } from "#types" */
/** @import { Operations as RoomOperations } from "./room.js" */
/** @typedef {RoomOperations & { open(files: NamedFile[], model: string, time: number): boolean, reboot(): void }} Operations */

runRoom({ initSync, MachineRoom, runBatch }, { open, reboot });
