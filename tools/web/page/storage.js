// The browser's storage, which may be full or forbidden.

import { byId, setText } from "./dom.js";
import { complain } from "./messages.js";

const STORE = "sessions";

/** @type {Promise<IDBDatabase> | undefined} */
let database;
/** @type {Set<string>} The keys whose last write failed. */
const failed = new Set();

export function hasFailed() {
  return failed.size > 0;
}

function connect() {
  return (database ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("bc11", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  }));
}

/**
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest} ask
 */
async function transact(mode, ask) {
  const transaction = (await connect()).transaction(STORE, mode);
  const request = ask(transaction.objectStore(STORE));
  transaction.commit();
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

/** Pages in different folders of one site keep their sessions apart. */
function place(/** @type {string} */ key) {
  return `${location.pathname.replace(/index\.html$/, "")} ${key}`;
}

/**
 * @param {string} key
 * @returns {Promise<any>}
 */
export function recall(key) {
  return transact("readonly", (store) => store.get(place(key))).catch(() => undefined);
}

/**
 * Says whether it was stored. The first of a run of failures is reported.
 * @param {string} key
 * @param {unknown} value
 */
export async function keep(key, value) {
  try {
    await transact("readwrite", (store) => store.put(value, place(key)));
    failed.delete(key);
    if (!hasFailed()) setText(byId("storage"), "The browser keeps your session, and a reload brings it back.");
    return true;
  } catch (error) {
    const isFull = /** @type {DOMException | null} */ (error)?.name === "QuotaExceededError";
    const cause = isFull ? "The browser's storage is full" : "The browser allows this page no storage";
    const text = `${cause}, so a reload will lose this session. To keep it, download a snapshot under Files.`;
    setText(byId("storage"), text);
    if (!hasFailed()) complain(text);
    failed.add(key);
    return false;
  }
}
