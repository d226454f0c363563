import assert from "node:assert/strict";
import { test } from "node:test";

import { fittedMap, spanOf } from "../../assets/studies/spans.mjs";

test("a span holds the value in Explore", () => {
  assert.deepEqual(spanOf([0.1, 10], 3), [0.1, 10]);
  assert.deepEqual(spanOf([0.1, 10], 0), [0.1, 10]);
  assert.deepEqual(spanOf([0.1, 10], null), [0.1, 10]);
  assert.deepEqual(spanOf([0.1, 10], 325), [163, 650]);
  assert.deepEqual(spanOf([0, 1.5], -0.02), [-0.04, -0.01]);
  assert.deepEqual(spanOf([0.001, 0.5], 0.8), [0.4, 1]);
});

test("a fitted material's map stays within the loads that were tested", () => {
  const inMPa = { toLab: (/** @type {number} */ load) => 4 * load, fromLab: (/** @type {number} */ load) => load / 4 };
  const form = { x_start: 0.2, x_end: 0.55 };
  const swings = { y: "swing_factor", y_start: 0, y_end: 1 };
  assert.deepEqual(fittedMap(form, [0, 0.501], inMPa), { ...swings, x_start: 0.1, x_end: 0.5 });
  assert.deepEqual(fittedMap(form, [-0.5, 0.1], inMPa), { ...swings, x_start: -0.5, x_end: -0.1 });
  assert.deepEqual(fittedMap(form, [0, 0], inMPa), { ...form, ...swings });
});
