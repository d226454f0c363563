// A study's fields. The document holds their values in model units.
import { config } from "../common/config.mjs";
import { editStudies } from "../common/document.mjs";
import { $, control, fill, isEdited, on, showProblem, showUnit } from "../common/dom.mjs";
import { parseList } from "../common/numbers.mjs";
import { valueOf } from "../common/scenario.mjs";
import { wording } from "../common/server.mjs";
import { change, doc, inLab, labUnits } from "../common/store.mjs";
import { fromText, thicknessOf, toText } from "../common/units.mjs";
import { watch } from "../common/watching.mjs";
import { fittedMap, spanOf } from "./spans.mjs";

/** @import { Envelope } from "../common/channel.mjs" */
/** @import { StudyForm } from "../common/document.mjs" */

const SPANS = ["x", "y"];

const chosen = () => doc().studies.chosen;
const typedForm = () => doc().studies.forms[chosen()];

/** @returns {StudyForm} */
function form() {
  const [first, tested] = [config.studies[chosen()].form, doc().scenario.calibration];
  if (typedForm()) return { ...first, ...typedForm() }; // one that the browser has kept may lack a newer field
  return chosen() === "map" && tested ? fittedMap(first, tested.loads, inLab("load")) : first;
}

/** @param {string} field a parameter's name, or an end of one of the map's spans */
function quantityOf(field) {
  const span = /^([xy])_(start|end)$/.exec(field)?.[1];
  return config.parameters[span ? String(form()[span]) : field]?.quantity;
}

function show() {
  for (const study in config.studies) $(`${study}-fields`).hidden = study !== chosen();
  for (const [field, value] of Object.entries(form())) {
    const [id, convert] = [`${chosen()}-${field}`, inLab(quantityOf(field))];
    fill(id, [value].flat().map((each) => toText(each, convert)).join(", "));
    showUnit(id, convert.unit);
    if (SPANS.includes(field)) $(`${id}-numbers`).hidden = !config.parameters[String(value)]?.slider;
  }
}
watch(() => [chosen(), typedForm(), doc().scenario.calibration, labUnits(), thicknessOf(doc().scenario)], show);

/** Takes what has been typed into the document. */
export function readForm() {
  /** @type {StudyForm} */
  const values = { ...form() };
  for (const [field, before] of Object.entries(form())) {
    const input = control(`${chosen()}-${field}`);
    if (!isEdited(input)) continue;
    if (input.type !== "text") values[field] = input.value;
    else values[field] = Array.isArray(before) ? parseList(input.value) : fromText(input.value, inLab(quantityOf(field)));
  }
  for (const span of SPANS.filter((each) => values[each] !== form()[each])) {
    const name = String(values[span]);
    const slider = config.parameters[name]?.slider;
    [values[`${span}_start`], values[`${span}_end`]] = slider ? spanOf(slider, valueOf(doc().scenario, name)) : [0, 1];
  }
  change(editStudies(doc(), { forms: { ...doc().studies.forms, [chosen()]: values } }));
}
on("study-field", readForm);

/** The chosen study's part of a request. */
export function askedFor() {
  const values = form();
  if (chosen() !== "map") return { ranges: values, outcome: values.outcome };
  const spans = SPANS.filter((span) => values[span] !== "none").map((span) => {
    const keys = config.parameters[String(values[span])].slider ? ["start", "end", "count"] : [];
    return { parameter: values[span], ...Object.fromEntries(keys.map((key) => [key, values[`${span}_${key}`]])) };
  });
  return { spans, outcome: values.outcome };
}

/** @param {Envelope | null} refusal */
export function showRefusal(refusal) {
  const fields = Object.keys(form());
  const words = wording(chosen(), Object.fromEntries(fields.map((field) => [field, quantityOf(field)])));
  for (const field of fields) {
    const reason = words.reasonFor(refusal, field);
    const unclear = reason && [form()[field]].flat().find((value) => typeof value === "string" && /^[\d,]+$/.test(value));
    showProblem(`${chosen()}-${field}`, unclear ? `“${unclear}” can be read in two ways. Use a decimal point, or a space between values` : reason);
  }
  showProblem("study", refusal ? words.explain(refusal) : "");
}
