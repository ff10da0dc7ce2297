// Loads the modules, the images and the font: from inside the single file, or from beside the site's page.

import { byId } from "./dom.js";

/** @import { Bytes, Job } from "#types" */

/** No pack, tape or snapshot has reason to be larger. */
export const LARGEST_FILE = 64 << 20;

/** @type {Map<string, Promise<Bytes>>} */
const loaded = new Map();

/** @param {string} name */
export function asset(name) {
  let bytes = loaded.get(name);
  if (!bytes) {
    bytes = stored(name).then((blob) => unpack(name, blob));
    loaded.set(name, bytes);
    bytes.catch(() => loaded.delete(name));
  }
  return bytes;
}

/** @param {string} name */
async function stored(name) {
  const embedded = document.getElementById(`asset:${name}`);
  if (embedded) return new Blob([latin1(atob(embedded.textContent))]);
  if (!document.getElementById("version")) throw new Error(`There is no ${name}.`);
  if (location.protocol === "file:") throw new Error("This page needs a web server. Without one, open bc11.html.");
  return download(`assets/${name}.gz?${byId("version", HTMLDataElement).value}`);
}

/** @param {string} address */
export async function download(address) {
  try {
    const response = await fetch(address);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return await response.blob();
  } catch (cause) {
    throw new Error(`${address.split("?")[0]} could not be loaded: ${/** @type {Error} */ (cause).message}.`);
  }
}

/**
 * The bytes of a file, which may be compressed with gzip.
 * @param {string} name
 * @param {Blob} blob
 * @returns {Promise<Bytes>}
 */
export async function unpack(name, blob) {
  const tooLarge = new Error(`${name}: the file is larger than 64 MB`);
  if (blob.size > LARGEST_FILE) throw tooLarge;
  const bytes = new Uint8Array(await blob.arrayBuffer());
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const reader = blob.stream().pipeThrough(new DecompressionStream("gzip")).getReader();
  const pieces = [];
  for (let size = 0; size <= LARGEST_FILE;) {
    const { value } = await reader.read().catch(() => {
      throw new Error(`${name}: the compressed file is damaged`);
    });
    if (!value) return new Uint8Array(await new Blob(pieces).arrayBuffer());
    pieces.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw tooLarge;
}

/** @param {string} text A character for each byte. */
export function latin1(text) {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** @param {Pick<Job, "language" | "dialect">} job */
export function imageName({ language, dialect }) {
  return dialect === "v7" ? language : `${language}-${dialect}`;
}
