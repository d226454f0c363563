// The Data page, and the ways in which a file gets onto it.
import { ADDRESS } from "../common/config.mjs";
import { addTest } from "../common/document.mjs";
import { on } from "../common/dom.mjs";
import { chooseFiles, contentOf } from "../common/files.mjs";
import { page } from "../common/pages.mjs";
import { change, doc } from "../common/store.mjs";
import "./choices.mjs";
import "./driving.mjs";
import "./fit.mjs";
import "./tests.mjs";

const EXAMPLE = "synthetic-example.csv";

/** @param {File[]} files */
async function open(files) {
  for (const file of files) {
    const content = await contentOf(file, file.name);
    if (content !== null) change(addTest(doc(), file.name, content));
  }
}

on("choose-data", () => chooseFiles(open, true));
on("example", async () => open([new File([await (await fetch(`${ADDRESS}assets/${EXAMPLE}`)).blob()], EXAMPLE)]));

document.addEventListener("dragover", (event) => page.value === "data" && event.preventDefault());
document.addEventListener("drop", (event) => {
  if (page.value !== "data" || !event.dataTransfer?.files.length) return;
  event.preventDefault();
  void open([...event.dataTransfer.files]);
});
document.addEventListener("paste", ({ clipboardData, target }) => {
  if (page.value !== "data" || !clipboardData || target instanceof HTMLInputElement) return;
  const text = clipboardData.getData("text/plain"); // a spreadsheet offers a picture of the cells too
  void open(text.includes("\n") ? [new File([text], "Pasted cells")] : [...clipboardData.files]);
});
