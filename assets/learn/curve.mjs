// The small curve beside the bundle: its strain, along the student's moves.
import { hasCollapsed } from "../common/film.mjs";

/** @import { Shape } from "../common/bundle-picture.mjs" */
/** @import { Frame, Reach } from "../common/film.mjs" */

const [LEFT, TOP, RIGHT, BOTTOM] = [6, 20, 8, 20];
const SHORTEST_AXIS = 2;

/**
 * How far the sliders move from one frame to another.
 * @param {Frame} from
 * @param {Frame} to
 */
export const distance = (from, to) => Math.abs(to.load - from.load) + Math.abs(to.moisture - from.moisture);

/**
 * @param {Frame[]} frames
 * @param {Reach} reach
 * @param {{width: number, height: number}} size
 * @returns {Shape[]}
 */
export function curveOf(frames, reach, { width, height }) {
  const standing = frames.filter((frame) => !hasCollapsed(frame));
  let travelled = 0;
  const along = standing.map((frame, place) => (travelled += distance(standing[place - 1] ?? frame, frame)));
  const floor = height - BOTTOM;
  const corners = standing.map(({ strain }, place) => {
    const x = LEFT + ((width - LEFT - RIGHT) * along[place]) / Math.max(travelled, SHORTEST_AXIS);
    return `${x.toFixed(1)} ${(floor - (floor - TOP) * Math.min(strain / reach.strain, 1)).toFixed(1)}`;
  });
  const slips = corners.filter((_, place) => standing[place].slipped >= 0);
  const stroke = { fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" };
  const words = { fill: "var(--muted)", "font-size": 12 };
  return [
    { tag: "path", attributes: { d: `M${LEFT} ${TOP}V${floor}H${width - RIGHT}`, stroke: "var(--line)", ...stroke } },
    { tag: "path", attributes: { class: "strain", d: `M${LEFT} ${floor} ${corners.join(" ")}`, stroke: "var(--ink)", "stroke-width": 2, ...stroke } },
    { tag: "path", attributes: { d: slips.map((corner) => `M${corner}h0`).join(""), stroke: "var(--red)", "stroke-width": 7, ...stroke } },
    { tag: "text", attributes: { x: 0, y: 12, ...words }, text: "Strain, with a dot for each slip" },
    { tag: "text", attributes: { x: width - RIGHT, y: height - 4, "text-anchor": "end", ...words }, text: "Your moves →" },
  ];
}
