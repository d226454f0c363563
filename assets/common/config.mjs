// What the server tells the scripts: see components/pages.py.
import { learnUnits } from "./amounts.mjs";

/** @import { KnownUnits } from "./amounts.mjs" */
/** @import { StudyForm, View } from "./document.mjs" */
/** @import { Playground } from "./playing.mjs" */
/** @import { LinkLimits } from "./links.mjs" */
/** @import { Parameter, Scenario } from "./scenario.mjs" */
/** @import { Quantity } from "./units.mjs" */

/**
 * @typedef {object} Lesson from components/learn/lessons.py
 * @property {string} title
 * @property {string} question
 * @property {string[]} choices
 * @property {number} right
 * @property {string} look_at
 * @property {string} answer
 * @property {{label: string, low: number, start: number, high: number, step: number}} control
 * @property {{name: string} | null} twin
 * @property {Partial<View>} view
 * @property {boolean} filmed
 */

/**
 * @typedef {object} Config
 * @property {string} root
 * @property {number} maxFileBytes
 * @property {number} quickBytes
 * @property {number} mostBytes
 * @property {string[]} pages
 * @property {LinkLimits} links
 * @property {KnownUnits} knownUnits
 * @property {Record<string, Parameter>} parameters
 * @property {Record<string, {about: string, scenario: Scenario}>} presets
 * @property {string[]} materials the presets that are real materials
 * @property {Record<string, {name: string, guide: string, followsCursor: boolean}>} details
 * @property {Record<string, string>} latticeGuides
 * @property {Record<string, {title: string, isStrain: boolean}>} numbers those that need twin runs
 * @property {Record<string, Quantity>} builder
 * @property {Record<string, {title: string, guides: string[], form: StudyForm, keepsProtocol: boolean}>} studies
 * @property {Record<string, Record<string, string> | null>} readingChoices
 * @property {string[]} driving
 * @property {string[]} fittable
 * @property {Record<string, Lesson>} lessons
 * @property {Playground} playground
 */

// Dash draws the layout after the scripts have loaded. Every module that imports this one waits here.
while (!document.getElementById("announcer") || !window.dash_clientside?.set_props) {
  await new Promise((later) => setTimeout(later, 10));
}

/** @type {Config} */
export const config = JSON.parse(document.getElementById("app")?.dataset.config ?? "");
learnUnits(config.knownUnits);

export const ADDRESS = location.origin + config.root;
