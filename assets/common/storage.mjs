// What a tab keeps across a reload. Storage may be full or forbidden, and then keeps what it had.
//
// Session storage goes with its tab, but holds only about 5 MB. A larger value goes to IndexedDB under a
// key that is never written twice, since a duplicated tab inherits its keys.
import { config } from "./config.mjs";

const PREFIX = `ssfbm-${config.links.format}:`; // after an upgrade, the link is opened instead, which migrates it
const MOST_CHARACTERS = 400_000;
const DAYS_KEPT = 2; // nothing says when a tab has closed for good

/** @type {Map<string, number>} the keys that this page has written, by name */
const ownKeys = new Map();

/** @type {Map<string, symbol>} the latest call that is to change each name, which an earlier one must not undo */
const latestCalls = new Map();

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** @type {Promise<IDBDatabase> | undefined} */
let database;

async function largeValues() {
  if (!database) {
    const opening = indexedDB.open("ssfbm");
    opening.onupgradeneeded = () => opening.result.createObjectStore("values");
    database = finished(opening);
  }
  return (await database).transaction("values", "readwrite").objectStore("values");
}

/**
 * A full disk shows only when the transaction ends, after its request has succeeded.
 * @param {string} text
 * @param {number} key
 */
async function putLarge(text, key) {
  const values = await largeValues();
  const { transaction } = values;
  values.put(text, key);
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}

/** @param {number | undefined} key */
async function deleteLarge(key) {
  try {
    if (key) (await largeValues()).delete(key);
  } catch {
    // `forgetOld` will come to it.
  }
}

/**
 * Puts an entry in place of the name's old one, and only then lets go of the old value.
 * @param {string} name
 * @param {string} entry
 * @param {number} [key] of the large value that the entry points to
 * @returns {boolean} whether there was room
 */
function replaceEntry(name, entry, key) {
  try {
    sessionStorage.setItem(PREFIX + name, entry);
  } catch {
    return false;
  }
  void deleteLarge(ownKeys.get(name));
  if (key) ownKeys.set(name, key);
  else ownKeys.delete(name);
  return true;
}

/**
 * A small value is stored before this returns, so that it can be called as the page closes.
 * @param {string} name
 * @param {unknown} value undefined frees its room
 * @returns {Promise<boolean>} false if it could not be stored; the old value is then still there
 */
export async function save(name, value) {
  const [text, call] = [JSON.stringify({ value }), Symbol()];
  latestCalls.set(name, call);
  if (text.length <= MOST_CHARACTERS && replaceEntry(name, text)) return true;
  const key = Date.now() + Math.random();
  const isWritten = await putLarge(text, key).then(
    () => true,
    () => false,
  );
  const isOvertaken = latestCalls.get(name) !== call;
  if (isWritten && !isOvertaken && replaceEntry(name, JSON.stringify({ key }), key)) return true;
  void deleteLarge(key);
  return isOvertaken; // then the later call answers for the name
}

/**
 * @param {string} name
 * @returns {Promise<any>} undefined if there is none
 */
export async function restore(name) {
  try {
    const { key, value } = JSON.parse(sessionStorage[PREFIX + name]);
    return key ? JSON.parse(await finished((await largeValues()).get(key))).value : value;
  } catch {
    return undefined;
  }
}

/** Clears away what closed tabs have left, and nothing that this one still needs. */
export async function forgetOld() {
  try {
    const values = await largeValues();
    const old = await finished(values.getAllKeys(IDBKeyRange.upperBound(Date.now() - DAYS_KEPT * 86_400_000)));
    const entries = new Set(Object.values(sessionStorage));
    for (const key of old) if (!entries.has(JSON.stringify({ key }))) values.delete(key);
  } catch {
    // Then nothing was stored either.
  }
}
