// Keeps the scenario in the address bar, and opens and saves it as a file.
import { Channel } from "./channel.mjs";
import { $, announce, config, debounced, fill, notify, on, write } from "./dom.mjs";
import { base64, chooseFile, deliver } from "./files.mjs";
import { go } from "./pages.mjs";
import { DEFAULT, listen, load, scenario, update } from "./scenario.mjs";

const TOO_LONG = "too-long-for-a-link"; // stands in the address bar while only the tab's history has the scenario

let valid = null; // the latest scenario that the server accepted, and its link
let fragment = null; // as last read or written
let newEntry = false; // whether Back should lead to the scenario before

function writeAddress() {
  const wanted = valid.link ?? TOO_LONG;
  const method = newEntry && (!valid.link || wanted !== fragment) ? "pushState" : "replaceState";
  [fragment, newEntry] = [wanted, false];
  try {
    history[method](valid.link ? null : { scenario: valid.scenario }, "", `#${wanted}`);
  } catch {
    history[method](null, "", `#${wanted}`); // too large even for the tab's history
  }
}
const writeAddressSoon = debounced(150, writeAddress); // Safari allows only a few changes a second

function showShare() {
  $("share-as-link").hidden = !valid.link;
  $("share-as-file").hidden = Boolean(valid.link);
  fill("share-link", `${location.origin}${config.root}#${valid.link}`);
  write("share-copied", "");
}

listen("load", () => {
  newEntry = Boolean(valid);
  notify("");
});
listen("page", () => (newEntry = false)); // the change of page has made one
listen("valid", (latest) => {
  if (latest.scenario === valid?.scenario) return;
  valid = latest;
  writeAddressSoon();
  if ($("share").open) showShare();
});

function loadInPlace(whole) {
  load(whole);
  newEntry = false;
}

function refuseLink(reason) {
  loadInPlace(DEFAULT);
  notify(`This link cannot be opened: ${reason}. Showing the default scenario instead.`);
}

const opening = new Channel("open", {
  reply(reply, { link, name }) {
    if (link !== undefined) return reply.error ? refuseLink(reply.error) : loadInPlace(reply.scenario);
    if (reply.error) return notify(`“${name}” was not opened: ${reply.error}`);
    load(reply.scenario);
    go("explore");
    announce(`Opened ${name}`);
  },
});

export function start() {
  if (location.hash.slice(1) === fragment && fragment !== TOO_LONG) return;
  fragment = location.hash.slice(1);
  valid = null;
  if (!fragment) loadInPlace(DEFAULT);
  else if (fragment !== TOO_LONG) opening.send({ link: fragment.slice(0, 100_000) });
  else if (history.state?.scenario) loadInPlace(history.state.scenario);
  else refuseLink("its scenario was too long for a link, so ask for the scenario file");
}
addEventListener("popstate", start);

on("open-file", () =>
  chooseFile(async (file) => {
    try {
      opening.send({ file: await base64(file), name: file.name });
    } catch (error) {
      notify(`“${file.name}” was not opened: ${error.message}`);
    }
  }),
);

const saving = new Channel("save", { reply: deliver });
on("save", ({ kind }) => saving.send({ scenario, kind }));

on("share", () => {
  if (!valid) return;
  fill("scenario-name", scenario.name);
  showShare();
  $("share").showModal();
});
on("close", () => $("share").close());
on("rename", (_, { target }) => update({ name: target.value }));
on("copy-link", async () => {
  $("share-link").select();
  // The clipboard API exists only under https and on localhost, and lab servers are often neither.
  const copied = await navigator.clipboard?.writeText($("share-link").value).then(() => true, () => false);
  write("share-copied", copied || document.execCommand("copy") ? "Copied" : "Press Ctrl+C to copy");
});
