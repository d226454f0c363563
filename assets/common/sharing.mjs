// The header's Share and Download, which give what is on screen.
import { link } from "./address.mjs";
import { ADDRESS, config } from "./config.mjs";
import { editScenario } from "./document.mjs";
import { $, all, button, control, element, fill, on, write } from "./dom.mjs";
import { deliver } from "./files.mjs";
import { toFragment } from "./links.mjs";
import { subjectOnScreen } from "./on-screen.mjs";
import "./opening.mjs";
import { openChannel } from "./server.mjs";
import { change, doc } from "./store.mjs";
import { Cell, watch } from "./watching.mjs";

/** @import { Download } from "./on-screen.mjs" */

const saving = openChannel("save", { reply: deliver });
on("save", async ({ kind }) => saving.send({ scenario: (await subjectOnScreen())?.run.scenario ?? doc().scenario, kind }));

/** @type {Download[]} those in the menu, unless it has Explore's */
let downloads = [];

/**
 * @param {Download} download
 * @param {number} place
 */
function rowOf({ label, kinds }, place) {
  const buttons = Object.keys(kinds).map((kind) => {
    const made = button(kind.toUpperCase(), "download-shown", { place: String(place), kind });
    made.ariaLabel = `${label} as ${kind.toUpperCase()}`;
    return made;
  });
  return element("div", { class: "menu-row" }, element("span", {}, label), ...buttons);
}

const menu = /** @type {HTMLDetailsElement} */ (all(".menu")[0]);
menu.addEventListener("toggle", async () => {
  // Until it is known what is on screen, no row may stand for something else.
  $("explore-downloads").hidden = true;
  $("other-downloads").replaceChildren();
  if (!menu.open) return;
  const subject = await subjectOnScreen();
  downloads = subject?.downloads ?? [];
  write("download-subject", subject?.title ?? "Explore's run");
  $("explore-downloads").hidden = Boolean(subject);
  $("other-downloads").replaceChildren(...downloads.map(rowOf));
});
on("download-shown", ({ place, kind }) => downloads[Number(place)].kinds[kind]());

/** The link to a lesson or a fit, while that is what the dialog shares. */
const otherLink = new Cell(/** @type {{path: string, fragment: string | null, opens: string} | null} */ (null));

function linkToExplore() {
  const { fragment, withoutPins } = link.value;
  const holds = withoutPins ? "the scenario and the view; the pinned runs are too long for it" : "the scenario, the pinned runs and the view";
  return { path: "", fragment, opens: `Explore with ${holds}` };
}

function showLink() {
  const { path, fragment, opens } = otherLink.value ?? linkToExplore();
  $("share-name").hidden = Boolean(otherLink.value);
  $("share-as-link").hidden = !fragment;
  $("share-as-file").hidden = Boolean(fragment);
  fill("share-link", `${ADDRESS}${path}#${fragment}`);
  write("share-holds", `The link opens ${opens}. It holds no study and no lab file. Nothing is stored on the server.`);
  write("share-copied", "");
}
watch(() => [link.value, otherLink.value], showLink);

on("share", async () => {
  const subject = await subjectOnScreen();
  otherLink.value = subject && { path: subject.path, opens: subject.opens, fragment: await toFragment(subject.run, config.links) };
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
