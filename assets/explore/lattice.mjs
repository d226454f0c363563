// Paints the lattice's figure on a canvas. Plotly takes as long for it as for all the strain's curves.
import { $, element, write } from "../common/dom.mjs";
import { showLegend } from "../common/legend.mjs";
import { spell } from "../common/numbers.mjs";
import { unpacked } from "../common/series.mjs";
import { colour, themed } from "../common/theme.mjs";
import { ticksBetween } from "./axes.mjs";

/** @import { Figure } from "../common/plots.mjs" */

const SHADES = 256;

const canvas = /** @type {HTMLCanvasElement} */ (element("canvas"));
const [bar, title, caption] = ["colour-bar", "colour-title", "help"].map((name) => element("div", { class: name }));
$("lattice-plot").append(element("div", { class: "cells" }, canvas, caption), bar, title);

/** The cells on show, row by row. The last row may be short. */
let cells = { values: new Float64Array(), fibers: new Float64Array(), quantity: "", unit: "" };

/** @type {Map<string, Uint32Array>} */
const palettes = new Map();

/**
 * One pixel for each shade of the scale, and a last one for a broken fiber.
 * @param {[number, string][]} scale
 */
function paletteOf(scale) {
  const key = scale.join();
  if (!palettes.has(key)) {
    const strip = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(SHADES + 1, 1).getContext("2d"));
    const gradient = strip.createLinearGradient(0, 0, SHADES, 0);
    for (const [place, shade] of scale) gradient.addColorStop(place, shade);
    strip.fillStyle = gradient;
    strip.fillRect(0, 0, SHADES, 1);
    strip.fillStyle = colour("var(--broken)");
    strip.fillRect(SHADES, 0, 1, 1);
    palettes.set(key, new Uint32Array(strip.getImageData(0, 0, SHADES + 1, 1).data.buffer));
  }
  return /** @type {Uint32Array} */ (palettes.get(key));
}

/** @param {{cmin: number, cmax: number, colorscale: [number, string][]}} axis */
function showBar({ cmin, cmax, colorscale }) {
  bar.style.background = `linear-gradient(to top, ${colorscale.map(([place, shade]) => `${shade} ${100 * place}%`)})`;
  const tick = (/** @type {number} */ value) => element("span", { style: `bottom: ${(100 * (value - cmin)) / (cmax - cmin)}%` }, spell(value));
  bar.replaceChildren(...ticksBetween(cmin, cmax).map(tick));
}

/**
 * @param {Figure["data"]} traces the whole rows, and perhaps a short one
 * @param {string} key
 */
function joined(traces, key) {
  const [whole, short = []] = traces.map((trace) => unpacked(trace[key] ?? []));
  const values = new Float64Array(whole.length + short.length);
  values.set(whole);
  values.set(short, whole.length);
  return values;
}

/** @param {Figure} figure from components/figures/lattice.py */
export function paintLattice({ data, layout }) {
  cells = { values: joined(data, "z"), fibers: joined(data, "customdata"), ...layout.meta };
  const [{ values }, axis] = [cells, themed(layout.coloraxis)];
  const [palette, perUnit] = [paletteOf(axis.colorscale), (SHADES - 1) / (axis.cmax - axis.cmin)];
  const columns = Number(data[0].z.shape.split(",")[1]);
  const image = new ImageData(columns, Math.ceil(values.length / columns));
  const pixels = new Uint32Array(image.data.buffer);
  for (let place = 0; place < values.length; place++) {
    const shade = Math.min(Math.max(Math.round((values[place] - axis.cmin) * perUnit), 0), SHADES - 1);
    pixels[place] = palette[Number.isNaN(shade) ? SHADES : shade];
  }
  Object.assign(canvas, { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  showBar(axis);
  title.textContent = cells.unit ? `${cells.quantity} (${cells.unit})` : cells.quantity;
  caption.textContent = layout.annotations[0]?.text ?? "";
  showLegend("lattice", [], themed(layout.shapes));
}

/**
 * The fiber under the pointer, if any. The picture is centred in the canvas, with square cells.
 * @param {MouseEvent} event
 */
function fiberAt({ clientX, clientY }) {
  const box = canvas.getBoundingClientRect();
  const size = Math.min(box.width / canvas.width, box.height / canvas.height);
  const column = Math.floor((clientX - box.x - box.width / 2) / size + canvas.width / 2);
  const row = Math.floor((clientY - box.y - box.height / 2) / size + canvas.height / 2);
  const place = row * canvas.width + column;
  if (column < 0 || column >= canvas.width || !(place in cells.values)) return null;
  return { fiber: cells.fibers[place] ?? place, value: cells.values[place] };
}

canvas.addEventListener("pointermove", (event) => {
  const cell = fiberAt(event);
  const state = cell && !Number.isNaN(cell.value) ? `${cells.quantity.toLowerCase()} ${spell(cell.value, cells.unit)}` : "broken";
  write("lattice-tip", cell ? `Fiber ${cell.fiber}: ${state}` : "");
  Object.assign($("lattice-tip").style, { left: `${event.clientX}px`, top: `${event.clientY}px` });
});
canvas.addEventListener("pointerleave", () => write("lattice-tip", ""));

/** @param {(fiber: number) => void} listener */
export function onFiberClicked(listener) {
  canvas.addEventListener("click", (event) => {
    const cell = fiberAt(event);
    if (cell) listener(cell.fiber);
  });
}
