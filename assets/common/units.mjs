// The document holds model units. Whatever a person reads or types passes through `converter`.
// Figures come from the server in the same units: see components/figures/scales.py.
import { numberIn } from "./amounts.mjs";
import { round, spell } from "./numbers.mjs";

/** @import { Typed } from "./numbers.mjs" */
/** @import { Scenario } from "./scenario.mjs" */

/**
 * @typedef {object} Units `Units` in the library
 * @property {string} time_unit
 * @property {number} time_scale
 * @property {string} stress_unit
 * @property {number} stress_scale
 * @property {number} strain_scale
 * @property {number} humidity_dry
 * @property {number} humidity_wet
 * @property {string} isotherm
 * @property {number} temperature
 */

/** @typedef {"time" | "load" | "moisture" | "strain" | "compliance" | "length" | null | undefined} Quantity */
/** @typedef {{size: number, unit: string}} Scale `size` is that of one shown unit, in model units */
/** @typedef {{unit: string, toLab: (value: number) => number, fromLab: (value: number) => number}} Converter */

/**
 * @param {string} unit
 * @param {number} scale
 * @returns {Converter}
 */
const scaled = (unit, scale) => ({ unit, toLab: (value) => value * scale, fromLab: (value) => round(value / scale, 14) });

/**
 * Up to a constant factor: `wood_moisture_content` in ssfbm/_model/units.py, which a test holds this against.
 * @param {number} humidity
 * @param {number} celsius
 */
function woodContent(humidity, celsius) {
  const x = ((0.805 + 0.000736 * celsius - 0.00000273 * celsius ** 2) * humidity) / 100;
  const first = 6.27 - 0.00938 * celsius - 0.000303 * celsius ** 2;
  const second = first * (1.91 + 0.0407 * celsius - 0.000293 * celsius ** 2);
  return x / (1 - x) + (first * x + 2 * second * x ** 2) / (1 + first * x + second * x ** 2);
}

/**
 * Past dry and wet it goes on straight, so that the server can object.
 * @param {Units} units
 * @returns {Converter}
 */
function humidity({ humidity_dry: dry, humidity_wet: wet, isotherm, temperature }) {
  const content = (/** @type {number} */ value) => woodContent(value, temperature);
  const isCurved = (/** @type {number} */ along) => isotherm === "wood" && along > 0 && along < 1;
  /** @param {number} value */
  function fromLab(value) {
    const along = (value - dry) / (wet - dry);
    return round(isCurved(along) ? (content(value) - content(dry)) / (content(wet) - content(dry)) : along, 14);
  }
  /** @param {number} moisture */
  function toLab(moisture) {
    if (!isCurved(moisture)) return dry + moisture * (wet - dry);
    let [low, high] = [dry, wet];
    while (high - low > 1e-11) {
      const middle = (low + high) / 2;
      if (fromLab(middle) < moisture) low = middle;
      else high = middle;
    }
    return high;
  }
  return { unit: "% RH", toLab, fromLab };
}

/**
 * @param {Quantity} quantity
 * @param {Units | null} units
 * @param {number | null} [thickness] in mm, which makes a length of the factor of thickness
 * @returns {Converter}
 */
export function converter(quantity, units, thickness) {
  if (quantity === "length" && thickness) return scaled("mm", thickness);
  if (quantity === "time" && units) return scaled(units.time_unit.replace("unknown", ""), units.time_scale);
  if (quantity === "load" && units) return scaled(units.stress_unit, units.stress_scale);
  if (quantity === "moisture" && units) return humidity(units);
  return { unit: "", toLab: (value) => value, fromLab: (value) => value };
}

/**
 * A value of the document as a person reads it.
 * @param {unknown} value
 * @param {Converter} convert
 */
export const toText = (value, convert, digits = 6) => String(typeof value === "number" ? round(convert.toLab(value), digits) : (value ?? ""));

/**
 * What a person typed, with or without a unit, as a value for the document.
 * @param {string} text
 * @param {Converter} convert
 * @param {string} [decimalMark]
 * @returns {Typed}
 */
export function fromText(text, convert, decimalMark) {
  const value = numberIn(convert.unit, text, decimalMark);
  return typeof value === "number" ? convert.fromLab(value) : value;
}

/**
 * Whether numbers can be converted with these, which may be half typed.
 * @param {Units} units
 */
export const areUsable = (units) =>
  [units.time_scale, units.stress_scale, units.strain_scale, units.humidity_wet - units.humidity_dry].every((value) => value > 0) &&
  [units.humidity_dry, units.humidity_wet].every((value) => typeof value === "number" && value >= 0 && value <= 100);

/**
 * What a strain or a compliance amounts to in the lab, or "". Its field is in model units.
 * @param {string} name
 * @param {unknown} value
 * @param {Scale} scale as the server sends it with a run
 */
export function labMeaning(name, value, { size, unit }) {
  if (typeof value !== "number") return "";
  if (unit === "%") return spell(value / size, unit);
  return name.startsWith("compliance") && value > 0 ? `E = ${spell(size / value, unit.replace("1/", ""))}` : "";
}

/**
 * The specimen's thickness in mm before any what-if, or null: `Scenario.thickness` in the library.
 * @param {Scenario} scenario
 */
export function thicknessOf({ material, calibration }) {
  const thickness = Number(calibration?.thickness) * Math.sqrt(Number(material.diffusion_time) / Number(calibration?.good_fits[0].diffusion_time));
  return thickness > 0 && Number.isFinite(thickness) ? thickness : null;
}
