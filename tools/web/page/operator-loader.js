// Fetches `operator/` when a whole machine first runs, since bc has no use for it.

import { asset } from "./assets.js";
import { savePacks } from "./downloads.js";
import { focusTerminal } from "./keyboard.js";
import { machine } from "./machine.js";
import { currentPane, homePane, showPane } from "./tabs.js";
import { readFile } from "./uploads.js";

const page = { asset, currentPane, focusTerminal, homePane, machine, readFile, savePacks, showPane };

/** @typedef {typeof page} Page What that script is lent of this one. */

export function connectOperator() {
  let isWanted = false;
  machine.watch(async ({ kind, tour }, isNewSession) => {
    if (isWanted || !isNewSession || kind !== "machine" || tour || !machine.isLarger) return;
    const text = new TextDecoder().decode(await asset("operator.js"));
    if (!isWanted) document.head.append(Object.assign(document.createElement("script"), { text, page }));
    isWanted = true;
  });
}
