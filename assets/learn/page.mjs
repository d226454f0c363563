// The Learn page: the bundle and the list of lessons, or else one lesson.
import "./film.mjs";
import "./playground.mjs";
import { ADDRESS } from "../common/config.mjs";
import { $, all, on, setProps } from "../common/dom.mjs";
import { page } from "../common/pages.mjs";
import { change, doc } from "../common/store.mjs";
import { watch } from "../common/watching.mjs";
import { openLesson } from "./lesson.mjs";

let visited = false;

async function loadOnFirstVisit() {
  if (page.value !== "learn" || openLesson() || visited) return;
  visited = true;
  setProps("learn-visited", { data: true });
  for (const frame of all("[data-diagram]")) {
    const drawing = await (await fetch(`${ADDRESS}assets/learn/${frame.dataset.diagram}.svg`)).text();
    frame.append(new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement);
  }
}
watch(() => [page.value, openLesson()], loadOnFirstVisit);

watch(
  () => [openLesson(), doc().predictions],
  () => {
    $("learn-home").hidden = Boolean(openLesson());
    for (const link of all("#lessons a")) link.classList.toggle("taken", (link.dataset.topic ?? "") in doc().predictions);
    $("forget-predictions").hidden = !Object.keys(doc().predictions).length;
  },
);
on("forget-predictions", () => change({ ...doc(), predictions: {}, tried: {} }));
