// The strain plot: the live run, in front of the pinned ones and a lesson's twin.
import { config } from "../common/config.mjs";
import { isSetAside, setView } from "../common/document.mjs";
import { $, all, fill, on } from "../common/dom.mjs";
import { spell } from "../common/numbers.mjs";
import { OTHER_PROTOCOL, differences, inBrief, peakLoad } from "../common/scenario.mjs";
import { rescaled, unpacked } from "../common/series.mjs";
import { change, doc, materialOf, presetOf } from "../common/store.mjs";
import { converter } from "../common/units.mjs";
import { watch } from "../common/watching.mjs";
import { sharedScales } from "./comparing.mjs";
import { comparedRuns, live, pinsAnswered, running } from "./runs.mjs";
import { spread, twinned, twinsAnswered } from "./spread.mjs";
import { TimelinePlot } from "./timeline.mjs";

/** @import { Pin } from "../common/document.mjs" */
/** @import { Trace } from "../common/plots.mjs" */
/** @import { Scales } from "./comparing.mjs" */
/** @import { Compared } from "./runs.mjs" */

/** @type {Record<string, [string, string]>} */
const STYLES = {
  A: ["var(--orange)", "solid"],
  B: ["var(--sky)", "dash"],
  C: ["var(--pink)", "dot"],
  D: ["var(--olive)", "dashdot"],
  Baseline: ["var(--green)", "solid"],
  twin: ["var(--bars)", "solid"],
};
const LONGEST_NAME = 44;

/** @param {number} time in model units */
export function moveCursor(time) {
  const end = live()?.reply.outcome.end ?? 0;
  change(setView(doc(), { cursor: time < end ? Math.max(time, 0) : null }));
}

export const strainPlot = new TimelinePlot("strain", {
  click: ({ points }) => moveCursor(points[0].x * (live()?.reply.outcome.scales.time.size ?? 1)),
});

/** @param {Pin} pin */
export function whatDiffers({ scenario }) {
  const base = live()?.asked.scenario ?? doc().scenario;
  if (scenario.calibration && materialOf(scenario) !== materialOf(base)) {
    // Nearly every number of another fit differs, and so do its lab units.
    const { toLab, unit } = converter("load", scenario.units);
    const name = all(`#material [value=${materialOf(scenario)}]`)[0].textContent;
    return [name, spell(toLab(peakLoad(scenario.protocol)), unit, 4), ...differences(scenario, { ...scenario, what_if: base.what_if }, config.parameters)].join(", ");
  }
  const phrases = differences(scenario, base, config.parameters);
  const preset = phrases.includes(OTHER_PROTOCOL) && presetOf(scenario);
  return preset ? `preset ${preset}` : inBrief(phrases) || "same as live";
}

/** @param {Pin} pin */
export const labelOf = (pin) => `${pin.name || pin.key}: ${whatDiffers(pin)}`;

/**
 * @param {Compared | null | undefined} run
 * @param {Scales} onto
 * @param {string} label
 * @param {[string, string]} style
 * @returns {Trace[]} its curve, and a cross where it failed
 */
function tracesOf(run, onto, label, [color, dash]) {
  const scales = run && sharedScales(run.outcome.scales, onto);
  if (!scales) return [];
  const own = run.outcome.scales;
  const [x, y] = [rescaled(run.curve.x, own.time.size / scales.time.size), rescaled(run.curve.y, own.strain.size / scales.strain.size)];
  const name = label.length > LONGEST_NAME ? `${label.slice(0, LONGEST_NAME - 1)}…` : label;
  const curve = { name, x, y, mode: "lines", legendrank: 2000, opacity: 0.8, line: { color, dash, width: 3.5, simplify: false } };
  if (!run.outcome.failed) return [curve];
  const words = { text: [run.outcome.verdict], textposition: "middle left", hoverinfo: "skip", cliponaxis: false };
  const marker = { symbol: "x", size: 13, color };
  return [curve, { name, x: x.slice(-1), y: y.slice(-1), mode: "markers+text", marker, showlegend: false, ...words }];
}

/**
 * @param {Pin} pin
 * @param {boolean} withoutSwelling
 */
function pinnedRun({ scenario }, withoutSwelling) {
  const [run, curve] = [comparedRuns.get(scenario), twinned.get(scenario)?.curve];
  return withoutSwelling ? run && curve && { ...run, curve } : run;
}

function show() {
  const run = live();
  if (running.value?.figure) return strainPlot.draw(running.value.figure);
  if (!run) return strainPlot.draw(null);
  const { scales } = run.reply.outcome;
  const pins = doc().pins.filter((pin) => !isSetAside(doc(), pin));
  const { without_swelling } = run.asked.view;
  const behind = pins.flatMap((pin) => tracesOf(pinnedRun(pin, without_swelling), scales, labelOf(pin), STYLES[pin.key]));
  if (doc().lesson) behind.push(...tracesOf(run.reply.twin, scales, run.asked.twin?.name ?? "", STYLES.twin));
  const { layout } = run.figure;
  const data = [...(spread()?.[without_swelling ? "traces_without_swelling" : "traces"] ?? []), ...behind, ...run.figure.data];
  const ends = data.map(({ x }) => unpacked(x)).map((times) => times[times.length - 1] ?? 0);
  const xaxis = { ...layout.xaxis, range: [0, Math.max(layout.xaxis.range[1], ...ends)] };
  strainPlot.drawOverTime({ data, layout: { ...layout, xaxis } });
}

watch(
  () => [Boolean(live()?.figure.layout.yaxis3)],
  () => $("explore-page").classList.toggle("diffusing", Boolean(live()?.figure.layout.yaxis3)),
);
watch(() => [live(), spread(), doc().pins.length && twinsAnswered.value, running.value?.figure, doc().pins, pinsAnswered.value, doc().lesson, doc().view.strain_zoom, doc().view.curves], show);

watch(
  () => [doc().view.without_swelling, Boolean(doc().scenario.units), doc().lesson],
  () => {
    $("swelling-switch").hidden = !doc().scenario.units || Boolean(doc().lesson);
    fill("without-swelling", doc().view.without_swelling);
  },
);
on("leave-out-swelling", (_, input) => change(setView(doc(), { without_swelling: input.checked, strain_zoom: null })));
