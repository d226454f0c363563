import assert from "node:assert/strict";
import { test } from "node:test";
import { inflateSync } from "node:zlib";

import * as edit from "../../assets/common/document.mjs";
import { toFragment } from "../../assets/common/links.mjs";
import { newHistory, record, redo, undo } from "../../assets/common/undo.mjs";
import { SCENARIO, UNITS, frozen, step } from "./examples.mjs";

const DOC = frozen(edit.newDocument(SCENARIO, "map"));
const LIMITS = { format: 2, mostCharacters: 8000, mostBytes: 500_000 };
const loads = (doc) => doc.scenario.protocol.map(({ load }) => load);

test("the load passes through zero and keeps the protocol's shape", () => {
  const zero = frozen(edit.setParameter(DOC, "load", 0));
  assert.deepEqual(loads(zero), [0, 0, 0]);
  assert.deepEqual(loads(edit.setParameter(zero, "load", -1)), [0, -1, -0.5]);
});

test("a change that changes nothing is the same document", () => {
  assert.equal(edit.setParameter(DOC, "swelling", 0.5), DOC);
});

test("another unit of time leaves the run as long as it was", () => {
  const { units } = edit.setParameter(edit.setUnits(DOC, UNITS), "time_unit", "min").scenario;
  assert.equal(units.time_scale, 180);
});

test("a new scenario starts at its end and ends the lesson, but keeps the pins and the tabs", () => {
  const busy = frozen(edit.setView({ ...edit.addPin(DOC, SCENARIO), lesson: "ratchet" }, { cursor: 3, lattice: "slip" }));
  const { view, lesson, pins } = edit.loadScenario(busy, SCENARIO);
  assert.deepEqual([view.cursor, view.lattice, lesson, pins.length], [null, "slip", null, 1]);
});

test("pins take the first free letter, up to four", () => {
  const full = frozen([1, 2, 3, 4, 5].reduce((doc) => edit.addPin(doc, SCENARIO), DOC));
  assert.equal(edit.addPin(edit.removePin(full, "B"), SCENARIO).pins.map(({ key }) => key).join(""), "ACDB");
});

test("lab units reach the pins that had the same ones, and no others", () => {
  const foreign = { ...SCENARIO, units: { ...UNITS, time_scale: 9 } };
  const { pins } = edit.setUnits(frozen(edit.addPin(edit.addPin(DOC, SCENARIO), foreign)), UNITS);
  assert.deepEqual(pins.map(({ scenario }) => scenario.units.time_scale), [3, 9]);
});

test("a lesson sets aside only the pins from before it, and only while it lasts", () => {
  const during = edit.addPin(edit.startLesson(edit.addPin(DOC, SCENARIO), "ratchet", { scenario: SCENARIO, view: {} }), SCENARIO);
  assert.deepEqual(during.pins.map((pin) => edit.isSetAside(during, pin)), [true, false]);
  assert.equal(edit.isSetAside({ ...during, lesson: null }, during.pins[0]), false);
});

test("ending a lesson brings back the user's own scenario and view, also after a second lesson", () => {
  const own = frozen(edit.setView(edit.setParameter(DOC, "load", 0), { lattice: "slip" }));
  const about = { scenario: { ...SCENARIO, name: "Lesson" }, view: { detail: "sizes" } };
  const { scenario, written, view, lesson } = edit.endLesson(edit.startLesson(edit.startLesson(own, "ratchet", about), "frozen", about));
  assert.deepEqual([scenario, written, view, lesson], [own.scenario, own.written, own.view, null]);
});

test("a gesture is one step to undo, and a change of view is none", () => {
  let history = newHistory(DOC);
  for (const load of [0.1, 0.2, 0.3]) history = frozen(record(history, edit.setParameter(history.doc, "load", load), "load"));
  history = record(history, edit.setView(history.doc, { lattice: "slip" }));
  history = record(history, edit.setParameter(history.doc, "swelling", 1), "swelling");
  const first = undo(undo(history));
  assert.equal(first.doc.scenario, SCENARIO);
  assert.equal(first.doc.view.lattice, "slip");
  assert.equal(undo(first), first);
  assert.deepEqual(loads(redo(first).doc), [0, 0.3, 0.15]);
  assert.deepEqual(redo(redo(first)).doc, history.doc);
});

test("a change after undo drops what could be redone", () => {
  const undone = undo(record(newHistory(DOC), edit.addPin(DOC, SCENARIO)));
  assert.deepEqual(undone.doc.pins, []);
  assert.deepEqual(record(undone, edit.setParameter(undone.doc, "swelling", 1)).future, []);
});

test("factors can be taken back, and leave the protocol as written", () => {
  const steady = frozen(edit.setParameter(DOC, "swing_factor", 0));
  assert.equal(steady.scenario.protocol, SCENARIO.protocol);
  assert.deepEqual(steady.scenario.what_if, { duration_factor: 1, swing_factor: 0, thickness_factor: 1 });
  assert.equal(edit.setParameter(steady, "swing_factor", 1).scenario.what_if, undefined);
});

test("there is one baseline, beside the four pins", () => {
  const full = [1, 2, 3, 4].reduce((doc) => edit.addPin(doc, SCENARIO), edit.setBaseline(DOC, SCENARIO));
  const { pins } = edit.setBaseline(frozen(full), { ...SCENARIO, name: "later" });
  assert.deepEqual(pins.map(({ key, scenario }) => key + scenario.name), ["Baselinelater", "A", "B", "C", "D"]);
});

test("a file counts once, and goes with its test", () => {
  const two = frozen(edit.addTest(edit.addTest(edit.addTest(DOC, "a", "QQ=="), "b", "Qg=="), "a", "QQ=="));
  assert.deepEqual([two.data.tests.length, two.data.chosen], [2, "0"]);
  const left = edit.removeTest(two, "0");
  assert.deepEqual([left.files, left.data.chosen], [{ 1: "Qg==" }, "1"]);
  assert.equal(edit.repeatTest(two, two.data.tests[0]).data.tests[2].name, "a (2)");
});

test("a link holds the scenario, the pins and the view, and no file", async () => {
  const doc = edit.addTest(edit.addPin(DOC, SCENARIO), "secret.csv", "c2VjcmV0");
  const fragment = await toFragment(doc, LIMITS);
  const scenario = { format: 2, ...SCENARIO };
  assert.match(fragment, /^d=[\w-]+$/);
  assert.deepEqual(JSON.parse(inflateSync(Buffer.from(fragment.slice(2), "base64url"))), {
    scenario,
    pins: [{ key: "A", name: "", scenario }],
    view: DOC.view,
    lesson: null,
  });
});

test("a long protocol gives no link", async () => {
  const protocol = Array.from({ length: 2000 }, (_, place) => step(1, Math.sin(place)));
  assert.equal(await toFragment(edit.editScenario(DOC, { protocol }), LIMITS), null);
});
