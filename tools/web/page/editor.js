// The editor, for longer programs.

import { latin1 } from "./assets.js";
import { byId, onClick } from "./dom.js";
import { save } from "./downloads.js";
import { focusTerminal } from "./keyboard.js";
import { copyLink } from "./link.js";
import { notify } from "./messages.js";
import { enter, readJournal, start } from "./session.js";
import { settings } from "./settings.js";
import { keep, recall } from "./storage.js";

/** A text field grows slow beyond this. */
const LONGEST_SHOWN = 200_000;

const editor = byId("editor", HTMLTextAreaElement);
/** Whether the text is the visitor's own work, which nothing may replace. */
let isEdited = false;
/** @type {string | undefined} */
let fileName;

function currentName() {
  return fileName ?? `program.${settings.language}`;
}

/** @param {string} text */
export function offerToEditor(text, name = /** @type {string | undefined} */ (undefined)) {
  if (isEdited || text.length > LONGEST_SHOWN) return;
  [editor.value, fileName] = [text, name];
  numberLines();
}

/** @param {string} name Of a file that is running. The journal has its text, decoded. */
export async function showInEditor(name) {
  const text = (await readJournal())?.files[0]?.[1];
  if (text !== undefined) offerToEditor(new TextDecoder().decode(latin1(text)), name);
}

function numberLines() {
  const numbers = editor.value.split("\n").map((_, index) => index + 1);
  byId("line-numbers").dataset.numbers = numbers.join("\n");
}

async function run() {
  const files = [{ name: currentName(), bytes: new TextEncoder().encode(`${editor.value}\n`) }];
  if ((await start({}, { files })) && /[^\0-~]/.test(editor.value)) {
    notify("This terminal knows only ASCII, so other characters print wrongly.");
  }
}

/**
 * After a click, the next thing that a visitor does is to use the program.
 * @param {() => Promise<void>} action
 */
function thenTerminal(action) {
  return () => {
    focusTerminal();
    return action();
  };
}

export async function connectEditor() {
  onClick("run", thenTerminal(run));
  onClick(
    "type-in",
    thenTerminal(() => enter(editor.value)),
  );
  onClick("link-program", () => copyLink(editor.value));
  onClick("save-program", () => save(currentName(), editor.value));
  editor.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    run();
  });
  editor.addEventListener("scroll", () => (byId("line-numbers").scrollTop = editor.scrollTop));
  editor.addEventListener("input", () => {
    isEdited = editor.value.trim() !== "";
    numberLines();
    keep("editor", editor.value);
  });
  numberLines();
  const kept = await recall("editor");
  if (typeof kept === "string" && kept.trim() !== "") {
    offerToEditor(kept);
    isEdited = true;
  }
}
