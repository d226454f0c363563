// The header: pages, theme and the menu. All pages stay in the document, so each keeps its state.
import { $, config, on } from "./dom.mjs";
import { repaint } from "./plots.mjs";
import { tell } from "./scenario.mjs";

let current = null;

export function showPage() {
  const named = location.pathname.slice(config.root.length).replace(/\/$/, "");
  const page = config.pages.includes(named) ? named : config.pages[0];
  if (page === current) return;
  current = page;
  for (const link of document.querySelectorAll("nav [data-page]")) {
    $(`${link.dataset.page}-page`).hidden = link.dataset.page !== page;
    link.setAttribute("aria-current", link.dataset.page === page ? "page" : "false");
    if (link.dataset.page === page) document.title = `${link.textContent} · SS-FBM`;
  }
  tell("page", page);
}

export function go(page) {
  if (page !== current) history.pushState(history.state, "", config.root + (page === config.pages[0] ? "" : page) + location.hash);
  showPage();
  scrollTo({ top: 0, behavior: "instant" });
}

addEventListener("popstate", showPage);
on("go", ({ page }, event) => {
  if (event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(page);
});

on("theme", () => {
  const root = document.documentElement.dataset;
  root.bsTheme = root.bsTheme === "dark" ? "light" : "dark";
  repaint();
  try {
    localStorage["ssfbm-theme"] = root.bsTheme;
  } catch {}
});

const menu = document.querySelector(".menu");
document.addEventListener("click", ({ target }) => {
  if (!menu.contains(target) || target.closest("button")) menu.open = false;
});
menu.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  menu.open = false;
  menu.querySelector("summary").focus();
});
