// The small bundle beside a lesson's plots, and the line on them that shows its moment.
import { BundleView } from "../common/bundle.mjs";
import { config } from "../common/config.mjs";
import { $, all, debounced, fill, on, write } from "../common/dom.mjs";
import { framesOf, reachOf, stateInWords } from "../common/film.mjs";
import { openChannel } from "../common/server.mjs";
import { watch } from "../common/watching.mjs";
import { isPredicted, openLesson, shown } from "./lesson.mjs";

/** @import { Listeners } from "../common/channel.mjs" */
/** @import { Film, Frame } from "../common/film.mjs" */
/** @import { Asked } from "./lesson.mjs" */

const [WHOLE_RUN, SLIP, ALL_SLIPS, SLIDER_REST] = [10_000, 450, 14_000, 200]; // milliseconds
const CLOCK_STEPS = 1000;

/** @type {Frame[]} */
let frames = [];
let reached = 0;

const isWanted = () => isPredicted() && config.lessons[openLesson()].filmed;
const duration = () => frames.at(-1)?.time || 1;

/** @param {boolean} isPlaying */
function showButton(isPlaying) {
  all("#film-play span")[0].textContent = isPlaying ? "Pause" : "Play";
  all("#film-play i")[0].className = `bi bi-${isPlaying ? "pause" : "play"}-fill`;
}

/** @param {number} time in model units; NaN takes the line away */
function showMoment(time) {
  shown()?.figures.forEach(({ layout }, place) => {
    const [start, end] = layout.xaxis.range ?? [];
    const across = (time * layout.meta?.clock - start) / (end - start);
    const graph = $(place ? "second-plot" : "first-plot");
    graph.classList.toggle("clocked", across >= 0 && across <= 1);
    graph.style.setProperty("--clock", String(across));
  });
}

const view = new BundleView("film", (frame, isLast) => {
  reached = frames.indexOf(frame);
  if (!isLast) return;
  $("film-bundle").ariaLabel = stateInWords(frame);
  showButton(false);
});
view.onDraw = ({ time }) => {
  if (!frames.length) return;
  showMoment(time);
  if (view.busy || reached === frames.length - 1) fill("film-clock", Math.round((CLOCK_STEPS * time) / duration()));
};

/** From where it is, or at the end from where the first plot begins. */
function play() {
  const layout = shown()?.figures[0].layout;
  if (!layout || !frames.length) return;
  const first = Math.max(frames.findIndex(({ time }) => time * layout.meta?.clock >= layout.xaxis.range[0]), 0);
  const ahead = frames.slice(reached < frames.length - 1 ? Math.max(reached, first) : first);
  const slipTime = Math.min(SLIP, ALL_SLIPS / frames.filter(({ slipped }) => slipped >= 0).length);
  showButton(true);
  view.play(ahead, ({ slipped, time }, place) => place && (slipped >= 0 ? slipTime : (WHOLE_RUN * (time - ahead[place - 1].time)) / duration()));
}

function pause() {
  view.stop();
  showButton(false);
}

/** @type {Listeners<Asked, {film: Film, caveat: string}>} */
const listeners = {
  reply({ film, caveat, error }, { lesson, value }) {
    if (lesson !== shown()?.lesson || value !== shown()?.value) return;
    write("film-caveat", error ?? caveat);
    if (error) return;
    [frames, reached] = [framesOf(film), 0];
    view.reach = reachOf(frames);
    $("film-bundle").style.opacity = "";
    play();
  },
};
const filming = openChannel("film", listeners);

const askSoon = debounced(SLIDER_REST, () => {
  const run = shown();
  if (run && isWanted()) filming.send({ lesson: run.lesson, value: run.value });
});

function startOver() {
  pause();
  frames = [];
  showMoment(NaN);
  write("film-caveat", "");
  $("film-bundle").style.opacity = "0.2"; // it is of another run
  $("lesson-film").hidden = !isWanted();
  askSoon();
}
watch(() => [shown(), isWanted()], startOver);

on("play-film", () => (view.busy ? pause() : play()));
on("wind-film", (_, target) => {
  const due = frames.findLast(({ time }) => time <= duration() * (target.valueAsNumber / CLOCK_STEPS));
  if (due) view.play([due], () => 0);
});
