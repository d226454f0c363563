// Undo and redo, as pure functions. They cover what is being run and compared, not how it is looked at.

/** @import { Doc } from "./document.mjs" */

/** @typedef {Pick<Doc, "scenario" | "written" | "pins" | "lesson" | "beforeLesson">} Snapshot */

/**
 * @typedef {object} History
 * @property {Doc} doc
 * @property {Snapshot[]} past
 * @property {Snapshot[]} future
 * @property {string | null} gesture the drag or typing that the last step belongs to, while it lasts
 */

const MOST_STEPS = 200;

/**
 * @param {Doc} doc
 * @returns {Snapshot}
 */
const snapshot = ({ scenario, written, pins, lesson, beforeLesson }) => ({ scenario, written, pins, lesson, beforeLesson });

/**
 * @param {Doc} doc
 * @returns {History}
 */
export const newHistory = (doc) => ({ doc, past: [], future: [], gesture: null });

/**
 * Changes in a row with the same `gesture` make one step.
 * @param {History} history
 * @param {Doc} doc
 * @param {string | null} gesture
 * @returns {History}
 */
export function record(history, doc, gesture = null) {
  const before = history.doc;
  if (doc.scenario === before.scenario && doc.pins === before.pins && doc.lesson === before.lesson) return { ...history, doc };
  const past = gesture && gesture === history.gesture ? history.past : [...history.past, snapshot(before)].slice(-MOST_STEPS);
  return { doc, past, future: [], gesture };
}

/**
 * @param {History} history
 * @returns {History}
 */
export function undo(history) {
  const { doc, past, future } = history;
  if (!past.length) return history;
  return { doc: { ...doc, ...past.at(-1) }, past: past.slice(0, -1), future: [...future, snapshot(doc)], gesture: null };
}

/**
 * @param {History} history
 * @returns {History}
 */
export function redo(history) {
  const mirrored = (/** @type {History} */ each) => ({ ...each, past: each.future, future: each.past });
  return mirrored(undo(mirrored(history)));
}
