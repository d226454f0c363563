// Legends made of buttons. Plotly's own cannot be reached by keyboard, and take a third of its drawing time.
import { setView } from "./document.mjs";
import { $, all, element, on } from "./dom.mjs";
import { change, doc } from "./store.mjs";

/** @import { Trace } from "./plots.mjs" */

/** @type {Record<string, string>} */
export const DASHES = { dot: "2 3", dash: "7 4", longdash: "12 4", dashdot: "8 3 2 3" };
/** @type {Record<string, string>} */
export const MARKERS = {
  circle: "M8 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  square: "M8 2h8v8H8z",
  diamond: "M12 1l5 5-5 5-5-5z",
  "triangle-up": "M12 2l5 8H7z",
  "triangle-down": "M12 10l5-8H7z",
  "triangle-right": "M17 6l-9 5V1z",
  x: "M8 2l8 8m0-8l-8 8",
  area: "M6 1h12v10H6z",
};

/** @typedef {{name: string, path: Record<string, unknown>, shown?: boolean}} Entry */

/** @type {Record<string, string>} */
const listed = {};

/**
 * @param {string} plot
 * @param {Trace} trace
 */
export const isShown = (plot, trace) => doc().view.curves[`${plot} ${trace.name}`] ?? trace.visible !== false;

on("toggle-curve", ({ plot, curve }, target) => {
  const shown = target.closest("button")?.ariaPressed !== "true";
  change(setView(doc(), { curves: { ...doc().view.curves, [`${plot} ${curve}`]: shown } }));
});

/** @param {Trace} trace */
function swatch({ line, marker, mode, fill, fillcolor }) {
  if (mode?.startsWith("lines") && !fill && !marker?.symbol) {
    return { d: "M0 6h24", stroke: line.color, "stroke-width": line.width, "stroke-dasharray": DASHES[line.dash] ?? "" };
  }
  const [symbol, color] = [marker?.symbol ?? "area", marker?.color ?? fillcolor];
  const outline = symbol.endsWith("-open") || symbol === "x";
  return { d: MARKERS[symbol.replace("-open", "")], fill: outline ? "none" : color, stroke: color, "stroke-width": 1.5 };
}

/**
 * @param {string} plot
 * @param {Entry} entry
 */
function item(plot, { name, path, shown }) {
  const [picture, shape] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [key, value] of Object.entries(path)) shape.setAttribute(key, String(value));
  for (const [key, value] of Object.entries({ width: "24", height: "12", "aria-hidden": "true" })) picture.setAttribute(key, value);
  picture.append(shape);
  if (shown === undefined) return element("span", {}, picture, name);
  return element("button", { "aria-pressed": shown, "data-click": "toggle-curve", "data-plot": plot, "data-curve": name }, picture, name);
}

/**
 * Lists the traces and the named shapes.
 * @param {string} plot
 * @param {Trace[]} traces
 * @param {Trace[]} shapes
 */
export function showLegend(plot, traces, shapes) {
  /** @type {Entry[]} */
  const entries = [];
  for (const trace of traces.toSorted((a, b) => (a.legendrank ?? 0) - (b.legendrank ?? 0))) {
    if (!trace.name || trace.showlegend === false || entries.some(({ name }) => name === trace.name)) continue;
    entries.push({ name: trace.name, path: swatch(trace), shown: trace.meta === "key" ? undefined : isShown(plot, trace) });
  }
  for (const shape of shapes) if (shape.showlegend) entries.push({ name: shape.name, path: swatch(shape) });

  if (listed[plot] === JSON.stringify(entries)) return;
  listed[plot] = JSON.stringify(entries);
  const legend = $(`${plot}-legend`);
  const focused = all(":scope > *", legend).findIndex((each) => each === document.activeElement);
  legend.replaceChildren(...entries.map((entry) => item(plot, entry)));
  all(":scope > *", legend)[focused]?.focus();
}
