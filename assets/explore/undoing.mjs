// The buttons and keys for undo and redo.
import { all, isEdited, on } from "../common/dom.mjs";
import { page } from "../common/pages.mjs";
import { history } from "../common/store.mjs";
import { redo, undo } from "../common/undo.mjs";
import { watch } from "../common/watching.mjs";

for (const [action, step, stack] of /** @type {const} */ ([
  ["undo", undo, "past"],
  ["redo", redo, "future"],
])) {
  on(action, () => (history.value = step(history.value)));
  watch(
    () => [history.value[stack].length > 0],
    // Not `disabled`, which would take the focus from a button at the end of its stack.
    () => all(`[data-click=${action}]`).forEach((button) => (button.ariaDisabled = String(!history.value[stack].length))),
  );
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !/^[zy]$/i.test(key)) return;
  // While something is being typed, the keys belong to that text.
  const isTyping = target instanceof HTMLInputElement && target.type === "text" && isEdited(target);
  if (isTyping || page.value !== "explore" || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  history.value = (event.shiftKey || /y/i.test(key) ? redo : undo)(history.value);
});
