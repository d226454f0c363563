// Paints a timeline's curves on a canvas over its Plotly plot, in a tenth of the time that Plotly takes.
// It stands in while a slider moves. The time axis and the titles must be the same, and show through.
import { element } from "../common/dom.mjs";
import { DASHES, MARKERS } from "../common/legend.mjs";
import { unpacked } from "../common/series.mjs";

/** @import { Figure, Trace } from "../common/plots.mjs" */

/** @typedef {{x: (time: number) => number, y: (value: number) => number}} Placement in pixels */

const MARKER_BOX = { x: 12, y: 6, size: 8 }; // as the legend draws them

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace} trace
 * @param {Placement} at
 */
function paintTrace(pen, { x, y, mode, line, marker, fill, fillcolor, opacity = 1 }, at) {
  const [times, values, path] = [unpacked(x), unpacked(y), new Path2D()];
  pen.globalAlpha = opacity;
  if (mode === "lines") {
    for (let point = 0; point < times.length; point++) path.lineTo(at.x(times[point]), at.y(values[point]));
    if (fill) {
      const area = new Path2D(path);
      if (fill === "tozeroy") for (const time of [times[times.length - 1], times[0]]) area.lineTo(at.x(time), at.y(0));
      pen.fillStyle = fillcolor;
      pen.fill(area);
    }
    if (line.width) stroke(pen, path, line.color, line.width, line.dash);
    return;
  }
  const [shape, scale] = [new Path2D(MARKERS[marker.symbol.replace("-open", "")]), (0.85 * marker.size) / MARKER_BOX.size];
  for (let point = 0; point < times.length; point++) {
    path.addPath(shape, { a: scale, d: scale, e: at.x(times[point]) - scale * MARKER_BOX.x, f: at.y(values[point]) - scale * MARKER_BOX.y });
  }
  pen.fillStyle = marker.color;
  if (/-open|x/.test(marker.symbol)) stroke(pen, path, marker.color, marker.symbol === "x" ? 3 : 1);
  else pen.fill(path);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Path2D} path
 * @param {string} colour
 * @param {number} width
 */
function stroke(pen, path, colour, width, dash = "solid") {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.setLineDash(DASHES[dash]?.split(" ").map((length) => 1.3 * Number(length)) ?? []);
  pen.stroke(path);
}

export class Sketch {
  canvas = /** @type {HTMLCanvasElement} */ (element("canvas", { class: "sketch" }));

  /**
   * @param {Figure} figure with its colours, its size, and a range and ticks on every upright axis
   */
  paint({ data, layout }) {
    const [{ canvas }, { width, height }] = [this, layout];
    const { l: left, r, t: top, b } = layout.margin;
    const [right, bottom, [start, end]] = [width - r, height - b, layout.xaxis.range];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = layout.paper_bgcolor;
    pen.fillRect(left, 0, width, bottom + 1);
    Object.assign(pen, { font: `${layout.font.size}px ${layout.font.family}`, textAlign: "right", textBaseline: "middle" });

    const x = (/** @type {number} */ time) => left + ((right - left) * (time - start)) / (end - start);
    const up = (/** @type {number} */ along) => bottom - (bottom - top) * along;
    const across = (/** @type {number} */ level) => new Path2D(`M${left} ${level}H${right}`);

    for (const shape of layout.shapes) {
      if (shape.type === "line") stroke(pen, new Path2D(`M${x(shape.x0)} ${top}V${bottom}`), shape.line.color, shape.line.width);
      else {
        const wet = new Path2D();
        wet.addPath(new Path2D(shape.path), { a: x(1) - x(0), d: top - bottom, e: x(0), f: bottom });
        pen.save();
        pen.clip(new Path2D(`M${left} 0H${right}V${height}H${left}Z`));
        pen.fillStyle = shape.fillcolor;
        pen.fill(wet);
        pen.restore();
      }
    }
    for (const key of Object.keys(layout).filter((name) => name.startsWith("yaxis"))) {
      const { range: [low, high], domain: [from, to] = [0, 1], type, tickvals, ticktext, gridcolor, zerolinecolor } = layout[key];
      const y = (/** @type {number} */ value) => up(from + ((to - from) * ((type === "log" ? Math.log10(value) : value) - low)) / (high - low));
      Object.assign(pen, { fillStyle: layout.font.color, globalAlpha: 1 });
      tickvals.forEach((/** @type {number} */ value, /** @type {number} */ place) => {
        stroke(pen, across(y(value)), value ? gridcolor : zerolinecolor, 1);
        pen.fillText(ticktext[place], left - 1, y(value));
      });
      pen.save();
      pen.clip(new Path2D(`M${left} ${up(from)}H${right}V${up(to)}H${left}Z`));
      for (const trace of data) if ((trace.yaxis ?? "y") === key.replace("axis", "")) paintTrace(pen, trace, { x, y });
      pen.restore();
    }
  }
}
