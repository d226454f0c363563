// The menu of materials. Unlike a preset, a material leaves the protocol as it is in lab units.
import { loadScenario } from "../common/document.mjs";
import { all, fill, on } from "../common/dom.mjs";
import { notify } from "../common/notices.mjs";
import { openChannel, wording } from "../common/server.mjs";
import { DEFAULT, change, doc, materialOf, materials } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";

/** @import { Envelope } from "../common/channel.mjs" */
/** @import { Scenario } from "../common/scenario.mjs" */

function show() {
  fill("material", materialOf(doc().scenario));
  all("#material [value=fit]")[0].hidden = !doc().fit;
}
watch(() => [doc().scenario.material, doc().scenario.calibration, doc().fit], show);

/** @param {Scenario} scenario */
function load(scenario) {
  const { what_if } = doc().scenario;
  const thickness = !scenario.material.diffusion_time && { thickness_factor: 1 }; // it would play no part
  change(loadScenario(doc(), { ...scenario, ...(what_if && { what_if: { ...what_if, ...thickness } }) }));
}

const channel = openChannel("material", {
  reply(/** @type {Envelope & {scenario: Scenario, said: string[]}} */ reply) {
    if (reply.error) {
      show();
      return notify(`The material is unchanged: ${wording().explain(reply)}`);
    }
    notify(reply.said.join(" "), true);
    load(reply.scenario);
  },
});

on("material", (_, menu) => {
  const [{ scenario }, source] = [doc(), materials()[menu.value]];
  if (source?.units) return channel.send({ scenario, source: { ...source, protocol: DEFAULT.protocol } });
  // A fitted material's lab units belong to it, and go with it.
  load({ ...scenario, material: DEFAULT.material, units: scenario.calibration ? null : scenario.units, calibration: null });
});
