// A frame as SVG shapes. Every frame gives the same shapes in the same order, so only their attributes change.
import { hasCollapsed, isPushed } from "./film.mjs";

/** @import { Fiber, Frame, Reach } from "./film.mjs" */

/** @typedef {{tag: string, attributes: Record<string, string | number>, text?: string}} Shape */

const COILS = 12; // corners of a spring
const DROPS = 14;
const PLATE = 13; // thick enough for a sign

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const tidy = (/** @type {number} */ value) => Math.round(value * 10) / 10;

/** @type {(part: string, box: number[], fill: string, more?: Shape["attributes"]) => Shape} */
function rectangle(part, box, fill, more = {}) {
  const [x, y, width, height] = box.map(tidy);
  return { tag: "rect", attributes: { class: part, x, y, width, height, fill, ...more } };
}

/** @type {(part: string, corners: number[][], more: Shape["attributes"]) => Shape} */
const path = (part, corners, more) => ({ tag: "path", attributes: { class: part, d: `M${corners.map((corner) => corner.map(tidy).join(" ")).join(" ")}`, ...more } });

/** @type {(text: string, x: number, y: number, more?: Shape["attributes"]) => Shape} */
const label = (text, x, y, more = {}) => ({ tag: "text", attributes: { x: tidy(x), y: tidy(y), fill: "var(--muted)", "font-size": 12, ...more }, text });

/**
 * @param {Frame} frame
 * @param {Reach} reach
 * @param {{width: number, height: number}} size
 * @returns {Shape[]}
 */
export function pictureOf(frame, reach, { width, height }) {
  const [edge, full, gauge] = [Math.min(0.045 * width, 30), 22, clamp(0.1 * height, 16, 44)];
  const [span, top, weightHeight] = [width - 2 * edge, full + gauge + 12, clamp(0.15 * height, 24, 64)];
  const pitch = span / frame.fibers.length;
  const room = height - top - weightHeight - PLATE - 14;
  const [rest, perStrain] = [0.4 * room, (0.56 * room) / Math.max(reach.strain, frame.strain || 0)];
  const length = hasCollapsed(frame) ? room : clamp(rest + perStrain * frame.strain, 0.08 * room, room);
  const bottom = top + length;
  const isSlipping = frame.slipped >= 0 && !hasCollapsed(frame);

  const isUneven = reach.swelling > 0;
  const longestHollow = isUneven ? length - 6 : 0.3 * rest;

  /** @type {(part: string, x: number, wide: number, long: number, colour: string) => Shape} Hollow if it shortens the fiber. */
  const rod = (part, x, wide, long, colour) => rectangle(part, [x, top, wide, Math.abs(long)], long < 0 ? "none" : colour, { stroke: colour });

  /** @type {(fiber: Fiber, place: number) => Shape[]} */
  function fiberShapes(fiber, place) {
    const [x, pushed, marked] = [edge + (place + 0.5) * pitch, isPushed(fiber), isSlipping && place === frame.slipped];
    const rodLength = (/** @type {number} */ strain) => (fiber.broken ? 0 : clamp(perStrain * strain, -longestHollow, length - 6));
    const [slipped, swollen] = [rodLength(fiber.slip), rodLength(fiber.swelling)];
    const [start, end] = [top + Math.max(rodLength(fiber.slip + fiber.swelling), 0), fiber.broken ? top + 0.2 * rest : bottom];
    const rodWidth = (isUneven ? 0.2 : 0.28) * pitch;
    const relativeStress = clamp(Math.abs(fiber.stress) / reach.stress, 0, 1.2);
    // A pulled spring is a zigzag, and a pushed one buckles into a bow.
    const aside = (/** @type {number} */ corner) => (pushed ? 0.42 * Math.sin((Math.PI * corner) / COILS) : corner % COILS && 0.24 * (-1) ** corner);
    const corners = Array.from({ length: COILS + 1 }, (_, corner) => [x + pitch * aside(corner), start + ((end - start) * corner) / COILS]);
    const stroke = `var(--${pushed ? "blue" : fiber.stress > 1e-6 ? "red" : "muted"})`;
    const filled = gauge * clamp(Math.abs(fiber.nearness), 0, 1);
    const sign = { "text-anchor": "middle", fill: "var(--panel)", "font-size": 14, "font-weight": 700 };
    const bar = (/** @type {number} */ tall) => [x - 0.28 * pitch, full + gauge - tall, 0.56 * pitch, tall];
    return [
      rectangle("mark", [x - pitch / 2, full - 3, pitch, bottom - full + 3], "var(--orange)", { rx: 4, opacity: marked ? 0.35 : 0 }),
      rectangle("track", bar(gauge), "var(--shade)", { opacity: fiber.broken ? 0 : 1 }),
      rectangle("gauge", bar(filled), filled > 0.85 * gauge ? "var(--orange)" : "var(--bars)"),
      rod("swelling", x - rodWidth - 1, rodWidth, swollen, "var(--sky)"),
      rod("slip", isUneven ? x + 1 : x - rodWidth / 2, rodWidth, slipped, "var(--ink)"),
      path("spring", corners, { fill: "none", stroke, "stroke-width": tidy(1 + relativeStress * Math.min(0.2 * pitch, 4.5)), "stroke-linejoin": "round" }),
      label("✕", x, full + gauge - 3, { "text-anchor": "middle", opacity: Number(fiber.broken) }),
      label("+", x, bottom + PLATE - 2, { class: "gain", ...sign, opacity: Number(isSlipping && fiber.gain > 0) }),
      label("−", x, bottom + PLATE - 2, { class: "loss", ...sign, opacity: Number(isSlipping && fiber.gain < 0) }),
    ];
  }

  const heavy = Math.sqrt(clamp(Math.abs(frame.load) / reach.load, 0, 1));
  const [middle, half, hook] = [width / 2, 20 + 0.13 * span * heavy, bottom + PLATE + 8];
  const base = hook + weightHeight * (0.6 + 0.4 * heavy);
  const loaded = { opacity: Number(heavy > 0) };
  const drops = Array.from({ length: DROPS }, (_, drop) => {
    const [x, y] = [drop % 2 ? width - edge / 2 : edge / 2, height - 22 - ((height - top - 24) * drop) / DROPS];
    const opacity = tidy(clamp(frame.moisture * DROPS - drop, 0, 1));
    return { tag: "path", attributes: { d: `M${tidy(x)} ${tidy(y)}l3.6 7a4 4 0 1 1-7.2 0z`, fill: "var(--sky)", opacity } };
  });
  return [
    rectangle("air", [0, 0, width, height], "var(--sky)", { rx: 8, opacity: Math.round(2 + 20 * frame.moisture) / 100 }),
    ...drops,
    label("A fiber slips when its bar reaches this threshold", edge, full - 7, { class: "hint", opacity: Number(!isSlipping) }),
    label("One slips, and the load is shared out anew (+ −)", edge, full - 7, { class: "hint", fill: "var(--ink)", opacity: Number(isSlipping) }),
    path("rest", [[edge, top + rest], [width - edge, top + rest]], { stroke: "var(--muted)", "stroke-dasharray": "2 5" }),
    rectangle("plate", [edge - 2, bottom, span + 4, PLATE], "var(--muted)", { rx: 2 }),
    ...frame.fibers.flatMap(fiberShapes),
    path("threshold", [[edge, full], [width - edge, full]], { stroke: "var(--ink)" }),
    rectangle("ceiling", [edge - 2, top - 8, span + 4, 8], "var(--muted)", { rx: 2 }),
    rectangle("hook", [middle - 2, bottom + PLATE, 4, 9], "var(--muted)", loaded),
    path("weight", [[middle - 0.8 * half, hook], [middle + 0.8 * half, hook], [middle + half, base], [middle - half, base]], { fill: "var(--ink)", ...loaded }),
    label(frame.load < 0 ? "Push ↑" : "Load", middle, (hook + base) / 2 + 4, { fill: "var(--panel)", "text-anchor": "middle", "font-weight": 600, ...loaded }),
  ];
}
