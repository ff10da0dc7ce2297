// The operator's pane and the terminals' tabs. This is a script of its own, which loads on demand.

import { byId, make } from "../dom.js";
import { connectHistory } from "../history.js";
import { drawDrives, driveList, newDrive } from "./drives.js";
import { operate, page } from "./page.js";
import { drawTerminals, showNextTerminal } from "./terminals.js";

/** @import { OperatorFrame } from "./types.js" */

const { machine } = page;
const [tab, pane] = [byId("tab-operator"), byId("pane-operator")];
const log = Object.assign(make("div", ""), { id: "operator-log", tabIndex: 0, role: "log" });
const field = Object.assign(make("input", ""), { id: "operator-command", spellcheck: false });
let logged = "";

/** @param {OperatorFrame | undefined} frame */
function draw(frame) {
  tab.hidden = !frame;
  if (!frame && page.currentPane() === "operator") page.showPane(page.homePane());
  drawTerminals(frame?.terminals ?? []);
  drawDrives(frame?.drives ?? []);
  const lines = frame?.log ?? [];
  if (logged === JSON.stringify(lines)) return;
  logged = JSON.stringify(lines);
  log.replaceChildren(...lines.map(([style, text]) => make("div", style, text)));
  log.scrollTop = log.scrollHeight;
}

async function refresh() {
  const text = machine.isLarger && machine.frame?.kind === "machine" && (await machine.call("operatorFrame"));
  draw(text ? JSON.parse(text) : undefined);
}

function leave() {
  page.showPane(page.homePane());
  page.focusTerminal();
}

/** @param {KeyboardEvent} event */
function onFunctionKey(event) {
  if (tab.hidden || event.defaultPrevented || !["F2", "F3"].includes(event.key)) return;
  event.preventDefault();
  if (event.key === "F2") return showNextTerminal();
  if (page.currentPane() === "operator") return leave();
  page.showPane("operator");
  field.focus();
}

async function begin() {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(new TextDecoder().decode(await page.asset("operator.css")));
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];

  log.ariaLabel = "Commands and their answers";
  field.ariaLabel = "Operator's command";
  field.placeholder = "help, or: set dz enabled";
  for (const name of ["autocapitalize", "autocomplete", "autocorrect"]) field.setAttribute(name, "off");
  connectHistory(field, operate, leave);
  pane.append(make("div", "drives", driveList, newDrive), log, field);
  addEventListener("keydown", onFunctionKey);
  machine.watch(refresh);
  await refresh();
}

begin();
