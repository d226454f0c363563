// The table of steps. It only shows the protocol: an edit goes to the document, and comes back from there.
import { editScenario } from "../common/document.mjs";
import { $, debounced, on, write } from "../common/dom.mjs";
import { announce, notify } from "../common/notices.mjs";
import { page } from "../common/pages.mjs";
import { valueOf } from "../common/scenario.mjs";
import { wording } from "../common/server.mjs";
import { change, doc, labUnits } from "../common/store.mjs";
import { fromText, toText } from "../common/units.mjs";
import { watch } from "../common/watching.mjs";
import { FIELDS, PasteError, columnOf, copyRows, editRows, pasteRows, span } from "./rows.mjs";
import { trouble } from "./runs.mjs";

/** @import { Step } from "../common/scenario.mjs" */
/** @import { Selection } from "./rows.mjs" */

/** @typedef {{node: {rowIndex: number}, colDef: {field: keyof Step}, data: Step & {id: string}, newValue: any}} CellEvent */

/** AG Grid's API. It arrives later: the first plots do not wait for it. @type {any} */
let grid;
/** @type {Step[] | undefined} */
let listed;
/** @type {Set<number>} */
let chosen = new Set();
let anchor = 0;

const problems = () => trouble.value?.refusal?.problems?.filter(([path]) => path[0] === "protocol") ?? [];

/** @param {CellEvent} cell */
function problemAt({ node, colDef }) {
  const problem = problems().find(([[, row, field]]) => row === node.rowIndex && field === colDef.field);
  return problem && wording().reason(problem);
}

/** @param {keyof Step} field */
function numberColumn(field) {
  const { heading, convert } = columnOf(field, labUnits());
  return {
    field,
    headerName: heading,
    cellDataType: false, // take any text, so that a slip of the finger is marked, not dropped
    valueGetter: (/** @type {CellEvent} */ { data }) => toText(data[field], convert),
    tooltipValueGetter: problemAt,
  };
}

function showColumns() {
  const number = (/** @type {CellEvent} */ { data }) => Number(data.id) + 1;
  grid?.setGridOption("columnDefs", [
    { headerName: "Step", valueGetter: number, editable: false, flex: 0.6, minWidth: 44, maxWidth: 70 },
    ...FIELDS.slice(0, -1).map(numberColumn),
    { field: "ramp", headerName: "Ramp", cellDataType: "boolean", flex: 0.7, minWidth: 54, maxWidth: 90 },
  ]);
}

function showRows() {
  if (!grid || listed === doc().scenario.protocol) return;
  listed = doc().scenario.protocol;
  grid.setGridOption("rowData", listed.map((step, index) => ({ ...step, id: String(index) })));
}

const showRowsSoon = debounced(250, showRows); // not on every move of the Load slider
watch(() => [labUnits()], showColumns);
watch(() => [doc().scenario.protocol], showRowsSoon);
watch(() => [doc().written], showRows);
watch(
  () => [doc().scenario.what_if],
  () => {
    const factors = ["duration", "swing"].map((name) => [name, valueOf(doc().scenario, `${name}_factor`)]).filter(([, factor]) => factor !== 1);
    $("steps-rescaled").hidden = !factors.length;
    write("steps-rescaled", `These are the steps as written. The run takes them with ${factors.map((each) => each.join(" × ")).join(" and ")}.`);
  },
);

/** In a laboratory, a specimen is seldom dry when its test in moist air begins. Without diffusion, it is moist at once. */
function showStart() {
  const { duration, moisture, ramp } = doc().scenario.protocol[0] ?? {};
  const { convert } = columnOf("moisture", labUnits());
  $("steps-start").hidden = !(labUnits() && doc().scenario.material.diffusion_time && duration && Number(moisture) > 0 && !ramp);
  write("steps-start-text", `The specimen starts dry, at ${toText(0, convert)} % RH, so it first swells to ${toText(moisture, convert, 3)} % RH. `);
}
watch(() => [doc().scenario.protocol[0], doc().scenario.material.diffusion_time, labUnits()], showStart);
on("condition", () => {
  const { protocol } = doc().scenario;
  change(editScenario(doc(), { protocol: [{ duration: 0, load: 0, moisture: protocol[0].moisture, ramp: false }, ...protocol] }));
});

watch(
  () => [doc().origin],
  () => select([]),
);
watch(
  () => [trouble.value],
  () => {
    write("steps-problem", problems().length ? `${wording().explain({ problems: problems() })}.` : "");
    grid?.refreshCells({ force: true });
  },
);

/** @returns {Selection} */
function selection() {
  const steps = doc().scenario.protocol;
  return { steps, rows: [...chosen].filter((row) => row < steps.length).sort((a, b) => a - b) };
}

/** @param {Iterable<number>} rows */
function select(rows) {
  chosen = new Set(rows);
  grid?.refreshCells();
}

/**
 * As in a spreadsheet: Shift extends the selection from its first row, and Ctrl adds or drops one row.
 * @param {number} row
 * @param {MouseEvent | KeyboardEvent | null} event
 */
function reach(row, event) {
  if (event?.shiftKey) return select(span(Math.min(row, anchor), Math.abs(row - anchor) + 1));
  anchor = row;
  if (!(event instanceof MouseEvent && (event.ctrlKey || event.metaKey))) return select([row]);
  select(chosen.has(row) ? [...chosen].filter((each) => each !== row) : [...chosen, row]);
}

/** @param {Selection} changed */
function apply({ steps, rows }) {
  if (steps !== doc().scenario.protocol) change(editScenario(doc(), { protocol: steps }));
  if (!problems().length) write("steps-problem", "");
  select(rows);
  if (rows.length) grid?.ensureIndexVisible(rows[0]);
}

/** @param {string} edit */
function editChosen(edit) {
  const chosen = selection();
  if (chosen.rows.length || edit === "add") apply(editRows(chosen, edit));
  else write("steps-problem", "Select a step first.");
}
on("edit-steps", ({ edit }) => editChosen(edit));

/** @param {CellEvent} cell */
function onEdit({ node: { rowIndex }, colDef: { field }, newValue }) {
  const { protocol } = doc().scenario;
  const value = field === "ramp" ? Boolean(newValue) : fromText(newValue ?? "", columnOf(field, labUnits()).convert);
  change(editScenario(doc(), { protocol: protocol.with(rowIndex, { ...protocol[rowIndex], [field]: value }) }));
}

/** @param {{nextCellPosition: {rowIndex: number} | null, event: KeyboardEvent | null}} move */
function onArrowKey({ nextCellPosition: next, event }) {
  if (next && next.rowIndex >= 0) reach(next.rowIndex, event);
  return next;
}

/** @param {{event: KeyboardEvent, editing: boolean}} key */
function takesKey({ event, editing }) {
  const isAll = event.key === "a" && (event.ctrlKey || event.metaKey);
  if (editing || !(isAll || event.key === "Delete")) return false;
  event.preventDefault();
  if (isAll) select(doc().scenario.protocol.keys());
  else editChosen("delete");
  return true;
}

async function connect() {
  while (!document.querySelector("#steps .ag-root")) await new Promise((later) => setTimeout(later, 50));
  grid = await window.dash_ag_grid.getApiAsync("steps");
  grid.updateGridOptions({
    navigateToNextCell: onArrowKey,
    defaultColDef: {
      ...{ flex: 1, minWidth: 70, editable: true, sortable: false, resizable: false, suppressMovable: true },
      ...{ wrapHeaderText: true, autoHeaderHeight: true, suppressKeyboardEvent: takesKey },
      cellClassRules: { "bad-cell": problemAt, "chosen-cell": (/** @type {CellEvent} */ { node }) => chosen.has(node.rowIndex) },
    },
  });
  grid.addEventListener("cellEditRequest", onEdit);
  // The grid's own events come a moment later, and its own selection goes through Dash's renderer.
  $("steps").addEventListener("mousedown", (event) => {
    const row = /** @type {Element} */ (event.target).closest("[row-index]");
    if (row) reach(Number(row.getAttribute("row-index")), event);
  });
  grid.addEventListener("cellFocused", (/** @type {{rowIndex: number | null}} */ { rowIndex }) => {
    if (rowIndex !== null && chosen.size < 2 && isInTable()) reach(rowIndex, null); // by Tab
  });
  showColumns();
  showRows();
}
void connect();

const isInTable = () => $("steps").contains(document.activeElement) && !grid?.getEditingCells().length;
let isCopying = false;

document.addEventListener("copy", (event) => {
  if (!isCopying && !isInTable()) return;
  const { steps, rows } = selection();
  const copied = rows.length ? rows.map((row) => steps[row]) : steps;
  event.clipboardData?.setData("text/plain", copyRows(copied, labUnits()));
  event.preventDefault();
  announce(`Copied ${copied.length} of ${steps.length} steps.`);
});
on("copy-steps", () => {
  isCopying = true;
  document.execCommand("copy"); // unlike the clipboard API, this works without https
  isCopying = false;
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  const isForTable = isInTable() || (!(event.target instanceof HTMLInputElement) && /\d.*[\t\n].*\d/s.test(text));
  if (page.value !== "explore" || !isForTable) return;
  event.preventDefault();
  const field = FIELDS.find((each) => each === grid?.getFocusedCell()?.column.getColId()) ?? "duration";
  try {
    const pasted = pasteRows({ ...selection(), ...(!isInTable() && { rows: [] }), field }, text, labUnits());
    apply(pasted);
    if (pasted.ignored.length) notify(`Pasted without ${pasted.ignored.map((name) => `“${name}”`).join(", ")}.`, true);
    announce(`Pasted. The table has ${pasted.steps.length} steps.`);
  } catch (error) {
    if (!(error instanceof PasteError)) throw error;
    notify(`Nothing was pasted. ${error.message}`);
  }
});
