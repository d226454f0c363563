// The plot of the file's series. A drag across it keeps only that stretch of time.
import { $, on } from "../common/dom.mjs";
import { round } from "../common/numbers.mjs";
import { Plot, keepingZoom } from "../common/plots.mjs";
import { watch } from "../common/watching.mjs";
import { choose } from "./choices.mjs";
import { read } from "./reading.mjs";

const DIGITS = 6;

/** @param {Record<string, any>} moved what Plotly changed in the layout */
function trim({ "xaxis.range[0]": from, "xaxis.range[1]": to }) {
  const { reading, time_unit } = read.value?.reply ?? {};
  if (!reading || from === undefined || to === undefined || series.graph.layout?.dragmode === "pan") return;
  const sinceFirstRow = (/** @type {number} */ time) => {
    const number = round(reading.start + time, DIGITS);
    return time_unit ? `${number} ${time_unit}` : number;
  };
  choose({ ...(from > 0 && { from_time: sinceFirstRow(from) }), to_time: sinceFirstRow(to) });
}

const series = new Plot("series", { relayout: trim });

function show() {
  const { test, reply: { figure } = {} } = read.value ?? {};
  const stretch = [test?.choices.from_time, test?.choices.to_time];
  $("series-frame").hidden = !figure;
  $("untrim").hidden = stretch.every((end) => end === undefined);
  if (!figure) return series.draw(null);
  // With the values' axes fixed, a drag spans only time.
  const fixed = Object.entries(figure.layout).map(([key, value]) => [key, key.startsWith("yaxis") ? { ...value, fixedrange: true } : value]);
  series.draw(keepingZoom({ ...figure, layout: Object.fromEntries(fixed) }, [test?.id, ...stretch].join()));
}
watch(() => [read.value], show);

on("untrim", () => choose({ from_time: null, to_time: null }));
