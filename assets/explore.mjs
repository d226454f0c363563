// Asks the server for whichever plots are out of date, and shows its answers.
import { Channel } from "./channel.mjs";
import { $, announce, config, fill, notify, on, press, write } from "./dom.mjs";
import { deliver } from "./files.mjs";
import { measuredFor } from "./overlay.mjs";
import { pinsForExport, setLive } from "./pins.mjs";
import { draw, figureOf, forgetZoom, graph, onPlot, saveImage } from "./plots.mjs";
import { listen, scenario, tell } from "./scenario.mjs";

/** What the user has chosen to see: `Look` in components/explore/views.py. */
export let look = { lattice: "stress", detail: "avalanches", cursor: null, fiber: null };

/** The last good run: its scenario, its outcome and its strain figure. */
export let live = null;

/** The scenario to draw: the one being edited, or while that is invalid or cancelled, the last good one. */
let target = null;

const drawnFrom = { strain: [], lattice: [], detail: [] };

function sources(plot, { scenario, look, measured }) {
  const detail = [look.detail, config.details[look.detail].followsCursor && look.cursor, look.detail === "fiber" && look.fiber];
  const own = { strain: [look.strain_window, measured], lattice: [look.lattice, look.cursor], detail: [...detail, look.detail_window] };
  return [scenario, ...own[plot]];
}

function request() {
  if (!target) return null;
  const wanted = { scenario: target, look, measured: measuredFor(target) };
  const stale = (plot) => sources(plot, wanted).some((source, place) => source !== drawnFrom[plot][place]);
  const plots = Object.keys(drawnFrom).filter(stale);
  return plots.length ? { ...wanted, plots } : null;
}

/** A new view of a run that is still under way waits for it, and does not start it again. */
const refresh = () => drawing.job?.scenario !== target && drawing.send(request);

function runEdited() {
  target = scenario;
  showLook();
  refresh();
}

function fallBack() {
  target = live?.scenario;
  restoreStrain();
}

function showStale(reason, canRetry = false) {
  $("stale").hidden = !reason;
  $("run-again").hidden = !canRetry;
  $("stale").title = reason;
  write("stale-text", reason);
  $("explore-page").classList.toggle("outdated", Boolean(reason));
  if (reason) announce(reason);
}

function accept({ link, humidities }, asked) {
  if (asked.scenario !== scenario) return;
  showStale("");
  tell("judged", []);
  if (link !== undefined) tell("valid", { scenario: asked.scenario, link, humidities });
}

function showOutcome(outcome) {
  for (const name of ["verdict", "when", "peak", "frozen", "broken"]) write(name, outcome[name]);
  $("verdict-tile").dataset.failed = outcome.failed;
  const { verdict, when, peak, frozen, broken } = outcome;
  announce(`${when}: ${verdict}. Peak strain ${peak}, frozen strain ${frozen}, broken fibers ${broken}.`);
}

/** A job that ends early leaves half a curve behind. */
function restoreStrain() {
  if (live && figureOf("strain") !== live.figure) draw("strain", live.figure);
  $("explore-page").classList.remove("running");
}

export const drawing = new Channel("draw", {
  reply(reply, asked) {
    if (reply.error) {
      if (asked.scenario !== scenario) return;
      fallBack();
      tell("judged", reply.problems ?? []);
      return showStale(`${live ? "Showing the last good run" : "Cannot run"}: ${reply.error}`, !reply.problems);
    }
    accept(reply, asked);
    if (asked.scenario !== live?.scenario) showOutcome(reply.outcome);
    live = { scenario: asked.scenario, outcome: reply.outcome, figure: reply.figures.strain ?? live.figure };
    if (reply.figures.strain) setLive(live);
    $("overlay").hidden = !reply.misfit;
    write("misfit", reply.misfit ?? "");
    if ("fiber" in reply) fill("fiber", reply.fiber);
    for (const [plot, figure] of Object.entries(reply.figures)) {
      drawnFrom[plot] = sources(plot, asked);
      draw(plot, figure);
    }
    restoreStrain();
    tell("drawn", Object.keys(reply.figures));
    refresh();
  },
  deferred(reply, asked) {
    accept(reply, asked);
    $("explore-page").classList.toggle("running", asked.scenario !== live?.scenario);
  },
  progress: ({ figures }, asked) => asked.scenario !== live?.scenario && draw("strain", figures.strain),
  cancelled() {
    fallBack();
    tell("cancelled");
    showStale(live ? "Cancelled. Showing the run before." : "Cancelled.", true);
  },
});

function showLook() {
  for (const name of ["lattice", "detail"]) press(document.querySelector(`[data-name=${name}][data-value=${look[name]}]`));
  write("lattice-guide", config.latticeGuides[look.lattice]);
  write("detail-guide", config.details[look.detail].guide);
  write("detail-download-name", config.details[look.detail].name);
  $("fiber-picker").hidden = look.detail !== "fiber";
}

export function setLook(changes) {
  if (changes.detail && changes.detail !== look.detail) changes = { ...changes, detail_window: null };
  look = { ...look, ...changes };
  showLook();
  refresh();
}

listen("load", () => {
  Object.keys(drawnFrom).forEach(forgetZoom);
  look = { ...look, cursor: null, fiber: null, strain_window: null, detail_window: null };
});
listen("change", runEdited);
listen("overlay", refresh);
on("run-again", runEdited);
on("look", ({ name, value }) => setLook({ [name]: value }));

// A thinned series is fetched again for the stretch of time that is zoomed in on.
for (const plot of ["strain", "detail"]) {
  onPlot(plot, "relayout", (changed) => {
    if (!figureOf(plot)?.layout.meta?.thinned || !Object.keys(changed).some((key) => key.startsWith("xaxis"))) return;
    const { autorange, range } = graph(plot).layout.xaxis;
    setLook({ [`${plot}_window`]: autorange ? null : [...range] });
  });
}

const exporting = new Channel("export", { reply: deliver });

on("download-plot", ({ plot, kind }) => {
  if (!live) return notify("There is no run to download yet.");
  if (kind === "csv") exporting.send({ scenario: live.scenario, look, plot, pins: pinsForExport() });
  else saveImage(plot, kind, `ssfbm-${plot === "detail" ? drawnFrom.detail[1] : plot}`);
});
