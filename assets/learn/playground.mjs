// The bundle that a student loads and wets. A move waits until the one before has been played.
import { BundleView } from "../common/bundle.mjs";
import { config } from "../common/config.mjs";
import { $, control, fill, on, press, write } from "../common/dom.mjs";
import { changeInWords, framesOf, hasCollapsed, pointOf } from "../common/film.mjs";
import { page } from "../common/pages.mjs";
import { StrainCurve, briskly, slipBySlip } from "../common/playing.mjs";
import { openChannel } from "../common/server.mjs";
import { watch } from "../common/watching.mjs";

/** @import { Listeners } from "../common/channel.mjs" */
/** @import { Film, Frame } from "../common/film.mjs" */
/** @import { Move } from "../common/playing.mjs" */

const DIALS = /** @type {const} */ (["load", "moisture"]);
const NEXT = "Take a new bundle to go on.";
const CYCLES = 4;
const NOTICEABLE_STRAIN = 0.05;

/** @type {Record<string, string>} */
const ADVICE = {
  weakening: "Add load, or pull the weight down, until a few fibers slip. Then make the air wet, or take the load off.",
  uneven: "Cycle the humidity, and watch the strain build up. Then take the load off, and cycle it again.",
};

let kind = "weakening";
/** @type {Move[]} */
let moves = [];
/** @type {Frame | undefined} the latest that has been shown */
let seen;
/** @type {Frame | undefined} as the bundle was when the news was last told */
let told;
let underWay = false;
/** @type {number[]} the humidities that cycling has yet to go to */
let weather = [];
/** @type {number[]} the strain before cycling, and after each cycle */
let dryStrains = [];

const isUneven = () => kind === "uneven";
const wanted = (/** @type {string} */ dial) => control(`play-${dial}`).valueAsNumber / 100;
const isOver = () => (seen && hasCollapsed(seen)) || moves.length >= config.playground.mostMoves;

/** @param {string} news */
function tell(news) {
  write("play-news", news);
  $("play-news").ariaBusy = "false";
}

function cyclesInWords() {
  const strains = dryStrains.map((strain) => strain.toFixed(1)).join(" → ");
  const last = dryStrains[dryStrains.length - 1];
  const words = `Strain when dry: ${strains}.`;
  if (last - dryStrains[1] > NOTICEABLE_STRAIN) return `${words} It builds up over the cycles: a ratchet.`;
  if (dryStrains[0] - last > NOTICEABLE_STRAIN) return `${words} Strain has come back.`;
  return `${words} It has settled. ${isUneven() ? "Try another load." : "For a ratchet, try fibers that swell unevenly."}`;
}

const curve = new StrainCurve($("play-curve"));

const view = new BundleView("play", (frame, isLast) => {
  seen = frame;
  curve.add(frame);
  if (frame.slipped >= 0 && !isUneven()) write("play-news", `Fiber ${frame.slipped + 1} ${frame.fibers[frame.slipped].broken ? "breaks" : "slips"}.`);
  if (!isLast) return;
  underWay = false;
  move();
  if (underWay) return;
  const news = changeInWords(told ?? frame, frame);
  const hasCycled = dryStrains.length > CYCLES && !hasCollapsed(frame);
  tell([hasCycled ? cyclesInWords() : `${news} ${pointOf(told ?? frame, frame)}`, isOver() ? NEXT : ""].join(" ").trim());
  $("play-bundle").ariaLabel = news;
  told = frame;
  stopCycling();
});
view.onDraw = () => curve.draw();

/** @type {Listeners<{moves: Move[], kind: string}, {film: Film}>} */
const listeners = {
  reply({ film, error }, asked) {
    if (asked.moves !== moves) return; // a new bundle has been taken meanwhile
    if (error) return tell(`${error} ${NEXT}`);
    const frames = framesOf(film);
    view.play(frames, isUneven() ? briskly(frames) : slipBySlip(frames));
  },
};
const playing = openChannel("play", listeners);

function stopCycling() {
  [weather, dryStrains] = [[], []];
}

/** @param {Move} next */
function send(next) {
  [moves, underWay] = [[...moves, next], true];
  write("play-news", "");
  $("play-news").ariaBusy = "true"; // a screen reader waits for the summary
  playing.send({ moves, kind });
}

const movedDial = () => DIALS.find((each) => moves.at(-1)?.[each] !== wanted(each));

/** Once the bundle has caught up with the sliders, cycling turns the humidity. */
function turnWeather() {
  if (!seen || movedDial() || !(weather.length || dryStrains.length)) return;
  if (!seen.moisture) dryStrains.push(seen.strain);
  if (weather.length) fill("play-moisture", weather.shift());
}

function move() {
  const isFree = !underWay && !isOver();
  if (isFree) turnWeather();
  for (const dial of DIALS) {
    const words = `${Math.round(100 * wanted(dial))} %`;
    write(`play-${dial}-value`, words);
    $(`play-${dial}`).ariaValueText = words;
  }
  const [last, dial] = [moves.at(-1), movedDial()];
  if (last && dial && isFree) send({ ...last, [dial]: wanted(dial) });
}

function takeOver() {
  stopCycling();
  move();
}

function startAfresh() {
  const { reach, firstLoad } = config.playground.kinds[kind];
  view.stop();
  view.reach = reach;
  [moves, seen, told] = [[], undefined, undefined];
  const title = isUneven() ? "Strain" : "Strain, with a dot for each slip";
  curve.start({ strain: reach.strain, shortestAxis: 2, marksSlips: !isUneven(), title, along: "Your moves" });
  write("play-advice", ADVICE[kind]);
  press(`[data-click=choose-kind][data-value=${kind}]`);
  fill("play-load", Math.round(100 * firstLoad));
  fill("play-moisture", 0);
  send({ load: 0, moisture: 0 });
  takeOver();
}

watch(
  () => [page.value],
  () => page.value === "learn" && !moves.length && startAfresh(),
);

// The weight is a second handle of the Load slider.
$("play-bundle").addEventListener("pointerdown", (grip) => {
  if (!(grip.target instanceof Element && grip.target.matches(".weight"))) return;
  const [weight, load, travel] = [grip.target, wanted("load"), 0.45 * $("play-bundle").getBoundingClientRect().height];
  const holding = new AbortController();
  const pull = (/** @type {PointerEvent} */ { clientY }) => {
    fill("play-load", Math.round(100 * (load + (clientY - grip.clientY) / travel)));
    takeOver();
  };
  weight.setPointerCapture(grip.pointerId);
  addEventListener("pointermove", pull, { signal: holding.signal });
  weight.addEventListener("lostpointercapture", () => holding.abort(), { once: true });
});
// A finger on it must not scroll the page.
$("play-bundle").addEventListener("touchstart", (touch) => touch.target instanceof Element && touch.target.matches(".weight") && touch.preventDefault());
on("move-bundle", takeOver);
on("cycle-humidity", () => {
  [weather, dryStrains] = [Array.from({ length: CYCLES }, () => [100, 0]).flat(), []];
  fill("play-moisture", 0);
  move();
});
on("choose-kind", ({ value }) => {
  kind = value;
  startAfresh();
});
on("new-bundle", startAfresh);
