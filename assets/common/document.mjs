// The document: everything that the user has made or chosen, as one immutable value, and the pure
// functions that change it. Undo, reload and links all work by keeping parts of it.
import { withParameter, withPeakLoad } from "./scenario.mjs";

/** @import { SharedRun } from "./links.mjs" */
/** @import { Typed } from "./numbers.mjs" */
/** @import { Figure } from "./plots.mjs" */
/** @import { Scenario, Step, Value } from "./scenario.mjs" */
/** @import { Units } from "./units.mjs" */

/**
 * @typedef {object} Doc
 * @property {Scenario} scenario in model units, like every number here
 * @property {Step[]} written the protocol before the Load slider scaled it, perhaps to zero
 * @property {number} origin counts the times that the whole scenario was replaced
 * @property {Pin[]} pins
 * @property {View} view
 * @property {string | null} lesson the one that Explore is showing
 * @property {Pick<Doc, "scenario" | "written" | "view"> | null} beforeLesson what ending that lesson brings back
 * @property {Record<string, number>} predictions by lesson
 * @property {Record<string, number>} tried where each lesson's slider has been put
 * @property {Studies} studies
 * @property {Record<string, string>} files the lab files in base64, by their test's id
 * @property {Data} data
 * @property {Fit | null} fit
 * @property {Record<string, object | null>} overlays measured strains, by the name of the scenarios they belong to
 */

/** @typedef {{key: string, name: string, scenario: Scenario, beforeLesson?: boolean}} Pin */
/** @typedef {{time: [number, number] | null, values: [number, number] | null}} Zoom */

/**
 * @typedef {object} View `ViewChoices` in components/common/choices.py
 * @property {string} lattice
 * @property {string} detail
 * @property {number | null} cursor
 * @property {number | null} fiber
 * @property {Zoom | null} strain_zoom
 * @property {Zoom | null} detail_zoom
 * @property {boolean} without_swelling
 * @property {Record<string, boolean>} curves
 */

/** @typedef {{name: string, text: string}} TextFile */
/** @typedef {Record<string, Typed | Typed[]>} StudyForm */

/**
 * @typedef {object} StudyResult
 * @property {Scenario} scenario that it was asked of
 * @property {Partial<Scenario>} own what the study changed in that for all its runs
 * @property {Record<string, Value[]>} varied by parameter, one value a run
 * @property {Figure[]} figures
 * @property {string} summary
 * @property {string[]} [doubts]
 * @property {TextFile} [file] once it has finished
 * @property {boolean} [cancelled]
 */

/** @typedef {{chosen: string, forms: Record<string, StudyForm>, results: Record<string, StudyResult>}} Studies */

/**
 * @typedef {object} Test a lab file, and what the user has settled about it; the rest is guessed
 * @property {string} id
 * @property {string} name
 * @property {Record<string, Typed | string[]>} choices how to read it
 * @property {Record<string, Value>} driving how to make it a protocol
 * @property {{use: string, since?: Typed, failed?: boolean}} part that it plays in the fit
 */

/**
 * @typedef {object} Data
 * @property {Test[]} tests
 * @property {string | null} chosen the id of the test on show
 * @property {number} added how many there have been, which gives the next its id
 * @property {Record<string, Value>} settings of the fit, and whether to `keep` Explore's lab units
 */

/** @typedef {{name: string, summary: string, figure: Figure, scenario: Scenario, measured: object}} FittedTest */

/**
 * @typedef {object} Fit from components/data/fitting.py
 * @property {FittedTest[]} tests
 * @property {number} first the place of the first that was fitted
 * @property {string} summary
 * @property {string[]} warnings
 * @property {string[][]} rows of the table of parameters
 * @property {TextFile} file
 * @property {string} basis the tests and the settings that it was made with
 */

export const PIN_KEYS = ["A", "B", "C", "D"];
export const BASELINE = "Baseline"; // the key of the pin that the headline numbers are compared with
const WHOLE_RUN = { cursor: null, fiber: null, strain_zoom: null, detail_zoom: null };
const FIRST_VIEW = { lattice: "stress", detail: "avalanches", without_swelling: false, curves: {} };

/**
 * @param {Scenario} scenario
 * @param {string} study
 * @returns {Doc}
 */
export function newDocument(scenario, study) {
  return {
    scenario,
    written: scenario.protocol,
    origin: 0,
    pins: [],
    view: { ...FIRST_VIEW, ...WHOLE_RUN },
    lesson: null,
    beforeLesson: null,
    predictions: {},
    tried: {},
    studies: { chosen: study, forms: {}, results: {} },
    files: {},
    data: { tests: [], chosen: null, added: 0, settings: {} },
    fit: null,
    overlays: {},
  };
}

/**
 * @param {Doc} doc
 * @param {Scenario} scenario
 * @returns {Doc}
 */
export function loadScenario(doc, scenario) {
  return setView({ ...doc, scenario, written: scenario.protocol, origin: doc.origin + 1, lesson: null }, WHOLE_RUN);
}

/**
 * Takes on what a link or saved work holds. A lesson that does not exist is left out.
 * @param {Doc} doc
 * @param {SharedRun} run
 * @param {Record<string, {control: {low: number, high: number}}>} lessons
 * @returns {Doc}
 */
export function loadRun(doc, { scenario, pins = doc.pins, view = {}, lesson, lesson_slider }, lessons) {
  const loaded = loadScenario(doc, scenario);
  const shown = { ...loaded, pins, beforeLesson: null, view: { ...loaded.view, ...view } };
  if (!lesson || !Object.hasOwn(lessons, lesson)) return shown;
  if (typeof lesson_slider !== "number") return { ...shown, lesson };
  const { low, high } = lessons[lesson].control;
  return { ...shown, lesson, tried: { ...doc.tried, [lesson]: Math.min(Math.max(lesson_slider, low), high) } };
}

/**
 * @param {Doc} doc
 * @param {Partial<Scenario>} parts
 * @returns {Doc}
 */
export const editScenario = (doc, parts) => ({ ...doc, scenario: { ...doc.scenario, ...parts }, written: parts.protocol ?? doc.written });

/**
 * @param {Doc} doc
 * @param {string} name
 * @param {Value} value
 * @returns {Doc}
 */
export function setParameter(doc, name, value) {
  const scenario = withParameter(doc.scenario, name, value);
  if (scenario === doc.scenario) return doc;
  return { ...doc, scenario: name === "load" ? { ...scenario, protocol: withPeakLoad(doc.written, Number(value)) } : scenario };
}

/**
 * Switches lab units on or off, for the pins that shared the old ones too.
 * @param {Doc} doc
 * @param {Units | null} units
 * @returns {Doc}
 */
export function setUnits(doc, units) {
  const shared = (/** @type {Pin} */ pin) => JSON.stringify(pin.scenario.units) === JSON.stringify(doc.scenario.units);
  const pins = doc.pins.map((pin) => (shared(pin) ? { ...pin, scenario: { ...pin.scenario, units } } : pin));
  return setView({ ...editScenario(doc, { units }), pins }, { strain_zoom: null, detail_zoom: null });
}

/**
 * @param {Doc} doc
 * @param {Partial<View>} changes
 * @returns {Doc}
 */
export function setView(doc, changes) {
  const otherDetail = changes.detail && changes.detail !== doc.view.detail;
  return { ...doc, view: { ...doc.view, ...(otherDetail && { detail_zoom: null }), ...changes } };
}

/**
 * @param {Doc} doc
 * @param {Scenario} scenario
 * @returns {Doc} unchanged if there is no room
 */
export function addPin(doc, scenario) {
  const key = PIN_KEYS.find((letter) => !doc.pins.some((pin) => pin.key === letter));
  return key ? { ...doc, pins: [...doc.pins, { key, name: scenario.name, scenario }] } : doc;
}

/**
 * @param {Doc} doc
 * @param {string} key
 * @returns {Doc}
 */
export const removePin = (doc, key) => ({ ...doc, pins: doc.pins.filter((pin) => pin.key !== key) });

/**
 * @param {Doc} doc
 * @param {Scenario} scenario
 * @returns {Doc}
 */
export const setBaseline = (doc, scenario) => ({ ...doc, pins: [{ key: BASELINE, name: "", scenario }, ...removePin(doc, BASELINE).pins] });

/**
 * @param {Doc} doc
 * @param {string} key
 * @param {string} name
 * @returns {Doc}
 */
export const namePin = (doc, key, name) => ({ ...doc, pins: doc.pins.map((pin) => (pin.key === key ? { ...pin, name } : pin)) });

/**
 * Earlier pins would hide a lesson's own curves, so they wait until it ends.
 * @param {Doc} doc
 * @param {Pin} pin
 */
export const isSetAside = (doc, pin) => Boolean(doc.lesson && pin.beforeLesson);

/**
 * @param {Doc} doc
 * @param {string} lesson
 * @param {{scenario: Scenario, view: Partial<View>}} about
 * @returns {Doc}
 */
export function startLesson(doc, lesson, { scenario, view }) {
  const pins = doc.pins.map((pin) => ({ ...pin, beforeLesson: true }));
  const beforeLesson = (doc.lesson && doc.beforeLesson) || { scenario: doc.scenario, written: doc.written, view: doc.view };
  return setView({ ...loadScenario(doc, scenario), lesson, pins, beforeLesson }, { ...FIRST_VIEW, ...view });
}

/**
 * Brings the user's own scenario back. A lesson that came by a link has put none aside, and leaves its own.
 * @param {Doc} doc
 * @returns {Doc}
 */
export const endLesson = (doc) => (doc.beforeLesson ? { ...loadScenario(doc, doc.beforeLesson.scenario), ...doc.beforeLesson } : { ...doc, lesson: null });

/**
 * @param {Doc} doc
 * @param {Partial<Studies>} changes
 * @returns {Doc}
 */
export const editStudies = (doc, changes) => ({ ...doc, studies: { ...doc.studies, ...changes } });

/**
 * @param {Doc} doc
 * @param {Partial<Data>} changes
 * @returns {Doc}
 */
export const editData = (doc, changes) => ({ ...doc, data: { ...doc.data, ...changes } });

/**
 * @param {Doc} doc
 * @param {Data["settings"]} changes
 */
export const editSettings = (doc, changes) => editData(doc, { settings: { ...doc.data.settings, ...changes } });

/**
 * @param {Doc} doc
 * @param {string} name
 * @param {string} content in base64
 * @returns {Doc} a file that is already there is only shown, or it would count twice in a fit
 */
export function addTest(doc, name, content) {
  const { tests, added } = doc.data;
  const same = tests.find((test) => test.name === name && doc.files[test.id] === content);
  if (same) return editData(doc, { chosen: same.id });
  const test = { id: String(added), name: name.slice(0, 200), choices: {}, driving: {}, part: { use: "fit" } };
  return editData({ ...doc, files: { ...doc.files, [test.id]: content } }, { tests: [...tests, test], chosen: test.id, added: added + 1 });
}

/**
 * Another series or sheet of a file is a test of its own.
 * @param {Doc} doc
 * @param {Test} test
 * @returns {Doc}
 */
export function repeatTest(doc, test) {
  const copies = doc.data.tests.filter(({ id }) => doc.files[id] === doc.files[test.id]).length;
  return addTest(doc, `${test.name} (${copies + 1})`, doc.files[test.id]);
}

/**
 * @param {Doc} doc
 * @param {string} id
 * @returns {Doc}
 */
export function removeTest(doc, id) {
  const tests = doc.data.tests.filter((test) => test.id !== id);
  const files = Object.fromEntries(tests.map((test) => [test.id, doc.files[test.id]]));
  return editData({ ...doc, files }, { tests, chosen: doc.data.chosen === id ? (tests.at(-1)?.id ?? null) : doc.data.chosen });
}

/**
 * @param {Doc} doc
 * @param {string} id
 * @param {Partial<Test>} changes
 */
export const editTest = (doc, id, changes) => editData(doc, { tests: doc.data.tests.map((test) => (test.id === id ? { ...test, ...changes } : test)) });
