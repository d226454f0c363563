// Channels that show their jobs and the server's absence on the page.
import { Channel as BareChannel } from "./common/channel.mjs";
import { $, config, notify, on, set, write } from "./dom.mjs";

const OFFLINE = "The server does not answer. Your work is safe in this tab, and the page keeps trying.";

const connection = {
  address: location.origin + config.root,
  quickBytes: config.quickBytes,
  fetch,
  setProps: set,
  events: window,
  onContact(reached) {
    if (!reached) notify(OFFLINE);
    else if ($("notice-text").textContent === OFFLINE) notify("");
  },
};

function showStatus(name, status) {
  if (!$(`${name}-status`)) return;
  $(`${name}-status`).hidden = !status;
  if (!status) return;
  $(`${name}-bar`).value = status.share;
  write(`${name}-words`, status.words);
}

const channels = {};

export class Channel extends BareChannel {
  constructor(name, listeners) {
    super(connection, name, { ...listeners, status: (status) => showStatus(name, status) });
    channels[name] = this;
  }
}

on("cancel", ({ channel }) => channels[channel].cancel());
