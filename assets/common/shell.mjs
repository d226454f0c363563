// The header's theme button and menu, and the dialogs' Close.
import { all, on } from "./dom.mjs";
import { theme } from "./theme.mjs";

on("theme", () => {
  const other = theme.value === "dark" ? "light" : "dark";
  document.documentElement.dataset.bsTheme = other;
  theme.value = other;
  try {
    localStorage["ssfbm-theme"] = other;
  } catch {
    // Storage is forbidden, so the choice lasts only as long as the page.
  }
});

on("close", (_, target) => target.closest("dialog")?.close());

const menu = /** @type {HTMLDetailsElement} */ (all(".menu")[0]);
document.addEventListener("click", ({ target }) => {
  if (target instanceof Element && (!menu.contains(target) || target.closest("button"))) menu.open = false;
});
menu.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  menu.open = false;
  all("summary", menu)[0].focus();
});
