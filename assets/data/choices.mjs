// The first step: how the file was read, and the menus that change that.
import { config } from "../common/config.mjs";
import { editTest } from "../common/document.mjs";
import { $, all, control, element, fill, isEdited, on } from "../common/dom.mjs";
import { showMessages } from "../common/notices.mjs";
import { parseNumber } from "../common/numbers.mjs";
import { wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { chosenTest, read } from "./reading.mjs";

/** @import { Test } from "../common/document.mjs" */
/** @import { Reading } from "./reading.mjs" */

const LISTS = ["missing", "cell_unit"]; // typed with semicolons between the entries
const PARTS = " + "; // between the columns of a time in parts

/**
 * The reader's choices as the menus hold them: a time's first column apart from its others.
 * @param {Reading | undefined} reading
 * @returns {Record<string, any>}
 */
function guessesOf(reading) {
  const [time_column, ...others] = reading?.choices.time_column ?? [];
  return { ...reading?.choices, time_column, clock_column: others.length ? others : undefined };
}

/** @param {unknown} value of a menu */
const spelt = (value) => [value ?? []].flat().join(PARTS);

/**
 * @param {string} name
 * @param {Reading} reading
 */
function menuOptions(name, { columns, sheets, series: labels = [] }) {
  const own = { sheet: sheets, series: labels, time_column: columns }[name] ?? (name.endsWith("_time_column") ? columns : [...columns, "none"]);
  const fixed = config.readingChoices[name];
  return fixed ? Object.entries(fixed) : own.map((each) => [each, each]);
}

/**
 * @param {Reading} reading
 * @param {Test} test
 */
function showMenus(reading, { choices }) {
  const guessed = guessesOf(reading);
  const absent = (/** @type {string} */ role) => !guessed[`${role}_column`];
  /** @type {Record<string, unknown>} */
  const unused = {
    sheet: reading.sheets.length < 2,
    series: !reading.series?.length,
    series_column: !reading.series?.length,
    separator: reading.sheets.length,
    encoding: reading.sheets.length,
    date_order: !guessed.date_order,
    humidity_unit: absent("humidity"),
    moisture_content_unit: absent("moisture_content"),
    strain_unit: absent("strain"),
    humidity_time_column: absent("humidity"),
    moisture_content_time_column: absent("moisture_content"),
    strain_time_column: absent("strain"),
    load_time_column: absent("load"),
  };
  for (const name in config.readingChoices) {
    const [menu, options] = [$(`read-${name}`), menuOptions(name, reading)];
    const [guess, chosen, suggestion] = [spelt(guessed[name]), spelt(choices[name]), reading.suggestions[name]];
    const found = options.find(([value]) => value === guess)?.[1] ?? guess;
    const automatic = suggestion ? `none (perhaps ${suggestion})` : chosen || !found ? "automatic" : `${found} (auto)`;
    if (chosen && !options.some(([value]) => value === chosen)) options.push([chosen, chosen]);
    menu.replaceChildren(...[["", automatic], ...options].map(([value, label]) => element("option", { value }, label)));
    fill(menu.id, chosen);
    menu.parentElement?.toggleAttribute("hidden", Boolean(unused[name]) && !(name in choices));
  }
}

/**
 * @param {Reading | undefined} reading
 * @param {Test} test
 */
function showTextBoxes(reading, { choices }) {
  for (const { id } of all("#read-choices input")) {
    const name = id.replace("read-", "");
    if (control(id) !== document.activeElement || !isEdited(control(id))) fill(id, [choices[name] ?? []].flat().join("; "));
    control(id).placeholder = String(reading?.layout[name] ?? "");
  }
}

/**
 * Marks the controls that may help with a refusal or a warning, and unfolds them.
 * @param {string[]} names
 */
function pointTo(names) {
  for (const each of all("#read-choices :is(input, select)")) {
    const helps = names.includes(each.id.replace("read-", ""));
    each.parentElement?.classList.toggle("helps", helps);
    if (helps) each.closest("details")?.setAttribute("open", "");
  }
}

function show() {
  const { test, reply = {} } = read.value ?? {};
  const { reading, figure, size, helping = [], problems = [] } = reply;
  $("data-welcome").hidden = Boolean(test);
  all("#file-panel h2")[0].textContent = test ? [test.name, size].filter(Boolean).join(": ") : "Your file";
  showMessages("read", { ...reading, error: reply.error && `Not read: ${wording("read").explain(reply)}` });
  if (reading && test) showMenus(reading, test);
  if (test) showTextBoxes(reading, test);
  pointTo([...helping, ...problems.map(([path]) => String(path[0]))]);
  // A refused choice comes without a reading, and must stay on show to be taken back.
  $("read-choices").hidden = !reading && !Object.keys(test?.choices ?? {}).length;
  $("to-driving").hidden = !figure;
}
watch(() => [read.value], show);

/**
 * Changes the chosen test's choices, and forgets those that this outdates. An empty value leaves a choice to the reader.
 * @param {Test["choices"]} changes
 */
export function choose(changes) {
  const test = chosenTest();
  if (!test) return;
  const isOutdatedBy = (/** @type {string} */ name, /** @type {string} */ key) =>
    key === name ||
    (["sheet", "separator", "encoding", "names_line", "units_line"].includes(name) && /_column$|^series$/.test(key)) || // the columns may be others now
    (name === "series_column" && key === "series") ||
    (name === "time_step" && /(time|clock)_column$/.test(key)) ||
    (name === "time_column" && key === "time_step") ||
    (name.endsWith("_column") && changes[name] === "none" && ["_unit", "_time_column"].some((end) => key === name.replace("_column", end)));
  const kept = Object.entries(test.choices).filter(([key]) => !Object.keys(changes).some((name) => isOutdatedBy(name, key)));
  const choices = Object.fromEntries([...kept, ...Object.entries(changes).filter(([, value]) => spelt(value))]);
  if (choices.clock_column) choices.time_column ??= guessesOf(read.value?.reply.reading).time_column;
  change(editTest(doc(), test.id, { choices }));
}

on("choose-reading", (_, { id, value }) => {
  const name = id.replace("read-", "");
  const isText = name in config.readingChoices || name === "drop_lines";
  if (LISTS.includes(name)) choose({ [name]: value.split(";").map((entry) => entry.trim()).filter(Boolean) });
  else choose({ [name]: isText ? value : parseNumber(value) });
});
on("to-driving", () => $("drive-step").scrollIntoView());
