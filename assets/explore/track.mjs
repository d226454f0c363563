// Maps values to whole positions on a slider, so that arrow keys move it by a round amount.
import { round } from "../common/numbers.mjs";

/** @import { Parameter } from "../common/scenario.mjs" */

/** @typedef {{min: number, max: number, position: (value: number) => number, value: (position: number) => number}} Track */

const POSITIONS_A_DECADE = 20;

/**
 * @param {number} low
 * @param {number} high
 * @param {boolean} fromZero whether the first position is 0
 * @returns {Track}
 */
function logarithmic(low, high, fromZero) {
  const place = (/** @type {number} */ value) => Math.round(POSITIONS_A_DECADE * Math.log10(value));
  const min = place(low) - Number(fromZero);
  return {
    min,
    max: place(high),
    position: (value) => (value > 0 ? place(value) : min),
    value: (at) => (fromZero && at === min ? 0 : Math.min(Math.max(Number((10 ** (at / POSITIONS_A_DECADE)).toPrecision(2)), low), high)),
  };
}

/**
 * A parameter's track in lab units, widened if need be to hold a value with room beyond it.
 * @param {Pick<Parameter, "log" | "whole" | "step" | "default">} about
 * @param {number[]} range
 * @param {number} held
 * @returns {Track}
 */
export function trackOf(about, [low, high], held) {
  if (about.log) {
    const [least, most] = [held > 0 && held < low ? held / 2 : low, held > high ? held * 2 : high].map((end) => round(end, 2));
    const track = logarithmic(least, most, about.default === 0);
    return about.whole ? { ...track, value: (at) => Math.max(Math.round(track.value(at)), 1) } : track;
  }
  const positions = about.step ? 1 / about.step : 50;
  if (held > high) high = held * 1.5;
  if (held < low) low = held > 0 ? held / 2 : held * 1.5;
  const step = about.whole ? 1 : 10 ** Math.floor(Math.log10((high - low) / positions) + 1e-9);
  return {
    min: Math.ceil(low / step - 1e-9),
    max: Math.floor(high / step + 1e-9),
    position: (value) => Math.round(value / step),
    value: (at) => round(at * step, 12),
  };
}

/**
 * For negative values, whose size is to grow toward the right.
 * @param {Track} track
 * @returns {Track}
 */
export const mirrored = (track) => ({ ...track, position: (value) => track.position(-value), value: (at) => 0 - track.value(at) });
