// Where the document comes from when the page starts, and how the address bar follows it.
import { config } from "./config.mjs";
import { loadRun, loadScenario } from "./document.mjs";
import { debounced } from "./dom.mjs";
import { keepChanges, restoreDocument, startKeeping } from "./keeping.mjs";
import { runOf, toFragment } from "./links.mjs";
import { notify } from "./notices.mjs";
import { page } from "./pages.mjs";
import { openChannel, wording } from "./server.mjs";
import { forgetOld, restore, save } from "./storage.mjs";
import { DEFAULT, accepted, change, doc, history as undoHistory } from "./store.mjs";
import { newHistory } from "./undo.mjs";
import { Cell, startWatching, watch } from "./watching.mjs";

/** @import { Envelope } from "./channel.mjs" */
/** @import { Doc } from "./document.mjs" */
/** @import { SharedRun } from "./links.mjs" */

const TOO_LONG = "too-long-for-a-link"; // stands in the address bar while only the tab has the scenario

/** The link to the last good run. Pins are left out if only that makes it fit. */
export const link = new Cell({ fragment: /** @type {string | null} */ (null), withoutPins: false });

let entered = { origin: 0, page: page.value }; // as of the newest entry in the browser's history

async function writeAddress() {
  const [current, scenario] = [doc(), accepted.value];
  if (!scenario) return;
  const whole = await toFragment({ ...runOf(current), scenario }, config.links);
  const fragment = whole ?? (await toFragment({ ...runOf(current), scenario, pins: [] }, config.links));
  if (scenario !== accepted.value || current.origin !== doc().origin) return;
  // Back leads to the scenario before a preset or a file, unless a change of page has made an entry for that.
  const method = current.origin !== entered.origin && page.value === entered.page ? "pushState" : "replaceState";
  entered = { origin: current.origin, page: page.value };
  const address = `#${fragment ?? TOO_LONG}`;
  try {
    history[method]({ format: config.links.format, origin: current.origin, scenario, lesson: current.lesson }, "", address);
  } catch {
    history[method](null, "", address); // too large even for the tab's history
  }
  keepChanges();
  void save("address", address);
  link.value = { fragment, withoutPins: !whole };
}

/** @type {(reply: Envelope & Partial<SharedRun>) => void} */
let onOpened = () => {};
const links = openChannel("link", { reply: (reply) => onOpened(reply) });

/** @returns {Promise<Doc>} the document with what the address holds */
async function opened() {
  const fragment = location.hash.slice(1, 100_000);
  if (history.state?.format === config.links.format) return { ...loadScenario(doc(), history.state.scenario), lesson: history.state.lesson ?? null };
  if (!fragment) return loadScenario(doc(), DEFAULT);
  /** @type {Envelope & Partial<SharedRun>} */
  const reply = await new Promise((resolve) => {
    onOpened = resolve;
    if (fragment === TOO_LONG) resolve({ error: "its scenario was too long for a link, so ask for the scenario file" });
    else links.send({ link: fragment });
  });
  if (reply.error) notify(`This link cannot be opened: ${wording().explain(reply)}. Showing the default scenario instead.`);
  return loadRun(doc(), { ...reply, scenario: reply.scenario ?? DEFAULT }, config.lessons);
}

/** Back, Forward, or a link pasted into this tab. Undo takes it back. */
async function followAddress() {
  if (history.state?.origin === doc().origin) return; // only the page has changed
  const next = await opened();
  entered = { origin: history.state?.origin ?? next.origin, page: page.value };
  change({ ...next, origin: entered.origin });
}

export async function start() {
  const before = await restoreDocument();
  undoHistory.value = newHistory({ ...doc(), ...before });
  // On a reload, the address may lag behind the last change.
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const isSameVisit = navigation?.type === "reload" || ((await restore("address")) ?? "") === location.hash;
  if (!(before.scenario && isSameVisit)) undoHistory.value = newHistory(await opened());
  entered.origin = doc().origin;

  const writeSoon = debounced(150, writeAddress); // Safari allows only a few changes a second
  watch(() => [accepted.value, doc().origin, doc().pins, doc().view, doc().lesson, page.value], writeSoon);
  startKeeping(() => location.hash !== `#${TOO_LONG}` && !link.value.withoutPins);
  addEventListener("popstate", followAddress);
  startWatching();
  await forgetOld();
}
