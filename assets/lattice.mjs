// Pointing at the lattice, and choosing a fiber to follow.
import { $, notify, on, parseNumber, round, write } from "./dom.mjs";
import { live, setLook } from "./explore.mjs";
import { figureOf, onPlot } from "./plots.mjs";
import { scenario } from "./scenario.mjs";

const about = () => figureOf("lattice").layout.meta;
const fiberAt = (cell) => cell.customdata ?? cell.y * about().side + cell.x;

// Plotly's own label would call a broken fiber "NaN".
onPlot("lattice", "hover", ({ points: [cell], event }) => {
  const value = Number.isFinite(cell.z) ? `${about().quantity} ${round(cell.z, 3)} ${about().unit}` : "broken";
  write("lattice-tip", `Fiber ${fiberAt(cell)}: ${value.replace("-", "−")}`);
  Object.assign($("lattice-tip").style, { left: `${event.clientX}px`, top: `${event.clientY}px` });
});
onPlot("lattice", "unhover", () => write("lattice-tip", ""));
onPlot("lattice", "click", ({ points: [cell] }) => setLook({ detail: "fiber", fiber: fiberAt(cell) }));

on("pick-fiber", (_, { target }) => {
  const [fiber, count] = [parseNumber(target.value), (live?.scenario ?? scenario).bundle.fibers];
  if (Number.isInteger(fiber) && fiber >= 0 && fiber < count) setLook({ fiber });
  else notify(`A fiber's number is a whole number from 0 to ${count - 1}.`, true);
});
