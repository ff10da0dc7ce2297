// The terminal's screen or paper, as lines of real text.

import { asset } from "./assets.js";
import { byId, make, setText } from "./dom.js";
import { machine } from "./machine.js";

/** @import { Line, TerminalFrame } from "#types" */

/** Older lines are only in the transcript. They go six at a time, which keeps paper's stripes in step. */
const MOST_LINES = 1030;
/** By the bits of `Attributes`, and by `LineSize`. */
const ATTRIBUTES = ["bold", "underline", "blink", "reverse", "overstruck"];
const SIZES = ["", "wide", "wide top", "wide bottom"];
/** @type {Record<string, string>} */
const BADGES = { vt100: "VT100", vt52: "VT52", teletype: "MODEL 33", decwriter: "DECwriter II" };
const BLINK_TIME = 530;
const BLINKS = 4;
const SPEECH_DELAY = 350;
const SPOKEN_LINES = 12;

const [terminal, screen, lines] = [byId("terminal"), byId("screen"), byId("lines")];

/** @type {string[]} What each child of `lines` shows. */
let shown = [];
/** The number of the first, among all that the terminal has printed. */
let first = 0;
let followsCursor = true;

export function followCursor() {
  followsCursor = true;
  screen.scrollTop = screen.scrollHeight;
}

/**
 * @param {string} text
 * @param {number} attributes
 */
function run(text, attributes) {
  // Line drawing comes from another font, whose width must not shift the columns.
  const parts = text.split(/([^ -~])/).map((part, index) => (index % 2 ? make("span", "foreign", part) : part));
  const style = ATTRIBUTES.filter((_, bit) => attributes & (1 << bit)).join(" ");
  return style ? [make("span", style, ...parts)] : parts;
}

/**
 * @param {Line} line
 * @param {number} cursor Its column, or -1.
 */
function contentsOf([, runs], cursor) {
  const nodes = [];
  let column = 0;
  for (const [text, attributes] of runs) {
    const at = cursor - column;
    if (at >= 0 && at < text.length) {
      const under = make("span", "cursor", ...run(text[at], attributes));
      nodes.push(...run(text.slice(0, at), attributes), under, ...run(text.slice(at + 1), attributes));
    } else {
      nodes.push(...run(text, attributes));
    }
    column += text.length;
  }
  if (cursor >= column) nodes.push(" ".repeat(cursor - column), make("span", "cursor"));
  return nodes.length ? nodes.filter(Boolean) : [make("br", "")];
}

/**
 * A line keeps its element as it scrolls, so that a selection stays on its text. Says whether any changed.
 * @param {TerminalFrame} frame
 * @param {boolean} isAfresh
 */
function drawLines({ scrolled, departed, rows, cursor: [row, column] }, isAfresh) {
  const start = scrolled - departed.length;
  if (isAfresh || start > first + shown.length) {
    lines.replaceChildren();
    [shown, first] = [[], start];
  }
  const lastUsed =
    departed.length +
    Math.max(
      row,
      rows.findLastIndex(([, runs]) => runs.length > 0),
    );
  let hasChanged = false;
  [...departed, ...rows].forEach((line, index) => {
    const [place, cursor] = [start - first + index, index === departed.length + row ? column : -1];
    const style = index > lastUsed ? "spare" : SIZES[line[0]];
    const description = JSON.stringify([line[1], cursor, style]);
    if (description === shown[place]) return;
    const element = lines.children[place] ?? lines.appendChild(make("div", ""));
    element.className = style;
    element.replaceChildren(...contentsOf(line, cursor));
    [shown[place], hasChanged] = [description, true];
  });
  while (shown.length > MOST_LINES) {
    for (let count = 0; count < 6; count++) lines.firstChild?.remove();
    shown.splice(0, 6);
    first += 6;
  }
  return hasChanged;
}

/** @param {TerminalFrame} frame */
function drawCase({ kind, columns, isReversed, leds }) {
  terminal.dataset.kind = kind;
  terminal.classList.toggle("paper", kind === "teletype" || kind === "decwriter");
  terminal.classList.toggle("reversed", isReversed);
  terminal.style.setProperty("--columns", String(columns));
  setText(byId("badge"), BADGES[kind]);
  terminal
    .querySelectorAll(".led")
    .forEach((led, index) => led.classList.toggle("lit", index === 0 || !!leds[index - 1]));
}

let blinkTimer = 0;

/** By a timer that runs out, since an animation would keep an idle page drawing for ever. */
function blink(left = BLINKS) {
  clearTimeout(blinkTimer);
  screen.classList.toggle("dark-cursor", left % 2 === 1);
  if (left > 0) blinkTimer = setTimeout(blink, BLINK_TIME, left - 1);
}

let [spoken, speechTimer] = [0, 0];

/**
 * Tells a screen reader of the lines that are new, once the terminal has fallen quiet.
 * @param {number} current The number of the cursor's line.
 */
function speak(current) {
  const from = Math.max(spoken, current - SPOKEN_LINES, first);
  const texts = [...lines.children].slice(from - first, current - first).map((line) => line.textContent);
  spoken = current;
  if (texts.length) byId("speech").replaceChildren(make("p", "", texts.join("\n")));
}

export function connectScreen() {
  asset("terminal.ttf").then((font) => document.fonts.add(new FontFace("bc11", font)));
  screen.addEventListener("scroll", () => {
    followsCursor = screen.scrollHeight - screen.scrollTop - screen.clientHeight < 30;
  });
  const keepUp = () => followsCursor && followCursor();
  const sizes = new ResizeObserver(keepUp);
  for (const element of [screen, lines]) sizes.observe(element);

  let [look, rewinds] = ["", 0];
  machine.watch(({ terminal: frame }, isNewSession) => {
    const before = look;
    look = [frame.kind, frame.columns, frame.isReversed, frame.leds].join();
    if (look !== before) drawCase(frame);
    const isAfresh = isNewSession || frame.rewinds !== rewinds;
    rewinds = frame.rewinds;
    if (isAfresh) followsCursor = true;
    if (isNewSession) spoken = 0;
    if (!drawLines(frame, isAfresh)) return;
    keepUp();
    blink();
    clearTimeout(speechTimer);
    speechTimer = setTimeout(speak, SPEECH_DELAY, frame.scrolled + frame.cursor[0]);
  });
}
