// Converts the protocol's columns to lab units and back.

/** Straight lines between the points, and onward past both ends, where the server will object. */
function interpolate(x, from, to) {
  const next = from.findIndex((value) => value >= x);
  const at = next < 0 ? from.length - 1 : Math.max(next, 1);
  return to[at - 1] + ((x - from[at - 1]) * (to[at] - to[at - 1])) / (from[at] - from[at - 1]);
}

const scaled = (name, unit = "", scale = 1) => ({
  name: unit ? `${name} (${unit})` : name,
  toLab: (value) => value * scale,
  fromLab: (value) => value / scale,
});

/** `humidities` are those of evenly spaced moistures from 0 to 1. */
export function stepColumns(units, humidities) {
  if (!units) return { duration: scaled("Duration"), load: scaled("Load"), moisture: scaled("Moisture") };
  const moistures = humidities.map((_, place) => place / (humidities.length - 1));
  return {
    duration: scaled("Duration", units.time_unit.replace("unknown", ""), units.time_scale),
    load: scaled("Load", units.stress_unit, units.stress_scale),
    moisture: {
      name: "Humidity (%)",
      toLab: (moisture) => interpolate(moisture, moistures, humidities),
      fromLab: (humidity) => interpolate(humidity, humidities, moistures),
    },
  };
}
