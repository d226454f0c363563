// Which page is on show. All stay in the layout, and the address names the one.
import { config } from "./config.mjs";
import { $, all, on } from "./dom.mjs";
import { Cell } from "./watching.mjs";

export const page = new Cell("");

/** What the address names within the page, as in learn/ratchet. */
export const topic = new Cell("");

function showPage() {
  const [named, within = ""] = location.pathname.slice(config.root.length).split("/");
  const current = config.pages.includes(named) ? named : config.pages[0];
  for (const link of all("nav [data-page]")) {
    const isCurrent = link.dataset.page === current;
    $(`${link.dataset.page}-page`).hidden = !isCurrent;
    link.setAttribute("aria-current", isCurrent ? "page" : "false");
    if (isCurrent) document.title = `${link.textContent} · SS-FBM`;
  }
  page.value = current;
  topic.value = within;
}

/** @param {string} name */
export function go(name, within = "") {
  const path = (name === config.pages[0] ? "" : name) + (within && `/${within}`);
  if (name !== page.value || within !== topic.value) history.pushState(history.state, "", config.root + path + location.hash);
  showPage();
  scrollTo({ top: 0, behavior: "instant" });
}

showPage();
addEventListener("popstate", showPage);
on("go", (data, _, event) => {
  if (event instanceof MouseEvent && (event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  go(data.page, data.topic);
});
