// Copies of the planner's files. The browser refuses to read a file that has changed on disk since it was
// picked, and forgets it on a reload.

import { showAlert } from "../notices.js";
import { randomId } from "../state/values.js";

const NOT_STORED = "The browser has no room to keep your files. Drop them again if you reload this page.";
// Another tab stores a file a moment before its entries name it.
const SETTLING_MS = 60_000;

/** @type {Map<string, Blob>} */
const inMemory = new Map();
/** The ids that the entries have named since this page was loaded. */
const named = new Set();
/** @type {Promise<IDBDatabase> | undefined} */
let database;

/**
 * @template Result
 * @param {IDBTransactionMode} mode
 * @param {(files: IDBObjectStore) => IDBRequest<Result>} work
 * @returns {Promise<Result>}
 */
async function transact(mode, work) {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open("wattshop");
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
  const transaction = (await database).transaction("files", mode);
  const request = work(transaction.objectStore("files"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

/**
 * Resolves to the id of the copy.
 * @param {ArrayBuffer} bytes
 * @param {string} [runId] For a file given on a run's screen. Its id begins with this, and only `deleteBytes` deletes it.
 */
export async function keepBytes(bytes, runId = "") {
  const id = `${runId}${Date.now()}-${randomId()}`;
  try {
    await transact("readwrite", (files) => files.put(bytes, id));
  } catch {
    inMemory.set(id, new Blob([bytes]));
    showAlert({ name: "ApiError", message: NOT_STORED });
  }
  return id;
}

/**
 * Null if the browser has cleared its storage.
 * @param {string} id
 */
export async function bytesOf(id) {
  const bytes = inMemory.get(id) ?? (await transact("readonly", (files) => files.get(id)).catch(() => null));
  return bytes ? new Blob([bytes]) : null;
}

/** @param {string} prefix The id of a file, or of the run whose files are meant. */
export async function deleteBytes(prefix) {
  inMemory.delete(prefix);
  const range = IDBKeyRange.bound(prefix, `${prefix}\uffff`);
  await transact("readwrite", (files) => files.delete(range)).catch(() => null);
}

/** @param {Set<string>} ids Those to keep, of the first screen's. */
export async function deleteOtherBytes(ids) {
  for (const id of ids) named.add(id);
  const doomed = [...named].filter((id) => !ids.has(id));
  /** @param {string} id */
  const isUnused = (id) => doomed.includes(id) || (!named.has(id) && Date.now() - parseInt(id) > SETTLING_MS);
  for (const id of doomed) inMemory.delete(id);
  try {
    const stored = await transact("readonly", (files) => files.getAllKeys());
    for (const id of stored.map(String).filter(isUnused))
      await transact("readwrite", (files) => files.delete(id));
  } catch {
    // A browser without this storage has nothing to delete.
  }
}
