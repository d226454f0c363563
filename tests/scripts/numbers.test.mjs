import assert from "node:assert/strict";
import { test } from "node:test";

import { decimalMarkOf, parseCount, parseList, parseNumber, round, spell } from "../../assets/common/numbers.mjs";

test("numbers are read as people write them", () => {
  const read = { "1,5": 1.5, " −0,250 ": -0.25, "1e-3": 0.001, ".5": 0.5, "1 000": 1000, "1'000,5": 1000.5, "1,234,567": 1234567, "1.234,5": 1234.5, "1,234.5": 1234.5, "1.250": 1.25, "": null };
  for (const [text, value] of Object.entries(read)) assert.equal(parseNumber(text), value, text);
});

test("what is unclear or no number stays text", () => {
  for (const text of ["1,250", "abc", "0x10", "1e999", "Infinity", "1,2,3", "1 2", "5 MPa"]) assert.equal(parseNumber(text), text);
});

test("the cells around a number settle its comma", () => {
  assert.equal(parseNumber("1,250", decimalMarkOf(["1,250", "0,5"])), 1.25);
  assert.equal(parseNumber("1.250", decimalMarkOf(["1.250", "0,5"])), 1250);
  assert.equal(parseNumber("1,250", decimalMarkOf(["1,250", "0.5"])), 1250);
  assert.equal(parseNumber("1,250", decimalMarkOf(["1,250", "5"])), "1,250");
});

test("in a count, three digits after a mark are thousands", () => {
  assert.deepEqual(["10,000", "10.000", "2.5"].map(parseCount), [10_000, 10_000, 2.5]);
});

test("a list is never silently misread", () => {
  const lists = {
    "1,1 1,2": [1.1, 1.2],
    "1,1; 1,2": [1.1, 1.2],
    "1,1, 1,2": [1.1, 1.2],
    "1.1,1.2": [1.1, 1.2],
    "1.05, 2,": [1.05, 2],
    "15,35,55": [15, 35, 55],
    "15, 35": [15, 35],
    "0,3": [0.3],
    "15,35": ["15,35"],
    "1,1,1,2": ["1,1,1,2"],
    "0,06,0,3": ["0,06,0,3"],
    "1.2, x": [1.2, "x"],
  };
  for (const [text, values] of Object.entries(lists)) assert.deepEqual(parseList(text), values, text);
});

test("rounding keeps the whole part", () => {
  assert.deepEqual([round(0.1 + 0.2), round(1_234_567.8), spell(-15_170.2, "MPa")], [0.3, 1_234_568, "−15170 MPa"]);
});
