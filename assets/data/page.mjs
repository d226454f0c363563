// The Data page, and the ways in which a file gets onto it.
import { ADDRESS } from "../common/config.mjs";
import { on } from "../common/dom.mjs";
import { chooseFiles } from "../common/files.mjs";
import { openFiles } from "../common/opening.mjs";
import { page } from "../common/pages.mjs";
import { doc } from "../common/store.mjs";
import "./choices.mjs";
import "./driving.mjs";
import { fitOnceRead } from "./fit.mjs";
import "./lines.mjs";
import "./repeating.mjs";
import "./trimming.mjs";
import "./tests.mjs";

const EXAMPLE = "synthetic-example.csv";

on("choose-data", () => chooseFiles(openFiles, true));
const openExample = async () => openFiles([new File([await (await fetch(`${ADDRESS}assets/${EXAMPLE}`)).blob()], EXAMPLE)]);
on("example", openExample);
on("fit-example", async () => {
  if (!doc().data.tests.length) fitOnceRead(); // the user's own tests are not to be fitted with it
  await openExample();
});

document.addEventListener("dragover", (event) => page.value === "data" && event.preventDefault());
document.addEventListener("drop", (event) => {
  if (page.value !== "data" || !event.dataTransfer?.files.length) return;
  event.preventDefault();
  void openFiles([...event.dataTransfer.files]);
});
document.addEventListener("paste", ({ clipboardData, target }) => {
  if (page.value !== "data" || !clipboardData || target instanceof HTMLInputElement) return;
  const text = clipboardData.getData("text/plain"); // a spreadsheet offers a picture of the cells too
  void openFiles(text.includes("\n") ? [new File([text], "Pasted cells")] : [...clipboardData.files]);
});
