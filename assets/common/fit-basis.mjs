// What a fit is asked for. One that was made on another basis is outdated.

/** @import { Data, Test } from "./document.mjs" */

/** What the user may know of the material beforehand. */
export const KNOWN = ["modulus", "swelling_percent", "thickness"];

/** @param {Data} data */
export const usedTests = ({ tests }) => tests.filter(({ part }) => part.use !== "none");

/**
 * `LabFile` in components/data/reading.py.
 * @param {Test} test
 * @param {Record<string, string>} files the document's
 */
export function labFileOf({ id, choices: { time_column, clock_column, ...choices }, driving }, files) {
  const time = [time_column, clock_column].flat().filter((name) => name && name !== "none");
  return { file: files[id] ?? "", choices: { ...choices, ...(time.length && { time_column: time }) }, driving: { ...driving, load_unit: choices.load_unit } };
}

/**
 * @param {Data} data
 * @param {string[]} fittable
 */
export function askedFor({ settings }, fittable) {
  const known = KNOWN.map((name) => [name, settings[name] ?? null]).filter(([, value]) => value !== null);
  if (settings.weakens) known.push(["weakens", true]);
  return { free: settings.choose ? fittable.filter((name) => settings[name]) : null, fixed: Object.fromEntries(known) };
}

/**
 * What a fit stands on, apart from Explore's material.
 * @param {Data} data
 * @param {string[]} fittable
 */
export const basisOf = (data, fittable) => JSON.stringify([usedTests(data), askedFor(data, fittable)]);
