// Connects the parts of the page, and begins the first session.

import { connectAutosave, restore, saveUnder } from "./autosave.js";
import { connectCheck, stopCheck } from "./check.js";
import { connectDebugger } from "./debugger.js";
import { byId, onClick } from "./dom.js";
import { connectDownloads } from "./downloads.js";
import { connectEditor, offerToEditor } from "./editor.js";
import { connectExamples } from "./examples.js";
import { connectKeyboard, focusTerminal } from "./keyboard.js";
import { connectKeypad } from "./keypad.js";
import { connectKiosk, setKiosk } from "./kiosk.js";
import { copyLink, readLink } from "./link.js";
import { connectLiveView } from "./live.js";
import { machine } from "./machine.js";
import { complain, dismiss } from "./messages.js";
import { connectOperator } from "./operator-loader.js";
import { connectPanel } from "./panel.js";
import { connectPresenter } from "./presenter.js";
import { connectRace, enterInRace, openRace } from "./race.js";
import { connectRecording } from "./recording.js";
import { connectScreen } from "./screen.js";
import { connectScripting } from "./scripting.js";
import { programSoFar, restart, start, startAgain, startBare } from "./session.js";
import { connectSettings } from "./settings.js";
import { connectSound } from "./sound.js";
import { connectStatus } from "./status.js";
import { connectTabs, currentPane, homePane, showPane } from "./tabs.js";
import { connectTours, playLinkedTour, playTour } from "./tours.js";
import { connectUploads, listPacks } from "./uploads.js";

/** @param {boolean} mayRestore Whether a session that began from this address comes back instead. */
async function followAddress(mayRestore) {
  const hash = location.hash;
  const { settings, program, hasRace, tour, idle, mistakes } = readLink(hash);
  if (program.includes("\n")) offerToEditor(program);
  const before = saveUnder(hash);
  setKiosk(idle);
  if (mayRestore && !idle && !hasRace && (await restore())) return;
  const hasBegun = await (tour === undefined
    ? start(settings, { typed: hasRace ? "" : program })
    : playLinkedTour(tour, idle, settings));
  if (!hasBegun && machine.frame?.changedPacks.length) saveUnder(before);
  if (hasBegun && hasRace && !idle) {
    openRace();
    if (program) enterInRace(program);
  }
  if (mistakes.length) complain(`Part of the link was ignored: ${mistakes.join("; ")}.`);
}

function connectButtons() {
  /** @type {Record<string, () => unknown>} */
  const actions = {
    restart,
    bare: startBare,
    tour: playTour,
    link: async () => copyLink(await programSoFar()),
    stop() {
      const [wasChecking, state] = [stopCheck(), document.body.dataset.state];
      dismiss();
      if (state === "Halted") return machine.call("carryOn");
      return state === "Ended" || (wasChecking && state === "Ready") || machine.call("stop");
    },
  };
  for (const [id, action] of Object.entries(actions)) {
    byId(id).addEventListener("click", (event) => {
      // Someone who reached the button by keys keeps their place.
      if (event.detail > 0) focusTerminal();
      action();
    });
  }
  onClick("link-close", () => byId("link-dialog", HTMLDialogElement).close());
  addEventListener("keydown", (event) => {
    const pane = { F1: "guide", F8: "debugger", F10: "live" }[event.key];
    if (!pane || event.defaultPrevented) return;
    event.preventDefault();
    showPane(currentPane() === pane ? homePane() : pane);
  });
}

// Whatever a control sets going may fail, and this is where the visitor learns why.
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  complain(event.reason);
});

connectSettings(startAgain);
connectTabs();
connectPanel();
connectScreen();
connectKeyboard();
connectKeypad();
connectSound();
connectStatus();
connectExamples();
connectEditor();
connectDebugger();
connectLiveView();
connectCheck();
connectRace();
connectOperator();
connectUploads();
connectDownloads();
connectAutosave();
connectScripting();
connectTours();
connectPresenter();
connectRecording();
connectButtons();
connectKiosk();

addEventListener("hashchange", () => followAddress(location.hash === ""));
const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
followAddress(location.hash === "" || navigation?.type !== "navigate").then(listPacks);
