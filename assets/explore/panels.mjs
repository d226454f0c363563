// Brings the protocol editor beside the strain plot, and shows the guides that a small screen has no room for.
import { $, on } from "../common/dom.mjs";

const editor = $("protocol-panel");
const home = /** @type {HTMLElement} */ (editor.parentElement);

on("dock-protocol", () => {
  const isDocked = $("explore-page").classList.toggle("docked");
  if (isDocked) $("strain-panel").after(editor);
  else home.append(editor);
  $("dock-protocol").ariaPressed = String(isDocked);
  $(isDocked ? "builder-question" : "dock-protocol").focus();
});

on("show-guide", (_, target) => {
  const toggle = /** @type {HTMLElement} */ (target.closest("button"));
  toggle.ariaExpanded = String(toggle.ariaExpanded !== "true");
});
