// The open-day screen: a story that plays in a loop, until a visitor takes over. It stores nothing.
//
// One turn is under way at a time, the story's or a visitor's. Ending it aborts whatever it was waiting for.
import { BundleView, stillness } from "../common/bundle.mjs";
import { framesOf, hasCollapsed, stateInWords } from "../common/film.mjs";
import { StrainCurve, briskly, evenly } from "../common/playing.mjs";

/** @import { Frame } from "../common/film.mjs" */
/** @import { Move, Playground } from "../common/playing.mjs" */

const [REST, AFTER_SCENE, AFTER_COLLAPSE, RETRY, PATIENCE] = [60_000, 1500, 4000, 2000, 10_000]; // milliseconds
const SMALLEST_STAGE = { landscape: [640, 360], portrait: [390, 640] };
const NOTICEABLE_STRAIN = 0.05;
const DIALS = /** @type {const} */ (["load", "moisture"]);

const part = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (document.getElementById(`demo-${name}`));
const stage = /** @type {HTMLElement} */ (document.getElementById("demo"));

/** @type {Playground & {root: string, kind: string, story: {caption: string, moves: Move[], seconds: number}[]}} from components/demo/page.py */
const config = JSON.parse(stage.dataset.config ?? "");
const { reach, firstLoad } = config.kinds[config.kind];
const storyMoves = config.story.flatMap(({ moves }) => moves);

/** @type {Frame[][]} of each move of the story. Once they are here, the loop needs no server. */
const storyFrames = [];
let turn = new AbortController();
/** @type {ReturnType<typeof setTimeout> | undefined} */
let resting;

const curve = new StrainCurve(part("curve"));
const view = new BundleView("demo", (frame, isLast) => {
  curve.add(frame);
  if (!isLast) return;
  part("bundle").ariaLabel = stateInWords(frame);
  stage.dispatchEvent(new Event("played"));
});
view.reach = reach;
view.onDraw = () => curve.draw();

const say = (/** @type {string} */ words) => void (part("caption").textContent = words);

/**
 * The stage's next event of a type. If the turn ends first, it never comes.
 * @param {string} type
 * @param {AbortSignal} signal
 */
const next = (type, signal) => new Promise((resolve) => stage.addEventListener(type, resolve, { once: true, signal }));

/**
 * Likewise.
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 */
const wait = (milliseconds, signal) => new Promise((resolve) => setTimeout(() => signal.aborted || resolve(null), milliseconds));

/**
 * Asks until the server answers.
 * @param {Move[]} moves
 * @param {AbortSignal} signal
 * @returns {Promise<Frame[]>} those of the last move
 */
async function framesAfter(moves, signal) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ moves, kind: config.kind }) };
  for (;;) {
    const reply = await fetch(`${location.origin}${config.root}api/play`, { ...request, signal: AbortSignal.timeout(PATIENCE) })
      .then((response) => response.json())
      .catch(() => null);
    await wait(0, signal);
    if (reply?.film) return framesOf(reply.film);
    say("One moment: waiting for the server…");
    await wait(RETRY, signal);
  }
}

/** @param {boolean} isVisitors */
function newTurn(isVisitors) {
  turn.abort();
  turn = new AbortController();
  view.stop();
  part("controls").hidden = !isVisitors;
  part("invitation").hidden = isVisitors;
  part("caption").ariaLive = isVisitors ? "polite" : "off";
  return turn.signal;
}

/** @param {number} shortestAxis in whole turns of a slider */
const clearCurve = (shortestAxis) => curve.start({ strain: reach.strain, shortestAxis, marksSlips: false, title: "How far it has stretched", along: "Time" });

/** Under reduced motion, each scene is one still picture, of its end. */
async function tellStory() {
  const signal = newTurn(false);
  while (storyFrames.length < storyMoves.length) storyFrames.push(await framesAfter(storyMoves.slice(0, storyFrames.length + 1), signal));
  for (;;) {
    clearCurve(storyMoves.length - 1);
    for (const { caption, moves, seconds } of config.story) {
      const films = moves.map((move) => storyFrames[storyMoves.indexOf(move)]);
      const paces = films.flatMap((frames) => frames.map(evenly(frames, (1000 * seconds) / moves.length)));
      say(caption);
      view.play(films.flat(), (_, place) => paces[place]);
      await next("played", signal);
      await wait(AFTER_SCENE + (stillness.matches ? 1000 * seconds : 0), signal);
    }
  }
}

/**
 * @param {Frame} before
 * @param {Frame} after
 * @param {number} dryStrain when it was last dry under this load
 */
function captionFor(before, after, dryStrain) {
  if (after.load !== before.load) return "Now move the humidity up and down.";
  if (after.moisture) return after.moisture > before.moisture ? "The fibers swell unevenly. Now dry them." : "Dry it all the way.";
  if (after.strain > dryStrain + NOTICEABLE_STRAIN) return "Longer than before. Again! Or take the load off.";
  if (after.strain < dryStrain - NOTICEABLE_STRAIN) return "Some of the stretch has come back. Again!";
  return Number.isNaN(dryStrain) ? "Dry again. Now make it damp once more." : "It has settled. Try another load.";
}

/** Gives the visitor a new bundle, and another whenever one is used up. */
async function handOver() {
  const signal = newTurn(true);
  const wanted = (/** @type {string} */ dial) => part(dial).valueAsNumber / 100;
  for (;;) {
    [part("load").valueAsNumber, part("moisture").valueAsNumber] = [100 * firstLoad, 0];
    clearCurve(6);
    say("Your turn: move the humidity up and down.");
    const moves = [{ load: firstLoad, moisture: 0 }];
    let dryStrain = NaN;
    while (moves.length <= config.mostMoves) {
      const frames = await framesAfter(moves, signal);
      const [before, after, last] = [frames[0], frames[frames.length - 1], moves[moves.length - 1]];
      view.play(frames, briskly(frames));
      await next("played", signal);
      if (hasCollapsed(after)) {
        say("Too much load: the bundle has given way.");
        await wait(AFTER_COLLAPSE, signal);
        break;
      }
      if (after.load !== before.load) dryStrain = NaN;
      say(moves.length > 1 ? captionFor(before, after, dryStrain) : "Your turn: move the humidity up and down.");
      if (!after.moisture) dryStrain = after.strain;
      let dial;
      while (!(dial = DIALS.find((each) => wanted(each) !== last[each]))) await next("input", signal);
      moves.push({ ...last, [dial]: wanted(dial) });
    }
  }
}

function noticeVisitor() {
  if (part("controls").hidden) void handOver();
  clearTimeout(resting);
  resting = setTimeout(tellStory, REST);
}
for (const type of ["click", "keydown", "input"]) addEventListener(type, noticeVisitor);
addEventListener("contextmenu", (event) => event.preventDefault()); // a long touch would open it

function fitScreen() {
  const [width, height] = SMALLEST_STAGE[innerWidth > innerHeight ? "landscape" : "portrait"];
  stage.style.setProperty("--scale", String(Math.min(innerWidth / width, innerHeight / height)));
}
addEventListener("resize", fitScreen);
fitScreen();

void tellStory();
