// The worker that the page opens with, which runs only our bc and dc.

import { initSync, MachineRoom, runBatch } from "#bindings/calculator.js";
import { runRoom } from "./room.js";

runRoom({ initSync, MachineRoom, runBatch });
