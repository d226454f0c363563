// Save my work, and each plot as a picture or as its data.
import { config } from "../common/config.mjs";
import { isSetAside } from "../common/document.mjs";
import { on } from "../common/dom.mjs";
import { exporting } from "../common/exporting.mjs";
import { fileName, saveFile } from "../common/files.mjs";
import { announce, notify } from "../common/notices.mjs";
import { saveImage } from "../common/plots.mjs";
import { doc } from "../common/store.mjs";
import { themed } from "../common/theme.mjs";
import { workText } from "../common/work.mjs";
import { detailPlot } from "./inside.mjs";
import { drawn, live } from "./runs.mjs";
import { labelOf, strainPlot } from "./strain.mjs";

/** @import { PlotName } from "./runs.mjs" */

on("save-work", () => {
  const { scenario, data } = doc();
  const text = workText(doc(), live()?.asked.scenario ?? scenario, config);
  if (!text) return notify("Nothing was saved: the lab files are too large for one file. Remove some, and keep them beside it.");
  const name = fileName(scenario.name || data.tests[0]?.name || "", "work.json");
  saveFile({ name, text });
  announce(`Saved ${name}`);
});

on("download-plot", ({ plot, kind }) => {
  const shown = drawn.value[/** @type {PlotName} */ (plot)];
  if (!shown) return notify("There is no run to download yet.", true);
  const { scenario, view, twin } = shown.asked;
  if (kind === "csv") {
    const pins = doc().pins.filter((pin) => !isSetAside(doc(), pin));
    return exporting.send({ scenario, view, twin, plot, pins: pins.map((pin) => ({ name: labelOf(pin), scenario: pin.scenario })) });
  }
  if (plot === "lattice") return saveImage(themed(shown.figure), kind, "ssfbm-lattice", { width: 640, height: 560 });
  return plot === "strain" ? strainPlot.save(kind, "ssfbm-strain") : detailPlot.save(kind, `ssfbm-${view.detail}`);
});
