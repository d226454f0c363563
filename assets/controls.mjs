// Keeps the sidebar and the scenario in step.
import { $, config, fill, mark, on, parseNumber, round, set, write } from "./dom.mjs";
import { listen, load, presetOf, scenario, setParameter, update, valueOf, writtenLoad } from "./scenario.mjs";

const { parameters, presets } = config;
const shown = {};

/** Maps values to whole positions on a slider, so that arrow keys move it by a round amount. */
function track({ slider: [low, high], log, whole, step }) {
  if (log) {
    const position = (value) => Math.round(20 * Math.log10(value));
    const value = (at) => Math.min(Math.max(Number((10 ** (at / 20)).toPrecision(2)), low), high);
    return { position, value, min: position(low), max: position(high) };
  }
  step ??= whole ? 1 : 10 ** Math.floor(Math.log10((high - low) / 50));
  return { position: (value) => Math.round(value / step), value: (at) => round(at * step), min: Math.round(low / step), max: Math.round(high / step) };
}

const tracks = {};
for (const [name, about] of Object.entries(parameters)) {
  $(name).setAttribute("aria-describedby", `${name}-help ${name}-problem`);
  if (!about.slider) continue;
  const { min, max } = (tracks[name] = track(about));
  Object.assign($(`${name}-slider`), { min, max });
}

function show(name, value) {
  shown[name] = value;
  const base = name === "load" ? writtenLoad() : parameters[name].default;
  $(`${name}-control`).classList.toggle("changed", value !== base && value !== undefined);
  if (value === undefined) return; // a lab unit, and there are none
  if ($(name).type !== "text") return set(name, { value });
  fill(name, round(value) ?? "none");
  if (!tracks[name]) return;
  const slider = $(`${name}-slider`);
  slider.setAttribute("aria-valuetext", $(name).value);
  if (typeof value !== "number") return;
  if (tracks[name].value(slider.valueAsNumber) !== value) fill(slider.id, Math.max(tracks[name].position(value) || 0, slider.min));
}

let lastUnits = Object.fromEntries(Object.entries(parameters).filter(([, { part }]) => part === "units").map(([name, about]) => [name, about.default]));

function showUnits(units) {
  lastUnits = units ?? lastUnits;
  if (shown.units !== Boolean(units)) set("use-units", { value: (shown.units = Boolean(units)) });
  $("unit-controls").hidden = !units;
  const stress = units && round(valueOf("load") * units.stress_scale, 4);
  write("load-help", stress && units.stress_unit !== "σc" ? `A peak of ${stress} ${units.stress_unit}` : parameters.load.meaning);
}

on("use-units", (_, { target }) => update({ units: target.checked ? lastUnits : null }));
listen("load", () => delete shown.load);
listen("change", () => {
  for (const name in parameters) if (!(name in shown) || shown[name] !== valueOf(name)) show(name, valueOf(name));
  const preset = presetOf(scenario) ?? "custom";
  if (shown.preset !== preset) set("preset", { value: (shown.preset = preset) });
  showUnits(scenario.units);
  write("preset-help", scenario.name || (presets[preset]?.about ?? "Changed by hand. Pick a preset to start afresh."));
});

listen("judged", (problems) => {
  for (const name in parameters) {
    const problem = problems.find(([path]) => path[0] !== "protocol" && path[1] === name)?.[1] ?? "";
    if (name !== "load") mark(name, problem && `${parameters[name].title} ${problem}`);
    if (problem) $(name).closest("details").open = true;
  }
});

function change(name, value) {
  if (name === "load") {
    // Load is no field of the scenario, so the server cannot be the judge of it.
    const unscalable = value && !writtenLoad() ? "every step has load 0; give one a load in the table first" : "";
    const problem = typeof value === "number" ? unscalable : "load must be a number";
    mark("load", problem);
    if (problem) return;
  }
  setParameter(name, value);
}

function typed(name, input) {
  if (input.type === "checkbox") return input.checked;
  if (input.type !== "text" || parameters[name].text) return input.value;
  if (parameters[name].whole && /^\d{1,3}([,.]\d{3})+$/.test(input.value.trim())) return Number(input.value.replace(/\D/g, ""));
  return input.value.trim().toLowerCase() === "none" ? null : parseNumber(input.value);
}

on("slide", ({ name }, { target }) => change(name, tracks[name].value(target.valueAsNumber)));
on("type", ({ name }, { target }) => change(name, typed(name, target)));
on("reset", ({ name }) => {
  delete shown[name];
  change(name, name === "load" ? writtenLoad() : parameters[name].default);
});
on("preset", (_, { target }) => load(presets[target.value].scenario));
listen("change", () => mark("load", ""));
