// The menu of materials. Unlike a preset, a material leaves the protocol as it is in lab units.
import { config } from "../common/config.mjs";
import { loadScenario } from "../common/document.mjs";
import { all, fill, on } from "../common/dom.mjs";
import { notify } from "../common/notices.mjs";
import { openChannel, wording } from "../common/server.mjs";
import { DEFAULT, change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";

/** @import { Envelope } from "../common/channel.mjs" */
/** @import { Scenario } from "../common/scenario.mjs" */

/** @returns {Record<string, Scenario | undefined>} by the menu's values */
const sources = () => ({
  paper: DEFAULT,
  ...Object.fromEntries(config.materials.map((name) => [name, config.presets[name].scenario])),
  fit: doc().fit?.tests[doc().fit?.first ?? 0].scenario,
});

/** @param {Scenario} scenario */
const origin = ({ calibration, material }) => JSON.stringify(calibration?.good_fits[0] ?? material);

function show() {
  const own = origin(doc().scenario);
  fill("material", Object.entries(sources()).find(([, source]) => source && origin(source) === own)?.[0] ?? "custom");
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
    notify(reply.said.join(" "));
    load(reply.scenario);
  },
});

on("material", (_, menu) => {
  const [{ scenario }, source] = [doc(), sources()[menu.value]];
  if (source?.units) return channel.send({ scenario, source: { ...source, protocol: DEFAULT.protocol } });
  // A fitted material's lab units belong to it, and go with it.
  load({ ...scenario, material: DEFAULT.material, units: scenario.calibration ? null : scenario.units, calibration: null });
});
