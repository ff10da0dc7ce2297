// Repeats the session on the host engine, and shows how the two engines' answers compare.

import { latin1 } from "./assets.js";
import { byId, make, onClick, setText } from "./dom.js";
import { Remote } from "./remote.js";
import { jobOf, readJournal } from "./session.js";
import { watchPanes } from "./tabs.js";

/** @import { Exchange, Journal } from "#types" */
/** @import { Operations } from "./workers/host.js" */

/** @type {Record<string, [mark: string, words: string]>} By `Verdict::name`, and for a line that was stopped. */
const VERDICTS = {
  same: ["✓", "agree"],
  stopped: ["…", "agree as far as the PDP-11 has got"],
  too_large: ["!", "too large for the PDP-11"],
  disagreement: ["✗", "differ"],
  skipped: ["–", "stopped, so not repeated"],
};
/** Of each verdict. */
const MOST_ROWS = 200;
const LONGEST_EXCERPT = 280;

const [summary, list, control] = [byId("check-summary"), byId("check-lines"), byId("check-again")];
const utf8 = new TextDecoder();

/** @type {Remote<Operations> | undefined} */
let host;

/** Says whether the host engine was at work. */
export function stopCheck() {
  const wasRunning = host !== undefined;
  host?.end(new Error("The check was stopped."));
  return wasRunning;
}

/**
 * Part of an answer, with its first difference from the other marked.
 * @param {string} engine
 * @param {string} text
 */
function excerpt(engine, text, other = text) {
  let at = 0;
  while (at < text.length && text[at] === other[at]) at++;
  const from = text === other ? 0 : Math.max(0, at - LONGEST_EXCERPT / 2);
  const [start, to] = [from > 0 ? "…" : "", from + LONGEST_EXCERPT];
  const end = to < text.length ? `… (${text.length.toLocaleString("en")} characters)` : "";
  const parts =
    text === other
      ? [text.slice(from, to)]
      : [text.slice(from, at), make("mark", "", text.slice(at, at + 1)), text.slice(at + 1, to)];
  return make("div", "answer", make("span", "", engine), make("samp", "", start, ...parts, end));
}

/**
 * @param {Remote<Operations>} engine
 * @param {Exchange} exchange
 * @param {boolean} isFirst Whether it is that of the files.
 */
async function repeat(engine, [input, output, state], isFirst) {
  if (state === "Interrupted") {
    if (!isFirst) await engine.call("skip");
    return { verdict: "skipped", answers: [] };
  }
  const [guest, { output: answer }] = [latin1(output), await engine.call("answer", latin1(input))];
  const verdict = await engine.call("verdict", answer, guest, state === "Answered");
  const [ours, theirs] = [guest, answer].map((bytes) => utf8.decode(bytes).replace(/\n$/, ""));
  if (verdict === "same") return { verdict, answers: ours ? [excerpt("Both", ours)] : [] };
  return { verdict, answers: [excerpt("PDP-11", ours, theirs), excerpt("Host", theirs, ours)] };
}

/** @param {Record<string, number>} counts */
function conclusion({ same = 0, stopped = 0, too_large: tooLarge = 0, disagreement = 0, skipped = 0 }) {
  const lines = (/** @type {number} */ count) => (count === 1 ? "1 line" : `${count.toLocaleString("en")} lines`);
  return [
    disagreement
      ? `The engines differ on ${lines(disagreement)}.`
      : same && `The engines agree on ${lines(same)}, byte for byte.`,
    tooLarge && `The PDP-11 had no room for ${lines(tooLarge)}.`,
    stopped && "The PDP-11's last answer is not whole, but is right so far.",
    skipped && `You stopped ${lines(skipped)}.`,
    disagreement && (skipped || tooLarge) && "After a line that did not end, their variables may differ.",
  ]
    .filter(Boolean)
    .join(" ");
}

/**
 * @param {Remote<Operations>} engine
 * @param {Journal} journal
 */
async function check(engine, journal) {
  const job = jobOf(journal);
  // Files that were stopped may never end.
  await engine.call("begin", journal.exchanges[0][2] === "Interrupted" ? { ...job, files: [] } : job);
  if (journal.exchanges[0][2] === "Interrupted") await engine.call("answer", latin1(""));
  /** @type {Record<string, number>} */
  const counts = {};
  for (const [index, exchange] of journal.exchanges.entries()) {
    const title = index === 0 ? job.files.map((file) => file.name).join(", ") : utf8.decode(latin1(exchange[0])).trim();
    setText(summary, `The host engine is at line ${index} of ${journal.exchanges.length - 1}…`);
    const { verdict, answers } = await repeat(engine, exchange, index === 0);
    if (!title && answers.length === 0) continue;
    counts[verdict] = (counts[verdict] ?? 0) + 1;
    if (counts[verdict] > MOST_ROWS) continue;
    const [mark, words] = VERDICTS[verdict];
    const heading = [make("code", "", title.slice(0, LONGEST_EXCERPT)), make("span", "verdict", `${mark} ${words}`)];
    list.prepend(make("li", verdict, make("div", "asked", ...heading), ...answers));
  }
  return conclusion(counts) || "There is nothing to check yet. Calculate something first.";
}

async function startCheck() {
  stopCheck();
  /** @type {Remote<Operations>} */
  const engine = (host = new Remote("host"));
  list.replaceChildren();
  setText(summary, "Loading the host engine…");
  setText(control, "Stop");
  summary.ariaBusy = "true";
  let words = "Only a bc or dc that began in this page can be checked. Restart begins one.";
  try {
    const journal = await readJournal();
    if (journal) words = await check(engine, journal);
  } catch (error) {
    words = /** @type {Error} */ (error).message;
  }
  engine.retire();
  if (host !== engine) return;
  host = undefined;
  setText(summary, words);
  setText(control, "Check again");
  summary.ariaBusy = "false";
}

export function connectCheck() {
  onClick("check-again", () => stopCheck() || startCheck());
  watchPanes((pane) => (pane === "check" ? startCheck() : stopCheck()));
}
