// The time cursor: a click on the strain plot, the scrubber, or Play.
import { $, fill, on, round, write } from "./dom.mjs";
import { drawing, live, look, setLook } from "./explore.mjs";
import { decorate, draw, figureOf, onPlot } from "./plots.mjs";
import { listen } from "./scenario.mjs";

const POSITIONS = Number($("cursor").max);
const PLAY_SECONDS = 12;
let player = null;
let marked = null;

const end = () => live?.outcome.end ?? 0;

function show() {
  const time = Math.min(look.cursor ?? Infinity, end());
  const words = `t = ${round(time, 4)} ${live.outcome.timeUnit}`;
  write("cursor-time", `cursor at ${words}`);
  $("cursor").setAttribute("aria-valuetext", words);
  const position = end() ? Math.round((POSITIONS * time) / end()) : POSITIONS;
  if ($("cursor").valueAsNumber !== position) fill("cursor", position);
}

function moveTo(time) {
  if (!live) return;
  setLook({ cursor: time < end() ? Math.max(time, 0) : null });
  show();
}

decorate((_, figure) => {
  if (!figure.layout.meta?.timeline || look.cursor === null) return figure;
  const at = Math.min(look.cursor, end());
  const line = { type: "line", x0: at, x1: at, y0: 0, y1: 1, yref: "paper", line: { color: "var(--accent)", width: 2 } };
  return { ...figure, layout: { ...figure.layout, shapes: [...figure.layout.shapes, line] } };
});

listen("drawn", (fresh) => {
  show();
  if (marked === look.cursor) return;
  marked = look.cursor;
  for (const plot of ["strain", "detail"]) if (!fresh.includes(plot) && figureOf(plot).layout.meta?.timeline) draw(plot);
});

function showPlayer() {
  $("play").querySelector("i").className = `bi bi-${player ? "pause" : "play"}-fill`;
  $("play").querySelector("span").textContent = player ? "Pause" : "Play";
}

function pause() {
  clearInterval(player);
  player = null;
  showPlayer();
}

function play() {
  if (!live) return;
  let last = performance.now();
  moveTo(look.cursor ?? 0);
  player = setInterval(() => {
    if (look.cursor === null) return pause();
    if (drawing.busy) return;
    const seconds = Math.min((performance.now() - last) / 1000, 0.5);
    last = performance.now();
    moveTo(look.cursor + (end() * seconds) / PLAY_SECONDS);
  }, 80);
  showPlayer();
}

function jumpTo(time) {
  pause();
  moveTo(time);
}

listen("cancelled", pause);
on("play", () => (player ? pause() : play()));
on("scrub", (_, { target }) => jumpTo((end() * target.valueAsNumber) / POSITIONS));
onPlot("strain", "click", ({ points }) => jumpTo(points[0].x));
