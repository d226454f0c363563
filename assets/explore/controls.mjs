// The sidebar: a view of each parameter, and the handlers that change it.
import { numberIn, unitRatio, whyNoNumber } from "../common/amounts.mjs";
import { config } from "../common/config.mjs";
import { loadScenario, setParameter } from "../common/document.mjs";
import { $, all, control, fill, on, showProblem, showUnit, write } from "../common/dom.mjs";
import { notify } from "../common/notices.mjs";
import { parseCount, round, spell, splitAmount } from "../common/numbers.mjs";
import { peakLoad, valueOf } from "../common/scenario.mjs";
import { wording } from "../common/server.mjs";
import { change, doc, endGesture, inLab, labUnits, materialOf, materials, presetOf } from "../common/store.mjs";
import { fromText, labMeaning, thicknessOf, toText } from "../common/units.mjs";
import { watch } from "../common/watching.mjs";
import { live, trouble } from "./runs.mjs";
import { mirrored, trackOf } from "./track.mjs";

/** @import { Value } from "../common/scenario.mjs" */
/** @import { Track } from "./track.mjs" */

const { parameters, presets } = config;

/** @type {Record<string, Track>} */
const tracks = {};
let sliding = ""; // a track keeps its ends under the user's hand

/**
 * What a reset goes back to. A fitted material has its own, and its lab units and open faces are part of it.
 * @param {string} name
 */
function restingValue(name) {
  const { scenario, written } = doc();
  if (name === "load") return peakLoad(written);
  if (scenario.calibration && (parameters[name].part === "units" || name === "open_faces")) return valueOf(scenario, name) ?? null;
  const source = scenario.calibration && parameters[name].part === "bundle" && materials()[materialOf(scenario)];
  if (source) return source.bundle[name];
  return scenario.calibration?.good_fits[0][name] ?? parameters[name].default ?? null;
}

/**
 * @param {string} name
 * @param {number[]} range
 * @param {Value} value
 */
function showSlider(name, range, value) {
  const [slider, { toLab, unit }] = [control(`${name}-slider`), inLab(parameters[name].quantity)];
  slider.ariaValueText = `${control(name).value} ${unit}`.trim();
  if (sliding === name) return;
  const held = toLab(typeof value === "number" ? value : range[0]);
  const pushes = name === "load" && (held || peakLoad(doc().written)) < 0;
  const track = trackOf(parameters[name], range.map(toLab), pushes ? -held : held);
  const { min, max, position } = (tracks[name] = pushes ? mirrored(track) : track);
  Object.assign(slider, { min, max });
  fill(slider.id, position(held));
}

/** @param {string} name */
function show(name) {
  const [{ quantity, slider }, value] = [parameters[name], valueOf(doc().scenario, name)];
  $(`${name}-control`).classList.toggle("changed", value !== undefined && value !== restingValue(name));
  if (value === undefined) return;
  const convert = inLab(quantity);
  fill(name, typeof value === "boolean" ? value : toText(value ?? "none", convert));
  showUnit(name, convert.unit);
  $(`${name}-control`).classList.toggle("has-unit", Boolean(convert.unit));
  if (slider) showSlider(name, slider, value);
}

for (const name in parameters) {
  $(name).setAttribute("aria-describedby", `${name}-help ${name}-problem`);
  watch(
    () => [valueOf(doc().scenario, name), restingValue(name), parameters[name].quantity && labUnits(), parameters[name].quantity === "length" && thicknessOf(doc().scenario)],
    () => show(name),
  );
}

watch(
  () => [doc().scenario],
  () => {
    const { scenario } = doc();
    const preset = presetOf(scenario);
    fill("preset", preset ?? "custom");
    const about = scenario.name || (preset ? presets[preset].about : !scenario.calibration && "Changed by hand. Pick a preset to start afresh.");
    write("preset-help", [about, scenario.calibration?.credit].filter(Boolean).join(" · "));
    showProblem("load", "");
    $("thickness_factor-control").classList.toggle("idle", !scenario.material.diffusion_time && valueOf(scenario, "thickness_factor") === 1);
  },
);

// With a real material the question comes first, and the model's parameters fold away.
watch(
  () => [Boolean(doc().scenario.calibration)],
  () => {
    const isReal = Boolean(doc().scenario.calibration);
    $("explore-page").classList.toggle("real", isReal);
    $("values-fitted").hidden = !isReal;
    all(".sidebar .fold").forEach((fold, place) => fold.toggleAttribute("open", !isReal && !place));
  },
);

/**
 * The lab scale of a strain or a compliance, whose field is in model units. It comes with each run.
 * @param {string} name
 */
function labScaleOf(name) {
  const { quantity } = parameters[name];
  const run = live();
  return (quantity === "strain" || quantity === "compliance") && labUnits() && run?.asked.scenario.units ? run.reply.outcome.scales[quantity] : null;
}

function durationInWords() {
  const [{ scenario }, { toLab, unit }, run] = [doc(), inLab("time"), live()];
  const written = scenario.protocol.reduce((sum, step) => sum + Number(step.duration), 0);
  const duration = written * Number(valueOf(scenario, "duration_factor"));
  if (!(duration > 0)) return "";
  // The time axis takes a longer unit for a long run, such as years, and so does this.
  const axisUnit = run?.reply.outcome.scales.time.unit ?? "";
  const ratio = unitRatio(unit, axisUnit);
  return `${ratio ? spell(toLab(duration) * ratio, axisUnit, 4) : spell(toLab(duration), unit, 4)} in all`;
}

watch(
  () => [doc().scenario, live()],
  () => {
    write("duration_factor-lab", durationInWords());
    for (const [name, value] of Object.entries(doc().scenario.material)) {
      const scale = labScaleOf(name);
      write(`${name}-lab`, scale ? labMeaning(name, value, scale) : "");
    }
  },
);

watch(
  () => [trouble.value],
  () => {
    const words = wording();
    for (const [name, { title }] of Object.entries(parameters)) {
      const reason = words.reasonFor(trouble.value?.refusal, name);
      showProblem(name, reason && `${title} ${reason}`);
      if (reason) $(name).closest("details")?.toggleAttribute("open", true);
    }
  },
);

// A control that plays no part is greyed out, unless it holds a refused value that must be put right.
watch(
  () => [doc().scenario.material, trouble.value],
  () => {
    for (const [name, { idle, meaning }] of Object.entries(parameters)) {
      if (!idle) continue;
      const playsNoPart = Object.entries(idle.when).every(([other, value]) => doc().scenario.material[other] === value);
      const isRefused = Boolean(wording().reasonFor(trouble.value?.refusal, name));
      $(`${name}-control`).classList.toggle("greyed", playsNoPart);
      write(`${name}-meaning`, playsNoPart ? idle.note : meaning);
      for (const field of $(`${name}-control`).querySelectorAll("input, select")) field.toggleAttribute("disabled", playsNoPart && !isRefused);
    }
  },
);

/**
 * @param {string} name
 * @param {Value} value
 * @param {string} [gesture]
 */
function set(name, value, gesture) {
  if (name === "load") {
    // Load is no field of the scenario, so the server cannot be the judge of it.
    const unscalable = value && !peakLoad(doc().written) ? "every step has load 0; give one a load in the table first" : "";
    const problem = typeof value === "number" ? unscalable : `load ${whyNoNumber(inLab("load").unit, value)}`;
    showProblem("load", problem);
    if (problem) return;
  }
  change(setParameter(doc(), name, value), gesture);
}

/**
 * @param {string} name
 * @param {HTMLInputElement} input
 * @returns {Value}
 */
function typed(name, input) {
  const { choices, text, whole, quantity } = parameters[name];
  if (input.type === "checkbox") return input.checked;
  if (choices?.length || text) return choices?.find((choice) => String(choice) === input.value) ?? input.value;
  if (input.value.trim().toLowerCase() === "none") return null;
  const scale = splitAmount(input.value) && labScaleOf(name);
  if (scale) {
    const inLabUnit = numberIn(scale.unit, input.value);
    return typeof inLabUnit === "number" ? round(inLabUnit * scale.size, 14) : inLabUnit;
  }
  return whole ? parseCount(input.value) : fromText(input.value, inLab(quantity));
}

on("slide", ({ name }, slider) => {
  sliding = name;
  set(name, inLab(parameters[name].quantity).fromLab(tracks[name].value(slider.valueAsNumber)), name);
  sliding = "";
});
on("let-go", endGesture);
on("to-diffusion", () => {
  $("diffusion_time").closest("details")?.toggleAttribute("open", true);
  $("diffusion_time-slider").focus();
});
on("type", ({ name }, input) => set(name, typed(name, input)));
on("reset", ({ name }) => {
  set(name, restingValue(name));
  show(name); // over whatever was typed and refused
});
on("preset", (_, menu) => {
  notify("");
  change(loadScenario(doc(), presets[menu.value].scenario));
});
