// Writes share links, which components/common/links.py describes and opens.
import { isSetAside } from "./document.mjs";

/** @import { Doc, Pin, View } from "./document.mjs" */
/** @import { Scenario } from "./scenario.mjs" */

/** @typedef {{format: number, mostCharacters: number, mostBytes: number}} LinkLimits */

const FEWEST_BYTES_A_STEP = 48;

/**
 * @typedef {object} SharedRun as in components/common/shared_run.py
 * @property {Scenario} scenario
 * @property {Pin[]} [pins]
 * @property {Partial<View>} [view]
 * @property {string | null} [lesson]
 * @property {number | null} [lesson_slider]
 */

/**
 * @param {Doc} doc
 * @returns {SharedRun} what Explore shows of it
 */
export const runOf = (doc) => ({ scenario: doc.scenario, pins: doc.pins.filter((pin) => !isSetAside(doc, pin)), view: doc.view, lesson: doc.lesson });

/**
 * Gives each scenario the number of its format, by which a later version will read it.
 * @param {SharedRun} run
 * @param {number} format
 */
export function dated({ scenario, pins = [], view, lesson, lesson_slider }, format) {
  const datedPins = pins.map((pin) => ({ key: pin.key, name: pin.name, scenario: { format, ...pin.scenario } }));
  return { scenario: { format, ...scenario }, pins: datedPins, view, lesson, lesson_slider };
}

/**
 * @param {SharedRun} run
 * @param {LinkLimits} limits
 * @returns {Promise<string | null>} null if it is too long for a link
 */
export async function toFragment(run, { format, mostCharacters, mostBytes }) {
  if (run.scenario.protocol.length * FEWEST_BYTES_A_STEP > mostBytes) return null;
  const text = new Blob([JSON.stringify(dated(run, format))]);
  if (text.size > mostBytes) return null;
  const packed = new Uint8Array(await new Response(text.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer());
  if (packed.length > mostCharacters) return null;
  const fragment = `d=${btoa(String.fromCharCode(...packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return fragment.length > mostCharacters ? null : fragment;
}
