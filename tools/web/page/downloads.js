// What the visitor can take away, and the question before changed packs are lost.

import { asset, imageName } from "./assets.js";
import { button, byId, make, onClick, setText } from "./dom.js";
import { machine } from "./machine.js";
import { notify } from "./messages.js";
import { settings } from "./settings.js";

const question = byId("question", HTMLDialogElement);

/**
 * @param {string} name
 * @param {Uint8Array | string} contents
 */
export function save(name, contents) {
  const link = make("a", "");
  link.href = URL.createObjectURL(new Blob([/** @type {BlobPart} */ (contents)], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  notify(`${name} is among your downloads.`);
}

/** @param {string} name */
async function saveSnapshot(name) {
  save(name, await machine.call("snapshot"));
  await machine.call("setChangedPacks", []);
}

/** @param {(name: string, index: number) => boolean} isWanted */
export async function savePacks(isWanted) {
  const { packs = [], changedPacks = [] } = machine.frame ?? {};
  const saved = packs.filter(isWanted);
  // First, so that a write in the meantime counts as a change again.
  await machine.call(
    "setChangedPacks",
    changedPacks.filter((name) => !saved.includes(name)),
  );
  for (const [index, name] of packs.entries()) {
    if (isWanted(name, index)) save(name, await machine.call("pack", index));
  }
}

/** Whether the session may be replaced. If a pack has changes, the visitor decides. */
export async function mayLeavePacks() {
  const { changedPacks = [] } = machine.frame ?? {};
  if (changedPacks.length === 0) return true;
  setText(byId("changed"), changedPacks.join(" and "));
  question.returnValue = "stay";
  question.showModal();
  await new Promise((resolve) => question.addEventListener("close", resolve, { once: true }));
  if (question.returnValue === "stay") return false;
  if (question.returnValue === "keep") await savePacks((name) => changedPacks.includes(name));
  return true;
}

export function connectDownloads() {
  for (const choice of question.querySelectorAll("button")) {
    choice.addEventListener("click", () => question.close(choice.value));
  }
  onClick("save-transcript", async () => save("transcript.txt", await machine.call("transcript")));
  onClick("save-snapshot", () => saveSnapshot("bc11.snapshot"));
  onClick("save-tape", async () => {
    const name = `${imageName(settings)}.lda`;
    save(name, await asset(name));
  });

  let listed = "";
  machine.watch(({ packs, changedPacks, wantedSnapshot }) => {
    if (wantedSnapshot !== null) saveSnapshot(wantedSnapshot);
    const list = JSON.stringify([packs, changedPacks]);
    if (list === listed) return;
    listed = list;
    const buttons = packs.map((name, index) => {
      const state = changedPacks.includes(name) ? "The pack, which has changed" : "The pack";
      const action = () => savePacks((_, other) => other === index);
      return button("card", action, make("b", "", name), make("span", "", state));
    });
    byId("save-packs").replaceChildren(...buttons);
  });
}
