// The spread of good fits. It costs several runs, so it is asked for once the live curve rests.
import { debounced } from "../common/dom.mjs";
import { openChannel } from "../common/server.mjs";
import { Cell, watch } from "../common/watching.mjs";
import { live } from "./runs.mjs";

/** @import { Envelope, Listeners } from "../common/channel.mjs" */
/** @import { Trace } from "../common/plots.mjs" */
/** @import { Scenario } from "../common/scenario.mjs" */

/**
 * @typedef {object} Spread from components/explore/spread.py
 * @property {number} fits
 * @property {number} failures
 * @property {number[]} peak the lowest and the highest of the fits that survive, if any does
 * @property {number[]} frozen
 * @property {number[]} broken
 * @property {Trace[]} traces
 */

const answered = new Cell(/** @type {{scenario: Scenario, reply: Envelope & Partial<Spread>} | null} */ (null));

const liveScenario = () => live()?.asked.scenario;
export const hasSpread = () => (liveScenario()?.calibration?.good_fits.length ?? 0) > 1;

/** The answer for the live run. One for an earlier run is never shown. */
export const spread = () => (answered.value?.scenario === liveScenario() ? answered.value?.reply : undefined);

/** @type {Listeners<{scenario: Scenario}, Spread>} */
const listeners = {
  reply: (reply, { scenario }) => (answered.value = { scenario, reply }),
  cancelled() {
    const scenario = liveScenario();
    if (scenario) answered.value = { scenario, reply: { error: "cancelled" } };
  },
};
const channel = openChannel("spread", listeners);

function request() {
  const scenario = liveScenario();
  return scenario && hasSpread() && !spread() ? { scenario } : null;
}
const askSoon = debounced(150, () => channel.send(request));

watch(
  () => [liveScenario()],
  () => {
    channel.send(() => null); // drops a job for the run before
    askSoon();
  },
);
