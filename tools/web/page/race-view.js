// Draws a race.

import { byId, make, setText } from "./dom.js";

/** @import { Answer, RaceFrame, Round } from "./race-types.js" */

const MOST_ROUNDS = 500;

const [heads, list] = [byId("race-heads"), byId("race-rounds")];
let shownHeads = "";

/** @param {Answer} answer */
function pane({ text: [before, lit, after], messages, clock, count, share, isRunning }) {
  const text = make("samp", "", before, lit && make("mark", "", lit), after, make("em", "", messages));
  const bar = make("i", "");
  bar.style.width = `${share * 100}%`;
  const cost = make("p", "", make("b", "", clock), count ? ` ${count} instructions` : "");
  return make("div", isRunning ? "running" : "", text, bar, cost);
}

/** @param {Round} round */
function drawRound({ number, entry, mark, answers, sentences, hints }) {
  const element = make(
    "div",
    mark,
    make("code", "", entry),
    make("div", "lanes", ...answers.map(pane)),
    make("p", "mark", sentences.join("\n")),
    make("p", "aside", hints.join("\n")),
  );
  element.id = `round-${number}`;
  const old = document.getElementById(element.id);
  if (old) old.replaceWith(element);
  else list.append(element);
  if (list.children.length > MOST_ROUNDS) list.firstChild?.remove();
  for (const text of element.querySelectorAll("samp")) {
    const lit = text.querySelector("mark");
    if (text.scrollHeight > text.clientHeight) text.tabIndex = 0;
    if (lit) text.scrollTop = lit.offsetTop - text.clientHeight / 2;
    else if (mark === "running") text.scrollTop = text.scrollHeight;
  }
}

/** @param {RaceFrame} frame */
export function drawRace({ entrants, rounds, message, unfinished, isIdle }) {
  if (shownHeads !== String(entrants)) {
    const head = (/** @type {RaceFrame["entrants"][0]} */ [name, description, isDead]) =>
      make("p", isDead ? "dead" : "", make("b", "", name), description);
    heads.replaceChildren(...entrants.map(head));
    shownHeads = String(entrants);
  }
  const isAtEnd = list.scrollTop + list.clientHeight > list.scrollHeight - 40;
  rounds.forEach(drawRound);
  setText(byId("race-message"), message ?? "");
  setText(byId("race-unfinished"), unfinished);
  const last = rounds.at(-1);
  if (last?.sentences.length) setText(byId("race-speech"), `${last.entry}: ${last.sentences.join(" ")}`);
  byId("race-restart").hidden = !entrants.some(([, , isDead]) => isDead);
  byId("race").dataset.idle = String(isIdle);
  if (isAtEnd) list.scrollTop = list.scrollHeight;
}

export function clearRace() {
  list.replaceChildren();
  setText(byId("race-message"), "Loading the race…");
}
