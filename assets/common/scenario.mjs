// Reads, changes and compares scenarios. One may be invalid for a while: the server is the judge of that.
import { unitRatio } from "./amounts.mjs";
import { round } from "./numbers.mjs";
import { converter, thicknessOf, toText } from "./units.mjs";

/** @import { Typed } from "./numbers.mjs" */
/** @import { Quantity, Units } from "./units.mjs" */

/** @typedef {Typed | boolean} Value */
/** @typedef {{duration: Typed, load: Typed, moisture: Typed, ramp: boolean}} Step */

/** @typedef {{good_fits: Record<string, Value>[], loads: number[], credit: string, thickness?: number | null}} Calibration what the page reads of it */

/**
 * @typedef {object} Scenario `Scenario` in the library
 * @property {string} name
 * @property {Record<string, Value>} material
 * @property {Record<string, Value>} bundle
 * @property {Step[]} protocol
 * @property {Units | null} units
 * @property {Calibration | null} [calibration]
 * @property {Record<string, Value>} [what_if] the page's own: see components/common/what_if.py
 */

/**
 * @typedef {object} Parameter from components/common/parameters.py
 * @property {string} title
 * @property {string} meaning
 * @property {Quantity} quantity
 * @property {[number, number] | null} slider
 * @property {"material" | "bundle" | "units" | "what_if"} [part] the load has none
 * @property {Value} [default]
 * @property {(string | number)[]} [choices]
 * @property {boolean} [log]
 * @property {boolean} [whole]
 * @property {boolean} [text]
 * @property {number} [step]
 * @property {{when: Record<string, Value>, note: string}} [idle] it plays no part while the material has these values
 */

/** @type {Record<string, Value>} */
const AS_WRITTEN = { duration_factor: 1, swing_factor: 1, thickness_factor: 1 };
const PARTS = /** @type {const} */ (["material", "bundle", "units"]);

/** @param {Step[]} protocol */
export function peakLoad(protocol) {
  return protocol.reduce((peak, { load }) => (typeof load === "number" && Math.abs(load) > Math.abs(peak) ? load : peak), 0);
}

/**
 * @param {Scenario} scenario
 * @param {string} name
 */
const partOf = (scenario, name) => PARTS.find((part) => name in (scenario[part] ?? {}));

/**
 * @param {Scenario} scenario
 * @param {string} name
 * @returns {Value | undefined} undefined for a lab unit, if there are none
 */
export function valueOf(scenario, name) {
  if (name === "load") return peakLoad(scenario.protocol);
  if (name in AS_WRITTEN) return (scenario.what_if ?? AS_WRITTEN)[name];
  const part = partOf(scenario, name);
  return part && /** @type {Record<string, Value>} */ (scenario[part])[name];
}

/**
 * @param {Step[]} protocol
 * @param {number} load
 */
export function withPeakLoad(protocol, load) {
  const peak = peakLoad(protocol);
  if (load === peak) return protocol;
  return protocol.map((step) => (typeof step.load === "number" ? { ...step, load: round((step.load / peak) * load, 14) + 0 } : step));
}

/**
 * @param {Scenario} scenario
 * @param {string} name
 * @param {Value} value
 * @returns {Scenario}
 */
export function withParameter(scenario, name, value) {
  if (value === valueOf(scenario, name)) return scenario;
  if (name === "load") return { ...scenario, protocol: withPeakLoad(scenario.protocol, Number(value)) };
  if (name in AS_WRITTEN) {
    const what_if = { ...AS_WRITTEN, ...scenario.what_if, [name]: value };
    return { ...scenario, what_if: Object.values(what_if).every((factor) => factor === 1) ? undefined : what_if };
  }
  const { units } = scenario;
  if (name === "time_unit" && units) {
    // The run lasts as long as before.
    const ratio = unitRatio(units.time_unit, String(value)) || 1;
    return { ...scenario, units: { ...units, time_unit: String(value), time_scale: round(units.time_scale * ratio, 14) } };
  }
  const part = partOf(scenario, name);
  return part ? { ...scenario, [part]: { ...scenario[part], [name]: value } } : scenario;
}

/**
 * Whether two protocols differ in nothing but their peak load.
 * @param {Step[]} first
 * @param {Step[]} second
 */
function sameShape(first, second) {
  if (first.length !== second.length) return false;
  const [firstPeak, secondPeak] = [peakLoad(first) || 1, peakLoad(second) || 1];
  return first.every(({ duration, load, moisture, ramp }, index) => {
    const other = second[index];
    const loadsAlike = Math.abs(Number(load) / firstPeak - Number(other.load) / secondPeak) < 1e-9;
    return loadsAlike && duration === other.duration && moisture === other.moisture && ramp === other.ramp;
  });
}

/**
 * A parameter's value with its unit, as a person reads it.
 * @param {Scenario} scenario
 * @param {string} name
 * @param {Parameter} about
 */
function spelt(scenario, name, { quantity, part }) {
  const [value, convert] = [valueOf(scenario, name), converter(quantity, scenario.units, thicknessOf(scenario))];
  if (part === "what_if" && !convert.unit) return `× ${value}`;
  if (typeof value === "boolean") return value ? "on" : "off";
  return `${toText(value, convert, 4) || "none"} ${convert.unit}`.trim();
}

export const OTHER_PROTOCOL = "other protocol";

/**
 * How `other` differs from `base`, in short phrases.
 * @param {Scenario} other
 * @param {Scenario} base
 * @param {Record<string, Parameter>} parameters
 */
export function differences(other, base, parameters) {
  const phrases = Object.entries(parameters)
    .filter(([name, { part }]) => valueOf(other, name) !== valueOf(base, name) && (part !== "units" || (other.units && base.units)))
    .map(([name, about]) => `${about.title.toLowerCase()} ${spelt(other, name, about)}`);
  if (!sameShape(other.protocol, base.protocol)) phrases.push(OTHER_PROTOCOL);
  if (!other.units !== !base.units) phrases.push(other.units ? "lab units" : "no lab units");
  return phrases;
}

/** @param {string[]} phrases */
export const inBrief = (phrases) => (phrases.length > 5 ? `${phrases.slice(0, 4).join(", ")} and ${phrases.length - 4} more` : phrases.join(", "));
