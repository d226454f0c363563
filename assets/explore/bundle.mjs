// The Bundle view: a small bundle of the live run's material and protocol, at the cursor.
import { BundleView } from "../common/bundle.mjs";
import { $ } from "../common/dom.mjs";
import { framesOf, reachOf, stateInWords } from "../common/film.mjs";
import { doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { drawn } from "./runs.mjs";

/** @import { Film, Frame } from "../common/film.mjs" */

const [SLIP, MOST_SLIPPING, GLIDE] = [220, 2500, 80]; // milliseconds

/** @type {Frame[]} */
let frames = [];
let reached = -1;

const view = new BundleView("detail", (frame, isLast) => {
  reached = frames.indexOf(frame);
  if (isLast) $("detail-bundle").ariaLabel = stateInWords(frame);
});

/** @returns {Film | undefined} */
const film = () => drawn.value.detail?.figure.layout.meta?.film;

watch(
  () => [film()],
  () => {
    const current = film();
    $("detail-panel").classList.toggle("filmed", Boolean(current));
    [frames, reached] = [current ? framesOf(current) : [], -1];
    view.reach = reachOf(frames);
  },
);

/** Forward in time, the slips on the way are played one by one. */
function follow() {
  const due = frames.findLastIndex(({ time }) => time <= (doc().view.cursor ?? Infinity));
  if (due < 0) return;
  const ahead = reached >= 0 && due > reached ? frames.slice(reached + 1, due + 1) : [frames[due]];
  const slips = ahead.filter(({ slipped }) => slipped >= 0).length;
  view.play(ahead, ({ slipped }) => (slipped < 0 ? GLIDE / ahead.length : Math.min(SLIP, MOST_SLIPPING / slips)));
}
watch(() => [film(), doc().view.cursor], follow);

/** Play waits for an avalanche. */
export const isSlipping = () => Boolean(film()) && view.busy;
