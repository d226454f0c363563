// Asks the server for whatever the document needs drawn, and holds its answers for the views.
import { config } from "../common/config.mjs";
import { debounced, on } from "../common/dom.mjs";
import { openChannel } from "../common/server.mjs";
import { accepted, doc, measuredFor } from "../common/store.mjs";
import { Cell, areSame, watch } from "../common/watching.mjs";

/** @import { Envelope, Listeners } from "../common/channel.mjs" */
/** @import { View } from "../common/document.mjs" */
/** @import { Typed } from "../common/numbers.mjs" */
/** @import { Figure, Trace } from "../common/plots.mjs" */
/** @import { Scenario } from "../common/scenario.mjs" */
/** @import { Outcome } from "./comparing.mjs" */

/** @typedef {"strain" | "lattice" | "detail"} PlotName */
/** @typedef {{outcome: Outcome, curve: Trace}} Compared a run that is drawn behind the live one */
/** @typedef {{fields: Record<string, Typed>, exactly: boolean}} Cycles */
/** @typedef {{scenario: Scenario, view: View, measured: object | null, twin: {name: string} | null, resting: boolean}} Wanted */

/**
 * @typedef {object} Reply from components/explore/drawing.py
 * @property {Partial<Record<PlotName, Figure>>} figures
 * @property {Outcome} outcome
 * @property {Partial<Outcome>} [so_far] up to the cursor, unless that is at the end
 * @property {Cycles} [cycles]
 * @property {string | null} [misfit]
 * @property {string[]} [doubts]
 * @property {Compared | null} [twin]
 * @property {number} [fiber]
 */

/** @typedef {{figure: Figure, asked: Wanted, reply: Reply}} Drawn */

const PLOTS = /** @type {PlotName[]} */ (["strain", "lattice", "detail"]);
const MOST_CURVES_IN_A_ROW = 4; // while a slider is dragged, the other plots get every fifth turn
const REST = 150; // milliseconds without a new run, after which its twins are worth running

/** Each plot's latest figure, with the request and the reply that brought it. */
export const drawn = new Cell(/** @type {Partial<Record<PlotName, Drawn>>} */ ({}));

/** The new scenario that a background job is at work on, and its strain so far. */
export const running = new Cell(/** @type {{figure?: Figure} | null} */ (null));

/** Why the scenario being edited is not the one on show. Without a `refusal`, it was cancelled. */
export const trouble = new Cell(/** @type {{scenario: Scenario, refusal?: Envelope} | null} */ (null));

/** The builder's description of the accepted scenario's protocol. */
export const cycles = new Cell(/** @type {Cycles | null} */ (null));

/** The runs of pinned scenarios, and of any that might be pinned next. @type {WeakMap<Scenario, Compared>} */
export const comparedRuns = new WeakMap();

/** The last good run. */
export const live = () => drawn.value.strain;

/** The live run's scenario, once it has stayed for a moment. */
export const rested = new Cell(/** @type {Scenario | null} */ (null));
const restSoon = debounced(REST, () => (rested.value = live()?.asked.scenario ?? null));
watch(() => [live()?.asked.scenario], restSoon);

/** @returns {Wanted | null} of the scenario being edited, or while that is in trouble, of the last good one */
function wanted() {
  const { scenario: edited, view, lesson } = doc();
  const scenario = trouble.value?.scenario === edited ? live()?.asked.scenario : edited;
  if (!scenario) return null;
  const measured = measuredFor(scenario);
  const without_swelling = Boolean(view.without_swelling && scenario.units && !lesson);
  return { scenario, view: { ...view, without_swelling }, measured, twin: lesson ? config.lessons[lesson].twin : null, resting: rested.value === scenario };
}

/**
 * What a plot's figure depends on.
 * @param {PlotName} plot
 * @param {Wanted} wanted
 */
function sources(plot, { scenario, view, measured, twin, resting }) {
  // A thinned series is fetched again for the stretch of time that is zoomed in on.
  const zoom = plot !== "lattice" && drawn.value[plot]?.figure.layout.meta?.thinned && view[`${plot}_zoom`];
  if (plot === "strain") return [scenario, zoom, measured, twin, view.without_swelling, view.without_swelling && resting];
  if (plot === "lattice") return [scenario, view.lattice, view.cursor];
  return [scenario, zoom, view.detail, config.details[view.detail].followsCursor && view.cursor, view.detail === "fiber" && view.fiber];
}

let curvesInARow = 0;

function nextRequest() {
  const now = wanted();
  const plots = PLOTS.filter((plot) => {
    const asked = drawn.value[plot]?.asked;
    return now && !(asked && areSame(sources(plot, now), sources(plot, asked)));
  });
  return now && plots.length ? { ...now, plots, curve_first: curvesInARow < MOST_CURVES_IN_A_ROW } : null;
}

/**
 * @param {Partial<Reply>} reply
 * @param {Wanted} asked
 */
function accept(reply, { scenario }) {
  if (scenario !== doc().scenario) return;
  trouble.value = null;
  accepted.value = scenario;
  if (reply.cycles) cycles.value = reply.cycles;
}

/** @type {Listeners<Wanted, Reply>} */
const listeners = {
  reply(reply, asked) {
    if (reply.error) {
      if (asked.scenario === doc().scenario) trouble.value = { scenario: asked.scenario, refusal: reply };
    } else {
      const { strain, lattice } = reply.figures;
      curvesInARow = strain && !lattice ? curvesInARow + 1 : 0;
      if (strain && !asked.view.strain_zoom && !asked.view.without_swelling) comparedRuns.set(asked.scenario, { outcome: reply.outcome, curve: strain.data[0] });
      const fresh = Object.entries(reply.figures).map(([plot, figure]) => [plot, { figure, asked, reply }]);
      drawn.value = { ...drawn.value, ...Object.fromEntries(fresh) };
      accept(reply, asked);
    }
    running.value = null;
  },
  deferred(known, asked) {
    accept(known, asked);
    running.value = asked.scenario === live()?.asked.scenario ? null : {};
  },
  progress({ figures }) {
    if (running.value && figures) running.value = { figure: figures.strain };
  },
  cancelled() {
    trouble.value = { scenario: doc().scenario };
    running.value = null;
  },
};
export const drawing = openChannel("draw", listeners);

function ask() {
  const run = live();
  // Back at the scenario on show, as after an undo, there is nothing to ask but it is accepted again.
  if (run && trouble.value?.scenario !== doc().scenario) accept(run.reply, run.asked);
  // A new view of a run that is still under way waits for it, and does not start it again.
  if (drawing.job && drawing.job.scenario === wanted()?.scenario) return;
  drawing.send(nextRequest);
  if (running.value) running.value = null;
}

watch(() => [doc().scenario, doc().view, doc().overlays, doc().lesson, drawn.value, doc().view.without_swelling && rested.value], ask);
on("run-again", () => {
  trouble.value = null;
  ask();
});

// Pins from a link, a reload or other units have yet to be run.

/** Why a pinned scenario cannot be run here. @type {WeakMap<Scenario, string>} */
export const refusedPins = new WeakMap();
export const pinsAnswered = new Cell(0);

const unanswered = () => doc().pins.find(({ scenario }) => !comparedRuns.has(scenario) && !refusedPins.has(scenario))?.scenario;

/** @type {Listeners<{scenario: Scenario}, Compared>} */
const onPinned = {
  reply(reply, { scenario }) {
    if (reply.error) refusedPins.set(scenario, reply.error);
    else comparedRuns.set(scenario, reply);
    pinsAnswered.value++;
  },
  cancelled() {
    const scenario = unanswered();
    if (scenario) refusedPins.set(scenario, "its run was cancelled");
    pinsAnswered.value++;
  },
};
const pinning = openChannel("pin", onPinned);

watch(
  () => [unanswered()],
  () =>
    pinning.send(() => {
      const scenario = unanswered();
      return scenario ? { scenario } : null;
    }),
);
