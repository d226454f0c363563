// Puts the server's figures on the page.
//
// It calls Plotly itself: a figure sent through dcc.Graph makes Dash revisit every component on the page.
import { $ } from "./dom.mjs";
import { isShown, showLegend } from "./legend.mjs";
import { doc } from "./store.mjs";
import { theme, themed } from "./theme.mjs";
import { watch } from "./watching.mjs";

/** @typedef {Record<string, any>} Trace as Plotly defines it */
/** @typedef {{data: Trace[], layout: Record<string, any>}} Figure */

const CONFIG = {
  displaylogo: false,
  showSendToCloud: false, // that button would send the data to another server
  showTips: false,
  typesetMath: false, // a dollar sign in a user's text is a dollar sign
  modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]],
  doubleClick: "autosize",
};

/**
 * Plotly reads a few HTML tags in every label, but the names of curves may be users' text.
 * @param {string} text
 */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/**
 * @param {Figure} figure in the theme's colours
 * @param {string} format
 * @param {string} filename
 */
export function saveImage({ data, layout }, format, filename, size = { width: 1000, height: 500 }) {
  const legend = { orientation: "h", x: 0, yref: "container", y: 0.99, yanchor: "top" };
  const margin = { ...layout.margin, t: layout.margin.t + 30, autoexpand: true };
  const figure = { data, layout: { ...layout, showlegend: true, legend, margin }, config: CONFIG };
  return Plotly.downloadImage(figure, { format, filename, ...size, scale: format === "png" ? 2 : 1 });
}

/** One `plot(name, …)` of components/common/widgets.py. It follows its size, the theme and its legend. */
export class Plot {
  /** @type {Figure | null} */
  #figure = null;
  #size = { width: 0, height: 0 };
  /** @type {Promise<unknown>} */
  #rendered = Promise.resolve();
  #listeners;

  /**
   * @param {string} name
   * @param {Record<string, (event: any) => unknown>} listeners for Plotly's events, such as "click"
   */
  constructor(name, listeners = {}) {
    this.name = name;
    /** @type {HTMLElement & Partial<Figure> & {on?: (event: string, listener: (event: any) => unknown) => void}} */
    this.graph = $(`${name}-plot`);
    this.#listeners = listeners;
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = { width: contentRect.width, height: contentRect.height };
      requestAnimationFrame(() => this.redraw());
    }).observe(this.graph);
    watch(
      () => [theme.value, doc().view.curves],
      () => this.redraw(),
    );
  }

  /** @param {Figure | null | undefined} figure Plotly keeps the user's zoom while its `uirevision` stays */
  draw(figure) {
    if (figure === this.#figure) return;
    this.#figure = figure ?? null;
    if (figure) return this.redraw();
    showLegend(this.name, [], []);
    void this.#rendered.then(() => this.#figure || Plotly.purge(this.graph)); // it must not be at work
  }

  redraw() {
    if (!this.#figure) return;
    /** @type {Figure} */
    const { data, layout } = themed(this.#figure);
    showLegend(this.name, data, layout.shapes ?? []);
    if (!this.#size.width) return; // hidden; it is drawn when it gets a size
    this.render({ data: this.#shownOf(data), layout: { ...layout, ...this.#size } });
  }

  /** @param {Figure} figure with its colours and its size */
  render({ data, layout }) {
    const isFirst = !this.graph.on;
    this.#rendered = Plotly.react(this.graph, data, layout, CONFIG);
    if (isFirst) for (const [event, listener] of Object.entries(this.#listeners)) this.graph.on?.(`plotly_${event}`, listener);
  }

  /** @param {Trace[]} traces */
  #shownOf(traces) {
    return traces.filter((trace) => isShown(this.name, trace)).map((trace) => ({ ...trace, visible: true, name: plain(trace.name ?? "") }));
  }

  /**
   * As it is on screen, zoom included.
   * @param {string} format
   * @param {string} filename
   */
  async save(format, filename) {
    if (!this.#figure) return;
    const { data, layout } = themed(this.#figure);
    for (const [key, axis] of Object.entries(this.graph.layout ?? {})) {
      if (layout[key] && axis?.autorange === false) layout[key].range = axis.range;
    }
    await saveImage({ data: this.#shownOf(data), layout }, format, filename);
  }
}

/**
 * The figure, such that the user's zoom outlasts new data until `epoch` or the axes change.
 * @param {Figure} figure
 * @param {unknown} epoch
 * @returns {Figure}
 */
export function keepingZoom({ data, layout }, epoch) {
  return { data, layout: { ...layout, uirevision: [epoch, layout.xaxis.title?.text, layout.yaxis.title?.text].join() } };
}
