// The front door: shown on a first visit to Explore, until it is closed or one of its ways is taken.
import { config } from "../common/config.mjs";
import { loadScenario } from "../common/document.mjs";
import { $, all, on } from "../common/dom.mjs";
import { page } from "../common/pages.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { play } from "./cursor.mjs";
import { live } from "./runs.mjs";

const KEY = "ssfbm-door";
const SPRUCE = config.presets["spruce-tangential"].scenario;
const door = $("door");

function isFirstVisit() {
  if (page.value !== "explore") return false;
  try {
    // The page writes its own link into the address, so only the tab knows a reload from a shared link.
    const isReload = sessionStorage[KEY] === "open" && history.state !== null;
    return localStorage[KEY] !== "closed" && (!location.hash || isReload);
  } catch {
    return !location.hash; // storage is forbidden
  }
}

/** @param {"open" | "hidden" | "closed"} state only "closed" outlasts the tab */
function setDoor(state) {
  door.hidden = state !== "open";
  try {
    (state === "closed" ? localStorage : sessionStorage)[KEY] = state;
  } catch {
    // Without storage, the link in the address keeps the door away after a reload.
  }
}

if (isFirstVisit()) setDoor("open");
else if (page.value === "explore") setDoor("hidden");

// A link that is pasted into this tab has no state, unlike the page's own entries in the history.
addEventListener("popstate", ({ state }) => !door.hidden && !state && location.hash && setDoor("hidden"));
watch(
  () => [doc().lesson],
  () => !door.hidden && doc().lesson && setDoor("closed"),
);
for (const way of all(".ways button", door)) way.addEventListener("click", () => setDoor("closed"));
on("close-door", () => {
  setDoor("closed");
  $("preset").focus({ preventScroll: true });
});

let playsOnArrival = false;
on("ask-about-spruce", () => {
  playsOnArrival = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  change(loadScenario(doc(), SPRUCE));
  $("load-slider").focus({ preventScroll: true });
});
watch(
  () => [live()],
  () => {
    if (!playsOnArrival || !live()?.asked.scenario.calibration) return;
    playsOnArrival = false;
    play();
  },
);
