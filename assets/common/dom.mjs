// The few ways in which scripts touch the page. Text only ever goes in as text.
import "./config.mjs"; // waits for the layout

/** @param {string} id */
export function $(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The layout has no #${id}`);
  return found;
}

/** @param {string} id of a text box, a slider, a switch or a menu */
export const control = (id) => /** @type {HTMLInputElement} */ ($(id));

/**
 * @param {string} selector
 * @param {ParentNode} within
 */
export const all = (selector, within = document) => /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/**
 * Sets the properties of a Dash component.
 * @param {string} id
 * @param {object} properties
 */
export const setProps = (id, properties) => window.dash_clientside.set_props(id, properties);

/**
 * Shows a value in a control. Only switches need Dash's renderer for that, which is far slower.
 * @param {string} id
 * @param {unknown} value
 */
export function fill(id, value) {
  const target = control(id);
  if (target.type !== "checkbox") target.value = target.dataset.filled = String(value ?? "");
  else if (target.checked !== Boolean(value) || (target.dataset.filled ?? String(target.checked)) !== String(Boolean(value))) {
    target.dataset.filled = String(Boolean(value)); // Dash takes a moment to show it
    setProps(id, { value: Boolean(value) });
  }
}

/**
 * Whether a control holds something else than the page put there, which may have been rounded.
 * @param {HTMLInputElement} target
 */
export const isEdited = (target) => target.value !== target.dataset.filled;

/**
 * @param {string} id
 * @param {string} text
 */
export function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

/**
 * @param {string} id of a control
 * @param {string} unit for its label
 */
export const showUnit = (id, unit) => write(`${id}-unit`, unit && ` (${unit})`);

/**
 * Says what is wrong with a control, or with "" that nothing is.
 * @param {string} id
 * @param {string} problem
 */
export function showProblem(id, problem) {
  write(`${id}-problem`, problem && problem[0].toUpperCase() + problem.slice(1));
  const target = document.getElementById(id);
  if (target && (problem || target.ariaInvalid)) target.ariaInvalid = problem ? "true" : null;
}

/**
 * The labels on screen of the controls whose ids begin so, by the rest of their ids.
 * @param {string} prefix
 */
export function labelsOf(prefix) {
  const labels = /** @type {HTMLLabelElement[]} */ (all(`label[for^="${prefix}-"]`));
  return Object.fromEntries(labels.map((label) => [label.htmlFor.slice(prefix.length + 1), label.firstChild?.textContent ?? ""]));
}

/**
 * @param {string} tag
 * @param {Record<string, unknown>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {string} action
 * @param {Record<string, string>} data for the action's handler
 */
export function button(label, action, data = {}, icon = "") {
  const made = icon
    ? element("button", { class: "button icon", title: label, "aria-label": label }, element("i", { class: `bi bi-${icon}` }))
    : element("button", { class: "button plain" }, label);
  Object.assign(made.dataset, { click: action, ...data });
  return made;
}

/**
 * @param {(Node | string)[]} headings
 * @param {(Node | string | null)[][]} rows
 */
export function table(headings, rows) {
  /** @type {(tag: string, cells: (Node | string | null)[]) => HTMLElement} */
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell ?? "")));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return element("table", {}, element("thead", {}, row("th", headings)), body);
}

/**
 * Presses one of a row of buttons.
 * @param {string} selector
 */
export function press(selector) {
  const [chosen] = all(selector);
  for (const each of chosen?.parentElement?.children ?? []) each.setAttribute("aria-pressed", String(each === chosen));
}

/** @typedef {(data: Record<string, string>, target: HTMLInputElement, event: Event) => unknown} Handler */

/** @type {Record<string, Handler>} */
const handlers = {};

/**
 * An element with data-click="x" (or data-input, data-change, data-enter) calls the handler named x with its
 * data attributes. Only the user's own doings fire these events, so showing a value never echoes back.
 * @param {string} action
 * @param {Handler} handler
 */
export const on = (action, handler) => void (handlers[action] = handler);

/**
 * @param {string} kind
 * @param {Event} event
 */
function delegate(kind, event) {
  const target = /** @type {HTMLInputElement} */ (event.target);
  const owner = target.closest?.(`[data-${kind}]`);
  if (!(owner instanceof HTMLElement)) return;
  const data = /** @type {Record<string, string>} */ (owner.dataset);
  handlers[data[kind]](data, target, event);
}
// Moves of a slider are caught on their way down, ahead of React.
for (const kind of ["click", "input", "change"]) document.addEventListener(kind, (event) => delegate(kind, event), kind === "input");
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) delegate("enter", event);
});

/**
 * @template {unknown[]} Values
 * @param {number} milliseconds
 * @param {(...values: Values) => unknown} action
 * @returns {(...values: Values) => void}
 */
export function debounced(milliseconds, action) {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  return (...values) => {
    clearTimeout(timer);
    timer = setTimeout(() => action(...values), milliseconds);
  };
}
