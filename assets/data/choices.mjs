// The first step: how the file was read, and the menus that change that.
import { config } from "../common/config.mjs";
import { editTest } from "../common/document.mjs";
import { $, all, element, fill, on, table } from "../common/dom.mjs";
import { showMessages } from "../common/notices.mjs";
import { parseNumber } from "../common/numbers.mjs";
import { Plot, keepingZoom } from "../common/plots.mjs";
import { wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { chosenTest, read } from "./reading.mjs";

/** @import { Test } from "../common/document.mjs" */
/** @import { Reading } from "./reading.mjs" */

const series = new Plot("series");

/**
 * @param {Reading | undefined} reading
 * @returns {Record<string, any>}
 */
function guessesOf(reading) {
  const [time_column, clock_column] = reading?.choices.time_column ?? [];
  return { ...reading?.choices, time_column, clock_column };
}

/**
 * @param {string} name
 * @param {Reading} reading
 */
function menuOptions(name, { columns, sheets, series: labels = [] }) {
  const own = { sheet: sheets, series: labels, time_column: columns }[name] ?? [...columns, "none"];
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
  };
  for (const name in config.readingChoices) {
    const [menu, options] = [$(`read-${name}`), menuOptions(name, reading)];
    const found = options.find(([value]) => value === guessed[name])?.[1] ?? guessed[name];
    const automatic = ["", name in choices || !found ? "automatic" : `${found} (auto)`];
    menu.replaceChildren(...[automatic, ...options].map(([value, label]) => element("option", { value }, label)));
    fill(menu.id, choices[name]);
    menu.parentElement?.toggleAttribute("hidden", Boolean(unused[name]) && !(name in choices));
  }
  fill("read-gauge_length", choices.gauge_length);
}

/** @param {Reading | undefined} reading */
function showPreview(reading) {
  const { columns = [], preview = [] } = reading ?? {};
  const used = Object.entries(guessesOf(reading)).filter(([name]) => name.endsWith("_column"));
  const heading = (/** @type {string} */ column) => {
    const role = used.find(([, name]) => name === column)?.[0].replace("_column", "").replace("clock", "time").replace("_", " ");
    return role ? element("span", {}, element("mark", {}, role), " ", column) : column;
  };
  $("preview").replaceChildren(table(["Line", ...columns.map(heading)], preview.map(([line, cells]) => [String(line), ...cells])));
  $("preview").hidden = !preview.length;
}

function show() {
  const { test, reply = {} } = read.value ?? {};
  const { reading, figure, size } = reply;
  $("data-welcome").hidden = Boolean(test);
  all("#file-panel h2")[0].textContent = test ? [test.name, size].filter(Boolean).join(": ") : "Your file";
  showMessages("read", { ...reading, error: reply.error && `Not read: ${wording("read").explain(reply)}` });
  if (reading && test) showMenus(reading, test);
  // A refused choice comes without a reading, and must stay on show to be taken back.
  $("read-choices").hidden = !reading && !Object.keys(test?.choices ?? {}).length;
  showPreview(reading);
  $("series-frame").hidden = $("to-driving").hidden = !figure;
  series.draw(figure && keepingZoom(figure, test?.id));
}
watch(() => [read.value], show);

on("choose-reading", (_, input) => {
  const [test, name] = [chosenTest(), input.id.replace("read-", "")];
  if (!test) return;
  const isOutdated = (/** @type {string} */ key) =>
    key === name ||
    (["sheet", "separator", "encoding"].includes(name) && /_column$|^series$/.test(key)) || // the columns may be others now
    (name === "series_column" && key === "series") ||
    (name.endsWith("_column") && input.value === "none" && key === name.replace("_column", "_unit"));
  const choices = Object.fromEntries(Object.entries(test.choices).filter(([key]) => !isOutdated(key)));
  if (input.value) choices[name] = name === "gauge_length" ? parseNumber(input.value) : input.value;
  if (choices.clock_column) choices.time_column ??= guessesOf(read.value?.reply.reading).time_column;
  change(editTest(doc(), test.id, { choices }));
});
on("to-driving", () => $("drive-step").scrollIntoView());
