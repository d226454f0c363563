// The scenario being edited. It may be invalid for a while: the server is the one judge of that.
import { config, round } from "./dom.mjs";

export const DEFAULT = config.presets["five-cycles"].scenario;

/** Replaced on every change and never altered, so that comparing references tells what changed. */
export let scenario = null;

/** "change" after any change; before it, "load" if the whole scenario was replaced; "judged" on a verdict. */
const events = new EventTarget();
export const listen = (kind, listener) => events.addEventListener(kind, ({ detail }) => listener(detail));
export const tell = (kind, detail) => events.dispatchEvent(new CustomEvent(kind, { detail }));

let shape; // the protocol as last written, which the Load slider scales, even through zero

export function peakLoad(protocol) {
  return protocol.reduce((peak, { load }) => (typeof load === "number" && Math.abs(load) > Math.abs(peak) ? load : peak), 0);
}

export const writtenLoad = () => peakLoad(shape);

export function valueOf(name, source = scenario) {
  return name === "load" ? peakLoad(source.protocol) : source[config.parameters[name].part]?.[name];
}

export function load(whole) {
  scenario = { ...whole }; // a new one even if it was loaded before
  shape = whole.protocol;
  tell("load");
  tell("change");
}

export function update(parts) {
  scenario = { ...scenario, ...parts };
  tell("change");
}

export function setProtocol(protocol) {
  shape = protocol;
  update({ protocol });
}

/** A copy of `source` with one parameter changed. The load scales the protocol. */
export function withParameter(source, name, value) {
  const { part } = config.parameters[name];
  if (part) return { ...source, [part]: { ...source[part], [name]: value } };
  const peak = peakLoad(source.protocol);
  const scaled = (step) => (typeof step.load === "number" ? { ...step, load: round((step.load / peak) * value, 14) } : step);
  return value === peak ? source : { ...source, protocol: source.protocol.map(scaled) };
}

export const setParameter = (name, value) => update(withParameter(name === "load" ? { ...scenario, protocol: shape } : scenario, name, value));

/** Whether two protocols differ in nothing but their peak load. */
function sameShape(first, second) {
  const [firstPeak, secondPeak] = [peakLoad(first) || 1, peakLoad(second) || 1];
  const alike = (step, other) =>
    ["duration", "moisture", "ramp"].every((key) => step[key] === other[key]) &&
    Math.abs(step.load / firstPeak - other.load / secondPeak) < 1e-9;
  return first.length === second.length && first.every((step, index) => alike(step, second[index]));
}

export const presetOf = (source) => Object.keys(config.presets).find((name) => !differences(config.presets[name].scenario, source).length);

/** How `other` differs from `base`, in short phrases. */
export function differences(other, base) {
  const phrases = Object.entries(config.parameters)
    .filter(([name, { part }]) => valueOf(name, other) !== valueOf(name, base) && (part !== "units" || (other.units && base.units)))
    .map(([name, { title }]) => {
      const value = valueOf(name, other);
      return `${title.toLowerCase()} ${{ true: "on", false: "off", null: "none" }[value] ?? round(value)}`;
    });
  if (!sameShape(other.protocol, base.protocol)) phrases.push("other protocol");
  if (!other.units !== !base.units) phrases.push(other.units ? "lab units" : "no lab units");
  return phrases;
}
