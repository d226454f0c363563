// The document holds model units. Whatever a person reads or types passes through `converter`.
// Figures come from the server in the same units: see components/figures/scales.py.
import { parseNumber, round, spell } from "./numbers.mjs";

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

/** @typedef {"time" | "load" | "moisture" | null | undefined} Quantity */
/** @typedef {{unit: string, toLab: (value: number) => number, fromLab: (value: number) => number}} Converter */

/** @type {Record<string, number>} */
export const SECONDS = { s: 1, min: 60, h: 3600, d: 86_400 };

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
  const isCurved = (/** @type {number} */ share) => isotherm === "wood" && share > 0 && share < 1;
  /** @param {number} value */
  function fromLab(value) {
    const share = (value - dry) / (wet - dry);
    return round(isCurved(share) ? (content(value) - content(dry)) / (content(wet) - content(dry)) : share, 14);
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
 * @returns {Converter}
 */
export function converter(quantity, units) {
  if (!units || !quantity) return { unit: "", toLab: (value) => value, fromLab: (value) => value };
  if (quantity === "time") return scaled(units.time_unit.replace("unknown", ""), units.time_scale);
  return quantity === "load" ? scaled(units.stress_unit, units.stress_scale) : humidity(units);
}

/**
 * A value of the document as a person reads it.
 * @param {unknown} value
 * @param {Converter} convert
 */
export const toText = (value, convert, digits = 6) => String(typeof value === "number" ? round(convert.toLab(value), digits) : (value ?? ""));

/**
 * What a person typed as a value for the document.
 * @param {string} text
 * @param {Converter} convert
 * @param {string} [decimalMark]
 * @returns {Typed}
 */
export function fromText(text, convert, decimalMark) {
  const value = parseNumber(text, decimalMark);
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
 * σc: `Material.stress_unit` in the library.
 * @param {Scenario["material"]} material
 */
function stressUnit(material) {
  const [shape, scale, compliance] = [material.weibull_shape, material.weibull_scale, material.compliance_dry].map(Number);
  return Number(material.reference_strength ?? (scale * (shape * Math.E) ** (-1 / shape)) / compliance);
}

/**
 * What a parameter without a lab unit of its own amounts to in the lab, or "".
 * @param {string} name
 * @param {Scenario["material"]} material
 * @param {Units | null} units
 */
export function labMeaning(name, material, units) {
  const value = material[name];
  if (!units || typeof value !== "number") return "";
  if (name === "swelling" || name === "weibull_scale") return spell(100 * value * units.strain_scale, "%");
  const modulus = units.stress_scale / stressUnit(material) / (value * units.strain_scale);
  return name.startsWith("compliance") && modulus > 0 && Number.isFinite(modulus) ? `E = ${spell(modulus, units.stress_unit)}` : "";
}

/**
 * The scales under which a scenario has this peak load and dry modulus, and lasts so long.
 * @param {Scenario} scenario
 * @param {{load: number, modulus: number, duration: number}} known
 */
export function scalesFrom({ material, protocol }, { load, modulus, duration }) {
  const peak = protocol.reduce((most, step) => Math.max(most, Math.abs(Number(step.load))), 0);
  const length = protocol.reduce((sum, step) => sum + Number(step.duration), 0);
  const stress_scale = load / (peak || 1);
  const strain_scale = stress_scale / stressUnit(material) / (modulus * Number(material.compliance_dry));
  return { time_scale: round(duration / (length || 1), 14), stress_scale: round(stress_scale, 14), strain_scale: round(strain_scale, 14) };
}
