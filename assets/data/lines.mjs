// The file's first lines as they are. A click there picks a line's part or a column's role.
import { $, all, button, control, element, on, table } from "../common/dom.mjs";
import { watch } from "../common/watching.mjs";
import { choose } from "./choices.mjs";
import { read } from "./reading.mjs";

/** @import { Test } from "../common/document.mjs" */
/** @import { Reading } from "./reading.mjs" */

const QUANTITIES = ["humidity", "moisture_content", "strain", "load"];
const ROLES = { "": "not used", time: "time", time_part: "time, more", humidity: "humidity", moisture_content: "moisture", strain: "strain", load: "load" };
const TAGS = { names_line: "names", units_line: "units", first_line: "first", last_line: "last" };

/**
 * @param {Reading} reading
 * @param {string} column
 */
function roleOf({ choices }, column) {
  const times = ["time_column", ...QUANTITIES.map((role) => `${role}_time_column`)].map((name) => (choices[name] ?? []).indexOf(column));
  if (times.some((place) => place >= 0)) return times.includes(0) ? "time" : "time_part";
  return QUANTITIES.find((role) => choices[`${role}_column`] === column) ?? "";
}

/**
 * @param {Reading} reading
 * @param {string} column
 */
function roleMenu(reading, column) {
  const role = roleOf(reading, column);
  const options = Object.entries(ROLES).map(([value, label]) => element("option", { value, ...(value === role && { selected: "" }) }, label));
  return element("select", { class: "form-select form-select-sm", "aria-label": `Role of ${column}`, "data-change": "column-role", "data-column": column }, ...options);
}

/**
 * @param {Test} test
 * @returns {number[][]} the first and last line of each stretch that the user dropped
 */
const droppedBy = ({ choices }) => [...String(choices.drop_lines ?? "").matchAll(/(\d+)(?:\s*[-–]\s*(\d+))?/g)].map(([, first, last]) => [Number(first), Number(last ?? first)]);

/**
 * @param {Reading} reading
 * @param {Test} test
 */
function linesTable(reading, test) {
  const { head, columns, places, layout } = reading;
  const width = Math.max(...head.map(([, cells]) => cells.length));
  // Where each row holds one sensor's value, several columns share a place. The menus on the left tell those apart.
  const columnAt = Array.from({ length: width }, (_, place) => (places.indexOf(place) === places.lastIndexOf(place) ? columns[places.indexOf(place)] : undefined));
  const rows = head.map(([line, cells]) => {
    const tags = Object.entries(TAGS).filter(([name]) => layout[name] === line);
    const number = button(String(line), "pick-line", { line: String(line) });
    number.ariaLabel = `Pick line ${line}`;
    return [element("span", {}, number, ...tags.map(([, tag]) => element("mark", {}, tag))), ...columnAt.map((_, place) => cells[place] ?? "")];
  });
  const made = table(["Line", ...columnAt.map((column) => (column ? roleMenu(reading, column) : "–"))], rows);
  const [dropped, isUsed] = [droppedBy(test), columnAt.map((column) => Boolean(column && roleOf(reading, column)))];
  all("tbody tr", made).forEach((row, index) => {
    const [line] = head[index];
    row.classList.toggle("names", line === layout.names_line);
    row.classList.toggle("units", line === layout.units_line);
    row.classList.toggle("data-line", line >= layout.first_line && line <= layout.last_line);
    row.classList.toggle("dropped", dropped.some(([first, last]) => first <= line && line <= last));
    isUsed.forEach((used, place) => row.children[place + 1].classList.toggle("used", used));
  });
  return made;
}

/** @type {string | undefined} */
let shownId;

function show() {
  const { test, reply: { reading } = {} } = read.value ?? {};
  if (test && !reading && test.id === shownId) return; // a choice was refused before the file was looked at
  $("first-lines").hidden = !reading?.head.length;
  if (!test || !reading?.head.length) return;
  const [preview, focused] = [$("preview"), document.activeElement?.ariaLabel];
  preview.replaceChildren(linesTable(reading, test));
  all("button, select", preview).find((each) => each.ariaLabel === focused)?.focus({ preventScroll: true });
  if (test.id !== shownId) preview.scrollTop = (all(".names, .data-line", preview)[0]?.offsetTop ?? 0) - preview.clientHeight / 2;
  shownId = test.id;
}
watch(() => [read.value], show);

on("pick-line", (data) => {
  const [part, line, test] = [control("line-part").value, Number(data.line), read.value?.test];
  if (!test) return;
  if (part !== "drop_lines") return choose({ [part]: test.choices[part] === line ? null : line });
  const dropped = droppedBy(test);
  const without = dropped.flatMap(([first, last]) => [[first, Math.min(last, line - 1)], [Math.max(first, line + 1), last]]).filter(([first, last]) => first <= last);
  const stretches = dropped.some(([first, last]) => first <= line && line <= last) ? without : [...dropped, [line, line]];
  choose({ drop_lines: stretches.map((ends) => [...new Set(ends)].join("-")).join(", ") });
});

on("column-role", ({ column }, { value: role }) => {
  const reading = read.value?.reply.reading;
  if (!reading) return;
  const before = roleOf(reading, column);
  /** @type {Test["choices"]} */
  const changes = {};
  if (QUANTITIES.includes(before)) changes[`${before}_column`] = "none";
  if (QUANTITIES.includes(role)) changes[`${role}_column`] = column;
  if (role.startsWith("time") || before.startsWith("time")) {
    /** @type {string[]} */
    const others = (reading.choices.time_column ?? []).filter((/** @type {string} */ each) => each !== column);
    const [first = null, ...rest] = role === "time" ? [column] : role === "time_part" ? [...others, column] : others;
    Object.assign(changes, { time_column: first, clock_column: rest });
  }
  choose(changes);
});
