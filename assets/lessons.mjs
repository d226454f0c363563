// The Learn page, and the banner that carries a lesson over to Explore.
import { Channel } from "./channel.mjs";
import { $, button, config, element, on, press, set, write } from "./dom.mjs";
import { setLook } from "./explore.mjs";
import { go } from "./pages.mjs";
import { addPin, removePin, setPinsAside } from "./pins.mjs";
import { listen, load } from "./scenario.mjs";

const keys = Object.keys(config.lessons);
const predictions = {};
let current = null;
let visited = false;

listen("page", async (page) => {
  if (page !== "learn" || visited) return;
  visited = true;
  set("learn-visited", { data: true });
  for (const frame of document.querySelectorAll("[data-diagram]")) {
    const drawing = await (await fetch(`${location.origin}${config.root}assets/${frame.dataset.diagram}.svg`)).text();
    frame.append(new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement);
  }
});

const comparison = new Channel("pin", {
  reply({ outcome, figures }, { scenario }) {
    if (figures && scenario === current?.behind) addPin("Lesson", { scenario, outcome, figure: figures.strain });
  },
});

function end() {
  current = null;
  $("lesson-banner").hidden = true;
  removePin("Lesson");
  setPinsAside(false);
}

function verdictOn(key) {
  const { choices, right } = config.lessons[key];
  const guess = predictions[key];
  if (guess === undefined) return "";
  return guess === right ? "You predicted it. " : `You predicted “${choices[guess]}”. `;
}

function showBanner(key) {
  const { title, look_at, answer } = current;
  const heading = element("h2", { tabindex: -1 }, `Lesson ${keys.indexOf(key) + 1}: ${title}`);
  const tools = element("div", { class: "tools" }, button("All lessons", "go", { page: "learn" }), button("End the lesson", "end-lesson", {}, "x-lg"));
  $("lesson-banner").replaceChildren(
    element("div", { class: "panel-head" }, heading, tools),
    element("p", {}, look_at),
    element("details", {}, element("summary", {}, "Answer"), element("p", {}, verdictOn(key) + answer)),
  );
  $("lesson-banner").hidden = false;
  heading.focus({ preventScroll: true });
}

listen("load", end);
on("to-lessons", () => $("lessons").scrollIntoView());
on("end-lesson", end);
on("predict", ({ lesson, choice }, { target }) => {
  predictions[lesson] = Number(choice);
  press(target.closest("button"));
  write(`${lesson}-verdict`, verdictOn(lesson));
  write(`${lesson}-prompt`, "Noted. Now run it and see, or open the answer.");
});
on("lesson", ({ lesson }) => {
  load(config.lessons[lesson].scenario);
  go("explore");
  setPinsAside(true);
  current = config.lessons[lesson];
  setLook({ lattice: "stress", detail: "avalanches", ...current.look });
  if (current.behind) comparison.send({ scenario: current.behind, plots: ["strain"] });
  showBanner(lesson);
});
