// Asks the server to read the chosen test. The file stays in the browser, and is sent anew with each change.
import { labFileOf } from "../common/fit-basis.mjs";
import { page } from "../common/pages.mjs";
import { peakLoad } from "../common/scenario.mjs";
import { openChannel } from "../common/server.mjs";
import { DEFAULT, accepted, doc } from "../common/store.mjs";
import { Cell, areSame, watch } from "../common/watching.mjs";

/** @import { Envelope, Listeners } from "../common/channel.mjs" */
/** @import { Test } from "../common/document.mjs" */
/** @import { Figure } from "../common/plots.mjs" */
/** @import { Scenario, Step, Value } from "../common/scenario.mjs" */
/** @import { Units } from "../common/units.mjs" */

/**
 * @typedef {object} Reading `Reading` in the library
 * @property {string[]} columns
 * @property {string[]} sheets
 * @property {string[]} [series]
 * @property {[number, string[]][]} head the file's first lines, each with its number
 * @property {number[]} places of the columns in a line
 * @property {Record<string, number>} layout the lines of names and units, and the first and last of data
 * @property {Record<string, string>} suggestions
 * @property {number} start of the kept stretch, after the file's first row
 * @property {Record<string, any>} choices
 * @property {string[]} notes
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Driven the file as a protocol with lab units
 * @property {{protocol: Step[], units: Units}} [parts]
 * @property {Record<string, Value>} [material] what the file changes in it
 * @property {object | null} [measured] its strain
 * @property {string[]} [notes]
 * @property {string[]} [warnings]
 */

/** @typedef {Envelope & {reading?: Reading, figure?: Figure, size?: string, time_unit?: string | null, helping?: string[], driving?: Envelope & Driven}} Reply */

/** The latest reply, and the test as it was when it was asked for. */
export const read = new Cell(/** @type {{test: Test, reply: Reply} | null} */ (null));

export const chosenTest = () => doc().data.tests.find(({ id }) => id === doc().data.chosen);

/** Explore's scenario, unless that is half typed. */
export const baseScenario = () => accepted.value ?? doc().scenario;

/** A fitted material means nothing without its own lab units, so those are kept unless the user says otherwise. */
export const keepsUnits = () => Boolean(doc().data.settings.keep ?? baseScenario().calibration);
export const keptUnits = () => (keepsUnits() ? baseScenario().units : null);

/** @type {{request: object, test: Test, sources: unknown[]} | null} */
let latest = null;

/** @type {Listeners<object, Reply>} */
const listeners = {
  reply(reply, request) {
    if (request === latest?.request) read.value = { test: latest.test, reply };
  },
  cancelled() {
    if (latest) read.value = { test: latest.test, reply: { error: "it was cancelled" } };
  },
};
const channel = openChannel("read", listeners);

function ask() {
  const [test, { material, protocol }] = [chosenTest(), baseScenario()];
  if (!test) return (read.value = latest = null);
  const sources = [test.id, test.choices, test.driving, keptUnits(), peakLoad(protocol), material.diffusion_time];
  if (page.value !== "data" || areSame(sources, latest?.sources)) return;
  // Of the protocol, only its peak load matters here.
  const scenario = { ...DEFAULT, material, units: keptUnits(), protocol: [{ duration: 1, load: peakLoad(protocol) }] };
  latest = { request: { ...labFileOf(test, doc().files), scenario }, test, sources };
  channel.send(latest.request);
}
watch(() => [page.value, doc().data, accepted.value], ask);

/** @returns {Scenario | null} Explore's material with the chosen test's history, as it was measured */
export function drivenScenario() {
  const [base, { parts, material } = {}] = [baseScenario(), read.value?.reply.driving];
  if (!read.value || !parts) return null;
  // What a material was tested for is in its own units.
  const calibration = keepsUnits() ? base.calibration : null;
  return { ...base, ...parts, material: { ...base.material, ...material }, name: read.value.test.name, calibration, what_if: undefined };
}

/**
 * A click often comes right after the change that it is meant to follow.
 * @param {() => void} action
 */
export function onceRead(action) {
  if (channel.busy) setTimeout(() => onceRead(action), 100);
  else action();
}
