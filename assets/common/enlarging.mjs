// Lets a plot fill the screen. The style sheet scales it, so that its type grows too.
import { all, on } from "./dom.mjs";

/** @type {{part: Element, toggle: Element, behind: HTMLElement[]} | null} */
let enlarged = null;

/**
 * @param {Element} toggle
 * @param {boolean} isLarge
 */
function showToggle(toggle, isLarge) {
  toggle.ariaPressed = String(isLarge);
  all("i", toggle)[0].className = `bi bi-${isLarge ? "fullscreen-exit" : "arrows-fullscreen"}`;
}

function shrink() {
  if (!enlarged) return;
  enlarged.part.classList.remove("enlarged");
  for (const each of enlarged.behind) each.inert = false;
  showToggle(enlarged.toggle, false);
  enlarged = null;
  if (document.fullscreenElement) void document.exitFullscreen();
}

on("enlarge", (_, target) => {
  const [toggle, part] = [target.closest("button"), target.closest(".enlarges-whole") ?? target.closest(".plot")];
  if (enlarged || !toggle || !part) return shrink();
  const behind = all("main *, header").filter((each) => each.parentElement?.contains(part) && each.parentElement !== part && !each.contains(part));
  enlarged = { part, toggle, behind };
  part.classList.add("enlarged");
  for (const each of behind) each.inert = true;
  showToggle(toggle, true);
  // Where the browser refuses, the plot still fills the window.
  document.documentElement.requestFullscreen?.().catch(() => {});
});
document.addEventListener("fullscreenchange", () => document.fullscreenElement || shrink());
document.addEventListener("keydown", ({ key }) => key === "Escape" && shrink());
addEventListener("popstate", shrink);
