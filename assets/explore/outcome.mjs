// The headline numbers, and whether they are those of the scenario being edited.
import { $, on, write } from "../common/dom.mjs";
import { announce } from "../common/notices.mjs";
import { wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { spellOn } from "./comparing.mjs";
import { live, running, trouble } from "./runs.mjs";

function showTiles() {
  const reply = live()?.reply;
  if (!reply) return;
  const { verdict, broken, failed, scales, ...outcome } = reply.outcome;
  const [peak, frozen] = [outcome.peak, outcome.frozen].map((strain) => spellOn(strain, scales.strain));
  const when = `Outcome at t = ${spellOn(outcome.end, scales.time, 6)}`;
  for (const [id, text] of Object.entries({ when, verdict, peak, frozen, broken, misfit: reply.misfit ?? "" })) write(id, text);
  $("verdict-tile").dataset.failed = String(failed);
  $("overlay").hidden = !reply.misfit;
  announce(`${when}: ${verdict}. Peak strain ${peak}, frozen strain ${frozen}, broken fibers ${broken}.`);
}
watch(() => [live()], showTiles);

function troubleInWords() {
  if (!trouble.value) return "";
  const { refusal, scenario } = trouble.value;
  if (refusal) return `${live() ? "Showing the last good run" : "Cannot run"}: ${wording().explain(refusal)}`;
  return live() && live()?.asked.scenario !== scenario ? "Cancelled. Showing the run before." : "Cancelled.";
}

watch(
  () => [trouble.value, Boolean(running.value)],
  () => {
    const reason = troubleInWords();
    $("stale").hidden = !reason;
    $("run-again").hidden = Boolean(trouble.value?.refusal?.problems);
    write("stale-text", reason);
    $("explore-page").classList.toggle("outdated", Boolean(reason));
    $("explore-page").classList.toggle("running", Boolean(running.value));
    if (reason) announce(reason);
  },
);

on("drop-overlay", () => {
  const others = Object.entries(doc().overlays).filter(([name]) => name !== live()?.asked.scenario.name);
  change({ ...doc(), overlays: Object.fromEntries(others) });
});
