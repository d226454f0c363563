// What takes more runs than one: the numbers that need twins, and the spread of good fits.
// They are asked for once the live curve rests, so that they never hold up a slider.
import { openChannel } from "../common/server.mjs";
import { doc } from "../common/store.mjs";
import { Cell, watch } from "../common/watching.mjs";
import { live, rested } from "./runs.mjs";

/** @import { Envelope, Listeners } from "../common/channel.mjs" */
/** @import { Trace } from "../common/plots.mjs" */
/** @import { Scenario } from "../common/scenario.mjs" */

/**
 * @typedef {object} Spread
 * @property {number} fits
 * @property {number} failures
 * @property {Partial<Record<string, number[]>>} ranges by tile: the lowest and the highest of the fits that have that number
 * @property {Trace[]} traces
 * @property {Trace[]} traces_without_swelling
 */

/**
 * @typedef {object} Answers from components/explore/spread.py, with strains in model units
 * @property {Partial<Record<string, number>>} numbers
 * @property {Partial<Record<string, number>>} conventional
 * @property {Partial<Record<string, string>>} absent the reason for each number that does not apply
 * @property {string[]} disagreement a doubt, if the two models differ much
 * @property {Trace} curve the load strain
 * @property {Spread | null} spread
 */

/** @typedef {{scenario: Scenario, all_fits: boolean}} Request */

/** The first replies, without the spread. @type {WeakMap<Scenario, Envelope & Partial<Answers>>} */
export const twinned = new WeakMap();
/** @type {WeakMap<Scenario, Envelope & Partial<Spread>>} */
const spreads = new WeakMap();
export const twinsAnswered = new Cell(0);

const liveScenario = () => live()?.asked.scenario;
export const hasSpread = () => (liveScenario()?.calibration?.good_fits.length ?? 0) > 1;

/** The answer for the live run. One for an earlier run is never shown. */
export function spread() {
  const scenario = liveScenario();
  return scenario && spreads.get(scenario);
}

/** @returns {Request | null} the live run's numbers come first, then those of the pins, and the spread last */
function request() {
  const scenario = liveScenario();
  if (!scenario || scenario !== rested.value) return null;
  const runs = scenario.units ? [scenario, ...doc().pins.map((pin) => pin.scenario)] : [];
  const waiting = runs.find((each) => each.units && !twinned.has(each));
  if (waiting) return { scenario: waiting, all_fits: false };
  return hasSpread() && !spread() ? { scenario, all_fits: true } : null;
}

/**
 * @param {Envelope & Partial<Answers>} reply
 * @param {Request} asked
 */
function keep(reply, { scenario, all_fits }) {
  if (all_fits) spreads.set(scenario, reply.spread ?? reply);
  else twinned.set(scenario, reply);
}

/** @type {Listeners<Request, Answers>} */
const listeners = {
  reply(reply, asked) {
    keep(reply, asked);
    twinsAnswered.value++;
  },
  cancelled() {
    for (let asked = request(); asked; asked = request()) keep({ error: "cancelled" }, asked);
    twinsAnswered.value++;
  },
};
const channel = openChannel("spread", listeners);

// A new request drops the job for the one before.
watch(
  () => [request()?.scenario, request()?.all_fits],
  () => channel.send(request),
);
