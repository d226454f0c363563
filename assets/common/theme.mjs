// Figures name their colours as CSS variables, so a change of theme needs no new figure.
import { Cell } from "./watching.mjs";

export const theme = new Cell(document.documentElement.dataset.bsTheme);

/** @type {Record<string, string>} */
const lookedUp = {};

/** @param {string} value such as "var(--ink)" */
export function colour(value) {
  if (!value.startsWith("var(")) return value;
  return (lookedUp[theme.value + value] ??= getComputedStyle(document.documentElement).getPropertyValue(value.slice(4, -1)).trim());
}

/**
 * A deep copy in the theme's colours.
 * @param {any} value
 * @returns {any}
 */
export function themed(value, key = "") {
  if (typeof value === "string") return /color|family/.test(key) ? colour(value) : value;
  if (Array.isArray(value)) return value.map((item) => themed(item, key));
  if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, themed(item, name)]));
}
