// What a fit is asked for. One that was made on another basis is outdated.

/** @import { Data } from "./document.mjs" */

/** What the user may know of the material beforehand. */
export const KNOWN = ["modulus", "swelling_percent"];

/** @param {Data} data */
export const usedTests = ({ tests }) => tests.filter(({ part }) => part.use !== "none");

/**
 * @param {Data} data
 * @param {string[]} fittable
 */
export function askedFor({ settings }, fittable) {
  const known = KNOWN.map((name) => [name, settings[name] ?? null]).filter(([, value]) => value !== null);
  return { free: settings.choose ? fittable.filter((name) => settings[name]) : null, fixed: Object.fromEntries(known) };
}

/**
 * What a fit stands on, apart from Explore's material.
 * @param {Data} data
 * @param {string[]} fittable
 */
export const basisOf = (data, fittable) => JSON.stringify([usedTests(data), askedFor(data, fittable)]);
