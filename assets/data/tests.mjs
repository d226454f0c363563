// The lists of tests: to choose the one on show, and to say what part each plays in the fit.
import { editData, editTest, removeTest, repeatTest } from "../common/document.mjs";
import { $, all, button, element, on } from "../common/dom.mjs";
import { parseNumber } from "../common/numbers.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";

/** @import { Test } from "../common/document.mjs" */

const USES = { fit: "Fit", hold_out: "Hold out", hold_out_end: "Hold out its end", none: "Leave out" };

/** @param {string} id */
const testOf = (id) => doc().data.tests.find((test) => test.id === id);

/** @param {Test} test */
function choiceOf({ id, name }) {
  const choose = button(name, "choose-test", { id });
  Object.assign(choose, { className: "button tab", ariaPressed: String(id === doc().data.chosen) });
  return element("div", { class: "tools" }, choose, button(`Read another sheet or series of ${name}`, "repeat-test", { id }, "copy"), button(`Remove ${name}`, "remove-test", { id }, "x-lg"));
}

/** @param {Test} test */
function partOf({ id, name, part }) {
  /** @type {(tag: string, field: string, label: string, more: Record<string, unknown>, ...children: Node[]) => HTMLElement} */
  const input = (tag, field, label, more, ...children) =>
    element(tag, { "aria-label": `${label}: ${name}`, "data-change": "test-part", "data-id": id, "data-field": field, ...more }, ...children);
  const options = Object.entries(USES).map(([value, label]) => element("option", { value, ...(value === part.use && { selected: "" }) }, label));
  const since = input("input", "since", "Held out from", { class: "form-control form-control-sm", placeholder: "from time", value: part.since ?? "" });
  const failed = input("input", "failed", "Broke", { class: "form-check-input", type: "checkbox", ...(part.failed && { checked: "" }) });
  const use = input("select", "use", "Part in the fit", { class: "form-select form-select-sm" }, ...options);
  const broke = element("label", { title: "The test ended because the specimen broke" }, failed, " Broke");
  return element("div", { class: "test-part" }, element("strong", {}, name), use, ...(part.use === "hold_out_end" ? [since] : []), broke);
}

/**
 * @param {string} id of a list
 * @param {HTMLElement[]} items
 */
function list(id, items) {
  const label = $(id).contains(document.activeElement) && (document.activeElement?.ariaLabel ?? document.activeElement?.textContent);
  $(id).replaceChildren(...items);
  all("button, input, select", $(id)).find((each) => (each.ariaLabel ?? each.textContent) === label)?.focus();
}

watch(
  () => [doc().data.chosen, ...doc().data.tests.map(({ id }) => id)],
  () => list("tests", doc().data.tests.map(choiceOf)),
);
watch(
  () => doc().data.tests.flatMap(({ id, part }) => [id, part.use]),
  () => list("test-parts", doc().data.tests.map(partOf)),
);

on("choose-test", ({ id }) => change(editData(doc(), { chosen: id })));
on("remove-test", ({ id }) => change(removeTest(doc(), id)));
on("repeat-test", ({ id }) => {
  const test = testOf(id);
  if (test) change(repeatTest(doc(), test));
});
on("test-part", ({ id, field }, input) => {
  const value = { use: input.value, since: parseNumber(input.value), failed: input.checked }[field];
  const test = testOf(id);
  if (test) change(editTest(doc(), id, { part: { ...test.part, [field]: value } }));
});
