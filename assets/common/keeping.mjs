// Keeps the document in the tab's storage, part by part, and says when the browser has no room for it.
//
// Each lab file is stored by itself, so that one too large costs no other its place.
import { removeTest } from "./document.mjs";
import { debounced } from "./dom.mjs";
import { notify, offerToSave } from "./notices.mjs";
import { restore, save } from "./storage.mjs";
import { doc } from "./store.mjs";
import { watch } from "./watching.mjs";

/** @import { Doc } from "./document.mjs" */

const NO_ROOM = "This browser has no room to keep all of your work, so a reload would lose the latest. Save it as a file to be safe.";
const PARTS = Object.keys(doc()).filter((part) => part !== "files");

/** @type {Record<string, unknown>} what storage was last given, by name */
let given = {};

/** @type {Set<string>} the names that it could not take */
const refused = new Set();

let hasWarned = false;
let addressHoldsRun = () => true;

const nameOfFile = (/** @type {string} */ id) => `file-${id}`;

/**
 * @param {Partial<Doc>} parts
 * @returns {Record<string, unknown>} by the names that they are stored under
 */
function byName({ files = {}, ...rest }) {
  return { ...rest, ...Object.fromEntries(Object.entries(files).map(([id, content]) => [nameOfFile(id), content])) };
}

/** Once, until all is kept again. Where storage is forbidden, a scenario alone is safe in the address bar. */
function warnIfAtRisk() {
  const isAtRisk = refused.size > 0 && (doc().data.tests.length > 0 || doc().fit !== null || !addressHoldsRun());
  if (isAtRisk && !hasWarned) offerToSave(NO_ROOM);
  hasWarned = isAtRisk;
}

/**
 * @param {string} name
 * @param {unknown} value
 */
async function keep(name, value) {
  if ((await save(name, value)) || value === undefined) refused.delete(name);
  else refused.add(name);
  warnIfAtRisk();
}

export function keepChanges() {
  const current = byName(doc());
  const removed = Object.keys(given).filter((name) => !(name in current));
  const changed = Object.keys(current).filter((name) => current[name] !== given[name]);
  const retried = removed.length ? refused : []; // a file that has gone leaves room
  if (changed.some((name) => name === "fit" || !PARTS.includes(name))) hasWarned = false; // there is more to lose now
  for (const name of new Set([...removed, ...changed, ...retried])) void keep(name, current[name]);
  given = current;
}

/**
 * @param {string[]} keys
 * @param {(key: string) => string} nameOf
 * @returns {Promise<Record<string, any>>} those that are stored
 */
async function restoreEach(keys, nameOf = (key) => key) {
  const values = await Promise.all(keys.map(async (key) => [key, await restore(nameOf(key))]));
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}

/** @returns {Promise<Partial<Doc>>} what this tab had before a reload */
export async function restoreDocument() {
  /** @type {Partial<Doc>} */
  const parts = await restoreEach(PARTS);
  const tests = parts.data?.tests ?? [];
  const files = await restoreEach(tests.map(({ id }) => id), nameOfFile);
  given = byName({ ...parts, files });
  const lost = tests.filter(({ id }) => !(id in files));
  if (!lost.length) return { ...parts, files };
  notify(`The browser has not kept ${lost.map(({ name }) => `“${name}”`).join(", ")}. Open the lab file again, or your saved work.`);
  const { data } = lost.reduce((rest, { id }) => removeTest(rest, id), { ...doc(), ...parts, files });
  return { ...parts, files, data };
}

/** @param {() => boolean} holdsRun whether the address bar has the scenario and the pins */
export function startKeeping(holdsRun) {
  addressHoldsRun = holdsRun;
  watch(() => [doc()], debounced(500, keepChanges));
  watch(() => [doc().files, doc().fit], keepChanges); // these take too long to store as the page closes
  addEventListener("pagehide", keepChanges);
}
