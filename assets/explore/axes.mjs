// Settles the ranges and ticks of a timeline's upright axes, so that Plotly and a sketch draw them alike.
import { spell } from "../common/numbers.mjs";
import { rangeWithin } from "../common/series.mjs";

/** @import { Trace } from "../common/plots.mjs" */

/**
 * Round values: at least `fewest`, and under 2.5 times as many.
 * @param {number} low
 * @param {number} high
 */
export function ticksBetween(low, high, fewest = 3) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / fewest));
  const step = decade * ([5, 2].find((factor) => (high - low) / (decade * factor) >= fewest) ?? 1);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, place) => (first + place) * step);
}

/** @param {number} exponent */
function power(exponent) {
  const raised = [...String(exponent)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻").join("");
  return ["1", "10"][exponent] ?? `10${raised}`;
}

/**
 * @param {Record<string, any>} axis
 * @param {Trace[]} traces on that axis
 * @param {number[]} window of time, which the range is to fit
 * @param {number[] | null} [chosen] a range that the user has zoomed to
 */
export function settled(axis, traces, window, chosen) {
  const isLog = axis.type === "log";
  let [low, high] = rangeWithin(traces, window) ?? (isLog ? [0.01, 1] : [0, 1]);
  if (isLog) [low, high] = [Math.log10(low), Math.log10(high)];
  if (axis.tickvals) [low, high] = [Math.min(low, ...axis.tickvals), Math.max(high, ...axis.tickvals)];
  const margin = high - low > 1e-6 * Math.abs(high) ? 0.05 * (high - low) : Math.abs(high) / 10 || 1;
  const range = chosen ?? [low - margin, high + margin];
  const rounded = ticksBetween(range[0], range[1], axis.nticks ? 2 : 3);
  if (isLog) {
    const exponents = rounded.filter(Number.isInteger);
    return { ...axis, range, tickvals: exponents.map((exponent) => 10 ** exponent), ticktext: exponents.map(power) };
  }
  /** @type {number[]} */
  const tickvals = axis.tickvals ?? rounded;
  const label = (/** @type {number} */ value) => (value && Math.abs(Math.log10(Math.abs(value))) > 4.5 ? value.toExponential(1).replace(".0", "") : spell(value, "", axis.tickvals ? 3 : 6));
  return { ...axis, range, tickvals, ticktext: tickvals.map(label) };
}
