// The Studies page.
import { config } from "../common/config.mjs";
import { editStudies, loadScenario } from "../common/document.mjs";
import { $, all, on, press, write } from "../common/dom.mjs";
import { saveFile } from "../common/files.mjs";
import { announce, notify, showMessages } from "../common/notices.mjs";
import { go, page } from "../common/pages.mjs";
import { Plot, keepingZoom } from "../common/plots.mjs";
import { differences, inBrief, withParameter } from "../common/scenario.mjs";
import { openChannel } from "../common/server.mjs";
import { DEFAULT, change, doc, materialOf } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { askedFor, readForm, showRefusal } from "./form.mjs";

/** @import { Listeners } from "../common/channel.mjs" */
/** @import { StudyResult } from "../common/document.mjs" */
/** @import { Scenario } from "../common/scenario.mjs" */

/** @typedef {{scenario: Scenario, study: string}} Request */

const chosen = () => doc().studies.chosen;
/** @returns {StudyResult | undefined} */
const result = () => doc().studies.results[chosen()];
let runs = 0;

/** @param {{points: {customdata?: number}[]}} click */
function openRun({ points: [{ customdata: row = NaN }] }) {
  const shown = result();
  if (!shown || !Number.isInteger(row)) return;
  /** @type {Scenario} */
  const base = { ...shown.scenario, ...shown.own, what_if: undefined }; // `own` has its factors applied
  const scenario = Object.entries(shown.varied).reduce((run, [name, values]) => withParameter(run, name, values[row]), base);
  change(loadScenario(doc(), scenario));
  go("explore");
}

const plots = ["study", "study2"].map((name) => new Plot(name, { click: openRun }));

/**
 * A fitted material goes by its name, and by how it has been changed since.
 * @param {Scenario} scenario
 */
function fittedName(scenario) {
  if (!scenario.calibration) return null;
  const key = materialOf(scenario);
  const name = config.materials.includes(key) ? key[0].toUpperCase() + key.slice(1).replace("-", " ") : "The fitted material";
  const asFitted = { ...scenario, material: scenario.calibration.good_fits[0], what_if: undefined };
  const changed = inBrief(differences(scenario, asFitted, config.parameters));
  return changed ? `${name} (${changed})` : name;
}

/** @param {StudyResult} shown */
function basisOf({ scenario, own, varied }) {
  const { keepsProtocol } = config.studies[chosen()];
  const paper = { ...DEFAULT, protocol: scenario.protocol, units: scenario.units };
  const unused = keepsProtocol ? Object.keys(varied).filter((name) => name in (scenario.what_if ?? {})) : ["duration_factor", "swing_factor"];
  const used = unused.reduce((run, name) => withParameter(run, name, 1), { ...scenario, bundle: own.bundle ?? scenario.bundle });
  const changed = inBrief(differences(used, paper, config.parameters));
  const source = changed ? `The material from Explore (${changed})` : "The paper's material";
  const what = `${fittedName(used) ?? source}${keepsProtocol ? ", with Explore's protocol" : ""}.`;
  const isCurrent = !differences(scenario, doc().scenario, config.parameters).length;
  return isCurrent ? what : `${what} Explore has changed since: run the study again to follow it.`;
}

function show() {
  if (page.value !== "studies") return;
  const [{ title, guides }, shown] = [config.studies[chosen()], result()];
  press(`[data-study=${chosen()}]`);
  all("#study-panel h2")[0].textContent = title;
  write("study-summary", shown?.summary ?? "");
  write("study-basis", shown ? basisOf(shown) : "");
  showMessages("study", { warnings: shown?.doubts });
  plots.forEach((plot, place) => {
    const figure = shown?.figures[place];
    $(`${plot.name}-frame`).hidden = place >= guides.length;
    write(`${plot.name}-guide`, guides[place] ?? "");
    plot.draw(figure && keepingZoom(figure, runs));
  });
}
watch(() => [page.value, chosen(), result(), doc().scenario], show);

/** @param {Scenario} scenario */
const blank = (scenario) => ({ scenario, own: {}, varied: {}, figures: [], summary: "" });

/**
 * @param {string} study
 * @param {StudyResult} latest
 */
const store = (study, latest) => change(editStudies(doc(), { results: { ...doc().studies.results, [study]: latest } }));

/**
 * @param {Partial<StudyResult>} reply
 * @param {Request} asked
 */
function keep({ own = {}, varied = {}, figures = [], summary = "", doubts, file }, { scenario, study }) {
  store(study, { scenario, own, varied, figures, summary, doubts, file });
}

/** @type {Listeners<Request, StudyResult>} */
const listeners = {
  progress: keep,
  reply(reply, asked) {
    if (asked.study === chosen()) showRefusal(reply.error ? reply : null);
    if (reply.error) return;
    keep(reply, asked);
    announce(`Study finished. ${reply.summary}`);
  },
  cancelled() {
    if (result()?.file) write("study-summary", "Cancelled. Showing the result before.");
    else store(chosen(), { ...(result() ?? blank(doc().scenario)), summary: "Cancelled: these points are not all.", cancelled: true });
  },
};
const channel = openChannel("study", listeners);

function run() {
  readForm();
  showRefusal(null);
  runs++;
  channel.send({ scenario: doc().scenario, study: chosen(), ...askedFor() });
}
on("run-study", run);

on("choose-study", ({ study }) => {
  if (study === chosen() && channel.busy) return;
  channel.cancel();
  change(editStudies(doc(), { chosen: study }));
  showRefusal(null);
  if (!result()?.file) run();
});

// The first visit finds a study under way, unless one was finished or cancelled before a reload.
watch(
  () => [page.value],
  () => page.value === "studies" && !runs && !result()?.file && !result()?.cancelled && run(),
);

on("download-study", async ({ kind }) => {
  const shown = result();
  if (!shown?.file) return notify("There is no finished study to download yet.", true);
  if (kind === "csv") return saveFile(shown.file);
  for (const place of shown.figures.keys()) await plots[place].save(kind, `ssfbm-${chosen()}${place ? "-2" : ""}`);
});
