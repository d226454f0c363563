// With lab units: the tiles of the numbers that a laboratory gets from twin specimens.
import { config } from "../common/config.mjs";
import { BASELINE, isSetAside } from "../common/document.mjs";
import { $, write } from "../common/dom.mjs";
import { wording } from "../common/server.mjs";
import { doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { rangeInWords, sharedScales, spellOn, upOrDown } from "./comparing.mjs";
import { comparedRuns, live, pinsAnswered } from "./runs.mjs";
import { hasSpread, spread, twinned, twinsAnswered } from "./spread.mjs";

/** @import { Scales } from "./comparing.mjs" */

export const baseline = () => doc().pins.find((pin) => pin.key === BASELINE && !isSetAside(doc(), pin));

/**
 * @param {string} name of a number
 * @param {Scales} scales
 */
export const scaleOf = (name, scales) => (config.numbers[name].isStrain ? scales.strain : { size: 1, unit: "" });

/**
 * @param {string} name
 * @param {number} value
 * @param {Scales} scales
 */
function changeInWords(name, value, scales) {
  const scenario = baseline()?.scenario;
  const [outcome, numbers] = [scenario && comparedRuns.get(scenario)?.outcome, scenario && twinned.get(scenario)?.numbers];
  const shared = outcome && sharedScales(outcome.scales, scales);
  if (!numbers || !shared) return "";
  const [before, now] = [numbers[name], scaleOf(name, scales)];
  return before === undefined ? "The baseline has none" : upOrDown(before / scaleOf(name, shared).size, value / now.size, now.unit).replace("× ", "×\u00a0");
}

/**
 * @param {string} name
 * @param {Scales} scales
 */
function spreadInWords(name, scales) {
  const { error, fits, failures, ranges } = spread() ?? {};
  if (!hasSpread() || error) return "";
  return fits ? rangeInWords(failures ? "Fits that survive" : "Good fits", ranges?.[name], scaleOf(name, scales), 2) : "Good fits: …";
}

function show() {
  const run = live();
  if (!run) return;
  const { scenario } = run.asked;
  const [{ scales }, answers] = [run.reply.outcome, twinned.get(scenario)];
  $("outcome").classList.toggle("with-twins", Boolean(scenario.units));
  // Until the twins have run, the numbers before stay in place, faded.
  $("outcome").classList.toggle("twins-due", !answers);
  if (!answers) return;
  for (const name in config.numbers) {
    const [value, conventional, scale] = [answers.numbers?.[name], answers.conventional?.[name], scaleOf(name, scales)];
    const reason = answers.absent?.[name] ?? wording().inLabels(answers.error ?? "");
    write(name, value === undefined ? "–" : spellOn(value, scale));
    write(`${name}-spread`, value === undefined ? reason.replace(/^./, (first) => first.toUpperCase()) : spreadInWords(name, scales));
    write(`${name}-note`, conventional === undefined ? "" : `Conventional: ${spellOn(conventional, scale)}`);
    write(`${name}-change`, value === undefined ? "" : changeInWords(name, value, scales));
  }
}
watch(() => [live(), twinsAnswered.value, baseline(), pinsAnswered.value], show);
