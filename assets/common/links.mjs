// Writes share links, which components/common/links.py describes and opens.
import { isSetAside } from "./document.mjs";

/** @import { Doc } from "./document.mjs" */
/** @import { Scenario } from "./scenario.mjs" */

/** @typedef {{format: number, mostCharacters: number, mostBytes: number}} LinkLimits */

const FEWEST_BYTES_A_STEP = 48;

/**
 * @param {Doc} doc
 * @param {LinkLimits} limits
 * @returns {Promise<string | null>} null if it is too long for a link
 */
export async function toFragment(doc, { format, mostCharacters, mostBytes }) {
  if (doc.scenario.protocol.length * FEWEST_BYTES_A_STEP > mostBytes) return null;
  const dated = (/** @type {Scenario} */ scenario) => ({ format, ...scenario });
  const pins = doc.pins.filter((pin) => !isSetAside(doc, pin)).map(({ key, name, scenario }) => ({ key, name, scenario: dated(scenario) }));
  const text = new Blob([JSON.stringify({ scenario: dated(doc.scenario), pins, view: doc.view, lesson: doc.lesson })]);
  if (text.size > mostBytes) return null;
  const packed = new Uint8Array(await new Response(text.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer());
  if (packed.length > mostCharacters) return null;
  const fragment = `d=${btoa(String.fromCharCode(...packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return fragment.length > mostCharacters ? null : fragment;
}
