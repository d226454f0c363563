// What Share and Download are to give: a lesson's run on its screen, the fit on Data, and elsewhere Explore's run.
import { config } from "./config.mjs";
import { exporting } from "./exporting.mjs";
import { fileName, saveFile } from "./files.mjs";
import { isShown } from "./legend.mjs";
import { page, topic } from "./pages.mjs";
import { saveImage } from "./plots.mjs";
import { doc } from "./store.mjs";
import { themed } from "./theme.mjs";
import { Cell, watch } from "./watching.mjs";

/** @import { Fit } from "./document.mjs" */
/** @import { SharedRun } from "./links.mjs" */
/** @import { Figure } from "./plots.mjs" */
/** @import { Scenario } from "./scenario.mjs" */

/** @typedef {{label: string, kinds: Record<string, () => unknown>}} Download a row of the menu, by file ending */

/**
 * @typedef {object} Subject
 * @property {string} title
 * @property {SharedRun} run
 * @property {string} path of the page that its link leads to
 * @property {string} opens that page, in words
 * @property {Download[]} downloads
 */

/**
 * @param {string} plot its name on the page, whose legend says which curves are shown
 * @param {Figure} figure
 * @param {string} name of the file, without its ending
 */
function pictures(plot, { data, layout }, name) {
  const save = (/** @type {string} */ kind) => {
    const shown = data.filter((trace) => isShown(plot, trace)).map((trace) => ({ ...trace, visible: true }));
    return saveImage(themed({ data: shown, layout }), kind, name);
  };
  return { svg: () => save("svg"), png: () => save("png") };
}

/**
 * @param {Fit} fit
 * @returns {Subject}
 */
function fitSubject({ tests, first, file }) {
  const plots = tests.map(({ name, figure }, place) => ({ label: name, kinds: pictures(`fitted${place || ""}`, figure, fileName(name, "fit")) }));
  return {
    title: "Your fit",
    run: { scenario: tests[first].scenario },
    path: "",
    opens: `Explore with the fitted material, under the history of “${tests[first].name}”`,
    downloads: [{ label: "Curves and residuals", kinds: { csv: () => saveFile(file) } }, ...plots],
  };
}

/** @typedef {{lesson: string, value: number, figures: Figure[], finding: string, scenario: Scenario}} Taught from components/learn/teaching.py */

/** The latest run of a lesson, which Learn puts here. */
export const taught = new Cell(/** @type {Taught | null} */ (null));

let onTaught = () => {};
watch(
  () => [taught.value],
  () => onTaught(),
);

/** @param {string} lesson */
export const sliderIn = (lesson) => doc().tried[lesson] ?? config.lessons[lesson]?.control.start;

/**
 * @param {string} lesson
 * @returns {Promise<Subject>} once the plots have caught up with the slider
 */
async function lessonSubject(lesson) {
  const { title, view, twin } = config.lessons[lesson];
  while (taught.value?.lesson !== lesson || taught.value.value !== sliderIn(lesson)) await new Promise((resolve) => (onTaught = () => resolve(null)));
  const { figures, scenario, value } = taught.value;
  const plots = figures.map((figure, place) => {
    const plot = place ? "second" : "first";
    return { label: place ? "Second plot" : "First plot", kinds: pictures(plot, figure, fileName(scenario.name, `${plot}-plot`)) };
  });
  const strain = { label: "Strain", kinds: { csv: () => exporting.send({ scenario, twin, plot: "strain" }) } };
  return {
    title: `Lesson: ${title}`,
    run: { scenario, view, lesson, lesson_slider: value },
    path: `learn/${lesson}`,
    opens: "this lesson, with its slider where it is now",
    downloads: lesson in doc().predictions ? [strain, ...plots] : [], // they would give the answer away
  };
}

/** @returns {Promise<Subject | null>} null for Explore's run */
export async function subjectOnScreen() {
  const { fit } = doc();
  if (page.value === "data" && fit) return fitSubject(fit);
  return page.value === "learn" && Object.hasOwn(config.lessons, topic.value) ? lessonSubject(topic.value) : null;
}
