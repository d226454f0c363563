// Saved work: from the document to a file's content and back, as pure functions. docs/library.md has the format.
//
// The page writes the file by itself, so that work can be saved while the server is away. On the way back
// components/explore/work.py checks all but the bulky parts, which never leave the browser.
import { loadRun } from "./document.mjs";
import { basisOf } from "./fit-basis.mjs";
import { dated } from "./links.mjs";
import { round } from "./numbers.mjs";
import { unpacked } from "./series.mjs";

/** @import { Envelope } from "./channel.mjs" */
/** @import { Config } from "./config.mjs" */
/** @import { Data, Doc, Fit, FittedTest, Test, TextFile } from "./document.mjs" */
/** @import { SharedRun } from "./links.mjs" */
/** @import { Figure } from "./plots.mjs" */
/** @import { Scenario } from "./scenario.mjs" */

/** @typedef {Pick<Config, "links" | "fittable" | "lessons">} WorkConfig */
/** @typedef {{files: string[], residuals: TextFile | undefined}} Bulk the lab files in base64, and the fit's CSV file */

/**
 * @typedef {object} OpenedData
 * @property {Doc["overlays"]} overlays
 * @property {(Omit<Test, "id"> & {file: number})[]} tests
 * @property {Data["settings"]} fit_settings
 * @property {{summary: string, warnings: string[], parameters: string[][], tests: FittedTest[], main_test: number, outdated: boolean} | null} fit
 */

/** @typedef {SharedRun & OpenedData} OpenedWork from components/explore/work.py */

const FORMAT = 1; // `WORK_FORMAT` on the server
export const MOST_WORK_BYTES = 300_000_000; // a browser's longest text is not much longer
const PLOTTED_DIGITS = 7; // a figure's strains are single precision

/**
 * The model's curves by name, as they are plotted. The measured strain is saved beside them.
 * @param {Figure} figure
 */
function curvesOf({ data }) {
  const curves = data
    .filter(({ name }) => name !== "Measured")
    .map(({ name, x, y }) => [name, { time: Array.from(unpacked(x)), strain_percent: Array.from(unpacked(y), (strain) => round(strain, PLOTTED_DIGITS)) }]);
  return Object.fromEntries(curves);
}

/**
 * Findings that are not named here are saved as they are.
 * @param {Doc} doc
 * @param {WorkConfig} config
 */
export function savedFit({ fit, data }, { links, fittable }) {
  if (!fit) return null;
  const { rows, first, basis, tests, file, ...findings } = fit;
  return {
    ...findings,
    serial: undefined, // of the request that brought it
    parameters: rows,
    outdated: basis !== basisOf(data, fittable),
    main_test: first,
    tests: tests.map(({ figure, scenario, ...test }) => ({ ...test, scenario: { format: links.format, ...scenario }, curves: curvesOf(figure) })),
    residuals: file,
  };
}

/**
 * @param {Doc} doc
 * @param {Scenario} lastRun the latest scenario that is known to be valid
 * @param {WorkConfig} config
 * @returns {string | null} null if the file would be too large to open
 */
export function workText(doc, lastRun, config) {
  const { format } = config.links;
  const files = [...new Set(doc.data.tests.map(({ id }) => doc.files[id]))]; // several tests may read one file
  if (files.reduce((sum, content) => sum + content.length, 0) > MOST_WORK_BYTES) return null;
  const work = {
    ssfbm_work: FORMAT,
    ...dated({ ...doc, scenario: lastRun }, format),
    unchecked_scenario: doc.scenario === lastRun ? undefined : { format, ...doc.scenario },
    overlays: doc.overlays,
    tests: doc.data.tests.map(({ id, ...test }) => ({ ...test, file: files.indexOf(doc.files[id]) })),
    fit_settings: doc.data.settings,
    fit: savedFit(doc, config),
    files,
  };
  const text = `${JSON.stringify(work, null, 1)}\n`;
  return new Blob([text]).size > MOST_WORK_BYTES ? null : text;
}

/** @param {string} text of a JSON file, perhaps cut short */
export const isWork = (text) => /"ssfbm_work"\s*:/.test(text);

/** @param {unknown} content */
const isBase64 = (content) => typeof content === "string" && content.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(content.replace(/==?$/, ""));

/**
 * @param {OpenedWork} opened
 * @param {Bulk} bulk as it was in the file, and so of any shape
 * @returns {string | null} what is wrong with the parts that the server has not seen
 */
function damageIn({ tests, fit }, { files, residuals }) {
  const broken = tests.find(({ file }) => !Array.isArray(files) || !isBase64(files[file]));
  if (broken) return `its copy of “${broken.name}” is damaged or missing`;
  if (fit && !(typeof residuals?.name === "string" && typeof residuals.text === "string")) return "its fit has lost its residuals";
  return null;
}

/**
 * Pins go to the server one by one, since a few long protocols are more than one request may hold.
 * @param {string} text of a file of saved work
 * @param {(work: object) => Promise<Envelope & OpenedWork>} check asks the server
 * @returns {Promise<{refusal: Envelope} | {opened: OpenedWork, bulk: Bulk, leftOut?: Envelope}>} `leftOut` says why the last edit was dropped
 */
export async function readWork(text, check) {
  let work;
  try {
    work = JSON.parse(text);
  } catch (error) {
    return { refusal: { error: `it is damaged or cut short (${/** @type {Error} */ (error).message})` } };
  }
  const { files, fit, pins, unchecked_scenario, ...rest } = work;
  const barePins = Array.isArray(pins) ? pins.map((pin) => ({ ...pin, scenario: {} })) : pins;
  const opened = await check({ ...rest, pins: barePins, fit: fit && { ...fit, residuals: undefined } });
  if (opened.error) return { refusal: opened };
  const bulk = { files, residuals: fit?.residuals };
  const damage = damageIn(opened, bulk);
  if (damage) return { refusal: { error: damage } };

  const checkScenario = (/** @type {unknown} */ scenario) => check({ ssfbm_work: work.ssfbm_work, scenario });
  for (const [place, pin] of (opened.pins ?? []).entries()) {
    const checked = await checkScenario(pins[place].scenario);
    if (checked.error) return { refusal: checked };
    pin.scenario = checked.scenario;
  }
  if (!unchecked_scenario) return { opened, bulk };
  const edited = await checkScenario(unchecked_scenario);
  return edited.error ? { opened, bulk, leftOut: edited } : { opened: { ...opened, scenario: edited.scenario }, bulk };
}

/**
 * Studies and the lessons' predictions are no part of saved work, and stay.
 * @param {Doc} doc
 * @param {OpenedWork} opened
 * @param {Bulk} bulk
 * @param {WorkConfig} config
 * @returns {Doc}
 */
export function loadWork(doc, opened, bulk, config) {
  /** @type {Doc["files"]} */
  const files = {};
  // With ids of their own, they cannot be taken for the tests that they replace.
  const tests = opened.tests.map(({ file, ...test }, place) => {
    const id = String(doc.data.added + place);
    files[id] = bulk.files[file];
    return { id, ...test };
  });
  const data = { tests, chosen: tests[0]?.id ?? null, added: doc.data.added + tests.length, settings: opened.fit_settings };
  const loaded = { ...loadRun(doc, opened, config.lessons), overlays: opened.overlays, files, data };
  if (!opened.fit || !bulk.residuals) return { ...loaded, fit: null };
  const { parameters, main_test, outdated, ...findings } = opened.fit;
  /** @type {Fit} */
  const fit = { ...findings, rows: parameters, first: main_test, file: bulk.residuals, basis: outdated ? "" : basisOf(data, config.fittable) };
  return { ...loaded, fit };
}
