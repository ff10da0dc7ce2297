// Bell Labs' bc and dc, for the race: as files of their own, or from a pack or a tape.

import { Remote } from "./remote.js";

/** @import { NamedFile } from "#types" */
/** @import { Operations } from "./workers/race.js" */

const NAMES = ["bc", "dc", "lib.b"];

export const isGenuine = (/** @type {NamedFile} */ { name }) => NAMES.includes(name);

/** @param {string[]} names */
export const isGenuinePair = (names) => names.includes("bc") && names.includes("dc");

/**
 * What the files are or hold, and why any could not be read. A pack without `/bin/bc` is of
 * another system, or else is the `/usr` of one that came with it.
 * @param {NamedFile[]} files
 */
export async function findGenuine(files) {
  const [found, failures] = [files.filter(isGenuine), /** @type {string[]} */ ([])];
  const images = files.filter((file) => !isGenuine(file));
  if (images.length === 0) return { found, failures };
  /** @type {Remote<Operations>} */
  const reader = new Remote("race");
  /** @type {NamedFile[]} */
  const libraries = [];
  for (const { name, bytes } of images) {
    try {
      const held = await reader.call("genuineIn", bytes);
      if (isGenuinePair(held.map(({ name }) => name))) {
        found.push(...held);
      } else {
        libraries.push(...held.filter(({ name }) => name === "lib.b"));
        throw new Error("it lacks /bin/bc or /bin/dc");
      }
    } catch (error) {
      failures.push(`${name} was not taken for a V7 pack or tape: ${/** @type {Error} */ (error).message}.`);
    }
  }
  reader.retire();
  if (found.length && !found.some(({ name }) => name === "lib.b")) found.push(...libraries);
  return { found, failures };
}
