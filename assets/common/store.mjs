// Holds the current document. Handlers `change` it, and views `watch` it.
import { config } from "./config.mjs";
import { newDocument } from "./document.mjs";
import { differences } from "./scenario.mjs";
import { newHistory, record } from "./undo.mjs";
import { areUsable, converter, thicknessOf } from "./units.mjs";
import { Cell } from "./watching.mjs";

/** @import { Doc } from "./document.mjs" */
/** @import { Scenario } from "./scenario.mjs" */
/** @import { Quantity } from "./units.mjs" */

export const DEFAULT = config.presets["five-cycles"].scenario;

export const history = new Cell(newHistory(newDocument(DEFAULT, Object.keys(config.studies)[0])));

/** The latest scenario that the server found valid. */
export const accepted = new Cell(/** @type {Scenario | null} */ (null));

export const doc = () => history.value.doc;

/**
 * @param {Doc} changed
 * @param {string} [gesture] makes one step to undo of all changes until `endGesture`
 */
export function change(changed, gesture) {
  history.value = record(history.value, changed, gesture);
}

export function endGesture() {
  history.value = { ...history.value, gesture: null };
}

/** While the lab units are half typed, the last good ones stand in. */
export function labUnits() {
  const { units } = doc().scenario;
  return !units || areUsable(units) ? units : (accepted.value?.units ?? null);
}

/** @param {Quantity} quantity */
export const inLab = (quantity) => converter(quantity, labUnits(), thicknessOf(doc().scenario));

/** @returns {Record<string, Scenario | undefined>} by the values of the menu of materials */
export const materials = () => ({
  paper: DEFAULT,
  ...Object.fromEntries(config.materials.map((name) => [name, config.presets[name].scenario])),
  fit: doc().fit?.tests[doc().fit?.first ?? 0].scenario,
});

/** @param {Scenario} scenario */
export function materialOf(scenario) {
  const origin = (/** @type {Scenario} */ { calibration, material }) => JSON.stringify(calibration?.good_fits[0] ?? material);
  return Object.entries(materials()).find(([, source]) => source && origin(source) === origin(scenario))?.[0] ?? "custom";
}

/** @param {Scenario} scenario */
export function presetOf(scenario) {
  return Object.keys(config.presets).find((name) => !differences(config.presets[name].scenario, scenario, config.parameters).length);
}

/**
 * The measured strain to draw over a run. A measurement says nothing of a rescaled test.
 * @param {Scenario} scenario
 */
export const measuredFor = ({ name, units, what_if }) => (units && !what_if && Object.hasOwn(doc().overlays, name) ? doc().overlays[name] : null);
