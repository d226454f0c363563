// The channel of components/explore/export.py, which hands out a plot's data and takes saved work back.
import { deliver } from "./files.mjs";
import { openChannel } from "./server.mjs";

/** @import { Envelope } from "./channel.mjs" */
/** @import { OpenedWork } from "./work.mjs" */

/** @type {(reply: Envelope & OpenedWork) => void} */
let onChecked = () => {};

/** A request for a plot ends in a download of its CSV file. */
export const exporting = openChannel("export", {
  reply: (/** @type {any} */ reply, /** @type {object} */ request) => ("work" in request ? onChecked(reply) : deliver(reply)),
});

/**
 * Has the server check saved work and bring it up to date.
 * @param {object} work
 * @returns {Promise<Envelope & OpenedWork>} which never comes if the user cancels
 */
export function checkedWork(work) {
  return new Promise((resolve) => {
    onChecked = resolve;
    exporting.send({ work });
  });
}
