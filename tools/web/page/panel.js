// The 11/70's front panel. Places are in thousandths of its width.

import { button, byId, make, moveByArrows, onClick, prefersStillness, setText } from "./dom.js";
import { machine } from "./machine.js";

/** @import { PanelFrame } from "#types" */

const FULL_BRIGHTNESS = 8;
const PITCH = 29;
/** With reduced motion, the lamps change once in so many milliseconds. */
const CALM_TIME = 1000;
const STATUS = ["ADRS ERR", "RUN", "PAUSE", "MASTER", "USER", "SUPER", "KERNEL", "DATA", "16", "18", "22"];
const ADDRESS_KNOB = ["PROG PHY", "CONS PHY", "KERNEL I", "KERNEL D", "SUPER I", "SUPER D", "USER I", "USER D"];
const DATA_KNOB = ["DATA PATHS", "DISPLAY REG"];
/** The room's name for each, its legend, and what it does. */
const CONTROLS = [
  ["load", "LOAD\nADRS", "Load the address from the switches"],
  ["examine", "EXAM", "Examine the word at the address"],
  ["deposit", "DEP", "Deposit the switches at the address"],
  ["continue", "CONT", "Continue, or step while halted"],
  ["halt", "ENABLE\nHALT", "Halt"],
  ["step", "S INST", "Run a single instruction"],
  ["start", "START", "Start from the address"],
];

const [panel, face, toolbar] = [byId("panel"), byId("face"), byId("switches")];

/** Bit 0 is at the right, and the controls go on from there as if they were negative bits. */
const columnOf = (/** @type {number} */ bit) => 104 + (21 - bit) * PITCH;
/** The colours change every three bits, so that octal can be read off. */
const colourOf = (/** @type {number} */ bit) => (Math.floor(bit / 3) % 2 ? "purple" : "magenta");

/**
 * @template {HTMLElement} T
 * @param {T} element
 * @param {Record<string, number>} place
 */
function put(element, place, parent = face) {
  for (const [name, value] of Object.entries(place)) element.style.setProperty(`--${name}`, String(value));
  parent.append(element);
  return element;
}

const legend = (/** @type {string} */ text, x = 0, y = 0, style = "") =>
  put(make("span", `legend ${style}`, text), { x, y });

/** Gives its glow. */
function lamp(x = 0, y = 0, style = "") {
  const glow = make("i", "");
  put(make("span", `lamp ${style}`, glow), { x, y });
  return glow;
}

/** The stripe over a row of bits, in groups of three. */
function stripe(bits = 0, y = 0, height = 0) {
  for (let low = 0; low < bits; low += 3) {
    const count = Math.min(3, bits - low);
    const x = columnOf(low + (count - 1) / 2);
    put(make("span", `stripe ${colourOf(low)}`), { x, y, width: count * PITCH - 1.5, height });
  }
}

function lampRow(title = "", bits = 0, y = 0) {
  stripe(bits, y - 19, 9);
  legend(title, columnOf(bits - 1) - 18, y - 19, "before title");
  return Array.from({ length: bits }, (_, bit) => lamp(columnOf(bit), y));
}

/**
 * @param {string} label
 * @param {string} style
 * @param {() => unknown} action
 */
function control(label, style, action, x = 0, y = 240) {
  const element = put(button(style, action), { x, y }, toolbar);
  element.title = element.ariaLabel = label;
  return element;
}

/**
 * A knob between two columns of lamps, whose positions go up the left and down the right.
 * @param {string} name
 * @param {string[]} positions
 */
function knob(name, positions, y = 0) {
  const [x, half] = [858, positions.length / 2];
  const element = control(`${name} display`, "knob", () => machine.call("press", name), x, y);
  const places = positions.map((text, index) => {
    const [side, row] = index < half ? [-1, half - 1 - index] : [1, index - half];
    const drop = (row - (half - 1) / 2) * 14;
    legend(text, x + side * 44, y + drop, side < 0 ? "before" : "after");
    return { glow: lamp(x + side * 35, y + drop, "small"), angle: Math.atan2(side * 30, -drop) };
  });
  let shown = -1;
  return (/** @type {number} */ position) => {
    if (position === shown) return;
    shown = position;
    places.forEach(({ glow }, index) => (glow.style.opacity = index === position ? "1" : "0"));
    element.style.setProperty("--angle", `${places[position].angle}rad`);
    element.ariaLabel = `${name} display: ${positions[position]}`;
  };
}

function buildSwitches() {
  stripe(22, 198, 20);
  const bits = [];
  for (let bit = 21; bit >= 0; bit--) {
    legend(String(bit), columnOf(bit), 198, "number");
    bits[bit] = control(
      `Bit ${bit}`,
      `paddle ${colourOf(bit)}`,
      () => machine.call("press", String(bit)),
      columnOf(bit),
    );
    bits[bit].role = "switch";
  }
  legend("LAMP\nTEST", columnOf(-1), 198, "tiny");
  const test = control("Test the lamps", "paddle ivory", () => flick(test, panel), columnOf(-1));
  const controls = CONTROLS.map(([name, text, label], index) => {
    const [x, colour] = [columnOf(-2 - index), index % 2 ? "purple" : "magenta"];
    put(make("span", `stripe ${colour}`), { x, y: 198, width: PITCH - 1.5, height: 20 });
    legend(text, x, 198, "tiny");
    const press = () => {
      // START takes the machine away from bc.
      (name === "start" ? machine.callLarger : machine.call)("press", name);
      if (name !== "halt") flick(element);
    };
    // DEP is lifted, so that a falling hand cannot change memory.
    const element = control(label, `paddle ${colour} ${name === "deposit" ? "" : "pushed-down"}`, press, x);
    return element;
  });
  const halt = controls[CONTROLS.findIndex(([name]) => name === "halt")];
  halt.role = "switch";
  for (const toggle of [...bits, halt]) toggle.ariaChecked = "false";
  return { bits, halt };
}

/**
 * Shows a sprung switch thrown for a moment, and the lamps under test if it is that switch.
 * @param {HTMLElement} paddle
 * @param {HTMLElement} [tested]
 */
function flick(paddle, tested) {
  const throwOver = (/** @type {boolean} */ isThrown) => {
    paddle.classList.toggle("thrown", isThrown);
    tested?.classList.toggle("lamp-test", isThrown);
  };
  throwOver(true);
  setTimeout(throwOver, tested ? 900 : 180, false);
}

export function connectPanel() {
  const status = STATUS.map((text, index) => {
    const x = columnOf(15 - 1.5 * index);
    legend(text, x, 67);
    return lamp(x, 83);
  });
  const glows = [...status, ...lampRow("ADDRESS", 22, 126), ...lampRow("DATA", 16, 169)];
  const { bits, halt } = buildSwitches();
  const [turnAddress, turnData] = [knob("address", ADDRESS_KNOB, 98), knob("data", DATA_KNOB, 160)];
  moveByArrows([...toolbar.querySelectorAll("button")]);

  /** @type {number[]} */
  let lit = [];
  const light = (/** @type {PanelFrame} */ frame) => {
    const levels = [...frame.status, ...frame.address, ...frame.data];
    levels.forEach((level, index) => {
      if (level !== lit[index]) glows[index].style.opacity = String(level / FULL_BRIGHTNESS);
    });
    lit = levels;
  };
  let calmTimer = 0;
  const lightLater = () => {
    calmTimer = 0;
    if (machine.frame) light(machine.frame.panel);
  };
  const set = (/** @type {HTMLElement} */ toggle, /** @type {boolean} */ isOn) => {
    if (toggle.ariaChecked !== String(isOn)) toggle.ariaChecked = String(isOn);
  };
  machine.watch(({ panel: frame, isRunning }, isNewSession) => {
    if (prefersStillness.matches && isRunning && !isNewSession) calmTimer ||= setTimeout(lightLater, CALM_TIME);
    else light(frame);
    bits.forEach((toggle, bit) => set(toggle, (frame.switches >> bit) % 2 === 1));
    set(halt, frame.halt);
    turnAddress(frame.addressKnob);
    turnData(frame.dataKnob);
    setText(byId("readout"), frame.readout ? `Address and data lamps, in octal: ${frame.readout}` : "");
  });

  // On a phone the switches are too small for a finger until the panel is enlarged.
  onClick("enlarge", () => {
    const isLarge = byId("rack").classList.toggle("enlarged");
    byId("enlarge").ariaPressed = String(isLarge);
    panel.parentElement?.scrollTo(panel.offsetWidth, 0);
  });
}
