// The Studies page.
import { Channel } from "./channel.mjs";
import { $, announce, config, fill, mark, notify, on, parseNumber, press, write } from "./dom.mjs";
import { saveFile } from "./files.mjs";
import { go } from "./pages.mjs";
import { clear, draw, forgetZoom, onPlot, saveImage } from "./plots.mjs";
import { DEFAULT, differences, listen, load, scenario, withParameter } from "./scenario.mjs";

const PLOTS = ["study", "study2"];
const SPANS = ["x", "y"];
const results = {}; // by study: the latest reply, finished or not, and the scenario that it started from
let chosen = Object.keys(config.studies)[0];

const fieldsOf = (study) => Object.entries(config.studies[study].fields);
const ownProtocol = (study) => study === "ensemble" || study === "map";

function basis(from) {
  const base = ownProtocol(chosen) ? from : { ...from, protocol: DEFAULT.protocol };
  const changed = differences(base, { ...DEFAULT, protocol: base.protocol, units: base.units }).join(", ");
  const what = `${changed ? `The material from Explore (${changed})` : "The paper's material"}${ownProtocol(chosen) ? ", with Explore's protocol" : ""}.`;
  return !differences(from, scenario).length ? what : `${what} Explore has changed since: run the study again to follow it.`;
}

function show() {
  const { title, guides } = config.studies[chosen];
  const result = results[chosen];
  $("study-panel").querySelector("h2").textContent = title;
  write("study-summary", result?.summary ?? "");
  write("study-basis", result ? basis(result.scenario) : "");
  PLOTS.forEach((plot, place) => {
    $(`${plot}-frame`).hidden = place >= guides.length;
    write(`${plot}-guide`, guides[place] ?? "");
    if (result?.figures[place]) draw(plot, result.figures[place]);
    else clear(plot);
  });
}

function keep(reply, asked) {
  results[asked.study] = { ...reply, scenario: asked.scenario };
  show();
}

const channel = new Channel("study", {
  progress: keep,
  reply(reply, asked) {
    const problem = (name) => reply.problems?.find(([path]) => path[0] === name)?.[1] ?? "";
    for (const [name] of fieldsOf(asked.study)) mark(`${asked.study}-${name}`, problem(name));
    mark("study", reply.error ?? "");
    if (reply.error) return;
    keep(reply, asked);
    announce(`Study finished. ${reply.summary}`);
  },
  cancelled: () => write("study-summary", results[chosen]?.file ? "Cancelled. Showing the result before." : "Cancelled: these points are not all."),
});

function spans() {
  return SPANS.filter((span) => $(`map-${span}`).value !== "none").map((span) => {
    const parameter = $(`map-${span}`).value;
    const keys = config.parameters[parameter].slider ? ["start", "end", "count"] : [];
    return { parameter, ...Object.fromEntries(keys.map((key) => [key, parseNumber($(`map-${span}-${key}`).value)])) };
  });
}

/** In a list, commas separate the values, unless semicolons do. */
const parseList = (text) => text.split(text.includes(";") ? ";" : /[,\s]+/).filter((item) => item.trim()).map(parseNumber);

function run() {
  const read = ([name, isList]) => [name, (isList ? parseList : parseNumber)($(`${chosen}-${name}`).value)];
  const map = chosen === "map" ? { spans: spans(), outcome: $("map-outcome").value } : {};
  PLOTS.forEach(forgetZoom);
  mark("study", "");
  channel.send({ scenario, study: chosen, ranges: Object.fromEntries(fieldsOf(chosen).map(read)), ...map });
}

function choose(study) {
  const running = study === chosen && channel.busy;
  if (!running) channel.cancel();
  chosen = study;
  press(document.querySelector(`[data-study=${study}]`));
  for (const name in config.studies) $(`${name}-fields`).hidden = name !== study;
  mark("study", "");
  show();
  if (!running && !results[study]?.file) run();
}

on("run-study", run);
on("choose-study", ({ study }) => choose(study));
// A link that opens on this page is still being read when the page is first shown.
let entered = false;
function enter() {
  if ($("studies-page").hidden || !scenario) return;
  if (entered) return show();
  entered = true;
  choose(chosen);
}
listen("page", enter);
listen("valid", () => entered || enter());

on("map-parameter", ({ span }, { target }) => {
  const slider = config.parameters[target.value]?.slider;
  $(`map-${span}-numbers`).hidden = !slider;
  slider?.forEach((end, place) => fill(`map-${span}-${place ? "end" : "start"}`, end));
});

on("download-study", async ({ kind }) => {
  if (!results[chosen]?.file) return notify("There is no finished study to download yet.", true);
  if (kind === "csv") return saveFile(results[chosen].file);
  for (const place of results[chosen].figures.keys()) await saveImage(PLOTS[place], kind, `ssfbm-${chosen}${place ? "-2" : ""}`);
});

for (const plot of PLOTS) {
  onPlot(plot, "click", ({ points: [{ customdata: row }] }) => {
    if (!Number.isInteger(row)) return;
    const { scenario: from, protocol = from.protocol, varied } = results[chosen];
    load(Object.entries(varied).reduce((run, [name, values]) => withParameter(run, name, values[row]), { ...from, protocol }));
    go("explore");
  });
}
