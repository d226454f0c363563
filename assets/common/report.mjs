// The report of what is on screen, from components/report.py.
import { config } from "./config.mjs";
import { on } from "./dom.mjs";
import { deliver } from "./files.mjs";
import { labFileOf, usedTests } from "./fit-basis.mjs";
import { subjectOnScreen } from "./on-screen.mjs";
import { page } from "./pages.mjs";
import { openChannel } from "./server.mjs";
import { doc, materialOf, measuredFor } from "./store.mjs";
import { savedFit } from "./work.mjs";

/** @import { Scenario } from "./scenario.mjs" */

const channel = openChannel("report", { reply: deliver });

/**
 * The lab files that a scenario's material was fitted to, or else the one that its protocol came from.
 * @param {Scenario} scenario
 * @param {boolean} isFitCurrent whether the tests are still those of the fit
 */
function filesBehind(scenario, isFitCurrent) {
  const { data, files, overlays } = doc();
  const ofFit = isFitCurrent ? usedTests(data) : [];
  const named = data.tests.filter(({ name }) => name === scenario.name && Object.hasOwn(overlays, name)).slice(0, 1);
  return (materialOf(scenario) === "fit" ? ofFit : named).map((test) => ({ ...labFileOf(test, files), name: test.name }));
}

on("report", async () => {
  const scenario = (await subjectOnScreen())?.run.scenario ?? doc().scenario;
  const fit = savedFit(doc(), config);
  const files = filesBehind(scenario, Boolean(fit && !fit.outdated));
  if (fit && page.value === "data") channel.send({ scenario, files, fit: { ...fit, residuals: undefined } });
  else channel.send({ scenario, files, measured: measuredFor(scenario) });
});
