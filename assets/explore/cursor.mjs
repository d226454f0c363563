// The time cursor: its line on the plots, the scrubber, and Play.
import { $, all, control, element, fill, on, write } from "../common/dom.mjs";
import { doc } from "../common/store.mjs";
import { Cell, watch } from "../common/watching.mjs";
import { isSlipping } from "./bundle.mjs";
import { spellOn } from "./comparing.mjs";
import { detailPlot } from "./inside.mjs";
import { drawing, live, trouble } from "./runs.mjs";
import { moveCursor, strainPlot } from "./strain.mjs";

const POSITIONS = Number(control("cursor").max);
const PLAY_SECONDS = 12;

const cursorTime = () => Math.min(doc().view.cursor ?? Infinity, live()?.reply.outcome.end ?? 0);

/** The scrubber spans just what the strain plot's axis does, which a zoom or a longer pinned run changes. */
const span = () => strainPlot.axis.value?.range ?? [0, 1];

/**
 * @param {number} time
 * @param {number[]} range
 */
const alongSpan = (time, [start, end]) => (time - start) / (end - start);

// The line is no part of the figure, so that moving it redraws nothing.
for (const plot of [strainPlot, detailPlot]) {
  const line = element("div", { class: "cursor-line", id: `${plot.name}-cursor`, hidden: "" });
  plot.graph.after(line);
  watch(
    () => [plot.axis.value, doc().view.cursor],
    () => {
      const axis = plot.axis.value;
      const along = axis && doc().view.cursor !== null ? alongSpan(cursorTime(), axis.range) : -1;
      line.hidden = !(along >= 0 && along <= 1);
      if (!axis || line.hidden) return;
      line.style.left = `calc(${axis.left}px + (100% - ${axis.left + axis.right}px) * ${along})`;
      line.style.top = `${plot.graph.offsetTop + 8}px`;
    },
  );
}

function showScrubber() {
  const scales = live()?.reply.outcome.scales;
  if (!scales) return;
  const words = `t = ${spellOn(cursorTime(), scales.time, 4)}`;
  write("cursor-time", `cursor at ${words}`);
  $("cursor").ariaValueText = $("cursor-row").dataset.time = words;
  fill("cursor", Math.round(POSITIONS * alongSpan(cursorTime(), span())));
}
watch(() => [strainPlot.axis.value, doc().view], showScrubber);

const player = new Cell(/** @type {ReturnType<typeof setInterval> | undefined} */ (undefined));

function pause() {
  clearInterval(player.value);
  player.value = undefined;
}

export function play() {
  const [start, end] = span();
  let [last, time] = [performance.now(), doc().view.cursor ?? end];
  moveCursor(time >= start && time < end ? time : start);
  time = cursorTime();
  player.value = setInterval(() => {
    // At the end, or once the user has moved the cursor.
    if (time !== doc().view.cursor || time >= end) return pause();
    if (isSlipping()) last = Math.max(last, performance.now() - 150);
    if (drawing.busy || isSlipping()) return;
    const seconds = Math.min((performance.now() - last) / 1000, 0.5);
    last = performance.now();
    time = Math.min(time + ((end - start) * seconds * Number(control("speed").value)) / PLAY_SECONDS, end);
    moveCursor(time);
  }, 50);
}

watch(
  () => [player.value],
  () => {
    all("#play i")[0].className = `bi bi-${player.value ? "pause" : "play"}-fill`;
    all("#play span")[0].textContent = player.value ? "Pause" : "Play";
  },
);
watch(() => [trouble.value], pause);
on("play", () => (player.value ? pause() : live() && play()));
on("scrub", (_, target) => {
  const [start, end] = span();
  moveCursor(start + ((end - start) * target.valueAsNumber) / POSITIONS);
});
