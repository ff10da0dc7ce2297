// Beginning a tour, and fetching what it needs.

import { asset, download, latin1, unpack } from "./assets.js";
import { button, byId, make, onClick } from "./dom.js";
import { mayLeavePacks } from "./downloads.js";
import { focusTerminal } from "./keyboard.js";
import { machine } from "./machine.js";
import { dismiss } from "./messages.js";
import { Remote } from "./remote.js";
import { forgetOrigin } from "./session.js";
import { choose, passOn, settings } from "./settings.js";

/** @import { NamedFile, Settings } from "#types" */
/** @import { Operations as HostOperations } from "./workers/host.js" */

/** @type {Record<string, [title: string, summary: string]>} */
const OURS = {
  introduction: ["Tour: bc on a PDP-11", "Ninety seconds"],
  inside: ["Tour: how bc works inside", "In the debugger"],
  history: ["Tour: bc through the years", "dc and four dialects"],
};
const LINE = { terminal: "vt100", baud: 9600, speed: "real" };
/** Milliseconds that the host engine has for a line. */
const HOST_TIME = 10_000;

/**
 * Says whether it began.
 * @param {NamedFile | string} source A file, or the name of one of ours.
 * @param {{ findPack?: (name: string) => Promise<Uint8Array | undefined>, idle?: number, usual?: Settings }} [options]
 */
export async function playTour(source = "introduction", { findPack, idle, usual = settings } = {}) {
  if (!(await mayLeavePacks())) return false;
  /** @type {{ images: NamedFile[], packs: NamedFile[] }} */
  const { images, packs } = { images: [], packs: [] };
  await machine.useLarger(
    () => {},
    async (remote) => {
      const tour =
        typeof source === "string" ? { name: `${source}.tour`, bytes: await remote.call("ownTour", source) } : source;
      passOn(LINE, remote);
      for (;;) {
        const missing = await remote.call("playTour", tour, images, packs, usual.dialect, usual.library, idle);
        if (!missing) return true;
        const [name, isPack, mistake] = JSON.parse(missing);
        const bytes = await (isPack ? findPack?.(name) : asset(name));
        if (!bytes) throw new Error(mistake);
        (isPack ? packs : images).push({ name, bytes });
      }
    },
  );
  choose(LINE);
  forgetOrigin();
  dismiss();
  focusTerminal();
  return true;
}

/**
 * @param {string} name One of ours, or a path on this site.
 * @param {number | undefined} idle In seconds, for a kiosk.
 * @param {Settings} usual For a tour that starts no machine of its own.
 */
export async function playLinkedTour(name, idle, usual) {
  if (name === "" || Object.hasOwn(OURS, name)) return playTour(name || undefined, { idle });
  if (!/^\w[\w./-]*\.\w+$/.test(name)) {
    throw new Error(`A tour is a file beside this page, or one of ${Object.keys(OURS).join(", ")}.`);
  }
  const fetchFile = async (/** @type {string} */ path) => unpack(path, await download(path));
  const findPack = (/** @type {string} */ pack) => fetchFile(name.replace(/[^/]*$/, "") + encodeURI(pack));
  return playTour({ name, bytes: await fetchFile(name) }, { findPack, idle, usual });
}

/**
 * Plays the tour among these files, and says whether there was one. A drop has no folders.
 * @param {NamedFile[]} files
 */
export async function playDroppedTour(files) {
  const tour = files.find(({ name }) => /\.tour$/i.test(name));
  const findPack = async (/** @type {string} */ path) =>
    files.find(({ name }) => name === path.replace(/.*\//, ""))?.bytes;
  if (tour) await playTour(tour, { findPack });
  return tour !== undefined;
}

/** Runs a line for a race or a comparison, in a worker that lasts no longer than that. */
async function answerQuestion() {
  const question = await machine.call("takeQuestion");
  if (!question) return;
  const [number, [language, dialect, library, line]] = JSON.parse(question);
  /** @type {Remote<HostOperations>} */
  const host = new Remote("host");
  const answer = async () => {
    await host.call("begin", { language, dialect, library, files: [] });
    setTimeout(() => host.end(new Error("too slow")), HOST_TIME);
    return host.call("answer", latin1(`${line}\n`));
  };
  const { output = undefined, milliseconds = 0 } = (await answer().catch(() => undefined)) ?? {};
  host.retire();
  if (machine.frame?.tour) await machine.call("answerQuestion", number, output, milliseconds);
}

export function connectTours() {
  const card = (/** @type {[string, string[]]} */ [name, [title, summary]]) =>
    button("card", () => playTour(name), make("b", "", title), make("span", "", summary));
  byId("tours").append(...Object.entries(OURS).map(card));
  onClick("present", () => {
    const bytes = new TextEncoder().encode(byId("editor", HTMLTextAreaElement).value);
    return playTour({ name: settings.language === "dc" ? "program.dc" : "program", bytes });
  });
  machine.watch(({ tour }) => tour?.state === "playing" && answerQuestion());
}
