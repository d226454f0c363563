// Puts the server's refusals, which use the library's names and units, in the page's labels and units.
import { round } from "./numbers.mjs";
import { converter } from "./units.mjs";

/** @import { Envelope, Problem } from "./channel.mjs" */
/** @import { Parameter } from "./scenario.mjs" */
/** @import { Quantity, Units } from "./units.mjs" */

/** @typedef {Record<string, {title: string, quantity?: Quantity}>} Fields */

const MOST_PROBLEMS_TOLD = 3;
// Quoted text is the user's, and is matched first so that it stays as it is.
const QUOTED = /(?<!\w)'[^']*'|"[^"]*"|“[^”]*”/.source;
const NAME = new RegExp(`${QUOTED}|\\b(?:material|bundle|units)\\.(\\w+)|\\b([a-z]+_\\w+)`, "g");
const BOUNDS = ["greater_than_equal", "less_than_equal"];

export class Wording {
  /**
   * @param {Record<string, Parameter>} parameters
   * @param {Units | null} units
   * @param {Fields} fields those of a form, beside the parameters
   * @param {number | null} thickness the specimen's, in mm
   */
  constructor(parameters, units, fields = {}, thickness = null) {
    this.units = units;
    this.thickness = thickness;
    /** @type {Fields} */
    this.fields = {
      duration: { title: "Duration", quantity: "time" },
      moisture: { title: units ? "Humidity" : "Moisture", quantity: "moisture" },
      ...parameters,
      ...fields,
    };
  }

  /** @param {string | number | undefined} name */
  #field(name) {
    return Object.hasOwn(this.fields, name ?? "") ? this.fields[name ?? ""] : undefined;
  }

  /** @param {string} text */
  inLabels(text) {
    return text.replace(NAME, (whole, dotted, bare) => this.#field(dotted ?? bare)?.title ?? whole);
  }

  /**
   * What is wrong, without saying where.
   * @param {Problem} problem
   */
  reason([path, reason, { kind, parts = [reason] } = { kind: "" }]) {
    const quantity = this.#field(path.findLast((part) => typeof part === "string"))?.quantity;
    const { unit, toLab } = converter(quantity, this.units, this.thickness);
    if (!unit) return this.inLabels(reason);
    const why = quantity === "moisture" && BOUNDS.includes(kind) ? ": the material knows only the range from dry to wet of its lab units" : "";
    return parts.map((part) => (typeof part === "number" ? `${round(toLab(part))} ${unit}` : this.inLabels(part))).join("") + why;
  }

  /** @param {Problem} problem */
  sentence(problem) {
    const [path, reason] = problem;
    const title = this.#field(path.findLast((part) => typeof part === "string"))?.title;
    const place = path.find((part) => typeof part === "number");
    if (path[0] === "protocol") {
      const subject = place === undefined ? "The protocol" : `Step ${place + 1}: ${title?.toLowerCase() ?? path.slice(2).join(".")}`;
      return `${subject.trim()} ${this.reason(problem)}`;
    }
    if (!path.length) return this.inLabels(reason);
    // A name that is not on screen is a file's own, and so is the suggestion for it.
    if (!title) return `${path.join(".")} ${reason}`;
    return `${title}${place === undefined ? "" : `, value ${place + 1},`} ${this.reason(problem)}`;
  }

  /** @param {Envelope} refusal */
  explain({ error = "", problems }) {
    if (!problems?.length) return this.inLabels(error);
    const told = problems.slice(0, MOST_PROBLEMS_TOLD).map((problem) => this.sentence(problem));
    return told.join("; ") + (problems.length > told.length ? "; and more" : "");
  }

  /**
   * The reason for which a field was refused, or "".
   * @param {Envelope | null | undefined} refusal
   * @param {string} name
   */
  reasonFor(refusal, name) {
    const problem = refusal?.problems?.find(([path]) => path[0] !== "protocol" && path.includes(name));
    return problem ? this.reason(problem) : "";
  }
}
