// What a tab keeps across a reload. Storage may be full or forbidden, and then keeps nothing.
//
// Session storage goes with its tab, but holds only about 5 MB. A larger value goes to IndexedDB under a
// key that is never written twice, since a duplicated tab inherits its keys.
import { config } from "./config.mjs";

const PREFIX = `ssfbm-${config.links.format}:`; // after an upgrade, the link is opened instead, which migrates it
const MOST_CHARACTERS = 400_000;
const DAYS_KEPT = 2; // nothing says when a tab has closed for good

/** @type {Record<string, number>} the keys that this page has written, by name */
const ownKeys = {};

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
 * @param {string} name
 * @param {unknown} value
 */
export async function save(name, value) {
  const [text, former] = [JSON.stringify({ value }), ownKeys[name]];
  try {
    if (text.length <= MOST_CHARACTERS) sessionStorage[PREFIX + name] = text;
    else {
      const key = (ownKeys[name] = Date.now() + Math.random());
      sessionStorage[PREFIX + name] = JSON.stringify({ key });
      await finished((await largeValues()).put(text, key));
    }
    if (former) (await largeValues()).delete(former);
  } catch (error) {
    console.warn(`“${name}” will not outlast a reload.`, error);
  }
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

/** Clears away what closed tabs have left. */
export async function forgetOld() {
  try {
    (await largeValues()).delete(IDBKeyRange.upperBound(Date.now() - DAYS_KEPT * 86_400_000));
  } catch {
    // Then nothing was stored either.
  }
}
