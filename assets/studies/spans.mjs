// Where a map starts from. The paper's ranges would mostly miss a real material.
import { round } from "../common/numbers.mjs";

/** @import { StudyForm } from "../common/document.mjs" */
/** @import { Converter } from "../common/units.mjs" */

/** @param {number[]} ends */
const ascending = (ends) => ends.sort((one, other) => one - other);

/**
 * A parameter's slider range, or else one about the value in Explore.
 * @param {number[]} slider
 * @param {unknown} held
 */
export function spanOf(slider, held) {
  if (typeof held !== "number" || !held || (slider[0] <= held && held <= slider[1])) return slider;
  // A fraction stays one.
  const most = slider[1] <= 1 && held <= 1 ? 1 : Infinity;
  return ascending([held / 2, Math.min(held * 2, most)]).map((end) => round(end, 2));
}

/**
 * A what-if that keeps a fitted material as it is: up to the tested load, from steady air to the whole swing.
 * @param {StudyForm} form
 * @param {number[]} testedLoads
 * @param {Pick<Converter, "toLab" | "fromLab">} load so that the ends are round on screen
 * @returns {StudyForm}
 */
export function fittedMap(form, [lowest, highest], { toLab, fromLab }) {
  const [swings, peak] = [{ ...form, y: "swing_factor", y_start: 0, y_end: 1 }, highest >= -lowest ? highest : lowest];
  if (!peak) return swings;
  const [x_start, x_end] = ascending([peak / 5, peak]).map((load) => fromLab(round(toLab(load), 2)));
  return { ...swings, x_start, x_end };
}
