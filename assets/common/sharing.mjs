// The header's Open, Share and Download.
import { link } from "./address.mjs";
import { ADDRESS } from "./config.mjs";
import { addTest, editScenario, loadScenario } from "./document.mjs";
import { $, control, fill, on, write } from "./dom.mjs";
import { chooseFiles, contentOf, deliver } from "./files.mjs";
import { announce, notify } from "./notices.mjs";
import { go } from "./pages.mjs";
import { openChannel, wording } from "./server.mjs";
import { change, doc } from "./store.mjs";
import { watch } from "./watching.mjs";

/** @import { Listeners } from "./channel.mjs" */
/** @import { Scenario } from "./scenario.mjs" */

/** @type {Listeners<{file: string, name: string}, {scenario: Scenario}>} */
const onOpened = {
  reply(reply, { name }) {
    if (reply.error) return notify(`“${name}” was not opened: ${wording().explain(reply)}`);
    notify("");
    change(loadScenario(doc(), reply.scenario));
    go("explore");
    announce(`Opened ${name}`);
  },
};
const opening = openChannel("open", onOpened);

/**
 * In any encoding, and whatever it is called, a scenario file begins with a brace.
 * @param {File} file
 */
async function isScenario(file) {
  const head = new Uint8Array(await file.slice(0, 1000).arrayBuffer());
  return /\.json$/i.test(file.name) || String.fromCharCode(head.find((byte) => byte > 32 && byte < 127) ?? 0) === "{";
}

on("open-file", () =>
  chooseFiles(async ([file]) => {
    const content = await contentOf(file, file.name);
    if (content === null) return;
    if (await isScenario(file)) return opening.send({ file: content, name: file.name });
    change(addTest(doc(), file.name, content));
    go("data");
  }),
);

const saving = openChannel("save", { reply: deliver });
on("save", ({ kind }) => saving.send({ scenario: doc().scenario, kind }));

watch(
  () => [link.value],
  () => {
    const { fragment, withoutPins } = link.value;
    $("share-as-link").hidden = !fragment;
    $("share-as-file").hidden = Boolean(fragment);
    fill("share-link", `${ADDRESS}#${fragment}`);
    const holds = withoutPins ? "the scenario and the view; the pinned runs are too long for it" : "the scenario, the pinned runs and the view";
    write("share-holds", `The link opens Explore with ${holds}. It holds no study and no lab file. Nothing is stored on the server.`);
    write("share-copied", "");
  },
);

on("share", () => {
  fill("scenario-name", doc().scenario.name);
  /** @type {HTMLDialogElement} */ ($("share")).showModal();
});
on("rename", (_, target) => change(editScenario(doc(), { name: target.value })));
on("copy-link", async () => {
  control("share-link").select();
  // The clipboard API exists only under https and on localhost, and lab servers are often neither.
  const copied = await navigator.clipboard?.writeText(control("share-link").value).then(
    () => true,
    () => false,
  );
  write("share-copied", copied || document.execCommand("copy") ? "Copied" : "Press Ctrl+C to copy");
});
