import assert from "node:assert/strict";
import { test } from "node:test";

import { converter, fromText, labMeaning, scalesFrom, toText } from "../../assets/common/units.mjs";
import { Wording } from "../../assets/common/wording.mjs";
import { changeFrom, sharedScales } from "../../assets/explore/comparing.mjs";
import { trackOf } from "../../assets/explore/track.mjs";
import { SCENARIO, UNITS } from "./examples.mjs";

test("what is typed in lab units reads back as it was typed", () => {
  for (const quantity of ["time", "load", "moisture"]) {
    const convert = converter(quantity, { ...UNITS, isotherm: "wood" });
    for (const text of ["30", "65.5", "90", "95", "x"]) assert.equal(toText(fromText(text, convert), convert), text);
  }
  assert.deepEqual(["time", "load", "moisture"].map((quantity) => fromText("45", converter(quantity, UNITS))), [15, 2.25, 0.25]);
});

test("the numbers that set lab units come back out of them", () => {
  const units = { ...UNITS, ...scalesFrom(SCENARIO, { load: 8, modulus: 1250, duration: 80 }) };
  assert.deepEqual([units.time_scale, units.stress_scale], [2, 20]);
  assert.equal(labMeaning("compliance_dry", SCENARIO.material, units), "E = 1250 MPa");
  assert.equal(labMeaning("swelling", SCENARIO.material, units), "0.4 %");
});

test("refusals use the labels and the units on screen, and leave the user's text alone", () => {
  const words = new Wording({ weibull_scale: { title: "Threshold scale" }, failure_limit: { title: "Failure limit" } }, UNITS);
  const explain = (...problems) => words.explain({ error: "raw", problems });
  assert.equal(explain([["material", "weibull_scale"], "and failure_limit clash, not 'failure_limit'"]), "Threshold scale and Failure limit clash, not 'failure_limit'");
  assert.equal(explain([["protocol", 2, "duration"], "must be at least 0, not -1,000"]), "Step 3: duration must be at least 0 h, not -3000 h");
  assert.equal(explain([["material", "constructor"], "is not a known field"]), "material.constructor is not a known field");
  assert.equal(words.explain({ error: "raise material.weibull_scale" }), "raise Threshold scale");
});

test("runs share a scale only where their units say how", () => {
  const scales = (time, strain, size) => ({ time: { unit: time, size }, strain: { unit: strain, size } });
  assert.deepEqual(sharedScales(scales("", "εc", 1), scales("", "εc", 2)), scales("", "εc", 2));
  assert.deepEqual(sharedScales(scales("h", "%", 1), scales("d", "%", 5)), { time: { unit: "d", size: 24 }, strain: { unit: "%", size: 1 } });
  assert.equal(sharedScales(scales("", "εc", 1), scales("h", "%", 1)), null);
  assert.equal(sharedScales(scales("", "%", 1), scales("h", "%", 1)), null);
});

test("a change from the baseline is in lab units, and is not taken across a failure", () => {
  const run = (peak, size, failed = false) => ({ peak, failed, scales: { time: { unit: "h", size: 1 }, strain: { unit: "%", size } } });
  assert.equal(changeFrom(run(2, 4), run(6, 8), "peak"), "Up from 0.5 % (× 1.5)");
  assert.equal(changeFrom(run(2, 4), run(-1, 4), "peak"), "Down from 0.5 %");
  assert.equal(changeFrom(run(2, 4, true), run(6, 8), "peak"), "Baseline: 0.5 % before failure");
  const [drier, wetter] = [{ ...run(2, 4), start: "35 % RH" }, { ...run(1, 4), start: "57 % RH" }];
  assert.equal(changeFrom(drier, wetter, "peak"), "Down from 0.5 % (× 0.5), with its swelling since 35 % RH");
});

test("a slider holds any value, with a small step to either side", () => {
  for (const [about, range] of [[{}, [0.5, 2]], [{ log: true }, [0.1, 10]], [{ step: 0.001 }, [0, 26]]]) {
    for (const held of [5.63, 150, 0.04, ...(about.log ? [] : [-3])]) {
      const { min, max, position, value } = trackOf(about, range, held);
      assert.ok(min < position(held) && position(held) < max, `${held} in ${range}`);
      for (const key of [-1, 1]) assert.ok(Math.abs(value(position(held) + key) / held - 1) <= 0.26, `${held} in ${range}`);
    }
  }
});

test("a logarithmic slider whose default is 0 starts there", () => {
  const { min, max, value, position } = trackOf({ log: true, default: 0 }, [0.1, 100], 0);
  assert.deepEqual([position(0), value(min), value(min + 1), value(max)], [min, 0, 0.1, 100]);
});
