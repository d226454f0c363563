// Channels to the server that show their jobs, and the server's absence, on the page.
import { Channel } from "./channel.mjs";
import { ADDRESS, config } from "./config.mjs";
import { $, control, labelsOf, on, setProps, write } from "./dom.mjs";
import { notify } from "./notices.mjs";
import { doc, labUnits } from "./store.mjs";
import { thicknessOf } from "./units.mjs";
import { Wording } from "./wording.mjs";

/** @import { Connection, JobStatus, Listeners } from "./channel.mjs" */
/** @import { Quantity } from "./units.mjs" */

const OFFLINE = "The server does not answer. Your work is safe in this tab, and the page keeps trying.";

/** @type {Connection} */
const connection = {
  address: ADDRESS,
  quickBytes: config.quickBytes,
  mostBytes: config.mostBytes,
  fetch,
  setProps,
  events: window,
  onContact(reached) {
    if (!reached) notify(OFFLINE);
    else if ($("notice-text").textContent === OFFLINE) notify("");
  },
};

/**
 * @param {string} name
 * @param {JobStatus | null} status
 */
function showStatus(name, status) {
  if (!document.getElementById(`${name}-status`)) return;
  $(`${name}-status`).hidden = !status;
  if (!status) return;
  control(`${name}-bar`).value = String(status.done);
  write(`${name}-words`, status.words);
}

/** @type {Record<string, {cancel: () => void}>} */
const channels = {};
on("cancel", ({ channel }) => channels[channel].cancel());

/**
 * @template {object} Request
 * @template {object} Reply
 * @param {string} name as in the `channels` of a page in components/
 * @param {Listeners<Request, Reply>} listeners
 */
export function openChannel(name, listeners) {
  const channel = new Channel(connection, name, { ...listeners, status: (status) => showStatus(name, status) });
  channels[name] = channel;
  return channel;
}

/**
 * For the server's refusals of the scenario, and of a form.
 * @param {string} [form] how the ids of its fields begin
 * @param {Record<string, Quantity>} quantities of those fields that are in lab units
 */
export function wording(form, quantities = {}) {
  const fields = Object.entries(form ? labelsOf(form) : {}).map(([name, title]) => [name, { title, quantity: quantities[name] }]);
  return new Wording(config.parameters, labUnits(), Object.fromEntries(fields), thicknessOf(doc().scenario));
}
