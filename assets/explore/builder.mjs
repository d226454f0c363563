// The builder: a choice of question, and that question's fields. They describe the current protocol until the user types in them.
import { config } from "../common/config.mjs";
import { editScenario } from "../common/document.mjs";
import { $, all, control, debounced, fill, isEdited, on, showProblem, showUnit } from "../common/dom.mjs";
import { announce, notify } from "../common/notices.mjs";
import { openChannel, wording } from "../common/server.mjs";
import { change, doc, inLab, labUnits } from "../common/store.mjs";
import { fromText, toText } from "../common/units.mjs";
import { Cell, watch } from "../common/watching.mjs";
import { cycles } from "./runs.mjs";

/** @import { Envelope, Listeners } from "../common/channel.mjs" */
/** @import { Typed } from "../common/numbers.mjs" */
/** @import { Step } from "../common/scenario.mjs" */
/** @import { Converter } from "../common/units.mjs" */

/** @typedef {{question: string, fields: Record<string, Typed>, exactly: boolean}} Description of components/explore/cycles.py */
/** @typedef {{question: string, protocol?: Step[], times?: Typed, loading_time?: Typed}} Request */

const FIELDS = Object.entries(config.builder);

/** What each repeated history was made from, so that a second try starts from the log again. @type {WeakMap<Step[], Request>} */
const repetitions = new WeakMap();

/** The user's choice of question, which lasts as long as the protocol that it was made over. */
const choice = new Cell(/** @type {{question: string, over: Step[]} | null} */ (null));

const described = () => /** @type {Description | null} */ (cycles.value);
const repetition = () => repetitions.get(doc().written);
const questionInTable = () => (repetition() ?? described())?.question ?? "cycles";
const question = () => (choice.value?.over === doc().written ? choice.value.question : questionInTable());

/** @returns {Record<string, Typed>} what the fields hold until they are edited */
function startingValues() {
  const fields = described()?.fields ?? {};
  if (question() !== "repeated") return fields;
  const { times = 1, loading_time = 0 } = repetition() ?? {};
  return { ...fields, times, loading_time };
}

/** @param {Envelope | null} refusal */
function showRefusal(refusal) {
  const words = wording("builder", config.builder);
  for (const [name] of FIELDS) showProblem(`builder-${name}`, words.reasonFor(refusal, name));
  showProblem("builder", refusal ? `the table is unchanged: ${words.explain(refusal)}` : "");
}

// A switch is slow to set, and this one can wait until a slider rests.
const showUnloading = debounced(100, () => fill("builder-unload", described()?.fields.after !== null));

/**
 * Text that means the value stays: “1 min” reads better than 0.0166667 h.
 * @param {string} id
 * @param {Typed} value
 * @param {Converter} convert
 */
function showValue(id, value, convert) {
  const [text, plain] = [control(id).value, toText(value, convert)];
  fill(id, toText(fromText(text, convert), convert) === plain ? text : plain);
}

/** @param {boolean} keepsEdits */
function showValues(keepsEdits) {
  const values = startingValues();
  for (const [name, quantity] of FIELDS) {
    const id = `builder-${name}`;
    if (!(keepsEdits && isEdited(control(id)))) showValue(id, values[name] ?? 0, inLab(quantity));
    showUnit(id, inLab(quantity).unit || (quantity === "moisture" ? "0 to 1" : ""));
  }
  if ($("builder-problem").textContent) showRefusal(null);
}
watch(
  () => [JSON.stringify(described()), labUnits(), repetition()],
  () => {
    if (!described()) return;
    showValues(false);
    showUnloading();
  },
);

function showQuestion() {
  fill("builder-question", question());
  for (const part of all(".builder [data-questions]")) part.hidden = !part.dataset.questions?.split(" ").includes(question());
  // With a unit of time, the length of a year is known.
  if (inLab("time").unit) $("builder-year").parentElement?.setAttribute("hidden", "");
  if (described()) showValues(true);
}
watch(() => [question(), labUnits()], showQuestion);

const replacesOther = () => question() !== "repeated" && (question() !== questionInTable() || described()?.exactly === false);
watch(
  () => [replacesOther()],
  () => ($("builder-mismatch").hidden = !replacesOther()),
);

on("choose-question", (_, menu) => (choice.value = { question: menu.value, over: doc().written }));

/** @type {Listeners<Request, {protocol: Step[], warnings: string[]}>} */
const listeners = {
  reply(reply, request) {
    showRefusal(reply.error ? reply : null);
    if (reply.error) return;
    if (request.question === "repeated") repetitions.set(reply.protocol, request);
    change(editScenario(doc(), { protocol: reply.protocol }));
    choice.value = { question: request.question, over: reply.protocol };
    if (reply.warnings.length) notify(reply.warnings.join(" "));
    announce(`The table has ${reply.protocol.length} steps.`);
  },
};
const building = openChannel("build", listeners);

on("build", () => {
  const values = startingValues();
  const shown = FIELDS.filter(([name]) => !$(`builder-${name}`).parentElement?.hidden);
  const entries = shown.map(([name, quantity]) => {
    const input = control(`builder-${name}`);
    return [name, isEdited(input) ? (fromText(input.value, inLab(quantity)) ?? "") : (values[name] ?? 0)];
  });
  const fields = Object.fromEntries(entries);
  // Cycles after the load can only mean that it comes off.
  const unloads = control("builder-unload").checked || (fields.after && isEdited(control("builder-after")));
  const protocol = question() === "repeated" ? (repetition()?.protocol ?? doc().written) : undefined;
  building.send({ ...fields, ...(!unloads && { after: null }), question: question(), units: labUnits(), protocol });
});
