// The protocol editor: the table of steps, and the builder that fills it.
import { Channel } from "./channel.mjs";
import { $, announce, config, debounced, mark, on, parseNumber, round, write } from "./dom.mjs";
import { listen, scenario, setProtocol } from "./scenario.mjs";

let grid; // arrives later: the first plots do not wait for it
let listed;
let chosen = null; // the row that the buttons act on
let problems = new Map();

const problemAt = ({ node, colDef }) => problems.get(`${node.rowIndex} ${colDef.field}`);

function numberColumn(field, headerName) {
  return {
    field,
    headerName,
    cellDataType: false, // take any text, so that a slip of the finger is marked, not dropped
    valueFormatter: ({ value }) => String(round(value) ?? ""),
    valueParser: ({ newValue }) => parseNumber(newValue),
    tooltipValueGetter: problemAt,
  };
}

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
      cellClassRules: { "bad-cell": problemAt, "chosen-cell": ({ node }) => node.rowIndex === chosen },
    },
    columnDefs: [
      { headerName: "Step", valueGetter: ({ data }) => Number(data.id) + 1, editable: false, minWidth: 56, maxWidth: 70 },
      numberColumn("duration", "Duration"),
      numberColumn("load", "Load"),
      numberColumn("moisture", "Moisture"),
      { field: "ramp", headerName: "Ramp", cellDataType: "boolean", minWidth: 60, maxWidth: 90 },
    ],
  });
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
  const mine = all.filter(([path]) => path[0] === "protocol");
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
