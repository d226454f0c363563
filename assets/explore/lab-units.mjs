// The switch for lab units, and the dialog that sets them.
import { config } from "../common/config.mjs";
import { setUnits } from "../common/document.mjs";
import { $, all, control, fill, on, showProblem } from "../common/dom.mjs";
import { parseNumber } from "../common/numbers.mjs";
import { change, doc } from "../common/store.mjs";
import { scalesFrom } from "../common/units.mjs";
import { watch } from "../common/watching.mjs";

/** @import { Units } from "../common/units.mjs" */

const dialog = /** @type {HTMLDialogElement} */ ($("lab-units"));
const ASKED = ["load", "modulus", "duration", "humidity_dry", "humidity_wet"];
const DEFAULTS = Object.entries(config.parameters).flatMap(([name, about]) => (about.part === "units" ? [[name, about.default]] : []));

function show() {
  const { units } = doc().scenario;
  fill("use-units", Boolean(units));
  $("unit-controls").hidden = !units;
  $("explore-page").classList.toggle("lab", Boolean(units));
}
watch(() => [Boolean(doc().scenario.units)], show);
dialog.addEventListener("close", show);

// Other lab units would turn a fitted material into one that was never tested. The unit of time is converted.
const areFixed = () => Boolean(doc().scenario.calibration && doc().scenario.units);
watch(
  () => [areFixed()],
  () => {
    for (const each of all("#use-units, #unit-controls :is(input, select, button):not(#time_unit)")) each.toggleAttribute("disabled", areFixed());
    $("units-fixed").hidden = !areFixed();
  },
);

on("use-units", (_, target) => (target.checked ? dialog.showModal() : change(setUnits(doc(), null))));

/**
 * @param {string} name
 * @param {Record<string, unknown>} values
 */
function problemWith(name, values) {
  const value = values[name];
  if (typeof value !== "number") return "type a number";
  if (!name.startsWith("humidity")) return value > 0 ? "" : "must be greater than 0";
  if (value < 0 || value > 100) return "must be from 0 to 100";
  return name === "humidity_wet" && value <= Number(values.humidity_dry) ? "must be above the dry humidity" : "";
}

on("set-units", (_data, _target, event) => {
  event.preventDefault(); // or Enter would go on to press the switch that gets the focus back
  const values = Object.fromEntries(ASKED.map((name) => [name, parseNumber(control(`lab-${name}`).value)]));
  for (const name of ASKED) showProblem(`lab-${name}`, problemWith(name, values));
  if (ASKED.some((name) => problemWith(name, values))) return;
  const { load, modulus, duration, ...humidities } = /** @type {Record<string, number>} */ (values);
  const scales = scalesFrom(doc().scenario, { load, modulus, duration });
  /** @type {Units} */
  const units = { ...Object.fromEntries(DEFAULTS), ...scales, ...humidities, time_unit: control("lab-time_unit").value };
  change(setUnits(doc(), units));
  dialog.close();
});
