// The switch for lab units, and the dialog that sets them.
import { setUnits } from "../common/document.mjs";
import { $, all, control, fill, on, showProblem } from "../common/dom.mjs";
import { parseNumber } from "../common/numbers.mjs";
import { openChannel, wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";

/** @import { Envelope } from "../common/channel.mjs" */
/** @import { Units } from "../common/units.mjs" */

const dialog = /** @type {HTMLDialogElement} */ ($("lab-units"));
const ASKED = ["load", "modulus", "duration", "humidity_dry", "humidity_wet"];

function show() {
  const { units } = doc().scenario;
  fill("use-units", Boolean(units));
  $("unit-controls").hidden = !units;
  $("explore-page").classList.toggle("lab", Boolean(units));
}
watch(() => [Boolean(doc().scenario.units)], show);
dialog.addEventListener("close", show);

// Other lab units would turn a fitted material into one that was never tested. The unit of time is converted.
const areFixed = () => Boolean(doc().scenario.calibration && doc().scenario.units);
watch(
  () => [areFixed()],
  () => {
    for (const each of all("#use-units, #unit-controls :is(input, select, button):not(#time_unit)")) each.toggleAttribute("disabled", areFixed());
    $("units-fixed").hidden = !areFixed();
  },
);

on("use-units", (_, target) => (target.checked ? dialog.showModal() : change(setUnits(doc(), null))));

const channel = openChannel("units", {
  reply(/** @type {Envelope & {units: Units}} */ reply) {
    const words = wording("lab");
    const reasons = ASKED.map((name) => words.reasonFor(reply, name));
    ASKED.forEach((name, place) => showProblem(`lab-${name}`, reasons[place]));
    showProblem("lab", reply.error && !reasons.some(Boolean) ? words.explain(reply) : "");
    if (reply.error || !dialog.open) return;
    change(setUnits(doc(), reply.units));
    dialog.close();
  },
});

on("set-units", (_data, _target, event) => {
  event.preventDefault(); // or Enter would go on to press the switch that gets the focus back
  const typed = Object.fromEntries(ASKED.map((name) => [name, parseNumber(control(`lab-${name}`).value)]));
  channel.send({ scenario: doc().scenario, known: { ...typed, time_unit: control("lab-time_unit").value } });
});
