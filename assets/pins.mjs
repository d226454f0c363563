// Pinned runs: drawn behind the live one, and listed with what differs.
import { $, announce, button, config, element, kept, notify, on, table } from "./dom.mjs";
import { decorate, draw } from "./plots.mjs";
import { differences, load, presetOf } from "./scenario.mjs";

const STYLES = {
  A: ["var(--orange)", "solid"],
  B: ["var(--sky)", "dash"],
  C: ["var(--pink)", "dot"],
  D: ["var(--olive)", "dashdot"],
  Lesson: ["var(--bars)", "solid"],
};
const LETTERS = Object.keys(STYLES).slice(0, config.mostPins);

let pins = kept.get("pins") ?? []; // each: key, name, scenario, outcome, curve, axes
let live = null;
let aside = []; // the curves of pins that would hide a lesson's own

const axesOf = ({ layout }) => `${layout.xaxis.title.text} ${layout.yaxis.title.text}`;
const whyHidden = (pin) => (aside.includes(pin.curve) ? "during the lesson" : pin.axes !== axesOf(live.figure) && "because its units differ");

function differs(pin) {
  const phrases = differences(pin.scenario, live.scenario);
  const preset = phrases.includes("other protocol") && presetOf(pin.scenario);
  return preset ? `preset ${preset}` : phrases.join(", ") || "same as live";
}

const label = (pin) => (pin.key === "Lesson" ? pin.name : `${pin.name || pin.key}: ${differs(pin)}`);

export const pinsForExport = () => pins.map((pin) => ({ name: label(pin), scenario: pin.scenario }));

decorate((plot, figure) => {
  if (plot !== "strain" || !live) return figure;
  const behind = pins.filter((pin) => !whyHidden(pin)).map((pin) => {
    const [color, dash] = STYLES[pin.key];
    const name = label(pin).length > 44 ? `${label(pin).slice(0, 43)}…` : label(pin);
    return { ...pin.curve, name, legendrank: 2000, opacity: 0.8, line: { color, dash, width: 3.5 } };
  });
  return { ...figure, data: [...behind, ...figure.data] };
});

function list() {
  $("pins-panel").hidden = !pins.length;
  if (!pins.length) return;
  const outcome = ({ outcome }) => [outcome.verdict, outcome.peak, outcome.frozen, outcome.broken];
  const rows = pins.map((pin) => {
    const name = element("input", { class: "form-control form-control-sm", value: pin.name, maxlength: 200, placeholder: pin.key });
    name.setAttribute("aria-label", `Name of pinned run ${pin.key}`);
    Object.assign(name.dataset, { input: "name-pin", key: pin.key });
    const tools = [button(`Go back to run ${pin.key}`, "restore-pin", { key: pin.key }, "box-arrow-in-up"), button(`Unpin run ${pin.key}`, "unpin", { key: pin.key }, "x-lg")];
    return [name, differs(pin) + (whyHidden(pin) ? ` (not drawn ${whyHidden(pin)})` : ""), ...outcome(pin), element("div", { class: "tools" }, ...tools)];
  });
  const headings = ["Run", "What differs", "Outcome", "Peak strain", "Frozen strain", "Broken fibers", "Actions"];
  $("pins").replaceChildren(table(headings, [["Live", "", ...outcome(live), ""], ...rows]));
}

function setPins(changed) {
  pins = changed;
  kept.set("pins", pins.filter((pin) => pin.key !== "Lesson"));
  draw("strain");
}

export function setPinsAside(wanted) {
  aside = wanted ? pins.map((pin) => pin.curve) : [];
  draw("strain");
  if (live) list();
}

export function setLive(run) {
  live = run;
  list();
}

export function addPin(key, { scenario, outcome, figure }) {
  setPins([...pins.filter((pin) => pin.key !== key), { key, name: scenario.name, scenario, outcome, curve: figure.data[0], axes: axesOf(figure) }]);
  if (live) list();
}

export function removePin(key) {
  if (!pins.some((pin) => pin.key === key)) return;
  setPins(pins.filter((pin) => pin.key !== key));
  list();
}

on("pin", () => {
  const free = LETTERS.find((letter) => !pins.some((pin) => pin.key === letter));
  if (!free) return notify(`Up to ${LETTERS.length} runs can be pinned. Unpin one in the table below the plots.`, true);
  if (!live) return notify("There is no run to pin yet.", true);
  addPin(free, live);
  announce(`Pinned as run ${free}. Now change something.`);
});
on("unpin", ({ key }) => {
  removePin(key);
  notify("");
});
on("restore-pin", ({ key }) => load(pins.find((pin) => pin.key === key).scenario));
on("name-pin", ({ key }, { target }) => setPins(pins.map((pin) => (pin.key === key ? { ...pin, name: target.value } : pin))));
