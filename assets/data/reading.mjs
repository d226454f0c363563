// Asks the server to read the chosen test. The file stays in the browser, and is sent anew with each change.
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
 * @property {[number, string[]][]} preview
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

/** @typedef {Envelope & {reading?: Reading, figure?: Figure, size?: string, driving?: Envelope & Driven}} Reply */

/** The latest reply, and the test as it was when it was asked for. */
export const read = new Cell(/** @type {{test: Test, reply: Reply} | null} */ (null));

export const chosenTest = () => doc().data.tests.find(({ id }) => id === doc().data.chosen);

/** Explore's scenario, unless that is half typed. */
export const baseScenario = () => accepted.value ?? doc().scenario;

/** @type {Test | undefined} */
let askedTest;
/** @type {unknown[] | undefined} */
let askedFrom;

/** @type {Listeners<object, Reply>} */
const listeners = {
  reply(reply, request) {
    if (askedTest && request === latest) read.value = { test: askedTest, reply };
  },
  cancelled() {
    if (askedTest) read.value = { test: askedTest, reply: { error: "it was cancelled" } };
  },
};
const channel = openChannel("read", listeners);
let latest = {};

/** @param {Test} test */
export function choicesOf(test) {
  const { time_column, clock_column, ...choices } = test.choices;
  const time = [time_column, clock_column].filter((name) => name && name !== "none");
  return time.length ? { ...choices, time_column: time } : choices;
}

function ask() {
  const [test, { material, protocol, units }] = [chosenTest(), baseScenario()];
  const kept = doc().data.settings.keep ? units : null;
  const sources = [test, kept, peakLoad(protocol)];
  if (page.value !== "data" || !test || areSame(sources, askedFrom)) return;
  [askedTest, askedFrom] = [test, sources];
  // Of the protocol, only its peak load matters here.
  const scenario = { ...DEFAULT, material, units: kept, protocol: [{ duration: 1, load: peakLoad(protocol) }] };
  latest = { file: doc().files[test.id] ?? "", choices: choicesOf(test), driving: { ...test.driving, load_unit: test.choices.load_unit }, scenario };
  channel.send(latest);
}
watch(() => [page.value, doc().data, accepted.value], ask);

/** @returns {Scenario | null} Explore's material with the chosen test's history */
export function drivenScenario() {
  const { parts, material } = read.value?.reply.driving ?? {};
  const base = baseScenario();
  return read.value && parts ? { ...base, ...parts, material: { ...base.material, ...material }, name: read.value.test.name.slice(0, 200) } : null;
}

/**
 * A click often comes right after the change that it is meant to follow.
 * @param {() => void} action
 */
export function onceRead(action) {
  if (channel.busy) setTimeout(() => onceRead(action), 100);
  else action();
}
