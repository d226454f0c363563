// What the scripts' tests share.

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
