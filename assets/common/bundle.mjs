// Puts a bundle on the page, and plays frames on it one after another.
import { pictureOf } from "./bundle-picture.mjs";
import { between } from "./film.mjs";

/** @import { Shape } from "./bundle-picture.mjs" */
/** @import { Frame, Reach } from "./film.mjs" */

const SHORTEST_MARK = 100; // milliseconds; marking quicker slips would only flicker

export const stillness = matchMedia("(prefers-reduced-motion: reduce)");

/**
 * Reuses the elements that are there.
 * @param {Element} frame
 * @param {Shape[]} shapes
 */
export function paint(frame, shapes) {
  const create = (/** @type {string} */ tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const picture = frame.firstElementChild ?? frame.appendChild(create("svg"));
  shapes.forEach(({ tag, attributes, text = "" }, place) => {
    const shape = picture.children[place] ?? picture.appendChild(create(tag));
    for (const [name, value] of Object.entries(attributes)) if (shape.getAttribute(name) !== String(value)) shape.setAttribute(name, String(value));
    if (shape.textContent !== text) shape.textContent = text;
  });
}

/** One `bundle(name)` of components/common/widgets.py. Under reduced motion it goes straight to the last frame. */
export class BundleView {
  /** @type {Reach} */
  reach = { strain: 1, stress: 1, load: 1, swelling: 0 };
  /** @type {Frame | null} */
  #shown = null;
  /** @type {{frame: Frame, milliseconds: number}[]} */
  #queue = [];
  /** @type {{from: Frame, start: number} | null} the glide to the first frame in the queue */
  #glide = null;
  #request = 0;
  #size = { width: 0, height: 0 };
  #element;
  #onFrame;
  /** @type {(frame: Frame) => void} also for the pictures between two frames */
  onDraw = () => {};

  /**
   * @param {string} name
   * @param {(frame: Frame, isLast: boolean) => void} onFrame as each is reached
   */
  constructor(name, onFrame) {
    this.#element = /** @type {HTMLElement} */ (document.getElementById(`${name}-bundle`)); // dom.mjs would wait for Dash, which the demo is without
    this.#onFrame = onFrame;
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = { width: contentRect.width, height: contentRect.height };
      if (this.#shown) this.#draw(this.#shown);
    }).observe(this.#element);
  }

  get busy() {
    return this.#queue.length > 0;
  }

  /**
   * Drops whatever has yet to be played.
   * @param {Frame[]} frames
   * @param {(frame: Frame, place: number) => number} millisecondsFor
   */
  play(frames, millisecondsFor) {
    this.stop();
    this.#queue = frames.map((frame, place) => ({ frame, milliseconds: millisecondsFor(frame, place) }));
    this.#element.ariaBusy = "true";
    this.#request = requestAnimationFrame((now) => this.#tick(now));
  }

  stop() {
    [this.#queue, this.#glide] = [[], null];
    this.#element.ariaBusy = "false";
    cancelAnimationFrame(this.#request);
  }

  /** @param {number} now */
  #tick(now) {
    let { from, start } = this.#glide ?? { from: this.#shown ?? this.#queue[0].frame, start: now };
    while (this.busy && (stillness.matches || now - start >= this.#queue[0].milliseconds)) {
      const [{ frame, milliseconds }] = this.#queue.splice(0, 1);
      [from, start] = [frame, start + milliseconds];
      this.#onFrame(frame, !this.busy);
    }
    this.#element.ariaBusy = String(this.busy);
    if (!this.busy) return this.#draw(from);
    const { frame, milliseconds } = this.#queue[0];
    const along = (now - start) / milliseconds;
    this.#glide = { from, start };
    // A slip is quick, and leaves a moment to see what it did.
    const gliding = between(from, frame, frame.slipped < 0 ? along : 1 - (1 - along) ** 3);
    this.#draw(milliseconds < SHORTEST_MARK ? { ...gliding, slipped: -1 } : gliding);
    this.#request = requestAnimationFrame((later) => this.#tick(later));
  }

  /** @param {Frame} frame */
  #draw(frame) {
    this.#shown = frame;
    this.#element.parentElement?.classList.toggle("uneven", this.reach.swelling > 0);
    if (this.#size.width) paint(this.#element, pictureOf(frame, this.reach, this.#size));
    this.onDraw(frame);
  }
}
