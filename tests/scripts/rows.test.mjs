import assert from "node:assert/strict";
import { test } from "node:test";

import { copyRows, editRows, pasteRows } from "../../assets/explore/rows.mjs";
import { UNITS, frozen, step } from "./examples.mjs";

const STEPS = frozen([1, 2, 3, 4].map((duration) => step(duration)));
const paste = (text, { rows = [], field = "duration", units = null } = {}) => pasteRows({ steps: STEPS, rows, field }, text, units).steps;
const durations = (steps) => steps.map(({ duration }) => duration).join(" ");

test("several rows are moved, duplicated and deleted together", () => {
  const edited = (edit, rows) => durations(editRows({ steps: STEPS, rows }, edit).steps);
  assert.equal(edited("up", [1, 3]), "2 1 4 3");
  assert.equal(edited("down", [0, 1]), "3 1 2 4");
  assert.equal(edited("down", [0, 3]), "1 2 3 4");
  assert.equal(edited("duplicate", [0, 2]), "1 2 3 1 3 4");
  assert.equal(edited("delete", [0, 2]), "2 4");
  assert.equal(edited("add", []), "1 2 3 4 10");
});

test("a block reads the same however it is written", () => {
  const blocks = [
    "2.5\t0.25\t1\tTRUE\r\n4\t0\t0.5\tFALSE\r\n",
    "2,5\t0,25\t1\tWAHR\n4\t0\t0,5\t\n",
    "2,5;0,25;1;1\n4;0;0,5;0",
    "2.5,0.25,1,yes\n4,0,0.5,no\n",
    "2,5 0,25 1 x\n4 0 0,5 0",
    "Step\tRamp\tMoisture\tLoad (σc)\tDuration\n1\ttrue\t1\t0.25\t2.5\n2\tfalse\t0.5\t0\t4\n\n",
    '"Dauer";"Last";"Moisture";"Rampe"\n2,5;0,25;1;ja\n4;0;0,5;nein',
  ];
  for (const block of blocks) assert.deepEqual(paste(block), [step(2.5, 0.25, 1, true), step(4, 0, 0.5)], block);
});

test("a block overwrites from the chosen cell, replaces chosen rows, and one value fills them", () => {
  assert.equal(durations(paste("7,5\n8\n9", { rows: [2] })), "1 2 7.5 8 9");
  assert.deepEqual(paste("0.3\t1", { rows: [1], field: "load" })[1], step(2, 0.3, 1));
  assert.equal(durations(paste("7\t0.1", { rows: [1, 2] })), "1 7 4");
  assert.equal(durations(paste("7", { rows: [1, 3] })), "1 7 3 7");
});

test("pasted cells are in the table's units, or in those of their header", () => {
  assert.deepEqual(paste("12\t5\t60", { units: UNITS }), [step(4, 0.25, 0.5)]);
  assert.deepEqual(paste("Duration [d]\tStress (kPa)\tRH\n0.5\t5000\t60", { units: UNITS }), [step(4, 0.25, 0.5)]);
});

test("copied rows paste back as they were", () => {
  const steps = [step(4, -0.25, 0.5, true), step(0.5)];
  for (const units of [null, UNITS]) assert.deepEqual(paste(copyRows(steps, units), { units }), steps);
  assert.match(copyRows([step("=1+1")], null), /\n'=1\+1\t/);
});

test("what cannot be read is marked or refused, never guessed", () => {
  assert.deepEqual(paste("1,250\t0\nx\t0").map(({ duration }) => duration), ["1,250", "x"]);
  const refusals = {
    "Duration\tHumidity (%)\n1\t60": /lab units/,
    "Time\tLoad\n0\t1\n5\t1\n9\t1": /running time/,
    "a\tb\n1\t2": /No column/,
    "1\t2\t3\t4\t5": /5 columns/,
    "1\t0\t0\tmaybe": /yes or no/,
    "": /no cells/,
  };
  for (const [text, message] of Object.entries(refusals)) assert.throws(() => paste(text), message);
  assert.throws(() => paste("Duration\tLoad (kN)\n1\t2", { units: UNITS }), /cannot be converted/);
});
