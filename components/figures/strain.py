"""The bundle's strain: over time, by the cause of its slip, and against the load."""

import numpy as np

from ssfbm import Measurement, Result
from ssfbm._answers.summary import envelope
from ssfbm._thinning import Floats, Window, thin

from .scales import Scales
from .style import (
    BLUE,
    CAUSES,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Figure,
    axis,
    figure,
    line,
    points,
)
from .timeline import Timeline

_MOST_MARKERS = 700
CONVENTIONAL = "var(--olive)", "longdash", 2.4


def measured_points(time: Floats, percent: Floats) -> Figure:
    known = np.flatnonzero(~np.isnan(percent))
    kept = known[thin(time[known], percent[known])]
    if len(kept) > _MOST_MARKERS:
        return line("Measured", time[kept], percent[kept], ORANGE)
    return points("Measured", time[kept], percent[kept], ORANGE, "circle-open", 5)


def total_strain(result: Result, window: Window = None, name: str = "Total") -> Figure:
    timeline = Timeline(result, window)
    return timeline.curve(name, timeline.scales.strain(result.strain), INK, "solid", 2.6)


def _conventional(timeline: Timeline) -> list[Figure]:
    result = timeline.result
    if result.conventional_strain is None:
        return []
    is_left_behind = any(doubt.kind == "conventional_unchanged" for doubt in result.scenario.doubts)
    name = "Conventional model" + ", as fitted" * is_left_behind
    return [timeline.curve(name, timeline.scales.strain(result.conventional_strain), *CONVENTIONAL)]


def strain_figure(
    result: Result, window: Window = None, measured: Measurement | None = None, with_swelling: bool = True
) -> Figure:
    """Without swelling, the result's strains are to be those due to the load."""
    timeline = Timeline(result, window)
    strain, load = timeline.scales.strain, timeline.scales.load
    traces = [
        total_strain(result, window, "Total" if with_swelling else "Load strain"),
        *_conventional(timeline),
        timeline.curve("Elastic", strain(result.elastic), BLUE, "dash"),
        timeline.curve("Creep", strain(result.creep), GREEN, "dot", 2),
        *([timeline.curve("Swelling", strain(result.swelling), PURPLE, "dashdot")] if with_swelling else []),
        timeline.curve("Slip", strain(result.slip), RED, "solid", 1.8),
        timeline.curve("Without slip", strain(result.strain - result.slip), MUTED, "longdash", visible=False),
        timeline.curve(
            "Load",
            load(result.load),
            MUTED,
            yaxis="y2",
            fill="tozeroy",
            fillcolor="var(--shade)",
            showlegend=False,
        ),
    ]
    if measured and (units := result.scenario.units):
        time = timeline.scales.time(measured.model_time(units))
        traces.append(measured_points(time, 100 * measured.strain_from_start(result.scenario)))
    ticks = sorted({0, load(float(result.load.min())), load(float(result.load.max()))})
    strip: Figure = {"tickformat": ".3~g", "fixedrange": True}
    strips = {"yaxis2": axis(f"Load<br>{load.label}", domain=[0, 0.13], tickvals=ticks, **strip)}
    y = axis(f"{'Strain' if with_swelling else 'Load strain'} {strain.label}", domain=[0.19, 1])
    if result.scenario.material.diffusion_time:
        wetness = timeline.scales.moisture
        traces += [
            timeline.curve("Air", wetness(result.moisture), MUTED, "dot", 1.2, yaxis="y3"),
            timeline.curve("Specimen's moisture", wetness(result.mean_moisture), SKY, "solid", 2, yaxis="y3"),
        ]
        both = np.concatenate([result.moisture, result.mean_moisture])
        ticks = wetness(np.unique([both.min(), both.max()])).tolist()
        strips["yaxis3"] = axis(wetness.unit or "φ", domain=[0.13, 0.24], tickvals=ticks, **strip)
        for each in strips.values():
            each["title"]["font"]["size"] = 11  # or the titles of two thin strips would touch
        strips["yaxis2"]["domain"], y["domain"] = [0, 0.075], [0.28, 1]
    return timeline.figure(traces, y, **strips)


def spread_traces(results: list[Result]) -> list[Figure]:
    """The band between the lowest and the highest strain of runs on one protocol, and when any fails."""
    live, *others = results
    scales, (times, low, high) = Scales.of(live.scenario), envelope(results)
    shade: Figure = {"fill": "toself", "fillcolor": "var(--spread)", "hoverinfo": "skip", "legendrank": 1500}
    outline = (
        scales.time(np.concatenate([times, times[::-1]])),
        scales.strain(np.concatenate([low, high[::-1]])),
    )
    band = line("Spread of good fits", *outline, INK, width=0, **shade)
    ends = np.array([other.time[-1] for other in others if other.failure])
    if not len(ends):
        return [band]
    crosses = scales.time(ends), scales.strain(np.interp(ends, times, high))
    return [band, points("A good fit fails", *crosses, MUTED, "x", 10, legendrank=1500)]


def causes_figure(result: Result, window: Window = None) -> Figure:
    timeline = Timeline(result, window)
    strain = timeline.scales.strain
    traces = [timeline.curve("All slip", strain(result.slip), RED, "solid", 2.2)]
    for cause, (color, dash, _) in CAUSES.items():
        traces.append(timeline.curve(f"By {cause}", strain(result.slip_by_cause[cause]), color, dash, 2))
    return timeline.figure(traces, axis(f"Slip strain {strain.label}"))


def stress_strain_figure(result: Result, sample: int) -> Figure:
    scales = Scales.of(result.scenario)
    strain, load = scales.strain(result.strain), scales.load(result.load)
    kept = thin(result.time, strain, load)
    traces = [
        line("Path", strain[kept], load[kept], INK),
        points("At the cursor", strain[[sample]], load[[sample]], BLUE, "circle", 11),
    ]
    if result.failure:
        traces.append(points("Failure", strain[-1:], load[-1:], RED, "x", 10))
    return figure(traces, axis(f"Strain {scales.strain.label}"), axis(f"Stress {scales.load.label}"))
