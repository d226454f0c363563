// Plots with time along the bottom. Their zoom is part of the document.
import { setView } from "../common/document.mjs";
import { debounced } from "../common/dom.mjs";
import { isShown } from "../common/legend.mjs";
import { Plot } from "../common/plots.mjs";
import { change, doc } from "../common/store.mjs";
import { Cell } from "../common/watching.mjs";
import { settled } from "./axes.mjs";
import { live } from "./runs.mjs";
import { Sketch } from "./sketch.mjs";

/** @import { Figure } from "../common/plots.mjs" */

/** @typedef {{range: number[], left: number, right: number}} TimeAxis its range is in the model's time */

const REST = 200; // milliseconds without a new figure, after which Plotly takes over from a sketch

const timeSize = () => live()?.reply.outcome.scales.time.size ?? 1;
/** @param {Figure["layout"]} layout */
const uprightAxes = (layout) => Object.keys(layout).filter((key) => key.startsWith("yaxis"));

export class TimelinePlot extends Plot {
  /** Where time lies on the plot; null while it shows another kind of figure. */
  axis = new Cell(/** @type {TimeAxis | null} */ (null));
  #zoomName;
  #sketch = new Sketch();
  #frame = ""; // what a sketch leaves to Plotly, as Plotly last drew it
  /** @type {Figure | null} the one that is sketched, and that Plotly has yet to draw */
  #sketched = null;
  #catchUpSoon = debounced(REST, () => this.#catchUp());

  /**
   * @param {"strain" | "detail"} name
   * @param {Record<string, (event: any) => unknown>} listeners
   */
  constructor(name, listeners = {}) {
    super(name, { ...listeners, relayout: (changed) => this.#onRelayout(changed) });
    this.#zoomName = /** @type {const} */ (`${name}_zoom`);
    this.graph.addEventListener("pointermove", () => this.#catchUp(), true);
  }

  /** @param {Figure} figure */
  drawOverTime({ data, layout }) {
    const [zoom, size, whole] = [doc().view[this.#zoomName], timeSize(), layout.xaxis.range];
    const zoomed = zoom?.time?.map((time) => time / size);
    const range = zoomed && zoomed[0] < whole[1] ? zoomed : whole;
    const upright = uprightAxes(layout).map((key) => {
      const traces = data.filter((trace) => (trace.yaxis ?? "y") === key.replace("axis", "") && isShown(this.name, trace));
      return [key, settled(layout[key], traces, range, key === "yaxis" ? zoom?.values : null)];
    });
    this.draw({ data, layout: { ...layout, xaxis: { ...layout.xaxis, range }, ...Object.fromEntries(upright) } });
    this.axis.value = { range: range.map((/** @type {number} */ time) => time * size), left: layout.margin.l, right: layout.margin.r };
  }

  /** @param {Figure} figure */
  render(figure) {
    const { layout } = figure;
    const axes = uprightAxes(layout).map((key) => layout[key]);
    const canSketch = layout.meta?.timeline && axes.every((axis) => axis.ticktext) && !this.graph.matches(":hover");
    const frame = JSON.stringify([layout.xaxis, layout.width, layout.height, layout.font, axes.map(({ title, domain }) => [title, domain])]);
    this.#sketched = figure;
    if (!canSketch || frame !== this.#frame || !this.graph.on) {
      this.#frame = frame;
      return this.#catchUp();
    }
    if (!this.#sketch.canvas.isConnected) this.graph.append(this.#sketch.canvas);
    this.#sketch.paint(figure);
    this.graph.dataset.sketched = "";
    this.#catchUpSoon();
  }

  #catchUp() {
    if (!this.#sketched) return;
    super.render(this.#sketched);
    this.#sketched = null;
    delete this.graph.dataset.sketched;
  }

  /** @param {Record<string, unknown>} changed */
  #onRelayout(changed) {
    const moved = (/** @type {string} */ axis) => Object.keys(changed).some((key) => key.startsWith(`${axis}.`));
    if (!this.axis.value || !this.graph.layout) return;
    const { xaxis, yaxis } = this.graph.layout;
    const before = doc().view[this.#zoomName];
    const time = moved("xaxis") ? !xaxis.autorange && xaxis.range.map((/** @type {number} */ each) => each * timeSize()) : before?.time;
    const values = moved("yaxis") && !yaxis.autorange && [...yaxis.range];
    // Plotly's own full view has margins, so the page's is drawn even if the zoom stays as it was.
    this.#frame = "";
    if (!time && !values && !before) this.redraw();
    else change(setView(doc(), { [this.#zoomName]: time || values ? { time: time || null, values: values || null } : null }));
  }
}
