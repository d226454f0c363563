import assert from "node:assert/strict";
import { test } from "node:test";

import { whyNoNumber } from "../../assets/common/amounts.mjs";
import { converter, fromText, labMeaning, thicknessOf, toText } from "../../assets/common/units.mjs";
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

test("text with a unit is converted, and one of the wrong kind stays for the server to refuse", () => {
  const typed = (text, quantity) => fromText(text, converter(quantity, UNITS, 4));
  assert.deepEqual(["1 eon", "2 Days", "1e2min", "1 200 h"].map((text) => typed(text, "time")), ["1 eon", 16, 0.55555555555557, 400]);
  assert.deepEqual(["600 kPa", "−0,6 mpa", "2 mPa", "0,5 h", "1,250 kPa"].map((text) => typed(text, "load")), [0.03, -0.03, "2 mPa", "0.5 h", "1,250 kPa"]);
  assert.deepEqual([typed("45 %", "moisture"), typed("2 cm", "length"), typed("20", "length")], [0.25, 5, 5]);
  assert.equal(whyNoNumber("MPa", "2 h"), "must be a stress, such as 2 MPa, but “2 h” is a time");
});

test("a strain and a compliance say what they amount to", () => {
  assert.equal(labMeaning("compliance_dry", 2, { size: 2500, unit: "1/MPa" }), "E = 1250 MPa");
  assert.equal(labMeaning("swelling", 0.5, { size: 1.25, unit: "%" }), "0.4 %");
});

test("the thickness follows the diffusion time, where that of the tests is known", () => {
  const fitted = (thickness, diffusion_time) => ({ material: { diffusion_time }, calibration: { thickness, good_fits: [{ diffusion_time: 2 }] } });
  assert.deepEqual([fitted(4, 8), fitted(null, 8), fitted(4, 0), SCENARIO].map(thicknessOf), [8, null, null, null]);
});

test("refusals use the labels and the units on screen, and leave the user's text alone", () => {
  const words = new Wording({ weibull_scale: { title: "Threshold scale" }, failure_limit: { title: "Failure limit" } }, UNITS);
  const explain = (...problems) => words.explain({ error: "raw", problems });
  assert.equal(explain([["material", "weibull_scale"], "and failure_limit clash, not 'failure_limit'"]), "Threshold scale and Failure limit clash, not 'failure_limit'");
  const parts = ["must be at least ", 0, ", not ", -1000];
  assert.equal(explain([["protocol", 2, "duration"], "raw", { kind: "greater_than_equal", parts }]), "Step 3: duration must be at least 0 h, not -3000 h");
  assert.equal(explain([["protocol", 2, "duration"], "must be a time, such as 2 h"]), "Step 3: duration must be a time, such as 2 h");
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
