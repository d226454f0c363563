// Numbers that are typed with a unit. The units are the library's: see ssfbm/_model/quantities.py.
import { parseNumber, round, splitAmount } from "./numbers.mjs";

/** @import { Typed } from "./numbers.mjs" */

/**
 * @typedef {object} KnownUnits
 * @property {Record<string, Record<string, number>>} sizes of each dimension's units
 * @property {Record<string, string>} spellings each unit, by its spellings in lower case and without spaces
 * @property {string[]} ambiguous spellings that are refused, since only their case tells them from others
 */

/** @type {KnownUnits} */
let known = { sizes: {}, spellings: {}, ambiguous: [] };

/** @param {KnownUnits} units as the server sends them */
export function learnUnits(units) {
  known = units;
}

/** @param {string} spelling */
function unitSpelt(spelling) {
  const key = spelling.toLowerCase().replace(/\s/g, "");
  return Object.hasOwn(known.spellings, key) && !known.ambiguous.includes(spelling) ? known.spellings[key] : spelling;
}

/** @param {string} unit */
const dimensionOf = (unit) => Object.keys(known.sizes).find((dimension) => Object.hasOwn(known.sizes[dimension], unitSpelt(unit)));

/**
 * How many of the wanted unit make one of the given; NaN if they measure different things.
 * @param {string} given
 * @param {string} wanted
 */
export function unitRatio(given, wanted) {
  const [from, to] = [given, wanted].map(unitSpelt);
  if (from === to) return 1;
  const sizes = Object.values(known.sizes).find((each) => Object.hasOwn(each, from) && Object.hasOwn(each, to));
  return sizes ? sizes[from] / sizes[to] : NaN;
}

/**
 * What was typed, as a number in `unit`. Text with a unit of another kind stays text, to be refused by name.
 * @param {string} unit
 * @param {string} text
 * @param {string} [decimalMark]
 * @returns {Typed}
 */
export function numberIn(unit, text, decimalMark) {
  const amount = splitAmount(text, decimalMark);
  const number = amount ? amount.number * unitRatio(amount.unit, unit) : NaN;
  return Number.isFinite(number) ? round(number, 14) : parseNumber(text, decimalMark);
}

/**
 * Why text is no number in `unit`, for a field that the server never sees.
 * @param {string} unit
 * @param {unknown} text
 */
export function whyNoNumber(unit, text) {
  const amount = typeof text === "string" && splitAmount(text);
  if (!amount) return "must be a number";
  if (!unit) return "must be a bare number until lab units are switched on";
  const [wanted, found] = [unit, amount.unit].map(dimensionOf);
  const fault = found ? `“${text}” is a ${amount.unit === "%" ? "percentage" : found}` : `“${amount.unit}” is not a known unit of that kind`;
  return `must be ${wanted ? `a ${wanted}, such as ${amount.number} ${unit}` : `in ${unit}`}, but ${fault}`;
}
