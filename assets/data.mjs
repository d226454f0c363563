// The Data page's first two steps. The file stays in the browser, and is sent anew with each change.
import { Channel } from "./channel.mjs";
import { $, config, element, fill, mark, messages, on, parseNumber, set, table } from "./dom.mjs";
import { base64, chooseFile } from "./files.mjs";
import { setOverlay } from "./overlay.mjs";
import { go } from "./pages.mjs";
import { draw, forgetZoom } from "./plots.mjs";
import { DEFAULT, load, peakLoad, scenario, tell } from "./scenario.mjs";

let file = null; // its name, and its content in base64
let chosen = {}; // what the user has settled; the rest is guessed
let guessed = {};

/** The file as a protocol with lab units (`parts`), and its strain (`measured`). */
export let driving = null;

export const drivenScenario = () => ({ ...scenario, ...driving.parts, name: file.name.slice(0, 200) });

function menuOptions(name, { columns, sheets }) {
  const own = (names) => names.map((each) => [each, each]);
  if (config.readingChoices[name]) return Object.entries(config.readingChoices[name]);
  if (name === "sheet") return own(sheets);
  return [...own(columns), ...(name === "time_column" ? [] : [["none", "none"]])];
}

function showChoices(reading) {
  const [time_column, clock_column] = reading.choices.time_column ?? [];
  guessed = { ...reading.choices, time_column, clock_column };
  const absent = (role) => !guessed[`${role}_column`];
  const unused = {
    sheet: reading.sheets.length < 2,
    separator: reading.sheets.length,
    encoding: reading.sheets.length,
    date_order: !guessed.date_order,
    humidity_unit: absent("humidity"),
    strain_unit: absent("strain"),
  };
  for (const name in config.readingChoices) {
    const options = menuOptions(name, reading);
    const found = options.find(([value]) => value === guessed[name])?.[1] ?? guessed[name];
    const automatic = ["", name in chosen || !found ? "automatic" : `${found} (auto)`];
    $(`read-${name}`).replaceChildren(...[automatic, ...options].map(([value, label]) => element("option", { value }, label)));
    $(`read-${name}`).value = chosen[name] ?? "";
    $(`read-${name}`).parentElement.hidden = Boolean(unused[name]) && !(name in chosen);
  }
  $("read-choices").hidden = false;
}

function showPreview({ columns, preview }) {
  const used = Object.entries(guessed).filter(([name]) => name.endsWith("_column"));
  const role = (column) => used.find(([, name]) => name === column)?.[0].replace("_column", "").replace("clock", "time");
  const heading = (column) => (role(column) ? element("span", {}, element("mark", {}, role(column)), " ", column) : column);
  $("preview").replaceChildren(table(["Line", ...columns.map(heading)], preview.map(([line, cells]) => [String(line), ...cells])));
  $("preview").hidden = !preview.length;
}

function showDriving({ error, problems = [], notes, warnings, parts }) {
  for (const name of config.driving) {
    mark(`drive-${name}`, problems.find(([path]) => path.at(-1) === name)?.[1] ?? "");
    if (parts) $(`drive-${name}`).placeholder = parts.units[name] ?? "";
  }
  const loadUnit = chosen.load_unit ?? ($("drive-keep").checked && scenario.units ? scenario.units.stress_unit : "σc");
  $("drive-load").placeholder = guessed.load_column ? "from the file" : `type one, in ${loadUnit}`;
  $("drive-humidity").placeholder = guessed.humidity_column ? "from the file" : "dry";
  $("drive-tolerance").placeholder = "0.005";
  messages("drive", { error, notes, warnings });
}

const reader = new Channel("read", {
  reply(reply) {
    const { reading, error, figure, size } = reply;
    $("data-welcome").hidden = true;
    $("file-panel").querySelector("h2").textContent = size ? `${file.name}: ${size}` : file.name;
    messages("read", { error: error && `Not read: ${error}`, notes: reading?.notes, warnings: reading?.warnings });
    if (reading) showChoices(reading);
    showPreview(reading ?? { columns: [], preview: [] });
    $("series-frame").hidden = $("to-driving").hidden = $("drive-step").hidden = !figure;
    if (figure) draw("series", figure);
    if (reply.driving) showDriving(reply.driving);
    driving = reply.driving?.parts ? reply.driving : null;
    tell("driving", driving);
  },
});

function read() {
  const { time_column, clock_column, ...choices } = chosen;
  if (time_column || clock_column) choices.time_column = [time_column ?? guessed.time_column, clock_column].filter((name) => name && name !== "none");
  const typed = config.driving.map((name) => [name, parseNumber($(`drive-${name}`).value)]).filter(([, value]) => value !== null);
  const settings = { ...Object.fromEntries(typed), load_unit: chosen.load_unit, ...($("drive-isotherm").checked && { isotherm: "wood" }) };
  // Of the protocol, only its peak load matters here.
  const base = { ...DEFAULT, material: scenario.material, units: $("drive-keep").checked ? scenario.units : null, protocol: [{ duration: 1, load: peakLoad(scenario.protocol) }] };
  reader.send({ file: file.content, choices, driving: settings, scenario: base });
}

async function open(blob, name = blob.name) {
  try {
    file = { name, content: await base64(blob) };
  } catch (error) {
    return messages("read", { error: `“${name}” was not read: ${error.message}` });
  }
  chosen = {};
  $("drive-step").hidden = true;
  tell("driving", (driving = null));
  for (const each of config.driving) fill(`drive-${each}`, "");
  fill("read-gauge_length", "");
  forgetZoom("series");
  read();
}

export function explore(whole) {
  load(whole);
  setOverlay(whole.name, driving.measured);
  go("explore");
}

export const keepUnits = () => set("drive-keep", { value: true });

on("choose-data", () => chooseFile(open));
on("example", async () => open(await (await fetch(`${location.origin}${config.root}assets/synthetic-example.csv`)).blob(), "synthetic-example.csv"));
on("choose-driving", read);
on("to-driving", () => $("drive-step").scrollIntoView());
on("choose-reading", (_, { target }) => {
  const name = target.id.replace("read-", "");
  if (["sheet", "separator", "encoding"].includes(name)) {
    // The columns may be others now.
    chosen = Object.fromEntries(Object.entries(chosen).filter(([key]) => !key.endsWith("_column")));
  }
  if (target.value) chosen[name] = name === "gauge_length" ? parseNumber(target.value) : target.value;
  else delete chosen[name];
  read();
});
on("explore-data", () => (reader.busy ? setTimeout(() => $("explore-data").click(), 100) : driving && explore(drivenScenario())));

const isShown = () => !$("data-page").hidden;
document.addEventListener("dragover", (event) => isShown() && event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!isShown() || !event.dataTransfer.files.length) return;
  event.preventDefault();
  open(event.dataTransfer.files[0]);
});
document.addEventListener("paste", ({ clipboardData, target }) => {
  if (!isShown() || target.matches?.("input")) return;
  const text = clipboardData.getData("text/plain"); // a spreadsheet offers a picture of the cells too
  if (text.includes("\n")) open(new Blob([text]), "Pasted cells");
  else if (clipboardData.files.length) open(clipboardData.files[0]);
});
