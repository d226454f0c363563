// Files on their way to and from the user's disk.
import { config } from "./config.mjs";
import { element } from "./dom.mjs";
import { notify } from "./notices.mjs";
import { wording } from "./server.mjs";

/** @import { Envelope } from "./channel.mjs" */
/** @import { TextFile } from "./document.mjs" */

/** @param {TextFile} file */
export function saveFile({ name, text }) {
  const href = URL.createObjectURL(new Blob([text]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * As `download` in components/common/exports.py names its files.
 * @param {string} subject such as a scenario's name
 * @param {string} ending
 */
export function fileName(subject, ending) {
  const words = subject.match(/[\p{L}\p{N}]+/gu) ?? ["ssfbm"];
  return `${[...words.join("-")].slice(0, 60).join("")}-${ending}`;
}

/**
 * For a channel whose replies are files.
 * @param {Envelope & {file: TextFile}} reply
 */
export const deliver = (reply) => (reply.error ? notify(`Nothing was downloaded: ${wording().explain(reply)}`) : saveFile(reply.file));

/** @param {(files: File[]) => unknown} use */
export function chooseFiles(use, multiple = false) {
  const chooser = /** @type {HTMLInputElement} */ (element("input", { type: "file" }));
  chooser.multiple = multiple;
  chooser.addEventListener("change", () => chooser.files?.length && use([...chooser.files]));
  chooser.click();
}

/**
 * @param {Blob} file
 * @param {string} name
 * @returns {Promise<string | null>} its content in base64; null once the user has been told why not
 */
export function contentOf(file, name) {
  return new Promise((resolve) => {
    const refuse = (/** @type {string} */ reason) => {
      notify(`“${name}” was not opened: ${reason}`);
      resolve(null);
    };
    if (file.size > config.maxFileBytes) return refuse(`it is larger than the limit of ${config.maxFileBytes / 1e6} MB`);
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(";base64,").slice(1).pop() ?? "");
    reader.onerror = () => refuse("the browser cannot read it");
    reader.readAsDataURL(file);
  });
}

/**
 * JSON as an editor may have saved it: in UTF-16, in UTF-8 or, failing that, in Windows-1252.
 * @param {Blob} file
 */
export async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  // It begins with a plain character, whose other byte in UTF-16 is zero.
  const zero = bytes.subarray(0, 4).indexOf(0);
  if (zero >= 0) return new TextDecoder(zero % 2 ? "utf-16le" : "utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
