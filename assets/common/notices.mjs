// What the page has to say: in a floating notice, to a screen reader, or in a list of messages.
import { $, debounced, element, on, write } from "./dom.mjs";

/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;

/**
 * @param {string} text "" takes the notice away
 * @param {boolean} passing whether it goes by itself
 */
export function notify(text, passing = false) {
  clearTimeout(timer);
  if (passing) timer = setTimeout(() => notify(""), 8000);
  $("notice").hidden = !text;
  $("notice-save").hidden = true;
  write("notice-text", text);
}

/** @param {string} text a notice that comes with the button Save my work */
export function offerToSave(text) {
  notify(text);
  $("notice-save").hidden = false;
}

on("dismiss", () => notify(""));

export const announce = debounced(600, (/** @type {string} */ text) => write("announcer", text));

/** @typedef {{error?: string, result?: string, warnings?: string[], notes?: string[]}} Messages */

/**
 * Each kind has a sign as well as a colour.
 * @param {string} name
 * @param {Messages} messages
 */
export function showMessages(name, { error, result, warnings = [], notes = [] }) {
  const kinds = { problem: error ? [error] : [], result: result ? [result] : [], warning: warnings, note: notes };
  const lines = Object.entries(kinds).flatMap(([kind, texts]) => texts.map((text) => element("p", { class: kind }, text)));
  $(`${name}-messages`).replaceChildren(...lines);
}
