// The arrays in a figure.

/** @typedef {{dtype: "f4" | "f8" | "i4", bdata: string, shape: string}} Packed as components/figures/style.py sends them */

const KINDS = { f4: Float32Array, f8: Float64Array, i4: Int32Array };

/**
 * @param {Packed | ArrayLike<number>} values
 * @returns {ArrayLike<number>}
 */
export function unpacked(values) {
  if (!("bdata" in values)) return values;
  const text = atob(values.bdata);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return new KINDS[values.dtype](bytes.buffer);
}

/**
 * @param {Packed | ArrayLike<number>} values
 * @param {number} factor
 */
export const rescaled = (values, factor) => Float64Array.from(unpacked(values), (value) => value * factor);

/**
 * The lowest and highest that curves reach between two times, or null.
 * @param {Record<string, any>[]} curves each with its `x` and `y`
 * @param {number[]} window
 */
export function rangeWithin(curves, [start, end]) {
  let [low, high] = [Infinity, -Infinity];
  const include = (/** @type {number} */ value) => {
    if (value < low) low = value;
    if (value > high) high = value;
  };
  for (const curve of curves) {
    const [x, y] = [unpacked(curve.x), unpacked(curve.y)];
    for (let at = 0; at < x.length; at++) {
      if (x[at] >= start && x[at] <= end) include(y[at]);
      if (curve.mode !== "lines" || !at) continue;
      for (const edge of [start, end]) {
        if (x[at - 1] < edge && edge < x[at]) include(y[at - 1] + ((y[at] - y[at - 1]) * (edge - x[at - 1])) / (x[at] - x[at - 1]));
      }
    }
  }
  return high >= low ? [low, high] : null;
}
