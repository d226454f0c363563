// The last step: one material for all tests.
import { config } from "../common/config.mjs";
import { editSettings } from "../common/document.mjs";
import { $, button, element, fill, on, table, write } from "../common/dom.mjs";
import { saveFile } from "../common/files.mjs";
import { KNOWN, askedFor, basisOf, labFileOf, usedTests } from "../common/fit-basis.mjs";
import { showMessages } from "../common/notices.mjs";
import { parseNumber } from "../common/numbers.mjs";
import { Plot } from "../common/plots.mjs";
import { openChannel, wording } from "../common/server.mjs";
import { DEFAULT, change, doc } from "../common/store.mjs";
import { Cell, watch } from "../common/watching.mjs";
import { explore } from "./driving.mjs";
import { baseScenario, keptUnits, read } from "./reading.mjs";

/** @import { Listeners } from "../common/channel.mjs" */
/** @import { Fit, FittedTest } from "../common/document.mjs" */
/** @import { Messages } from "../common/notices.mjs" */

const HINT = "Press Fit. It takes about half a minute. Add tests at other humidities to fit one material to them all.";
const OUTDATED = "The tests or the settings have changed since this fit.";

/** What there is to say of a fit that is under way, or that came to nothing. */
const news = new Cell(/** @type {Messages & {tests?: FittedTest[]} | null} */ (null));

const hasStrain = () => Boolean(read.value?.reply.driving && read.value.reply.reading?.choices.strain_column);

const basis = () => basisOf(doc().data, config.fittable);

/** @type {Listeners<{basis: string}, Fit>} */
const listeners = {
  progress: ({ tests }) => (news.value = { tests }),
  reply(reply, asked) {
    news.value = reply.error ? { error: wording("fit").explain(reply) } : null;
    if (!reply.error) change({ ...doc(), fit: { ...reply, basis: asked.basis } });
  },
  cancelled: () => (news.value = { notes: [doc().fit ? "Cancelled. Showing the fit before." : "Cancelled."] }),
};
const channel = openChannel("fit", listeners);

/** @type {Plot[]} */
const plots = [];

/** @param {number} place */
function addPlot(place) {
  const name = `fitted${place || ""}`;
  const open = button("Show in Explore", "apply-fit", { place: String(place) });
  const head = element("div", { class: "panel-head" }, element("h3", { id: `${name}-title` }), open);
  const parts = [element("div", { id: `${name}-legend`, class: "plot-legend" }), element("div", { id: `${name}-plot`, class: "graph" })];
  const enlarge = button("Fill the screen", "enlarge", {}, "arrows-fullscreen");
  const plot = element("div", { class: "plot", role: "figure", "aria-labelledby": `${name}-title` }, ...parts, enlarge);
  $("fitted-tests").append(element("div", { id: `${name}-frame`, class: "frame" }, head, element("p", { id: `${name}-error` }), plot));
  open.ariaLabel = `Show test ${place + 1} in Explore`;
  plots.push(new Plot(name));
}

/** @param {FittedTest[]} tests */
function showTests(tests) {
  while (plots.length < tests.length) addPlot(plots.length);
  plots.forEach((plot, place) => {
    const { name = "", summary = "", figure = null } = tests[place] ?? {};
    $(`${plot.name}-frame`).hidden = !figure;
    write(`${plot.name}-title`, name);
    write(`${plot.name}-error`, summary);
    plot.draw(figure);
  });
  $("fitted-guide").hidden = !tests.length;
}

function show() {
  const fit = news.value?.tests ? null : doc().fit;
  $("fit-step").hidden = !(hasStrain() || doc().fit || doc().data.tests.length > 1);
  $("to-fit").hidden = $("fit-step").hidden;
  $("fitted-tests").classList.toggle("unfinished", !fit);
  showTests(news.value?.tests ?? fit?.tests ?? []);
  $("fit-apply").hidden = $("fit-download").hidden = $("fit-report").hidden = !fit;
  $("fit-table").replaceChildren(fit ? table(["Parameter", "Value", "Fits about as well", "Remarks"], fit.rows) : "");
  const words = wording("fit");
  const warnings = fit ? [...(fit.basis === basis() ? [] : [OUTDATED]), ...fit.warnings.map((warning) => words.inLabels(warning))] : [];
  showMessages("fit", { ...(fit ? { result: fit.summary, warnings } : !news.value && { notes: [HINT] }), ...news.value });
}
watch(() => [read.value, doc().fit, doc().data, news.value], show);

watch(
  () => [doc().data.settings],
  () => {
    const { settings } = doc().data;
    for (const name of [...KNOWN, "weakens", "choose", ...config.fittable]) fill(`fit-${name}`, settings[name]);
    $("free-parameters").hidden = !settings.choose;
  },
);
on("fit-setting", (_, input) => {
  change(editSettings(doc(), { [input.id.replace("fit-", "")]: input.type === "checkbox" ? input.checked : parseNumber(input.value) }));
});

function startFit() {
  const tests = usedTests(doc().data).map((test) => ({ ...labFileOf(test, doc().files), ...test.part, name: test.name }));
  if (!tests.length) return (news.value = { error: "There is no test to fit." });
  // A fit of everything finds its own lab units, unless the user has said to keep Explore's.
  const [{ material, bundle }, { choose, keep }] = [baseScenario(), doc().data.settings];
  const scenario = { ...DEFAULT, material, bundle, units: choose || keep ? keptUnits() : null };
  const request = { scenario, tests, ...askedFor(doc().data, config.fittable), basis: basis() };
  news.value = {};
  channel.send(request);
}
on("fit", startFit);
on("to-fit", () => $("fit-step").scrollIntoView());

let isDueOnceRead = false;
let awaitsFirstPlot = false;

/** For the front door, which shows a fit at work. */
export function fitOnceRead() {
  isDueOnceRead = true;
}
watch(
  () => [read.value],
  () => {
    if (!isDueOnceRead || !read.value) return;
    isDueOnceRead = false;
    if (!hasStrain()) return;
    awaitsFirstPlot = true;
    startFit();
  },
);
// The page is only long enough to bring the fit to its top once that has a plot.
watch(
  () => [news.value],
  () => {
    if (awaitsFirstPlot) $("fit-step").scrollIntoView();
    if (news.value?.tests || news.value?.error) awaitsFirstPlot = false;
  },
);

on("download-residuals", () => {
  const { fit } = doc();
  if (fit) saveFile(fit.file);
});
on("apply-fit", ({ place }) => {
  const { fit } = doc();
  const test = fit?.tests[Number(place ?? fit.first)];
  if (test) explore(test.scenario, test.measured);
});
