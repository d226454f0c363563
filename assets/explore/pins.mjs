// The table of pinned runs.
import { config } from "../common/config.mjs";
import { PIN_KEYS, addPin, isSetAside, loadScenario, namePin, removePin, setBaseline } from "../common/document.mjs";
import { $, button, element, on, table } from "../common/dom.mjs";
import { announce, notify } from "../common/notices.mjs";
import { wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { sharedScales, spellOn } from "./comparing.mjs";
import { comparedRuns, live, pinsAnswered, refusedPins } from "./runs.mjs";
import { twinned } from "./spread.mjs";
import { whatDiffers } from "./strain.mjs";
import { scaleOf } from "./twin-tiles.mjs";

/** @import { Pin } from "../common/document.mjs" */
/** @import { Scenario } from "../common/scenario.mjs" */
/** @import { Outcome, Scales } from "./comparing.mjs" */

/** @typedef {{heading: string, cell: (outcome: Outcome, scales: Scales, scenario: Scenario) => string}} Column */

/**
 * The same numbers as the tiles show.
 * @param {Scenario} scenario the live one
 * @param {Outcome} now
 * @returns {Column[]}
 */
function columnsFor({ units }, now) {
  /** @type {Column[]} */
  const [verdict, peak, ...ofModel] = [
    { heading: "Outcome", cell: ({ verdict }) => verdict },
    { heading: "Peak strain", cell: ({ peak }, { strain }) => spellOn(peak, strain) },
    { heading: "Frozen strain", cell: ({ frozen }, { strain }) => spellOn(frozen, strain) },
    { heading: now.weakens ? "Broken fibers" : "Slips", cell: ({ broken, weakens }) => (weakens === now.weakens ? broken : `${broken} ${weakens ? "broken" : "slips"}`) },
  ];
  /** @type {Column[]} */
  const ofTwins = Object.entries(config.numbers).map(([name, { title }]) => ({
    heading: title,
    cell(_, scales, scenario) {
      const value = twinned.get(scenario)?.numbers?.[name];
      return value === undefined ? "–" : spellOn(value, scaleOf(name, scales));
    },
  }));
  return units ? [verdict, ...ofTwins, peak] : [verdict, peak, ...ofModel];
}

/**
 * @param {Pin} pin
 * @param {Scales} onto
 * @param {Column[]} columns
 */
function rowOf(pin, onto, columns) {
  const { key } = pin;
  const [outcome, refusal] = [comparedRuns.get(pin.scenario)?.outcome, refusedPins.get(pin.scenario)];
  const shared = outcome && sharedScales(outcome.scales, onto);
  const whyNot = isSetAside(doc(), pin) ? "during the lesson" : refusal ? `because ${wording().inLabels(refusal)}` : shared === null && "because its units differ";
  const name = element("input", { class: "form-control form-control-sm", value: pin.name, maxlength: 200, placeholder: key });
  name.ariaLabel = `Name of pinned run ${key}`;
  Object.assign(name.dataset, { change: "name-pin", key });
  const tools = [button(`Go back to run ${key}`, "restore-pin", { key }, "box-arrow-in-up"), button(`Unpin run ${key}`, "unpin", { key }, "x-lg")];
  const cells = columns.map(({ cell }) => (outcome ? cell(outcome, shared ?? outcome.scales, pin.scenario) : ""));
  return [name, whatDiffers(pin) + (whyNot ? ` (not drawn ${whyNot})` : ""), ...cells, element("div", { class: "tools" }, ...tools)];
}

function show() {
  const [{ pins }, run] = [doc(), live()];
  $("pins-panel").hidden = !pins.length;
  if (!pins.length || !run) return;
  const [{ scenario }, { outcome }] = [run.asked, run.reply];
  const columns = columnsFor(scenario, outcome);
  const headings = ["Run", "What differs", ...columns.map(({ heading }) => heading), "Actions"];
  const own = ["Live", "", ...columns.map(({ cell }) => cell(outcome, outcome.scales, scenario)), ""];
  $("pins").replaceChildren(table(headings, [own, ...pins.map((pin) => rowOf(pin, outcome.scales, columns))]));
}
const numbersShown = () => [live()?.asked, ...doc().pins].map((run) => run && twinned.get(run.scenario));
// Not on a change of name, which would take the focus from the table.
watch(() => [live(), pinsAnswered.value, ...numbersShown(), doc().lesson, ...doc().pins.map((pin) => pin.scenario)], show);

on("pin", () => {
  const run = live();
  if (!run) return notify("There is no run to pin yet.", true);
  const pinned = addPin(doc(), run.asked.scenario);
  if (pinned === doc()) return notify(`Up to ${PIN_KEYS.length} runs can be pinned. Unpin one in the table below the plots.`, true);
  change(pinned);
  announce(`Pinned as run ${doc().pins.at(-1)?.key}. Now change something.`);
});
on("set-baseline", () => {
  const run = live();
  if (!run) return notify("There is no run to compare with yet.", true);
  change(setBaseline(doc(), run.asked.scenario));
  announce("This run is the baseline. Now change something.");
});
on("unpin", ({ key }) => {
  change(removePin(doc(), key));
  notify("");
});
on("restore-pin", ({ key }) => {
  const pin = doc().pins.find((each) => each.key === key);
  if (pin) change(loadScenario(doc(), pin.scenario));
});
on("name-pin", ({ key }, target) => change(namePin(doc(), key, target.value)));
