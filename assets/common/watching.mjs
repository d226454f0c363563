// Views watch values, and are drawn again when one of those is replaced.

/** @type {{sources: () => unknown[], draw: () => void, seen?: unknown[]}[]} */
const views = [];
let paused = true;
let changed = false;

/**
 * @param {unknown[]} some
 * @param {unknown[] | undefined} others
 */
export const areSame = (some, others) => some.length === others?.length && some.every((each, place) => Object.is(each, others[place]));

function drawChanged() {
  changed = true;
  if (paused) return; // a view has changed a value, and the loop below will come round again
  paused = true;
  try {
    while (changed) {
      changed = false;
      for (const view of views) {
        const sources = view.sources();
        if (areSame(sources, view.seen)) continue;
        view.seen = sources;
        view.draw();
      }
    }
  } finally {
    paused = false;
  }
}

/**
 * Calls `draw` at the start, and whenever one of the `sources` is no longer the same object.
 * @param {() => unknown[]} sources
 * @param {() => void} draw
 */
export const watch = (sources, draw) => void views.push({ sources, draw });

export function startWatching() {
  paused = false;
  drawChanged();
}

/**
 * A value that views can watch. It is replaced, never altered.
 * @template T
 */
export class Cell {
  #value;

  /** @param {T} value */
  constructor(value) {
    this.#value = value;
  }

  get value() {
    return this.#value;
  }

  set value(value) {
    this.#value = value;
    drawChanged();
  }
}
