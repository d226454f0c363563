// The lower two plots: the lattice, and the view beside it.
import { config } from "../common/config.mjs";
import { setView } from "../common/document.mjs";
import { $, fill, on, press, write } from "../common/dom.mjs";
import { notify } from "../common/notices.mjs";
import { parseCount } from "../common/numbers.mjs";
import { keepingZoom } from "../common/plots.mjs";
import { change, doc } from "../common/store.mjs";
import { theme } from "../common/theme.mjs";
import { Cell, watch } from "../common/watching.mjs";
import { onFiberClicked, paintLattice } from "./lattice.mjs";
import { drawn, live, running } from "./runs.mjs";
import { TimelinePlot } from "./timeline.mjs";

export const detailPlot = new TimelinePlot("detail");

/** The figures on show. They wait until a new strain curve has been painted, so as not to hold it up. */
const shown = new Cell(drawn.value);
let painted = Promise.resolve();

watch(
  () => [live()],
  () => (painted = new Promise((done) => requestAnimationFrame(() => setTimeout(done)))),
);
watch(
  () => [drawn.value.lattice, drawn.value.detail],
  () => void painted.then(() => (shown.value = drawn.value)),
);

watch(
  () => [shown.value.lattice, theme.value],
  () => shown.value.lattice && paintLattice(shown.value.lattice.figure),
);

watch(
  () => [shown.value.detail, doc().view.detail_zoom, doc().view.curves],
  () => {
    if (!shown.value.detail) return;
    const { figure, reply } = shown.value.detail;
    if (reply.fiber !== undefined) fill("fiber", reply.fiber);
    if (figure.layout.meta?.timeline) return detailPlot.drawOverTime(figure);
    detailPlot.axis.value = null;
    detailPlot.draw(keepingZoom(figure, doc().origin));
  },
);

for (const plot of /** @type {const} */ (["lattice", "detail"])) {
  const isStale = () => {
    const asked = shown.value[plot]?.asked;
    return Boolean(running.value) || !asked || asked.scenario !== live()?.asked.scenario || asked.view[plot] !== doc().view[plot];
  };
  watch(
    () => [isStale()],
    () => ($(`${plot}-panel`).ariaBusy = String(isStale())),
  );
}

const isUneven = () => Boolean(doc().scenario.material.swelling_spread);

watch(
  () => [doc().view.lattice, doc().view.detail, isUneven()],
  () => {
    const { lattice, detail } = doc().view;
    $("lattice-panel").classList.toggle("uneven", isUneven() || lattice === "own_swelling");
    for (const [name, value] of Object.entries({ lattice, detail })) press(`[data-name=${name}][data-value=${value}]`);
    write("lattice-guide", config.latticeGuides[lattice]);
    write("detail-guide", config.details[detail].guide);
    write("detail-download-name", config.details[detail].name);
    $("fiber-picker").hidden = detail !== "fiber";
  },
);

on("choose-view", ({ name, value }) => change(setView(doc(), { [name]: value })));
onFiberClicked((fiber) => change(setView(doc(), { detail: "fiber", fiber })));
on("pick-fiber", (_, target) => {
  const [fiber, count] = [parseCount(target.value), Number((live()?.asked ?? doc()).scenario.bundle.fibers)];
  if (typeof fiber === "number" && Number.isInteger(fiber) && fiber >= 0 && fiber < count) change(setView(doc(), { fiber }));
  else notify(`A fiber's number is a whole number from 0 to ${count - 1}.`, true);
});
