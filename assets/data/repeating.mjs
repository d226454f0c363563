// Uses a file's choices again: for the next file from the same machine, or in a shell.
import { $, all, on, write } from "../common/dom.mjs";
import { labFileOf } from "../common/fit-basis.mjs";
import { doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { choose } from "./choices.mjs";
import { chosenTest } from "./reading.mjs";

/** @import { Test } from "../common/document.mjs" */

const OF_ONE_FILE = ["last_line", "drop_lines", "from_time", "to_time", "series"];

/** @param {Test} test */
const lastingChoices = ({ choices }) => Object.entries(choices).filter(([name]) => !OF_ONE_FILE.includes(name));

/** The latest other test that has choices which the chosen one lacks. */
function modelTest() {
  const own = chosenTest()?.choices;
  const latest = doc().data.tests.findLast((test) => test.choices !== own && lastingChoices(test).length);
  return own && latest && lastingChoices(latest).some(([name, value]) => String(own[name]) !== String(value)) ? latest : undefined;
}

/**
 * Double quotes serve in every shell, unless the text holds a sign that is special within them.
 * @param {unknown} value
 */
function quoted(value) {
  const text = String(value);
  if (/^[\w.,/+-]+$/.test(text)) return text;
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

/** @param {Test} test */
function commandOf(test) {
  const choices = Object.entries(labFileOf(test, {}).choices);
  const options = choices.flatMap(([name, values]) => [values].flat().map((value) => `--${name.replaceAll("_", "-")} ${quoted(value)}`));
  return ["ssfbm inspect", quoted(test.name), ...options].join(" ");
}

function show() {
  const [test, model] = [chosenTest(), modelTest()];
  $("read-repeat").hidden = !test;
  write("read-command", test ? commandOf(test) : "");
  $("reuse-choices").hidden = !model;
  if (model) all("#reuse-choices .label")[0].textContent = `Use the choices of ${model.name}`;
}
watch(() => [doc().data], show);

on("reuse-choices", () => {
  const model = modelTest();
  if (model) choose(Object.fromEntries(lastingChoices(model)));
});
