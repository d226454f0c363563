// The Learn page, and the banner that carries a lesson over to Explore.
import { ADDRESS, config } from "../common/config.mjs";
import { startLesson } from "../common/document.mjs";
import { $, all, button, element, on, press, setProps, write } from "../common/dom.mjs";
import { go, page } from "../common/pages.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";

const KEYS = Object.keys(config.lessons);
let visited = false;

async function loadOnFirstVisit() {
  if (page.value !== "learn" || visited) return;
  visited = true;
  setProps("learn-visited", { data: true });
  for (const frame of all("[data-diagram]")) {
    const drawing = await (await fetch(`${ADDRESS}assets/learn/${frame.dataset.diagram}.svg`)).text();
    frame.append(new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement);
  }
}
watch(() => [page.value], loadOnFirstVisit);

/** @param {string} key */
function verdictOn(key) {
  const [{ choices, right }, guess] = [config.lessons[key], doc().predictions[key]];
  if (guess === undefined) return "";
  return guess === right ? "You predicted it. " : `You predicted “${choices[guess]}”. `;
}

function showPredictions() {
  for (const key of KEYS.filter((each) => each in doc().predictions)) {
    press(`[data-lesson=${key}][data-choice="${doc().predictions[key]}"]`);
    write(`${key}-verdict`, verdictOn(key));
    write(`${key}-prompt`, "Noted. Now run it and see, or open the answer.");
  }
}
watch(() => [doc().predictions], showPredictions);

function showBanner() {
  const key = doc().lesson;
  $("lesson-banner").hidden = !key;
  if (!key) return;
  const { title, look_at, answer } = config.lessons[key];
  const heading = element("h2", { tabindex: -1 }, `Lesson ${KEYS.indexOf(key) + 1}: ${title}`);
  const tools = element("div", { class: "tools" }, button("All lessons", "go", { page: "learn" }), button("End the lesson", "end-lesson", {}, "x-lg"));
  $("lesson-banner").replaceChildren(
    element("div", { class: "panel-head" }, heading, tools),
    element("p", {}, look_at),
    element("details", {}, element("summary", {}, "Answer"), element("p", {}, verdictOn(key) + answer)),
  );
}
watch(() => [doc().lesson, doc().predictions], showBanner);

on("to-lessons", () => $("lessons").scrollIntoView());
on("end-lesson", () => change({ ...doc(), lesson: null }));
on("predict", ({ lesson, choice }) => change({ ...doc(), predictions: { ...doc().predictions, [lesson]: Number(choice) } }));
on("lesson", ({ lesson }) => {
  change(startLesson(doc(), lesson, config.lessons[lesson]));
  go("explore");
  all("#lesson-banner h2")[0].focus({ preventScroll: true });
});
