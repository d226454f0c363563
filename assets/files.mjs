// Files on their way to and from the user's disk.
import { config, element, notify } from "./dom.mjs";

export function saveFile({ name, text }) {
  const href = URL.createObjectURL(new Blob([text]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** For a channel whose replies are files. */
export const deliver = (reply) => (reply.error ? notify(`Nothing was downloaded: ${reply.error}`) : saveFile(reply.file));

export function chooseFile(use) {
  const chooser = element("input", { type: "file" });
  chooser.addEventListener("change", () => chooser.files.length && use(chooser.files[0]));
  chooser.click();
}

export function base64(file) {
  return new Promise((resolve, reject) => {
    if (file.size > config.maxFileBytes) throw new Error(`it is larger than the limit of ${config.maxFileBytes / 1e6} MB`);
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,").slice(1).pop() ?? "");
    reader.onerror = () => reject(new Error("the browser cannot read it"));
    reader.readAsDataURL(file);
  });
}
