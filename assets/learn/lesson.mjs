// A lesson's own screen, and the banner that carries it over to Explore.
import { config } from "../common/config.mjs";
import { endLesson, startLesson } from "../common/document.mjs";
import { $, all, button, control, element, fill, on, write } from "../common/dom.mjs";
import { notify } from "../common/notices.mjs";
import { round } from "../common/numbers.mjs";
import { sliderIn, taught } from "../common/on-screen.mjs";
import { go, page, topic } from "../common/pages.mjs";
import { Plot } from "../common/plots.mjs";
import { openChannel } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";

/** @import { Listeners } from "../common/channel.mjs" */
/** @import { Taught } from "../common/on-screen.mjs" */
/** @import { Figure } from "../common/plots.mjs" */

/** @typedef {{lesson: string, value: number}} Asked */

const KEYS = Object.keys(config.lessons);
const PLOTS = [new Plot("first"), new Plot("second")];

/** The lesson that the address names, or "". */
export const openLesson = () => (page.value === "learn" && KEYS.includes(topic.value) ? topic.value : "");

const headingOf = (/** @type {string} */ key) => `Lesson ${KEYS.indexOf(key) + 1}: ${config.lessons[key].title}`;
export const isPredicted = () => openLesson() in doc().predictions;

/** @param {string} key */
function verdictOn(key) {
  const [{ choices, right }, guess] = [config.lessons[key], doc().predictions[key]];
  if (guess === undefined) return "";
  return guess === right ? "You predicted it. " : `You predicted “${choices[guess]}”, but no. `;
}

/**
 * The case that a lesson's question and answer are about.
 * @param {string} key
 */
function caseOf(key) {
  const { label, start } = config.lessons[key].control;
  return `“${label.split(/,| \(/)[0]}” at ${start}`;
}

export const shown = () => (taught.value?.lesson === openLesson() ? taught.value : null);

/** @type {Listeners<Asked, Omit<Taught, keyof Asked>>} */
const listeners = {
  reply(reply, asked) {
    if (reply.error) notify(`The lesson cannot be run: ${reply.error}`);
    else taught.value = { ...asked, ...reply };
  },
};
const asking = openChannel("lesson", listeners);

function showQuestion() {
  const key = openLesson();
  $("lesson-screen").hidden = !key;
  if (!key) return;
  const { question, choices, control: about } = config.lessons[key];
  document.title = `${headingOf(key)} · SS-FBM`;
  write("lesson-title", headingOf(key));
  write("lesson-question", question);
  write("lesson-control-label", about.label);
  Object.assign(control("lesson-control"), { min: Math.round(about.low / about.step), max: Math.round(about.high / about.step) });
  $("lesson-choices").replaceChildren(...choices.map((choice, place) => button(choice, "predict", { choice: String(place) })));
  all("#next-lesson span")[0].textContent = key === KEYS.at(-1) ? "Finish" : "Next";
  $("lesson-title").focus({ preventScroll: true });
}
watch(() => [openLesson()], showQuestion);

function showControl() {
  const lesson = openLesson();
  if (!lesson) return;
  const [value, { start, step }] = [sliderIn(lesson), config.lessons[lesson].control];
  fill("lesson-control", Math.round(value / step));
  $("lesson-control").ariaValueText = String(value);
  write("lesson-control-value", value === start ? String(value) : `${value} (the question is about ${start})`);
  asking.send({ lesson, value });
}
watch(() => [openLesson(), sliderIn(openLesson())], showControl);

function showAnswer() {
  const key = openLesson();
  if (!key) return;
  const { right, answer } = config.lessons[key];
  all("#lesson-choices button").forEach((choice, place) => {
    choice.ariaPressed = String(place === doc().predictions[key]);
    choice.ariaDisabled = String(isPredicted());
    choice.classList.toggle("right", isPredicted() && place === right);
  });
  write("lesson-case", isPredicted() ? `For the case that was asked, with ${caseOf(key)}:` : "");
  write("lesson-verdict", verdictOn(key));
  write("lesson-answer", isPredicted() ? answer : "");
  $("lesson-veil").hidden = isPredicted();
  control("lesson-control").disabled = !isPredicted();
}
watch(() => [openLesson(), doc().predictions], showAnswer);

/**
 * Only the axes and the wet periods, unless those end at a failure and so give it away.
 * @param {Figure} figure
 * @returns {Figure}
 */
function veiled({ layout }) {
  const shapes = layout.shapes?.every((/** @type {{name?: string}} */ shape) => shape.name) ? layout.shapes : [];
  return { data: [], layout: { ...layout, shapes, annotations: [], yaxis: { ...layout.yaxis, showticklabels: false } } };
}

function showPlots() {
  PLOTS.forEach((plot, place) => {
    const figure = shown()?.figures[place];
    const drawn = figure && (isPredicted() ? figure : veiled(figure));
    $(plot.name).hidden = place > 0 && !figure;
    plot.draw(drawn);
    const marks = drawn?.layout.annotations.map((/** @type {{text: string}} */ { text }) => text.replace(/<.*?>/g, " "));
    write(`${plot.name}-guide`, marks?.join(". ") ?? "");
  });
  const run = isPredicted() && shown();
  $("lesson-finding").replaceChildren(...(run ? [element("strong", {}, `Now, at ${run.value}: `), run.finding] : []));
}
watch(() => [shown(), isPredicted()], showPlots);

function showBanner() {
  const key = doc().lesson;
  $("lesson-banner").hidden = !key;
  if (!key) return;
  const { look_at, answer } = config.lessons[key];
  const tools = element("div", { class: "tools" }, button("Back to the lesson", "go", { page: "learn", topic: key }), button("End the lesson", "end-lesson"));
  $("lesson-banner").replaceChildren(
    tools,
    element("h2", { tabindex: -1 }, headingOf(key)),
    element("p", {}, look_at),
    element("details", {}, element("summary", {}, `Answer, only for the lesson's own case, with ${caseOf(key)}`), element("p", {}, verdictOn(key) + answer)),
  );
}
watch(() => [doc().lesson, doc().predictions], showBanner);

/** @param {number} value */
const tryOut = (value) => change({ ...doc(), tried: { ...doc().tried, [openLesson()]: value } });

on("predict", ({ choice }) => change({ ...doc(), predictions: { [openLesson()]: Number(choice), ...doc().predictions } })); // the first one counts
on("try-lesson", (_, target) => tryOut(round(target.valueAsNumber * config.lessons[openLesson()].control.step, 6)));
on("reset-lesson", () => tryOut(config.lessons[openLesson()].control.start));
on("next-lesson", () => go("learn", KEYS[KEYS.indexOf(openLesson()) + 1]));
on("end-lesson", () => change(endLesson(doc())));
on("explore-lesson", () => {
  const run = shown();
  if (!run) return;
  change(startLesson(doc(), run.lesson, { scenario: run.scenario, view: config.lessons[run.lesson].view }));
  go("explore");
  all("#lesson-banner h2")[0].focus({ preventScroll: true });
});
watch(
  () => [Boolean(shown())],
  () => all("[data-click=explore-lesson]")[0].toggleAttribute("disabled", !shown()),
);
