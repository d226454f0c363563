// The second step: the file as a protocol with lab units.
import { config } from "../common/config.mjs";
import { editSettings, editTest, loadScenario } from "../common/document.mjs";
import { $, control, fill, on, showProblem } from "../common/dom.mjs";
import { showMessages } from "../common/notices.mjs";
import { parseNumber } from "../common/numbers.mjs";
import { go } from "../common/pages.mjs";
import { wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { chosenTest, drivenScenario, keepsUnits, keptUnits, onceRead, read } from "./reading.mjs";

/** @import { Scenario } from "../common/scenario.mjs" */

/** The one that holds unless the box is changed. */
const restingIsotherm = () => keptUnits()?.isotherm ?? "linear";

function showSettings() {
  const { driving = {} } = chosenTest() ?? {};
  for (const name of config.driving) fill(`drive-${name}`, driving[name]);
  fill("drive-isotherm", (driving.isotherm ?? restingIsotherm()) === "wood");
  fill("drive-keep", keepsUnits());
}
watch(() => [chosenTest()?.id, keepsUnits(), restingIsotherm()], showSettings);

function show() {
  const { driving, reading } = read.value?.reply ?? {};
  $("drive-step").hidden = !driving;
  if (!driving || !reading) return;
  const [words, guessed] = [wording("drive"), reading.choices];
  const loadUnit = read.value?.test.choices.load_unit ?? keptUnits()?.stress_unit ?? "σc";
  /** @type {Record<string, unknown>} */
  const placeholders = {
    ...driving.parts?.units,
    load: guessed.load_column ? "from the file" : `type one, in ${loadUnit}`,
    humidity: guessed.humidity_column || guessed.moisture_content_column ? "from the file" : "dry",
    start_humidity: "the first row's",
    tolerance: 0.005,
  };
  for (const name of config.driving) {
    showProblem(`drive-${name}`, words.reasonFor(driving, name));
    if (name in placeholders) control(`drive-${name}`).placeholder = String(placeholders[name]);
  }
  const wayOut = driving.error && keptUnits() ? { notes: ["Untick “Keep the lab units from Explore” to take the file's own."] } : {};
  showMessages("drive", { ...driving, ...wayOut, error: driving.error && words.explain(driving) });
}
watch(() => [read.value], show);

on("choose-driving", (_, input) => {
  const [test, name] = [chosenTest(), input.id.replace("drive-", "")];
  if (name === "keep") return change(editSettings(doc(), { keep: input.checked }));
  if (!test) return;
  const isotherm = input.checked ? "wood" : "linear";
  const value = name !== "isotherm" ? parseNumber(input.value) : isotherm === restingIsotherm() ? null : isotherm;
  const given = Object.entries({ ...test.driving, [name]: value }).filter(([, each]) => each !== null);
  change(editTest(doc(), test.id, { driving: Object.fromEntries(given) }));
});

/**
 * Opens a scenario in Explore, under a test's measured strain.
 * @param {Scenario} scenario
 * @param {object | null | undefined} measured
 */
export function explore(scenario, measured) {
  const overlays = { ...doc().overlays, [scenario.name]: measured ?? null };
  change({ ...loadScenario(doc(), scenario), overlays });
  go("explore");
}

on("explore-data", () =>
  onceRead(() => {
    const scenario = drivenScenario();
    if (scenario) explore(scenario, read.value?.reply.driving?.measured);
  }),
);
