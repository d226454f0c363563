// The last step: the fit.
import { config } from "../common/config.mjs";
import { editData } from "../common/document.mjs";
import { $, control, on, table } from "../common/dom.mjs";
import { saveFile } from "../common/files.mjs";
import { showMessages } from "../common/notices.mjs";
import { parseNumber } from "../common/numbers.mjs";
import { Plot } from "../common/plots.mjs";
import { openChannel, wording } from "../common/server.mjs";
import { change, doc } from "../common/store.mjs";
import { Cell, watch } from "../common/watching.mjs";
import { explore } from "./driving.mjs";
import { chosenTest, drivenScenario, onceRead, read } from "./reading.mjs";

/** @import { Listeners } from "../common/channel.mjs" */
/** @import { Fit } from "../common/document.mjs" */
/** @import { Messages } from "../common/notices.mjs" */
/** @import { Figure } from "../common/plots.mjs" */

const HINT = "Tick the parameters to vary, and press Fit. The strain scale is always fitted, and the rest stay as in Explore.";

const plot = new Plot("fitted");
/** What there is to say of a fit that is under way, or that came to nothing. */
const news = new Cell(/** @type {Messages & {figure?: Figure} | null} */ (null));

/** @type {Listeners<object, Fit>} */
const listeners = {
  progress: ({ figure, summary = "" }) => (news.value = { figure, notes: [summary] }),
  reply(reply) {
    news.value = reply.error ? { error: wording().explain(reply) } : null;
    if (!reply.error) change({ ...doc(), fit: reply });
  },
  cancelled: () => (news.value = { notes: [doc().fit ? "Cancelled. Showing the fit before." : "Cancelled."] }),
};
const channel = openChannel("fit", listeners);

function show() {
  const fit = news.value?.figure ? null : doc().fit;
  const figure = news.value?.figure ?? fit?.figure;
  $("fit-step").hidden = !read.value?.reply.driving?.measured;
  $("fitted-frame").hidden = !figure;
  plot.draw(figure);
  $("fit-apply").hidden = $("fit-download").hidden = !fit;
  $("fit-table").replaceChildren(fit ? table(["Parameter", "Value", "Fits about as well", "Remarks"], fit.rows) : "");
  showMessages("fit", news.value ?? (fit ? { result: fit.summary } : { notes: [HINT] }));
}
watch(() => [read.value, doc().fit, news.value], show);
watch(
  () => [chosenTest()],
  () => {
    channel.cancel();
    news.value = null;
  },
);

on("fit", () =>
  onceRead(() => {
    const bounds = (/** @type {string} */ name) => [name, ["low", "high"].map((side) => parseNumber(control(`${side}-${name}`).value))];
    const free = Object.fromEntries(config.fittable.filter((name) => control(`free-${name}`).checked).map(bounds));
    channel.send({ scenario: drivenScenario(), measured: read.value?.reply.driving?.measured, free });
  }),
);

on("download-residuals", () => doc().fit && saveFile(/** @type {Fit} */ (doc().fit).file));
on("apply-fit", () => {
  const { fit, data } = doc();
  if (!fit) return;
  change(editData(doc(), { settings: { ...data.settings, keep: true } }));
  explore(fit.scenario);
});
