// The builder of cycles. Its fields describe the current protocol until the user types in them.
import { config } from "../common/config.mjs";
import { editScenario } from "../common/document.mjs";
import { $, control, debounced, fill, isEdited, on, showProblem, showUnit } from "../common/dom.mjs";
import { announce } from "../common/notices.mjs";
import { openChannel, wording } from "../common/server.mjs";
import { change, doc, inLab, labUnits } from "../common/store.mjs";
import { fromText, toText } from "../common/units.mjs";
import { watch } from "../common/watching.mjs";
import { cycles } from "./runs.mjs";

/** @import { Envelope } from "../common/channel.mjs" */
/** @import { Step } from "../common/scenario.mjs" */

const FIELDS = Object.entries(config.builder);

/** @param {Envelope | null} refusal */
function showRefusal(refusal) {
  const words = wording("builder", config.builder);
  for (const [name] of FIELDS) showProblem(`builder-${name}`, words.reasonFor(refusal, name));
  showProblem("builder", refusal ? `the table is unchanged: ${words.explain(refusal)}` : "");
}

// A switch is slow to set, and this one can wait until a slider rests.
const showUnloading = debounced(100, () => fill("builder-unload", cycles.value?.fields.after !== null));

function show() {
  if (!cycles.value) return;
  const { fields, exactly } = cycles.value;
  $("builder-mismatch").hidden = exactly;
  for (const [name, quantity] of FIELDS) {
    fill(`builder-${name}`, toText(fields[name] ?? 0, inLab(quantity)));
    showUnit(`builder-${name}`, inLab(quantity).unit);
  }
  showUnloading();
  if ($("builder-problem").textContent) showRefusal(null);
}
watch(() => [JSON.stringify(cycles.value), labUnits()], show);

const building = openChannel("build", {
  reply(/** @type {Envelope & {protocol: Step[]}} */ reply) {
    showRefusal(reply.error ? reply : null);
    if (reply.error) return;
    change(editScenario(doc(), { protocol: reply.protocol }));
    announce(`The table has ${reply.protocol.length} steps.`);
  },
});

on("build", () => {
  const values = FIELDS.map(([name, quantity]) => {
    const input = control(`builder-${name}`);
    return [name, isEdited(input) ? (fromText(input.value, inLab(quantity)) ?? "") : (cycles.value?.fields[name] ?? 0)];
  });
  const fields = Object.fromEntries(values);
  // Cycles after the load can only mean that it comes off.
  const unloads = control("builder-unload").checked || (fields.after && isEdited(control("builder-after")));
  building.send(unloads ? fields : { ...fields, after: null });
});
