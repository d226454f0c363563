// The measured strain that is drawn over a run: `Overlay` in components/data/overlay.py.
//
// It belongs to the scenarios that bear its file's name, so it comes back with a pin, Back or a reload.
import { kept, on } from "./dom.mjs";
import { tell } from "./scenario.mjs";

let overlay = kept.get("overlay");

export const measuredFor = (scenario) => (scenario.units && scenario.name === overlay?.name ? overlay.series : null);

export function setOverlay(name, series) {
  kept.set("overlay", (overlay = { name, series }));
  tell("overlay");
}

on("drop-overlay", () => setOverlay(null, null));
