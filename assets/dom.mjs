// The few ways in which scripts touch the page. Text only ever goes in as text.

export const $ = (id) => document.getElementById(id);

// Dash draws the layout after the scripts have loaded. Every module that imports this one waits here.
while (!$("announcer") || !window.dash_clientside?.set_props) await new Promise((later) => setTimeout(later, 10));

export const config = JSON.parse($("app").dataset.config);

/** Set the properties of a Dash component. */
export const set = (id, properties) => window.dash_clientside.set_props(id, properties);

/** Text boxes and sliders keep their value in the document alone, which is far quicker than `set`. */
export const fill = (id, value) => ($(id).value = value);

export function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function button(label, action, data = {}, icon = "") {
  const made = icon
    ? element("button", { class: "button icon", title: label, "aria-label": label }, element("i", { class: `bi bi-${icon}` }))
    : element("button", { class: "button plain" }, label);
  Object.assign(made.dataset, { click: action, ...data });
  return made;
}

export function table(headings, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell ?? "")));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return element("table", {}, element("thead", {}, row("th", headings)), body);
}

// An element with data-click="x" (or data-input, data-change, data-enter) calls the handler named x.
// Only the user's own doings fire these events, so showing a value never echoes back as a change.
const handlers = {};
export const on = (action, handler) => (handlers[action] = handler);

function delegate(kind, event) {
  const owner = event.target.closest?.(`[data-${kind}]`);
  if (owner) handlers[owner.dataset[kind]](owner.dataset, event);
}
// Moves of a slider are caught on their way down, ahead of React.
for (const kind of ["click", "input", "change"]) document.addEventListener(kind, (event) => delegate(kind, event), kind === "input");
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input")) delegate("enter", event);
});

/** Press one of a row of buttons. */
export function press(chosen) {
  for (const each of chosen.parentElement.children) each.setAttribute("aria-pressed", each === chosen);
}

/** Say what is wrong with a control, or with "" that nothing is. */
export function mark(id, problem) {
  write(`${id}-problem`, problem && problem[0].toUpperCase() + problem.slice(1));
  $(id)?.setAttribute("aria-invalid", Boolean(problem));
}

let noticeTimer;

/** A `passing` notice goes away by itself. */
export function notify(text, passing = false) {
  clearTimeout(noticeTimer);
  if (passing) noticeTimer = setTimeout(() => notify(""), 8000);
  $("notice").hidden = !text;
  write("notice-text", text);
}
on("dismiss", () => notify(""));

export function debounced(milliseconds, action) {
  let timer;
  return (...values) => {
    clearTimeout(timer);
    timer = setTimeout(() => action(...values), milliseconds);
  };
}

export const announce = debounced(600, (text) => write("announcer", text));

/** The number that was typed. Anything else stays text, for the server to refuse by name. */
export function parseNumber(typed) {
  let text = String(typed ?? "").trim().replace("−", "-");
  if (/^[1-9]\d{0,2}([ '’]\d{3})+$|^[1-9]\d{0,2}(,\d{3}){2,}$/.test(text)) text = text.replace(/\D/g, "");
  // A comma is a decimal mark, unless it could just as well separate thousands.
  if (!/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) text = text.replace(",", ".");
  if (!text) return null;
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && isFinite(text) ? Number(text) : String(typed);
}

export const round = (value, digits = 6) => (typeof value === "number" && value % 1 ? Number(value.toPrecision(digits)) : value);

/** What this tab keeps across a reload. Storage may be full or forbidden, and then keeps nothing. */
export const kept = {
  get(key) {
    try {
      return JSON.parse(sessionStorage[`ssfbm-${key}`]);
    } catch {
      return null;
    }
  },
  set(key, value) {
    try {
      sessionStorage.removeItem(`ssfbm-${key}`);
      sessionStorage[`ssfbm-${key}`] = JSON.stringify(value);
    } catch {}
  },
};

/** Fill a list of messages. Each kind has a sign as well as a colour. */
export function messages(name, { error, result, warnings = [], notes = [] }) {
  const kinds = { problem: error ? [error] : [], result: result ? [result] : [], warning: warnings, note: notes };
  const lines = Object.entries(kinds).flatMap(([kind, texts]) => texts.map((text) => element("p", { class: kind }, text)));
  $(`${name}-messages`).replaceChildren(...lines);
}
