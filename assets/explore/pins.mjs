// The table of pinned runs.
import { PIN_KEYS, addPin, isSetAside, loadScenario, namePin, removePin, setBaseline } from "../common/document.mjs";
import { $, button, element, on, table } from "../common/dom.mjs";
import { announce, notify } from "../common/notices.mjs";
import { wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { sharedScales, spellOn } from "./comparing.mjs";
import { comparedRuns, live, pinsAnswered, refusedPins } from "./runs.mjs";
import { whatDiffers } from "./strain.mjs";

/** @import { Pin } from "../common/document.mjs" */
/** @import { Outcome, Scales } from "./comparing.mjs" */

const HEADINGS = ["Run", "What differs", "Outcome", "Peak strain", "Frozen strain", "Broken fibers", "Actions"];

/**
 * @param {Outcome} outcome
 * @param {Scales} scales
 */
const cellsOf = ({ verdict, peak, frozen, broken }, { strain }) => [verdict, spellOn(peak, strain), spellOn(frozen, strain), broken];

/**
 * @param {Pin} pin
 * @param {Scales} onto
 */
function rowOf(pin, onto) {
  const { key } = pin;
  const [outcome, refusal] = [comparedRuns.get(pin.scenario)?.outcome, refusedPins.get(pin.scenario)];
  const shared = outcome && sharedScales(outcome.scales, onto);
  const whyNot = isSetAside(doc(), pin) ? "during the lesson" : refusal ? `because ${wording().inLabels(refusal)}` : shared === null && "because its units differ";
  const name = element("input", { class: "form-control form-control-sm", value: pin.name, maxlength: 200, placeholder: key });
  name.ariaLabel = `Name of pinned run ${key}`;
  Object.assign(name.dataset, { change: "name-pin", key });
  const tools = [button(`Go back to run ${key}`, "restore-pin", { key }, "box-arrow-in-up"), button(`Unpin run ${key}`, "unpin", { key }, "x-lg")];
  const cells = outcome ? cellsOf(outcome, shared ?? outcome.scales) : ["", "", "", ""];
  return [name, whatDiffers(pin) + (whyNot ? ` (not drawn ${whyNot})` : ""), ...cells, element("div", { class: "tools" }, ...tools)];
}

function show() {
  const [{ pins }, outcome] = [doc(), live()?.reply.outcome];
  $("pins-panel").hidden = !pins.length;
  if (!pins.length || !outcome) return;
  const rows = pins.map((pin) => rowOf(pin, outcome.scales));
  $("pins").replaceChildren(table(HEADINGS, [["Live", "", ...cellsOf(outcome, outcome.scales), ""], ...rows]));
}
// Not on a change of name, which would take the focus from the table.
watch(() => [live(), pinsAnswered.value, doc().lesson, ...doc().pins.map((pin) => pin.scenario)], show);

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
