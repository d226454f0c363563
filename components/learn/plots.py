"""The lessons' plots: only the curves that matter, words on the axes, and the answer marked from the run."""

from typing import Any

import numpy as np

from ssfbm import Result, simulate
from ssfbm._thinning import Floats

from ..figures.avalanches import sizes_figure
from ..figures.depth import profile_of
from ..figures.scales import Scales
from ..figures.style import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    PAPER,
    PURPLE,
    Figure,
    axis,
    figure,
    line,
    note,
    points,
    unpacked,
)
from ..figures.timeline import Timeline

_ANSWER = "var(--accent)"
_STRAIN = "Strain, in model units"
_NO_STRESS = 0.02  # too little to see
_NEVER_SLIPS = 1e30  # a threshold scale


def _mark(text: str, x: float, y: float, across: int = -50, down: int = -45) -> Figure:
    """Words with an arrow to a point. They lie to its left or its right, so many pixels away."""
    box = {"bgcolor": PAPER, "bordercolor": _ANSWER, "borderpad": 4, "font": {"color": _ANSWER, "size": 14}}
    arrow = {"arrowcolor": _ANSWER, "arrowhead": 2, "arrowwidth": 2, "ax": across, "ay": down}
    side = "right" if across < 0 else "left"
    return {"text": f"<b>{text}</b>", "x": float(x), "y": float(y), "xanchor": side, **box, **arrow}


def _strain(result: Result, part: str = "strain") -> Floats:
    return np.asarray(Scales.of(result.scenario).strain(getattr(result, part)))


def _with_room(*values: Floats, above: float = 0.3) -> list[float]:
    """From zero, with room for a mark on top."""
    low, high = min(0, *(each.min() for each in values)), max(each.max() for each in values)
    return [float(low - 0.03 * (high - low)), float(high + above * (high - low))]


def _over_time(title: str, curves: dict[str, tuple[Result, Floats]], marks: list[Figure], **y: Any) -> Figure:
    """The first curve is the lesson's own, and any second is dashed behind it."""
    styles = zip(curves.items(), [(INK, "solid", 3), (GREEN, "dash", 2.5)], strict=False)
    traces = [Timeline(run).curve(name, values, *style) for (name, (run, values)), style in styles]
    runs, values = zip(*curves.values(), strict=True)
    y = {"range": _with_room(*values)} | y
    drawn = Timeline(runs[0]).figure(traces, axis(title, **y), annotations=marks)
    drawn["layout"]["xaxis"]["range"] = [0, max(float(Timeline(run).time[-1]) for run in runs)]
    if not runs[0].scenario.units:
        drawn["layout"]["xaxis"]["title"]["text"] = "Time"
    return drawn


def _fate(result: Result, name: str, height: float) -> Figure:
    failure = result.failure
    fate = f"fails{f' in cycle {failure.cycle}' * bool(failure.cycle)}" if failure else "survives"
    across = -30 if result.time[-1] > 80 else 30
    mark = _mark(f"{name}: {fate}", result.time[-1], _strain(result)[-1], across)
    return mark | {"ayref": "y", "ay": float(height)}


def recoverable(run: Result) -> list[Figure]:
    strain, (_, wet, _, loaded, _) = _strain(run), run.step_ends
    marks = [
        note("Swells", run.time[wet] - 5, strain[wet], xref="x", yref="y", yshift=14),
        note("Load on: creeps", run.time[loaded] - 5, strain[loaded], xref="x", yref="y", yshift=14),
        _mark(
            f"{100 * strain[-1] / strain.max():.1f} % of the<br>peak is left",
            run.time[-1],
            strain[-1],
            -6,
            -70,
        ),
    ]
    return [_over_time(_STRAIN, {"The bundle": (run, strain)}, marks)]


def first_wetting(run: Result, twin: Result) -> list[Figure]:
    wetted, dry = (_strain(each)[each.step_ends[2]] for each in (run, twin))
    at = run.time[run.step_ends[2]] - 1
    gap = {
        "ax": at,
        "ay": dry,
        "axref": "x",
        "ayref": "y",
        "arrowside": "end+start",
        "text": "",
        "borderpad": 0,
    }
    marks = [
        _mark("", at, wetted) | gap,
        _mark(f"{wetted / dry:.2f} times the strain", at, wetted, 20, -50),
        note("Load off", at + 1, (dry + _strain(run)[-1]) / 2, xref="x", yref="y", xanchor="left", xshift=12),
    ]
    curves = {"Wetted once": (run, _strain(run)), twin.scenario.name: (twin, _strain(twin))}
    return [_over_time(_STRAIN, curves, marks, range=_with_room(_strain(run), above=0.15))]


def _two_fates(run: Result, name: str, twin: Result) -> list[Figure]:
    other = twin.scenario.name
    # The higher one's words go above both curves, and the other's below.
    above, below = np.array([1.15, 0.3]) * max(_strain(each).max() for each in (run, twin))
    own, others = (above, below) if _strain(run)[-1] > _strain(twin)[-1] else (below, above)
    marks = [_fate(run, name, own), _fate(twin, other, others)]
    return [_over_time(_STRAIN, {name: (run, _strain(run)), other: (twin, _strain(twin))}, marks)]


def ratchet(run: Result, twin: Result) -> list[Figure]:
    return _two_fates(run, "Cycled", twin)


def closures(run: Result, twin: Result) -> list[Figure]:
    return _two_fates(run, "Removed", twin)


def frozen(run: Result, twin: Result) -> list[Figure]:
    """From the unloading on, and on an axis that the recovery fills."""
    slip, unloaded = _strain(run, "slip"), run.step_ends[7]
    before, after = slip[unloaded], slip[-1]
    mark = _mark(f"{100 * (1 - after / before):.0f} % comes back", run.time[-1] - 2, after, -20, 45)
    curves = {"Wetted and dried": (run, slip), twin.scenario.name: (twin, _strain(twin, "slip"))}
    drop = max(before - after, 0.05 * before)
    drawn = _over_time(
        "Frozen strain, in model units (close-up)", curves, [mark], range=[after - drop, before + drop / 2]
    )
    drawn["layout"]["xaxis"]["range"][0] = float(run.time[unloaded] - 4)
    drawn["layout"]["xaxis"]["title"]["text"] = "Time, after the load has come off"
    return [drawn]


def avalanches(run: Result) -> list[Figure]:
    sizes = run.avalanches.forward[:-1]  # the last is the collapse
    load = 100 * run.avalanches.time[:-1] / run.time[-1]
    # Of those that would be drawn on top of each other, one is enough.
    _, kept = np.unique(np.round(2 * load) + 1000 * sizes, return_index=True)
    dots = points("An avalanche", load[kept], sizes[kept], INK, "circle", 5)
    largest = _mark(f"{sizes.max()} slips, before the collapse", load[sizes.argmax()], sizes.max(), -30, 0)
    x = axis("Load, in % of the strength", range=[0, 103])
    when = figure(
        [dots],
        x,
        axis("Slips in it", range=_with_room(sizes.astype(float), above=0.15)),
        annotations=[largest],
    )
    counts = sizes_figure(run)
    by_load, *_, slope = counts["data"]
    counts["data"] = [by_load | {"name": "Avalanches"}, slope | {"name": "A power law"}]
    for name, title in ("xaxis", "Slips in it"), ("yaxis", "How common"):
        counts["layout"][name]["title"]["text"] = title
    counts["layout"]["yaxis"]["showticklabels"] = False  # a density, which would pass for a count
    last_size, last_count = (float(np.log10(unpacked(by_load[name])[-1])) for name in "xy")
    counts["layout"]["annotations"] = [
        _mark(f"{100 * np.mean(sizes == 1):.0f} % are one slip", 0, np.log10(np.sum(sizes == 1)), 60, 0),
        note(
            "The collapse", last_size, last_count, xref="x", yref="y", xanchor="right", yshift=16, xshift=10
        ),
    ]
    return [when, counts]


def swings(time: Floats, moisture: Floats) -> tuple[float, float]:
    """How far a moisture swings within a day in the middle of the year, and its daily mean over the year."""
    days = np.interp(np.arange(0, time[-1], 1 / 8), time, moisture).reshape(-1, 8)
    return float(np.ptp(days[len(days) // 2])), float(np.ptp(days.mean(axis=1)))


def beam(run: Result) -> list[Figure]:
    felt = np.divide(swings(run.time, run.mean_moisture), swings(run.time, run.moisture))

    def plot(title: str, start: float, end: float, words: str, air_width: float) -> Figure:
        shown, at = (run.time >= start) & (run.time <= end), (start + end) / 2
        air = line("The air", run.time[shown] - start, run.moisture[shown], "var(--bars)", width=air_width)
        wood = line("The beam", run.time[shown] - start, run.mean_moisture[shown], INK, width=3)
        mark = _mark(words, at - start, np.interp(at, run.time, run.mean_moisture), 0) | {"xanchor": "center"}
        y = axis("Moisture", range=[-0.08, 1.25], tickvals=[0, 1], ticktext=["Dry", "Wet"])
        return figure(
            [air, wood],
            axis(title, range=[0, end - start]),
            y,
            annotations=[mark | {"ayref": "y", "ay": 1.12}],
        )

    return [
        plot("Days of one week", 179, 186, f"Feels {100 * felt[0]:.0f} % of the daily swing", 2),
        plot("Days of one year", 0, run.time[-1], f"Feels {100 * felt[1]:.0f} % of the yearly swing", 0.5),
    ]


def case_hardening(run: Result) -> list[Figure]:
    early, late = (profile_of(run, run.fibers(at)) for at in (2.5, None))
    reach = 1.7 * max(np.nanmax(np.abs(profile.stress)) for profile in (early, late))

    def plot(name: str, depth: Floats, stress: Floats, color: str) -> Figure:
        known = ~np.isnan(stress)
        depth, stress = depth[known], stress[known]
        state = "free" if abs(stress[0]) < _NO_STRESS else "pulled" if stress[0] > 0 else "pushed"
        ends = {"tickvals": [3, 97], "ticktext": ["Surface", "Core"], "showgrid": False}
        sides = {"tickvals": [-reach / 2, 0, reach / 2], "ticktext": ["Pushed", "Free", "Pulled"]}
        y = axis("", range=[-reach, reach], zerolinecolor=MUTED, **sides)
        curve = line(name, depth, stress, color, width=3)
        mark = _mark(f"The surface is {state}", depth[0], stress[0], 30, -25 if stress[0] > 0 else 25)
        return figure([curve], axis("Depth in the board", range=[0, 100], **ends), y, annotations=[mark])

    return [
        plot("Stress as drying begins", early.depth, early.stress, BLUE),
        plot("Stress once dry throughout", late.depth, late.stress, PURPLE),
    ]


def spruce(run: Result, twin: Result) -> list[Figure]:
    """Elastic strain and swelling are left out: they follow the air, and would hide what builds up."""
    stuck = [simulate(each.scenario.replace(weibull_scale=_NEVER_SLIPS)) for each in (run, twin)]

    def delayed(result: Result) -> Floats:
        return _strain(result.from_start(), "creep") + _strain(result.from_start(), "slip")

    def gap(cycled: Result, steady: Result) -> tuple[int, float, float]:
        """The sample at which the load comes off, and how far each has crept by then."""
        last = np.flatnonzero(cycled.load == cycled.load.max())[-1]
        return last, delayed(cycled)[last], np.interp(cycled.time[last], steady.time, delayed(steady))

    def plot(words: str, cycled: Result, steady: Result) -> Figure:
        last, crept, _ = gap(cycled, steady)
        at = Timeline(cycled).time[last]
        marks = [
            _mark(words, at, crept, -1, -36),
            note("Load off", at, 1, xref="x", xanchor="left", yanchor="top", xshift=4),
        ]
        curves = {"Cycled": (cycled, delayed(cycled)), "Steady": (steady, delayed(steady))}
        room = _with_room(delayed(run), delayed(twin), above=0.6)
        return _over_time("Creep and slip (%)", curves, marks, range=room)

    (_, cycled, steady), (_, stuck_cycled, stuck_steady) = gap(run, twin), gap(*stuck)
    left = (stuck_cycled - stuck_steady) / (cycled - steady)
    return [
        plot(f"With slip:<br>{cycled / steady:.1f} times as much", run, twin),
        plot(f"Without slip:<br>{100 * left:.0f} % of the gap is left", *stuck),
    ]
