// Puts the server's figures on the page, in the theme's colours.
//
// It calls Plotly itself: a figure sent through dcc.Graph makes Dash revisit every component on the page.
import { $, on } from "./dom.mjs";
import { showLegend, toggle } from "./legend.mjs";

const CONFIG = {
  displaylogo: false,
  showSendToCloud: false, // that button would send the data to another server
  showTips: false,
  typesetMath: false, // a dollar sign in a user's text is a dollar sign
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
  doubleClick: "autosize",
};

const figures = {};
const decorators = [];
const listeners = [];
const sizes = {};
const zoomEpochs = {};

export const graph = (plot) => $(`${plot}-plot`);
export const figureOf = (plot) => figures[plot];

/** Plotly reads a few HTML tags in every label, but the names of curves may be users' text. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** `decorator(plot, figure)` returns the figure with whatever the page adds to it. */
export const decorate = (decorator) => decorators.push(decorator);

export const forgetZoom = (plot) => (zoomEpochs[plot] = (zoomEpochs[plot] ?? 0) + 1);

let colours = {};
const colour = (name) => (colours[name] ??= getComputedStyle(document.documentElement).getPropertyValue(name).trim());

function themed(value, key = "") {
  if (typeof value === "string") return /color|family/.test(key) && value.startsWith("var(") ? colour(value.slice(4, -1)) : value;
  if (Array.isArray(value)) return value.map((item) => themed(item, key));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, themed(item, name)]));
}

export function draw(plot, figure = figures[plot]) {
  if (!figure) return;
  figures[plot] = figure;
  const { data, layout } = themed(decorators.reduce((drawn, decorator) => decorator(plot, drawn), figure));
  showLegend(plot, data, layout.shapes ?? []);
  for (const trace of data) trace.name &&= plain(trace.name);
  // Plotly keeps the user's zoom for as long as this stays the same.
  layout.uirevision = [zoomEpochs[plot], layout.xaxis.title?.text, layout.yaxis.title?.text, layout.meta?.side].join();
  const target = graph(plot);
  const size = sizes[plot];
  const first = !target.on;
  if (!size?.width) return; // hidden; it is drawn when it gets a size
  Plotly.react(target, data, { ...layout, ...size }, CONFIG);
  if (first) for (const each of listeners) if (each.plot === plot) target.on(`plotly_${each.event}`, each.listener);
}

export function clear(plot) {
  delete figures[plot];
  showLegend(plot, [], []);
  Plotly.purge(graph(plot));
}

export function repaint() {
  colours = {};
  for (const plot in figures) draw(plot);
}

export const onPlot = (plot, event, listener) => listeners.push({ plot, event, listener });

const observer = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const plot = target.id.replace(/-plot$/, "");
    sizes[plot] = { width: contentRect.width, height: contentRect.height };
    requestAnimationFrame(() => draw(plot));
  }
});
for (const each of document.querySelectorAll(".graph")) observer.observe(each);

on("toggle-curve", ({ plot, curve }, { target }) => {
  toggle(plot, curve, target.closest("button"));
  draw(plot);
});

export function saveImage(plot, format, filename) {
  const size = plot === "lattice" ? { width: 640, height: 560 } : { width: 1000, height: 500 };
  const { data, layout } = structuredClone({ data: graph(plot).data, layout: graph(plot).layout });
  Object.assign(layout, { showlegend: true, margin: { ...layout.margin, t: layout.margin.t + 30, autoexpand: true } });
  for (const axis of [layout.xaxis, layout.yaxis]) if (axis.constrain) delete axis.domain; // fitted to the page's size
  layout.legend = { orientation: "h", x: 0, yref: "container", y: 0.99, yanchor: "top" };
  return Plotly.downloadImage({ data, layout, config: CONFIG }, { format, filename, ...size, scale: format === "png" ? 2 : 1 });
}
