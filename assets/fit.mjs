// The Data page's last step.
import { Channel } from "./channel.mjs";
import { drivenScenario, driving, explore, keepUnits } from "./data.mjs";
import { $, config, messages, on, parseNumber, table } from "./dom.mjs";
import { saveFile } from "./files.mjs";
import { draw, forgetZoom } from "./plots.mjs";
import { listen } from "./scenario.mjs";

let found = null;

function show({ figure, rows = null }, said) {
  $("fitted-frame").hidden = !figure;
  if (figure) draw("fitted", figure);
  $("fit-apply").hidden = $("fit-download").hidden = !rows;
  const remarks = (pinned, onBound) => [!pinned && "not pinned down by the data", onBound && "on a bound"].filter(Boolean).join(", ");
  const cells = rows?.map(([name, value, low, high, pinned, onBound]) => [name, value, `${low} to ${high}`, remarks(pinned, onBound)]);
  $("fit-table").replaceChildren(cells ? table(["Parameter", "Value", "Fits about as well", "Remarks"], cells) : "");
  messages("fit", said);
}

const channel = new Channel("fit", {
  progress: (reply) => show(reply, { notes: [`Best RMS error so far: ${reply.best} % of the strain range.`] }),
  reply(reply) {
    if (reply.error) return show(found ?? {}, { error: reply.error });
    found = reply;
    show(reply, { result: `RMS error: ${reply.best} % of the strain range. The best fit without slip leaves ${reply.withoutSlip} %.` });
  },
  cancelled: () => show(found ?? {}, { notes: [found ? "Cancelled. Showing the fit before." : "Cancelled."] }),
});

listen("driving", () => {
  channel.cancel();
  found = null;
  $("fit-step").hidden = !driving?.measured;
  show({}, { notes: ["Tick the parameters to vary, and press Fit. The strain scale is always fitted, and the rest stay as in Explore."] });
});

on("fit", () => {
  const bounds = (name) => [name, ["low", "high"].map((side) => parseNumber($(`${side}-${name}`).value))];
  const free = Object.fromEntries(config.fittable.filter((name) => $(`free-${name}`).checked).map(bounds));
  forgetZoom("fitted");
  channel.send({ scenario: drivenScenario(), measured: driving.measured, free });
});

on("download-residuals", () => saveFile(found.file));
on("apply-fit", () => {
  keepUnits();
  explore(found.scenario);
});
