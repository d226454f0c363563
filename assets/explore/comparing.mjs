// Puts other runs on the live run's scale.
import { unitRatio } from "../common/amounts.mjs";
import { spell } from "../common/numbers.mjs";

const ROUNDING = 1e-12; // what is left of a strain that has all come back

/** @typedef {import("../common/units.mjs").Scale} Scale */
/** @typedef {{time: Scale, strain: Scale}} Scales */

/**
 * @typedef {object} Outcome from components/explore/outcome.py, in model units
 * @property {boolean} failed
 * @property {boolean} untested whether no test of a fitted material vouches for the verdict
 * @property {string} start with lab units, the humidity from which strains count
 * @property {string} verdict
 * @property {number} end
 * @property {number} peak
 * @property {number} frozen
 * @property {boolean} weakens
 * @property {string} broken how many fibers are; if they do not weaken, how many slips there were
 * @property {Scales & {compliance: Scale}} scales in which its own plots are drawn, and its parameters read
 */

/**
 * The scales that show a run in the live run's units, or null if nothing says how the two compare.
 * @param {Scales} own
 * @param {Scales} live
 * @returns {Scales | null}
 */
export function sharedScales(own, live) {
  if (own.strain.unit !== live.strain.unit) return null;
  // Without lab units, both runs are in model units, but each has its own εc.
  if (live.strain.unit !== "%") return live;
  const ratio = unitRatio(live.time.unit, own.time.unit);
  return ratio ? { time: { size: own.time.size * ratio, unit: live.time.unit }, strain: own.strain } : null;
}

/**
 * @param {number} value in model units
 * @param {Scale} scale
 */
export const spellOn = (value, { size, unit }, digits = 3) => spell(Math.abs(value / size) < ROUNDING ? 0 : value / size, unit, digits);

/**
 * How a strain has changed since the baseline, in words.
 * @param {Outcome} baseline
 * @param {Outcome} now
 * @param {"peak" | "frozen"} strain
 */
export function changeFrom(baseline, now, strain) {
  const scale = sharedScales(baseline.scales, now.scales)?.strain;
  if (!scale) return "The baseline is in other units";
  // The last strain before a failure says little beside that of a whole run.
  if (baseline.failed || now.failed) return `Baseline: ${spellOn(baseline[strain], scale)}${baseline.failed ? " before failure" : ""}`;
  const zero = strain === "peak" && baseline.start !== now.start ? `, with its swelling since ${baseline.start}` : "";
  return upOrDown(baseline[strain] / scale.size, now[strain] / now.scales.strain.size, scale.unit, zero);
}

/**
 * @param {number} before the baseline's, as shown
 * @param {number} after
 * @param {string} unit
 * @param {string} caveat follows a change
 */
export function upOrDown(before, after, unit, caveat = "") {
  if (before === after) return "As the baseline";
  if (spell(before) === spell(after)) return "About as the baseline";
  // No difference in %, which would pass for a relative one.
  const ratio = after * before > 0 ? ` (× ${spell(after / before)})` : "";
  return `${after > before ? "Up" : "Down"} from ${spell(before, unit)}${ratio}${caveat}`;
}

/**
 * @param {string} which fits have the number
 * @param {number[] | undefined} ends
 * @param {Scale} scale
 */
export function rangeInWords(which, ends, scale, digits = 3) {
  if (!ends) return "";
  const areAlike = spellOn(ends[0], scale, digits) === spellOn(ends[1], scale, digits);
  const shown = areAlike ? digits + 1 : digits;
  return `${which}: ${spellOn(ends[0], { ...scale, unit: "" }, shown)} to ${spellOn(ends[1], scale, shown).replace(" ", "\u00a0")}`;
}
