// What Learn's bundle and the demo share: the pace of a move, and the curve of the strain along the moves.
import { paint } from "./bundle.mjs";
import { hasCollapsed, slipsIn } from "./film.mjs";

/** @import { Frame, Reach } from "./film.mjs" */

/** @typedef {{load: number, moisture: number}} Move */
/** @typedef {{kinds: Record<string, {reach: Reach, firstLoad: number}>, mostMoves: number}} Playground from components/learn/playground.py */

const [FIRST_SLIP, QUICKEST_SLIP, WHOLE_DIAL] = [650, 40, 900]; // milliseconds
const [LEFT, TOP, RIGHT, BOTTOM] = [6, 20, 8, 20];
const LONGEST_AXIS = 30; // in whole turns of a slider; what came before is dropped
const MOST_POINTS = 4000;

/**
 * How far the sliders move from one state to another.
 * @param {Move} from
 * @param {Move} to
 */
const distance = (from, to) => Math.abs(to.load - from.load) + Math.abs(to.moisture - from.moisture);

/**
 * Gives each slip its time. A long avalanche gathers speed.
 * @param {Frame[]} frames of one move
 * @returns {(frame: Frame, place: number) => number} milliseconds
 */
export function slipBySlip(frames) {
  const slipTime = (/** @type {Frame} */ frame) => Math.max(FIRST_SLIP * 0.85 ** (slipsIn(frame) - slipsIn(frames[0]) - 1), QUICKEST_SLIP);
  return (frame, place) => (frame.slipped >= 0 ? slipTime(frame) : WHOLE_DIAL * distance(frames[place - 1] ?? frame, frame));
}

/**
 * For a bundle whose slips are too many to follow.
 * @param {Frame[]} frames of one move
 * @param {number} milliseconds for all of them
 */
export const evenly = (frames, milliseconds) => () => milliseconds / frames.length;

/**
 * Likewise, for as long as the move is large. A collapse gets some time of its own.
 * @param {Frame[]} frames of one move
 */
export function briskly(frames) {
  const last = frames[frames.length - 1];
  return evenly(frames, 2 * WHOLE_DIAL * (distance(frames[0], last) + Number(hasCollapsed(last))));
}

/** The strain along the moves, over a shade that is as high as the moisture. */
export class StrainCurve {
  /** @type {(Move & {along: number, strain: number, slipped: boolean})[]} */
  #points = [];
  #element;
  #look = { strain: 1, shortestAxis: 1, marksSlips: false, title: "", along: "" };

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    new ResizeObserver(() => this.draw()).observe(element);
  }

  /** @param {{strain: number, shortestAxis: number, marksSlips: boolean, title: string, along: string}} look `strain`: the least that there is room for */
  start(look) {
    [this.#points, this.#look] = [[], look];
    this.draw();
  }

  /** @param {Frame} frame */
  add(frame) {
    const { load, moisture, strain } = frame;
    if (hasCollapsed(frame) || !(frame.settled || this.#look.marksSlips)) return;
    const last = this.#points.at(-1);
    const along = last ? last.along + distance(last, frame) : 0;
    this.#points.push({ load, moisture, strain, along, slipped: this.#look.marksSlips && frame.slipped >= 0 });
    while (along - this.#points[0].along > LONGEST_AXIS || this.#points.length > MOST_POINTS) this.#points.shift();
  }

  draw() {
    const [{ clientWidth: width, clientHeight: height }, points, look] = [this.#element, this.#points, this.#look];
    if (!width) return;
    const [floor, start, strains] = [height - BOTTOM, points[0]?.along ?? 0, points.map(({ strain }) => strain)];
    const span = Math.max((points.at(-1)?.along ?? 0) - start, look.shortestAxis);
    const [lowest, highest] = [Math.min(0, ...strains), Math.max(look.strain, ...strains)];
    /** @type {(along: number, up: number) => string} */
    const corner = (along, up) => `${(LEFT + ((width - LEFT - RIGHT) * (along - start)) / span).toFixed(1)} ${(floor - (floor - TOP) * up).toFixed(1)}`;
    const corners = points.map(({ along, strain }) => corner(along, (strain - lowest) / (highest - lowest)));
    const wet = points.map(({ along, moisture }) => corner(along, moisture));
    const slips = corners.filter((_, place) => points[place].slipped);
    const stroke = { fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" };
    const words = { fill: "var(--muted)", "font-size": 12 };
    paint(this.#element, [
      { tag: "path", attributes: { d: `M${LEFT} ${floor} ${wet.join(" ")}V${floor}Z`, fill: "var(--sky)", opacity: 0.22 } },
      { tag: "path", attributes: { d: `M${LEFT} ${TOP}V${floor}H${width - RIGHT}`, stroke: "var(--line)", ...stroke } },
      { tag: "path", attributes: { class: "strain", d: `M${corners.join(" ") || "0 0"}`, stroke: "var(--ink)", "stroke-width": 2, ...stroke } },
      { tag: "path", attributes: { d: slips.map((each) => `M${each}h0`).join(""), stroke: "var(--red)", "stroke-width": 7, ...stroke } },
      { tag: "text", attributes: { x: 0, y: 12, ...words }, text: look.title },
      { tag: "text", attributes: { x: LEFT, y: height - 4, ...words }, text: "Blue: damp air" },
      { tag: "text", attributes: { x: width - RIGHT, y: height - 4, "text-anchor": "end", ...words }, text: `${look.along} →` },
    ]);
  }
}
