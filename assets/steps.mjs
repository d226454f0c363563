// The protocol editor: the table of steps, and the builder that fills it.
import { Channel } from "./channel.mjs";
import { $, announce, config, debounced, mark, on, parseNumber, round, write } from "./dom.mjs";
import { listen, scenario, setProtocol } from "./scenario.mjs";
import { stepColumns } from "./units.mjs";

let grid; // arrives later: the first plots do not wait for it
let listed;
let units = null;
let humidities = null;
let chosen = null; // the row that the buttons act on
let problems = new Map();

const problemAt = ({ node, colDef }) => problems.get(`${node.rowIndex} ${colDef.field}`);

function numberColumn(field, { name, toLab, fromLab }) {
  const converted = (convert, value) => (typeof value === "number" ? convert(value) : value);
  return {
    field,
    headerName: name,
    cellDataType: false, // take any text, so that a slip of the finger is marked, not dropped
    valueGetter: ({ data }) => round(converted(toLab, data[field])),
    valueParser: ({ newValue }) => converted((value) => round(fromLab(value), 14), parseNumber(newValue)),
    equals: () => false, // the old value is in lab units, and the new one is not
    tooltipValueGetter: problemAt,
  };
}

function setColumns() {
  grid?.setGridOption("columnDefs", [
    { headerName: "Step", valueGetter: ({ data }) => Number(data.id) + 1, editable: false, flex: 0.6, minWidth: 44, maxWidth: 70 },
    ...Object.entries(stepColumns(units, humidities)).map(([field, column]) => numberColumn(field, column)),
    { field: "ramp", headerName: "Ramp", cellDataType: "boolean", flex: 0.7, minWidth: 54, maxWidth: 90 },
  ]);
}

listen("valid", (valid) => {
  if (valid.scenario.units === units) return;
  [units, humidities] = [valid.scenario.units, valid.humidities];
  write("builder-units", units ? " in model units: σc and τ" : "");
  setColumns();
});

function list() {
  if (!grid || listed === scenario.protocol) return;
  listed = scenario.protocol;
  grid.setGridOption("rowData", listed.map((step, index) => ({ ...step, id: String(index) })));
}

function select(row) {
  chosen = row < 0 ? null : row;
  grid?.refreshCells();
}

(async () => {
  while (!$("steps")?.querySelector(".ag-root")) await new Promise((later) => setTimeout(later, 50));
  grid = await window.dash_ag_grid.getApiAsync("steps");
  grid.updateGridOptions({
    defaultColDef: {
      ...{ flex: 1, minWidth: 70, editable: true, sortable: false, resizable: false, suppressMovable: true },
      ...{ wrapHeaderText: true, autoHeaderHeight: true },
      cellClassRules: { "bad-cell": problemAt, "chosen-cell": ({ node }) => node.rowIndex === chosen },
    },
  });
  setColumns();
  grid.addEventListener("cellFocused", ({ rowIndex }) => {
    if ($("steps").contains(document.activeElement)) select(rowIndex);
  });
  $("steps").addEventListener("click", ({ target }) => {
    const row = target.closest("[row-index]"); // the grid's own event comes a moment later
    if (row) select(Number(row.getAttribute("row-index")));
  });
  grid.addEventListener("cellEditRequest", ({ rowIndex, colDef, newValue }) => {
    setProtocol(scenario.protocol.with(rowIndex, { ...scenario.protocol[rowIndex], [colDef.field]: newValue }));
    list();
  });
  if (scenario) list();
})();

listen("change", debounced(250, list)); // not on every move of the Load slider

listen("judged", (all) => {
  const inLabWords = ([path, reason]) => [path, units && path[2] === "moisture" ? `must be a humidity from ${units.humidity_dry} to ${units.humidity_wet} %` : reason];
  const mine = all.filter(([path]) => path[0] === "protocol").map(inLabWords);
  if (!mine.length && !problems.size) return;
  problems = new Map(mine.map(([[, row, field], reason]) => [`${row} ${field}`, reason]));
  const spell = ([[, row, field], reason]) => (field ? `Step ${row + 1}: ${field} ${reason}.` : `The protocol ${reason}.`);
  write("steps-problem", mine.slice(0, 3).map(spell).join(" "));
  grid?.refreshCells({ force: true });
});

on("edit-steps", ({ edit }) => {
  const steps = [...scenario.protocol];
  if (chosen >= steps.length) chosen = null;
  if (chosen === null && edit !== "add") return write("steps-problem", "Select a step first.");
  if (!problems.size) write("steps-problem", "");
  let row = chosen ?? steps.length - 1;
  if (edit === "add") steps.splice(++row, 0, { duration: 10, load: 0, moisture: 0, ramp: false });
  else if (edit === "duplicate") steps.splice(row + 1, 0, steps[row++]);
  else if (edit === "delete") steps.splice(row, 1);
  else {
    const [step] = steps.splice(row, 1);
    row = Math.min(Math.max(row + (edit === "up" ? -1 : 1), 0), steps.length);
    steps.splice(row, 0, step);
  }
  setProtocol(steps);
  list();
  select(Math.min(row, steps.length - 1));
  if (chosen !== null) grid?.ensureIndexVisible(chosen);
});

const builder = new Channel("build", {
  reply({ protocol, error, problems = [] }) {
    for (const name of config.builder) mark(`builder-${name}`, problems.find(([path]) => path[0] === name)?.[1] ?? "");
    mark("builder", error ? (problems.length ? "the table is unchanged: see the marked fields" : error) : "");
    if (error) return;
    setProtocol(protocol);
    list();
    announce(`The table has ${protocol.length} steps.`);
  },
});

on("build", () => {
  const fields = Object.fromEntries(config.builder.map((name) => [name, parseNumber($(`builder-${name}`).value) ?? ""]));
  builder.send($("builder-unload").checked ? fields : { ...fields, after: null });
});
