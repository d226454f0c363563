// The bundle that a student loads and wets. A move waits until the one before has been played.
import { BundleView, paint } from "../common/bundle.mjs";
import { config } from "../common/config.mjs";
import { $, control, fill, on, write } from "../common/dom.mjs";
import { changeInWords, framesOf, hasCollapsed, pointOf, slipsIn } from "../common/film.mjs";
import { page } from "../common/pages.mjs";
import { openChannel } from "../common/server.mjs";
import { watch } from "../common/watching.mjs";
import { curveOf, distance } from "./curve.mjs";

/** @import { Listeners } from "../common/channel.mjs" */
/** @import { Film, Frame } from "../common/film.mjs" */

/** @typedef {{load: number, moisture: number}} Move */

const DIALS = /** @type {const} */ (["load", "moisture"]);
const NEXT = "Take a new bundle to go on.";
const [FIRST_SLIP, QUICKEST_SLIP, WHOLE_DIAL] = [650, 40, 900]; // milliseconds

/** @type {Move[]} */
let moves = [];
/** @type {Frame[]} those that have been shown */
let seen = [];
/** @type {Frame | undefined} as the bundle was when the news was last told */
let told;
let underWay = false;

const wanted = (/** @type {string} */ dial) => control(`play-${dial}`).valueAsNumber / 100;
const isOver = () => seen.slice(-1).some(hasCollapsed) || moves.length >= config.playground.mostMoves;

/** @param {string} news */
function tell(news) {
  write("play-news", news);
  $("play-news").ariaBusy = "false";
}

function drawCurve() {
  const { clientWidth: width, clientHeight: height } = $("play-curve");
  if (width) paint($("play-curve"), curveOf(seen, view.reach, { width, height }));
}
new ResizeObserver(drawCurve).observe($("play-curve"));

const view = new BundleView("play", (frame, isLast) => {
  seen.push(frame);
  if (isLast || frame.slipped >= 0) drawCurve();
  if (frame.slipped >= 0) write("play-news", `Fiber ${frame.slipped + 1} ${frame.fibers[frame.slipped].broken ? "breaks" : "slips"}.`);
  if (!isLast) return;
  underWay = false;
  move();
  if (underWay) return;
  const news = changeInWords(told ?? frame, frame);
  tell([news, pointOf(told ?? frame, frame), isOver() ? NEXT : ""].join(" ").trim());
  $("play-bundle").ariaLabel = news;
  told = frame;
});
view.reach = config.playground.reach;

/** @type {Listeners<{moves: Move[]}, {film: Film}>} */
const listeners = {
  reply({ film, error }, asked) {
    if (asked.moves !== moves) return; // a new bundle has been taken meanwhile
    if (error) return tell(`${error} ${NEXT}`);
    const frames = framesOf(film);
    // A long avalanche gathers speed.
    const slipTime = (/** @type {Frame} */ frame) => Math.max(FIRST_SLIP * 0.85 ** (slipsIn(frame) - slipsIn(frames[0]) - 1), QUICKEST_SLIP);
    view.play(frames, (frame, place) => (frame.slipped >= 0 ? slipTime(frame) : WHOLE_DIAL * distance(frames[place - 1] ?? frame, frame)));
  },
};
const playing = openChannel("play", listeners);

/** @param {Move} next */
function send(next) {
  [moves, underWay] = [[...moves, next], true];
  write("play-news", "");
  $("play-news").ariaBusy = "true"; // a screen reader waits for the summary
  playing.send({ moves });
}

function move() {
  for (const dial of DIALS) {
    const words = `${Math.round(100 * wanted(dial))} %`;
    write(`play-${dial}-value`, words);
    $(`play-${dial}`).ariaValueText = words;
  }
  const last = moves.at(-1);
  const dial = DIALS.find((each) => last?.[each] !== wanted(each));
  if (last && dial && !underWay && !isOver()) send({ ...last, [dial]: wanted(dial) });
}

function startAfresh() {
  view.stop();
  [moves, seen, told] = [[], [], undefined];
  fill("play-load", 100 * config.playground.firstLoad);
  fill("play-moisture", 0);
  send({ load: 0, moisture: 0 });
  move();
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
    move();
  };
  weight.setPointerCapture(grip.pointerId);
  addEventListener("pointermove", pull, { signal: holding.signal });
  weight.addEventListener("lostpointercapture", () => holding.abort(), { once: true });
});
// A finger on it must not scroll the page.
$("play-bundle").addEventListener("touchstart", (touch) => touch.target instanceof Element && touch.target.matches(".weight") && touch.preventDefault());
on("move-bundle", move);
on("new-bundle", startAfresh);
