// What can be done to the rows of a protocol, as pure functions: edit, copy and paste.
import { unitRatio } from "../common/amounts.mjs";
import { decimalMarkOf, parseNumber, splitAmount } from "../common/numbers.mjs";
import { converter, fromText, toText } from "../common/units.mjs";

/** @import { Step } from "../common/scenario.mjs" */
/** @import { Converter, Units } from "../common/units.mjs" */

/** @typedef {{steps: Step[], rows: number[]}} Selection a protocol, and its chosen rows in ascending order */
/** @typedef {{field: keyof Step, convert: Converter} | null} Column null is one to leave out */

export const FIELDS = /** @type {const} */ (["duration", "load", "moisture", "ramp"]);
const QUANTITIES = /** @type {const} */ ({ duration: "time", load: "load", moisture: "moisture", ramp: null });
const NAMES = {
  duration: /^(duration|time|length|hold|dauer|zeit)/,
  load: /^(load|stress|force|last|spannung|kraft|σ)/,
  moisture: /^(moisture|(rel\S* )?humid|r\.?h\b|%\s?rh|(rel\S* )?(luft)?feucht|φ)/,
  ramp: /^ramp/,
};
const NEW_STEP = { duration: 10, load: 0, moisture: 0, ramp: false };

/** A block that cannot be pasted, and why. */
export class PasteError extends Error {}

/**
 * @param {number} start
 * @param {number} length
 */
export const span = (start, length) => Array.from({ length }, (_, place) => start + place);

/**
 * @param {keyof Step} field
 * @param {Units | null} units
 */
export function columnOf(field, units) {
  const convert = converter(QUANTITIES[field], units);
  const name = { duration: "Duration", load: "Load", moisture: units ? "Humidity" : "Moisture", ramp: "Ramp" }[field];
  return { field, convert, heading: convert.unit ? `${name} (${convert.unit})` : name };
}

/**
 * @param {Selection} selection
 * @param {string} edit "add", "duplicate", "delete", "up" or "down"
 * @returns {Selection}
 */
export function editRows({ steps, rows }, edit) {
  const after = (rows.at(-1) ?? steps.length - 1) + 1;
  if (edit === "add" || edit === "duplicate") {
    const added = edit === "add" ? [NEW_STEP] : rows.map((row) => steps[row]);
    return { steps: [...steps.slice(0, after), ...added, ...steps.slice(after)], rows: span(after, added.length) };
  }
  if (edit === "delete") {
    const chosen = new Set(rows);
    const left = steps.filter((_, row) => !chosen.has(row));
    return { steps: left, rows: left.length ? [Math.min(rows[0], left.length - 1)] : [] };
  }
  const shift = edit === "up" ? -1 : 1;
  if (rows[0] + shift < 0 || after + shift > steps.length) return { steps, rows };
  const moved = [...steps];
  for (const row of shift < 0 ? rows : rows.toReversed()) [moved[row], moved[row + shift]] = [moved[row + shift], moved[row]];
  return { steps: moved, rows: rows.map((row) => row + shift) };
}

/**
 * Tab-separated text with a header, as a spreadsheet takes it.
 * @param {Step[]} steps
 * @param {Units | null} units
 */
export function copyRows(steps, units) {
  const columns = FIELDS.map((field) => columnOf(field, units));
  const lines = steps.map((step) => columns.map(({ field, convert }) => toText(step[field], convert, 7)));
  // What was typed and refused must not become a formula.
  const inert = (/** @type {string} */ cell) => (Number.isNaN(Number(cell)) ? cell.replace(/\s/g, " ").replace(/^(?=\s*[=+@-])/, "'") : cell);
  return [columns.map(({ heading }) => heading), ...lines].map((cells) => `${cells.map(inert).join("\t")}\n`).join("");
}

/** @param {string} text */
function cellsOf(text) {
  const lines = text.split(/\r\n?|\n/).filter((line) => /[^\s;,]/.test(line));
  // A single comma a line is a column of decimals. With spaces between the values, all commas are.
  const isCommaSeparated = !/\d +[+-]?\d/.test(text) && lines.every((line) => /,.*,|, |\..*,|,.*\.|[a-z)\]],/i.test(line) || /[a-z]/i.test(lines[0]) && lines[0].includes(","));
  const separator = ["\t", ";"].find((mark) => text.includes(mark)) ?? (isCommaSeparated ? "," : /(?<=\S) +(?![([])/);
  return lines.map((line) => (typeof separator === "string" ? line : line.trim()).split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
}

/**
 * @param {string} heading
 * @param {Units | null} units
 * @returns {Column}
 */
function columnNamed(heading, units) {
  const field = FIELDS.find((each) => NAMES[each].test(heading.toLowerCase()));
  if (!field) return null;
  const { convert, heading: own } = columnOf(field, units);
  const given = (/(?:[([]|\bin |[_/] ?)([^)\]]+)[)\]]?$/.exec(heading)?.[1] ?? "").trim().replace(/^[-–]$/, "");
  const isHumidity = field === "moisture" && !/^(moisture|φ)/i.test(heading);
  if (field === "ramp" || heading === own || (isHumidity && units)) return { field, convert };
  if (!isHumidity && (field === "moisture" ? !given : ["σc", "τ"].includes(given))) return { field, convert: converter(null, null) };
  if (!isHumidity && (!given || given === convert.unit)) return { field, convert };
  const ratio = given && convert.unit ? unitRatio(given, convert.unit) : NaN;
  if (!ratio) throw new PasteError(units ? `“${heading}” cannot be converted to “${own}”.` : `“${heading}” is in lab units. Switch those on first.`);
  return { field, convert: { ...convert, unit: given, fromLab: (value) => convert.fromLab(value * ratio) } };
}

/**
 * @param {string[]} header
 * @param {string[][]} lines
 * @param {Units | null} units
 */
function columnsNamed(header, lines, units) {
  const columns = header.map((heading) => columnNamed(heading, units));
  const fields = columns.flatMap((column) => column?.field ?? []);
  if (!fields.length) throw new PasteError("No column is called Duration, Load, Moisture, Humidity or Ramp.");
  if (new Set(fields).size < fields.length) throw new PasteError("Two columns name the same quantity.");
  const clock = header.findIndex((heading) => /^(time|zeit)/i.test(heading));
  const times = lines.map((cells) => Number(parseNumber(cells[clock] ?? "", ",")));
  if (times.length > 2 && times.every((time, row) => !row || time > times[row - 1])) {
    throw new PasteError(`“${header[clock]}” looks like a running time. Paste a log on the Data page, or call the column Duration.`);
  }
  return columns;
}

/** @param {string} cell */
function parseSwitch(cell) {
  if (/^(true|yes|y|x|1|ramp|wahr|ja|vrai)$/i.test(cell)) return true;
  if (/^(false|no|n|0|-|jump|hold|falsch|nein|faux|)$/i.test(cell)) return false;
  throw new PasteError(`Ramp is “${cell}”, but must be yes or no.`);
}

/**
 * As in a spreadsheet, a block overwrites from the chosen cell on, and lengthens the table if need be. But
 * whole steps replace a selection of several rows, or with none the protocol; and one value fills the selection.
 * @param {Selection & {field: keyof Step}} selection with the column of the chosen cell
 * @param {string} text
 * @param {Units | null} units
 * @returns {Selection & {ignored: string[]}} with the headings of columns that were left out
 */
export function pasteRows({ steps, rows, field }, text, units) {
  let lines = cellsOf(text);
  const isWord = (/** @type {string} */ cell) => /\p{L}/u.test(cell) && typeof parseNumber(cell) === "string" && !splitAmount(cell);
  const hasHeader = lines.length > 1 && lines[0].some(isWord) && !lines[0].some((cell) => /^[+-]?[\d.,]+$/.test(cell)) && !(field === "ramp" && lines[0].length === 1);
  const header = hasHeader ? lines[0] : [];
  lines = lines.slice(Number(hasHeader));
  const width = lines.reduce((most, cells) => Math.max(most, cells.findLastIndex(Boolean) + 1), 0);
  if (!width) throw new PasteError("There are no cells to paste.");
  if (!hasHeader && width > FIELDS.length) throw new PasteError(`The block has ${width} columns, but a step has four. Add a header that names them.`);
  const first = rows.length && FIELDS.indexOf(field) + width <= FIELDS.length && width < 3 ? FIELDS.indexOf(field) : 0;
  const columns = hasHeader ? columnsNamed(header, lines, units) : FIELDS.slice(first, first + width).map((each) => columnOf(each, units));

  const decimalMark = decimalMarkOf(lines.flat());
  /** @type {Partial<Step>[]} */
  const pasted = lines.map((cells) => {
    const values = columns.flatMap((column, place) => {
      if (!column) return [];
      const value = column.field === "ramp" ? parseSwitch(cells[place] ?? "") : fromText(cells[place] ?? "", column.convert, decimalMark);
      return [[column.field, value]];
    });
    return Object.fromEntries(values);
  });
  const ignored = header.filter((heading, place) => heading && !columns[place]);
  return { ...placed({ steps, rows }, pasted), ignored };
}

/**
 * @param {Selection} selection
 * @param {Partial<Step>[]} pasted
 * @returns {Selection}
 */
function placed({ steps, rows }, pasted) {
  const [start = 0, chosen] = [rows[0], new Set(rows)];
  const areWhole = "duration" in pasted[0] && Object.keys(pasted[0]).length > 1;
  if (!areWhole && pasted.length === 1 && rows.length > 1) {
    return { steps: steps.map((step, row) => (chosen.has(row) ? { ...step, ...pasted[0] } : step)), rows };
  }
  const replaces = areWhole && rows.length !== 1;
  const block = pasted.map((values, place) => ({ ...NEW_STEP, ...(!replaces && steps[start + place]), ...values }));
  const rest = replaces ? steps.filter((_, row) => rows.length && row > start && !chosen.has(row)) : steps.slice(start + block.length);
  return { steps: [...steps.slice(0, start), ...block, ...rest], rows: span(start, block.length) };
}
