// Lets a plot fill the screen. The style sheet scales it, so that its type grows too.
import { $, all, on } from "./dom.mjs";
import { page, topic } from "./pages.mjs";
import { watch } from "./watching.mjs";

/** @type {{part: Element, toggle: HTMLElement, behind: HTMLElement[], sendBack: () => void} | null} */
let enlarged = null;

/**
 * @param {Element} toggle
 * @param {boolean} isLarge
 */
function showToggle(toggle, isLarge) {
  toggle.ariaPressed = String(isLarge);
  all("i", toggle)[0].className = `bi bi-${isLarge ? "fullscreen-exit" : "arrows-fullscreen"}`;
}

/**
 * Moves the control that a part names into it.
 * @param {Element} part
 * @returns {() => void} which moves it back
 */
function bringControl(part) {
  const id = part.getAttribute("data-brings");
  if (!id) return () => {};
  const [control, place] = [$(id), new Comment()];
  control.replaceWith(place);
  part.append(control);
  all("button", control)[0].focus();
  return () => place.replaceWith(control);
}

function shrink() {
  if (!enlarged) return;
  enlarged.sendBack();
  enlarged.part.classList.remove("enlarged");
  for (const each of enlarged.behind) each.inert = false;
  showToggle(enlarged.toggle, false);
  enlarged.toggle.focus();
  enlarged = null;
  if (document.fullscreenElement) void document.exitFullscreen();
}

on("enlarge", (_, target) => {
  const [toggle, part] = [target.closest("button"), target.closest(".enlarges-whole") ?? target.closest(".plot")];
  if (enlarged || !toggle || !part) return shrink();
  const behind = all("main *, header").filter((each) => each.parentElement?.contains(part) && each.parentElement !== part && !each.contains(part));
  enlarged = { part, toggle, behind, sendBack: bringControl(part) };
  part.classList.add("enlarged");
  for (const each of behind) each.inert = true;
  showToggle(toggle, true);
  // Where the browser refuses, the plot still fills the window.
  document.documentElement.requestFullscreen?.().catch(() => {});
});
document.addEventListener("fullscreenchange", () => document.fullscreenElement || shrink());
document.addEventListener("keydown", ({ key }) => key === "Escape" && shrink());
addEventListener("popstate", shrink);
watch(
  () => [page.value, topic.value],
  () => enlarged?.part.closest("[hidden]") && shrink(),
);
