// Numbers as people type and read them.

/** @typedef {number | string | null} Typed what is no number stays text, for the server to refuse by name */

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const AMOUNT = /^([+−-]?[\d.,](?:[\d.,'’]|\s(?=\d{3}))*(?:e[+-]?\d+)?)\s*((?:(?<=\s)1\/|[^\d\s.,_+-]).{0,30})$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}(([\s'’]\d{3})+([.,]\d+)?|(,\d{3}){2,}|(,\d{3})+\.\d+)$/;
const LONGEST_AMOUNT = 100;
const THOUSANDS_OR_DECIMALS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/**
 * A comma is a decimal mark, unless it could just as well separate thousands.
 * @param {string} typed
 * @param {string} [decimalMark] "," or ".", if the numbers around this one have shown it
 * @returns {Typed} null if nothing was typed
 */
export function parseNumber(typed, decimalMark) {
  let text = typed.trim().replace("−", "-");
  if (!text) return null;
  if (/^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$/.test(text)) text = text.replaceAll(".", "");
  else if (GROUPED.test(text)) text = text.replace(/[\s'’]/.test(text) ? /[\s'’]/g : /,/g, "");
  else if (decimalMark === "," && /^[+-]?[1-9]\d{0,2}(\.\d{3})+$/.test(text)) text = text.replaceAll(".", "");
  else if (THOUSANDS_OR_DECIMALS.test(text) && decimalMark !== ",") {
    if (!decimalMark) return typed;
    text = text.replace(",", "");
  }
  text = text.replace(",", ".");
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : withDecimalPoint(typed, decimalMark);
}

/**
 * The number and the unit of text such as "0,6 MPa", or null.
 * @param {string} typed
 * @param {string} [decimalMark]
 */
export function splitAmount(typed, decimalMark) {
  const [, digits, unit] = (typed.length <= LONGEST_AMOUNT && AMOUNT.exec(typed.trim())) || [];
  if (!digits || /^e[+-]?\d/i.test(unit)) return null;
  const number = parseNumber(digits, decimalMark);
  return typeof number === "number" ? { number, unit } : null;
}

/**
 * Text with a unit goes to the server, which reads only decimal points.
 * @param {string} typed
 * @param {string} [decimalMark]
 */
function withDecimalPoint(typed, decimalMark) {
  const amount = typed.includes(",") && splitAmount(typed, decimalMark);
  return amount ? `${amount.number} ${amount.unit}` : typed;
}

/**
 * In a count, a comma or a point before three digits separates thousands.
 * @param {string} typed
 */
export const parseCount = (typed) => parseNumber(/^\d{1,3}([,.]\d{3})+$/.test(typed.trim()) ? typed.replace(/\D/g, "") : typed);

/**
 * The decimal mark that a block of cells uses, if it shows just one.
 * @param {string[]} cells
 */
export function decimalMarkOf(cells) {
  const shows = (/** @type {string} */ mark) =>
    cells.some((cell) => /\d[.,]\d+(e[+-]?\d+)?$/i.test(cell) && cell.includes(mark) && !/^[+-]?[1-9]\d{0,2}([.,]\d{3})+$/.test(cell));
  const marks = [",", "."].filter(shows);
  return marks.length === 1 ? marks[0] : undefined;
}

/**
 * Semicolons or spaces separate values, and then a comma between digits is a decimal mark. Commas alone
 * separate them where that is the only reading: "15,35" stays text.
 * @param {string} typed
 * @returns {Typed[]}
 */
export function parseList(typed) {
  const items = typed.split(/,?[;\s]+|,$/).filter(Boolean);
  const withPoints = typed.includes(".");
  return items.flatMap((item) => {
    const commas = item.split(",").length - 1;
    if (commas && (withPoints || (commas > 1 && items.length === 1 && !/,0\d/.test(item)))) {
      const parts = item.split(",");
      return new Set(parts).size === parts.length ? parts.map((part) => parseNumber(part)) : [item];
    }
    return [commas && items.length === 1 && !item.startsWith("0,") ? item : parseNumber(item)];
  });
}

/**
 * To so many significant digits, but never into the whole part.
 * @param {number} value
 */
export const round = (value, digits = 6) =>
  Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));

/**
 * @param {number} value
 * @param {string} unit
 */
export const spell = (value, unit = "", digits = 3) => `${String(round(value, digits)).replace("-", "−")} ${unit}`.trim();
