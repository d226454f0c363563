// The headline numbers, and whether they are those of the scenario being edited.
import { $, on, write } from "../common/dom.mjs";
import { announce, showMessages } from "../common/notices.mjs";
import { wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { changeFrom, rangeInWords, spellOn } from "./comparing.mjs";
import { comparedRuns, drawn, live, pinsAnswered, running, trouble } from "./runs.mjs";
import { hasSpread, spread, twinned, twinsAnswered } from "./spread.mjs";
import { baseline } from "./twin-tiles.mjs";

const TILES = ["verdict", "peak", "frozen", "broken"];

/** The lattice is asked for at every move of the cursor, so its reply has the newest numbers. */
function soFar() {
  const { strain, lattice } = drawn.value;
  return doc().view.cursor === null ? undefined : (lattice?.asked.scenario === strain?.asked.scenario ? lattice : strain)?.reply.so_far;
}

function showTiles() {
  const reply = live()?.reply;
  if (!reply) return;
  const { verdict, broken, weakens, failed, untested, start, scales, ...outcome } = { ...reply.outcome, ...soFar() };
  const [peak, frozen] = [outcome.peak, outcome.frozen].map((strain) => spellOn(strain, scales.strain));
  const when = soFar() ? `So far, at t = ${spellOn(outcome.end, scales.time, 4)}` : `Outcome at t = ${spellOn(outcome.end, scales.time, 6)}`;
  for (const [id, text] of Object.entries({ when, verdict, peak, frozen, broken, misfit: reply.misfit ?? "" })) write(id, text);
  // A fit breaks fibers to gain a lasting strain, whether the specimen was harmed or not.
  const { calibration, units } = live()?.asked.scenario ?? {};
  const counted = weakens ? `Broken fibers${calibration ? " (fitted, not damage)" : ""}` : "Slips";
  write("broken-label", counted);
  // With lab units, the numbers of the twins take that tile's place.
  write("verdict-note", units && !calibration ? `${counted}: ${broken}` : "");
  write("peak-note", start && `From the start at ${start}`);
  $("verdict-tile").dataset.failed = untested && !failed ? "unknown" : String(failed);
  $("explore-page").classList.toggle("so-far", Boolean(soFar()));
  $("overlay").hidden = !reply.misfit;
  announce(`${when}: ${verdict}. Peak strain ${peak}, frozen strain ${frozen}, ${weakens ? "broken fibers" : "slips"} ${broken}.`);
}
watch(() => [live(), soFar()], showTiles);

let modelsDisagreed = false;

/** While the twins are awaited, a line holds the place of the last disagreement, so that the plots stay put. */
function doubts() {
  const run = live();
  const answer = run && twinned.get(run.asked.scenario);
  if (answer || !run?.asked.scenario.calibration) modelsDisagreed = Boolean(answer?.disagreement?.length);
  return [...(run?.reply.doubts ?? []), ...(answer?.disagreement ?? (modelsDisagreed ? ["Comparing the two models…"] : []))];
}
watch(
  () => [twinsAnswered.value, doubts().join()],
  () => showMessages("doubt", { warnings: doubts() }),
);

/** @returns {Partial<Record<string, string>>} by tile */
function spreadInWords() {
  const [scale, { error, fits, failures, ranges } = {}] = [live()?.reply.outcome.scales.strain, spread()];
  if (!scale || !live()?.asked.scenario.calibration) return {};
  if (!hasSpread()) return { verdict: "The fit found no other good fit" };
  if (error) return { verdict: `No spread of good fits: ${wording().inLabels(error)}` };
  if (!fits) return Object.fromEntries(TILES.map((tile) => [tile, "Good fits: …"]));
  const which = failures ? "Fits that survive" : "Good fits";
  const counted = live()?.reply.outcome.weakens ? { size: 0.01, unit: "%" } : { size: 1, unit: "" };
  const verdict = failures ? `${failures} of ${fits} good fits ${failures > 1 ? "fail" : "fails"}` : `All ${fits} good fits survive`;
  return { verdict, peak: rangeInWords(which, ranges?.peak, scale), frozen: rangeInWords(which, ranges?.frozen, scale), broken: rangeInWords(which, ranges?.broken, counted) };
}

/** @returns {Partial<Record<string, string>>} by tile */
function changeInWords() {
  const [now, pin] = [live()?.reply.outcome, baseline()];
  const before = pin && comparedRuns.get(pin.scenario)?.outcome;
  if (!now || !before) return {};
  const [peak, frozen] = /** @type {const} */ (["peak", "frozen"]).map((strain) => changeFrom(before, now, strain));
  return { verdict: `Baseline: ${before.verdict}`, peak, frozen, broken: before.weakens === now.weakens ? `Baseline: ${before.broken}` : "" };
}

watch(
  () => [live(), spread(), baseline(), pinsAnswered.value],
  () => {
    for (const [kind, words] of Object.entries({ spread: spreadInWords(), change: changeInWords() })) {
      for (const tile of TILES) write(`${tile}-${kind}`, words[tile] ?? "");
    }
  },
);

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
  change({ ...doc(), overlays: { ...doc().overlays, [live()?.asked.scenario.name ?? ""]: null } });
});
