// What the scripts' tests share.
import { learnUnits } from "../../assets/common/amounts.mjs";

// A few of those that the server sends.
learnUnits({
  sizes: {
    time: { s: 1, min: 60, h: 3600, d: 86_400, years: 31_557_600 },
    stress: { kPa: 1e3, MPa: 1e6 },
    force: { N: 1, kN: 1e3 },
    humidity: { "% RH": 1, "%": 1 },
    length: { mm: 1, cm: 10 },
  },
  spellings: { days: "d", mpa: "MPa", "n/mm²": "MPa", "%rh": "% RH" },
  ambiguous: ["mPa"],
});

export const step = (duration, load = 0, moisture = 0, ramp = false) => ({ duration, load, moisture, ramp });

export const SCENARIO = {
  name: "",
  material: { compliance_dry: 1, swelling: 0.5, weibull_shape: 2, weibull_scale: 7, reference_strength: 2 },
  bundle: { fibers: 100 },
  protocol: [step(10), step(10, 0.4, 1), step(20, 0.2)],
  units: null,
};

export const UNITS = {
  time_unit: "h",
  time_scale: 3,
  stress_unit: "MPa",
  stress_scale: 20,
  strain_scale: 0.002,
  humidity_dry: 30,
  humidity_wet: 90,
  isotherm: "linear",
  temperature: 20,
};

/** Any attempt to alter the value then throws. */
export function frozen(value) {
  if (value && typeof value === "object") Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}
