// Opens whatever file the user brings: saved work, a scenario file, or a lab file.
import { config } from "./config.mjs";
import { addTest, loadScenario } from "./document.mjs";
import { $, on, write } from "./dom.mjs";
import { checkedWork } from "./exporting.mjs";
import { chooseFiles, contentOf, textOf } from "./files.mjs";
import { announce, notify } from "./notices.mjs";
import { go } from "./pages.mjs";
import { openChannel, wording } from "./server.mjs";
import { change, doc } from "./store.mjs";
import { MOST_WORK_BYTES, isWork, loadWork, readWork } from "./work.mjs";

/** @import { Listeners } from "./channel.mjs" */
/** @import { Doc } from "./document.mjs" */
/** @import { Scenario } from "./scenario.mjs" */

/**
 * @param {string} name
 * @param {string} reason
 */
const refuse = (name, reason) => notify(`“${name}” was not opened: ${reason}`);

/**
 * @param {string} name of the file
 * @param {Doc} opened
 * @param {string} page
 */
function show(name, opened, page) {
  notify("");
  change(opened);
  go(page);
  announce(`Opened ${name}`);
}

/** @type {Listeners<{file: string, name: string}, {scenario: Scenario}>} */
const onScenario = {
  reply(reply, { name }) {
    if (reply.error) refuse(name, wording().explain(reply));
    else show(name, loadScenario(doc(), reply.scenario), "explore");
  },
};
const openingScenario = openChannel("open", onScenario);

const replaceDialog = /** @type {HTMLDialogElement} */ ($("replace"));
on("replace-work", () => replaceDialog.close("replace"));

/**
 * Undo brings back the scenario and the pins, but no lab file and no fit.
 * @param {string} name of the saved work
 * @returns {Promise<boolean>}
 */
async function mayReplace(name) {
  const { data, fit } = doc();
  if (!data.tests.length && !fit) return true;
  write("replace-question", `“${name}” takes the place of your lab files${fit ? " and your fit" : ""}. Undo will not bring them back.`);
  replaceDialog.returnValue = "";
  replaceDialog.showModal();
  await new Promise((closed) => replaceDialog.addEventListener("close", closed, { once: true }));
  return replaceDialog.returnValue === "replace";
}

/**
 * Nothing changes until all of it has been found sound.
 * @param {string} name
 * @param {string} text
 */
async function openWork(name, text) {
  const read = await readWork(text, checkedWork);
  if ("refusal" in read) return refuse(name, wording().explain(read.refusal));
  if (!(await mayReplace(name))) return;
  const { opened, bulk, leftOut } = read;
  show(name, loadWork(doc(), opened, bulk, config), opened.tests.length || opened.fit ? "data" : "explore");
  if (leftOut) notify(`This is the last good run of “${name}”. It was saved with a bad value: ${wording().explain(leftOut)}`);
}

/**
 * In any encoding, and whatever they are called, saved work and scenario files begin with a brace.
 * @param {File} file
 */
async function isJson(file) {
  const head = new Uint8Array(await file.slice(0, 1000).arrayBuffer());
  return /\.json$/i.test(file.name) || String.fromCharCode(head.find((byte) => byte > 32 && byte < 127) ?? 0) === "{";
}

/** @param {File} file */
async function openJson(file) {
  if (file.size > MOST_WORK_BYTES) return refuse(file.name, `it is larger than the limit of ${MOST_WORK_BYTES / 1e6} MB for saved work`);
  const text = await textOf(file);
  if (isWork(text)) return openWork(file.name, text);
  const content = await contentOf(file, file.name);
  if (content !== null) openingScenario.send({ file: content, name: file.name });
}

/** @param {File} file */
async function openLabFile(file) {
  const content = await contentOf(file, file.name);
  if (content === null) return;
  change(addTest(doc(), file.name, content));
  go("data");
}

/** @param {File[]} files */
export async function openFiles(files) {
  for (const file of files) {
    const isOurs = await isJson(file).catch(() => false); // `contentOf` says why a file cannot be read
    await (isOurs ? openJson(file) : openLabFile(file));
  }
}

on("open-file", () => chooseFiles(openFiles));
