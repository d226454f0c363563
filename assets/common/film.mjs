// The states that the engine gives of a small bundle, and words for what happens in them. No rule of the model is here.
import { unpacked } from "./series.mjs";

/** @import { Packed } from "./series.mjs" */

/** @typedef {{fibers: number, slipLimit: number | null, columns: Record<string, Packed | number[]>}} Film from components/figures/bundle.py */
/** @typedef {{stress: number, slip: number, swelling: number, nearness: number, slips: number, broken: boolean, gain: number}} Fiber `swelling`: its own; `gain`: in stress, from the slip just made */

/**
 * @typedef {object} Frame
 * @property {number} time
 * @property {number} load
 * @property {number} moisture
 * @property {number} strain NaN once the bundle has collapsed
 * @property {boolean} settled
 * @property {number} slipped the fiber that has slipped since the frame before, or −1
 * @property {Fiber[]} fibers
 */

/** @typedef {{strain: number, stress: number, load: number, swelling: number}} Reach the largest sizes that a picture has room for */

/** @param {Frame} frame */
export const hasCollapsed = (frame) => Number.isNaN(frame.strain);

/**
 * @param {Film} film
 * @returns {Frame[]}
 */
export function framesOf({ fibers: count, slipLimit, columns }) {
  const all = Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, unpacked(values)]));
  return Array.from(all.time, (time, at) => {
    const places = Array.from({ length: count }, (_, fiber) => at * count + fiber);
    const slipped = places.findIndex((place) => all.slip_count[place] > all.slip_count[place - count]);
    const fibers = places.map((place) => {
      const [slips, gain] = [all.slip_count[place], slipped < 0 ? 0 : all.stress[place] - all.stress[place - count]];
      const broken = slipLimit !== null && slips > slipLimit;
      return { stress: all.stress[place], slip: all.slip[place], swelling: all.own_swelling[place], nearness: all.nearness[place], slips, broken, gain };
    });
    return { time, load: all.load[at], moisture: all.moisture[at], strain: all.strain[at], settled: Boolean(all.settled[at]), slipped, fibers };
  });
}

/**
 * Room for every state in which the bundle came to rest.
 * @param {Frame[]} frames
 * @returns {Reach}
 */
export function reachOf(frames) {
  const resting = frames.filter((frame) => frame.settled && !hasCollapsed(frame));
  const most = (/** @type {(frame: Frame) => number} */ size) => Math.max(...resting.map((frame) => Math.abs(size(frame))), 0) || 1;
  const stress = most(({ fibers }) => Math.max(...fibers.map((fiber) => Math.abs(fiber.stress))));
  // A pushed fiber's slip is longer than the strain, and must leave room for its spring.
  const overhang = (/** @type {Frame} */ { fibers, strain }) => Math.max(...fibers.map(({ slip, swelling, broken }) => (broken ? 0 : slip + swelling - strain)));
  const swelling = Math.max(...resting.map(({ fibers }) => Math.max(...fibers.map((fiber) => Math.abs(fiber.swelling)))), 0);
  return { strain: most((frame) => Math.max(Math.abs(frame.strain), 2.2 * overhang(frame), 1.5 * swelling)), stress, swelling, load: most((frame) => frame.load) };
}

/**
 * A picture on the way from one frame to the next, so that things glide.
 * @param {Frame} from
 * @param {Frame} to
 * @param {number} along
 * @returns {Frame}
 */
export function between(from, to, along) {
  if (along >= 1 || hasCollapsed(from) || hasCollapsed(to)) return to;
  const mix = (/** @type {number} */ start, /** @type {number} */ end) => start + (end - start) * along;
  const fibers = to.fibers.map((fiber, place) => {
    const { stress, slip, swelling, nearness } = from.fibers[place];
    return { ...fiber, stress: mix(stress, fiber.stress), slip: mix(slip, fiber.slip), swelling: mix(swelling, fiber.swelling), nearness: mix(nearness, fiber.nearness) };
  });
  return { ...to, time: mix(from.time, to.time), load: mix(from.load, to.load), moisture: mix(from.moisture, to.moisture), strain: mix(from.strain, to.strain), fibers };
}

/** @param {Frame} frame */
export const slipsIn = ({ fibers }) => fibers.reduce((sum, fiber) => sum + fiber.slips, 0);

/** @param {Fiber} fiber */
export const isPushed = (fiber) => fiber.stress < -1e-6;

/** @param {Frame} frame */
export function stateInWords(frame) {
  const { fibers } = frame;
  if (fibers.every((fiber) => fiber.broken)) return `The bundle has collapsed: all ${fibers.length} fibers are broken.`;
  if (hasCollapsed(frame)) return "The bundle has given way: its fibers slip without end.";
  const kinds = { pulled: fibers.filter((fiber) => fiber.stress > 1e-6), pushed: fibers.filter(isPushed), broken: fibers.filter((fiber) => fiber.broken) };
  const counts = Object.entries(kinds).flatMap(([kind, some]) => (some.length ? [`${some.length} ${kind}`] : []));
  return counts.length ? `Of ${fibers.length} fibers: ${counts.join(", ")}.` : `All ${fibers.length} fibers are at rest.`;
}

/**
 * @param {Frame} before
 * @param {Frame} after
 */
export function changeInWords(before, after) {
  const slips = slipsIn(after) - slipsIn(before);
  const what = slips > 1 ? `${slips} slips, one after another. ` : slips > 0 ? `Fiber ${after.fibers.findIndex((fiber, place) => fiber.slips > before.fibers[place].slips) + 1} slipped. ` : "";
  return what + stateInWords(after);
}

/**
 * What there is to learn from a change, if anything.
 * @param {Frame} before
 * @param {Frame} after
 */
export function pointOf(before, after) {
  if (hasCollapsed(after)) return after.fibers[0].broken ? "Each slip weakened a fiber, and loaded the others." : "";
  if (!after.load && after.fibers.some(isPushed) && after.fibers.every((fiber) => !fiber.swelling) && after.strain > 0) return "It stays longer: those that slipped are now pushed, and stretch the rest.";
  const byWater = after.load === before.load && after.moisture > before.moisture && slipsIn(after) > slipsIn(before);
  return byWater ? "Water did that: the load is the same." : "";
}
