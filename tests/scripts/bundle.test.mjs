import assert from "node:assert/strict";
import { test } from "node:test";
import { pictureOf } from "../../assets/common/bundle-picture.mjs";
import { between, changeInWords, framesOf, pointOf, reachOf } from "../../assets/common/film.mjs";

// Two fibers: loaded, the first slips, unloaded, and both broken.
const [LOADED, SLIPPED, UNLOADED, COLLAPSED] = framesOf({
  fibers: 2,
  slipLimit: 1,
  columns: {
    time: [1, 1, 2, 3],
    load: [1, 1, 0, 2],
    moisture: [0, 0, 0, 0],
    strain: [2, 3, 1, NaN],
    settled: [0, 1, 1, 1],
    stress: [2, 2, 1, 3, -1, 1, 0, 0],
    slip: [0, 0, 2, 0, 2, 0, 4, 4],
    own_swelling: [0, 0, 0, 0, 0, 0, 0, 0],
    nearness: [1, 0.5, 0.5, 0.75, -0.7, 0.25, 0, 0],
    slip_count: [0, 0, 1, 0, 1, 0, 2, 2],
  },
});
const REACH = reachOf([LOADED, SLIPPED, UNLOADED, COLLAPSED]);
const picture = (frame) => pictureOf(frame, REACH, { width: 400, height: 300 });
const parts = (frame, part) => picture(frame).flatMap(({ attributes }) => (attributes.class === part ? [attributes] : []));

test("a frame knows which fiber has just slipped, and a collapse takes no room", () => {
  assert.deepEqual([LOADED.slipped, SLIPPED.slipped, UNLOADED.slipped], [-1, 0, -1]);
  assert.deepEqual(REACH, { strain: 3, stress: 3, load: 1, swelling: 0 });
});

test("a glide ends at the engine's frame, and never leads into a collapse", () => {
  assert.equal(between(LOADED, SLIPPED, 0.5).fibers[0].slip, 1);
  assert.equal(between(LOADED, SLIPPED, 1), SLIPPED);
  assert.equal(between(UNLOADED, COLLAPSED, 0.1), COLLAPSED);
});

test("the fiber that takes up load grows thicker, and a pushed one has another shape", () => {
  const [before, after] = [LOADED, SLIPPED].map((frame) => parts(frame, "spring").map((spring) => spring["stroke-width"]));
  assert.ok(after[0] < before[0] && after[1] > before[1]);
  const signs = (frame) => ["loss", "gain"].flatMap((part) => parts(frame, part).map(({ opacity }) => opacity));
  assert.deepEqual([signs(SLIPPED), signs(UNLOADED), signs(COLLAPSED)], [[1, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 0]]);
  const sides = parts(UNLOADED, "spring").map(({ d }) => {
    const across = String(d).slice(1).split(" ").map(Number).filter((_, place) => place % 2 === 0);
    return across.some((x) => x < across[0]) ? "both" : "one";
  });
  assert.deepEqual(sides, ["one", "both"]);
});

test("a collapse is drawn with the same shapes, and with numbers", () => {
  assert.deepEqual(...[LOADED, COLLAPSED].map((frame) => picture(frame).map(({ tag }) => tag)));
  assert.doesNotMatch(JSON.stringify(picture(COLLAPSED)), /NaN|null/);
});

test("what happened is told in words", () => {
  assert.equal(changeInWords(LOADED, UNLOADED), "Fiber 1 slipped. Of 2 fibers: 1 pulled, 1 pushed.");
  assert.equal(changeInWords(UNLOADED, COLLAPSED), "3 slips, one after another. The bundle has collapsed: all 2 fibers are broken.");
  assert.match(pointOf(SLIPPED, UNLOADED), /stays longer/);
  assert.match(pointOf(LOADED, { ...SLIPPED, moisture: 1 }), /Water/);
  assert.equal(pointOf(LOADED, SLIPPED), "");
});
