// The presenter's buttons and keys.

import { byId, make, setText } from "./dom.js";
import { focusTerminal } from "./keyboard.js";
import { machine } from "./machine.js";
import { dismiss } from "./messages.js";
import { choose, settings } from "./settings.js";

/** @type {Record<string, string>} While the tour has the keyboard. */
const STEERING = {
  ArrowRight: "next",
  PageDown: "next",
  ArrowLeft: "back",
  PageUp: "back",
  ArrowDown: "pause",
  ArrowUp: "list",
};
/** @type {Record<string, string>} At any time, unless the guest has a use for them. */
const FUNCTION_KEYS = { F2: "list", F3: "pause", F4: "keyboard" };

const chapters = byId("chapters", HTMLSelectElement);

/** @param {string} action */
function present(action, chapter = 0) {
  if (action === "list") {
    chapters.focus();
    return navigator.userActivation?.isActive && chapters.showPicker?.();
  }
  dismiss();
  machine.call("present", action, chapter);
}

/** @param {KeyboardEvent} event */
function steer(event) {
  const { tour, terminal } = machine.frame ?? {};
  if (!tour || event.ctrlKey || event.altKey || event.metaKey) return;
  const isTouring = tour.state !== "yielded";
  const hasOwnArrows =
    event.target instanceof Element && event.target.matches("select, input, #editor, #switches *, #tabs *");
  const action =
    (isTouring && !hasOwnArrows && STEERING[event.key]) ||
    ((isTouring || !terminal?.hasKeypad) && FUNCTION_KEYS[event.key]);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  if (action === "keyboard") focusTerminal();
  present(action);
}

export function connectPresenter() {
  const row = byId("presenter");
  for (const control of row.querySelectorAll("button")) {
    control.addEventListener("click", (event) => {
      if (event.detail > 0) focusTerminal();
      present(control.value);
    });
  }
  chapters.addEventListener("change", () => {
    present("chapter", chapters.selectedIndex);
    focusTerminal();
  });
  addEventListener("keydown", steer, { capture: true });

  let [listed, shown] = ["", ""];
  machine.watch(({ tour, title, kind }) => {
    row.hidden = !tour;
    const description = JSON.stringify([tour, title]);
    if (description === shown) return;
    shown = description;
    if (!tour) return;
    if (listed !== tour.chapters.join("\n")) {
      listed = tour.chapters.join("\n");
      chapters.replaceChildren(...tour.chapters.map((name, index) => make("option", "", `${index + 1}. ${name}`)));
    }
    chapters.selectedIndex = tour.chapter;
    setText(byId("tour-pause"), tour.state === "playing" ? "Pause" : "Play");
    setText(byId("tour-keyboard"), tour.state === "yielded" ? "Give back" : "Take over");
    // The tour has made these changes, so they are shown and not passed on.
    byId("speed", HTMLSelectElement).value = settings.speed = tour.speed;
    const [dialect, language] = title.split(" ");
    if (kind === "bc") choose({ dialect, language });
  });
}
