"""The lessons' plots: only the curves that matter, words on the axes, and the answer worked out from the run."""

import numpy as np

from ssfbm import Result, simulate
from ssfbm._thinning import Floats

from ..figures.avalanches import sizes_figure
from ..figures.depth import profile_of
from ..figures.style import (
    BLUE,
    INK,
    MUTED,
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
from .marks import Shown, mark_at, on_clock, over_time, strain_of, with_room

_STRAIN = "Strain, in model units"
_NO_STRESS = 0.02  # too little to see
_NEVER_SLIPS = 1e30  # a threshold scale


def _fate(result: Result) -> str:
    if not result.failure:
        return "survives"
    return f"fails in cycle {result.failure.cycle}" if result.failure.cycle else "fails"


def _fate_mark(result: Result, name: str, height: float) -> Figure:
    across = -30 if result.time[-1] > 80 else 30
    mark = mark_at(f"{name}: {_fate(result)}", result.time[-1], strain_of(result)[-1], across)
    return mark | {"ayref": "y", "ay": float(height)}


def recoverable(run: Result) -> Shown:
    strain, (_, wet, _, loaded, _) = strain_of(run), run.step_ends
    left = f"{100 * strain[-1] / strain.max():.1f} %"
    marks = [
        note("Swells", run.time[wet] - 5, strain[wet], xref="x", yref="y", yshift=14),
        note("Load on: creeps", run.time[loaded] - 5, strain[loaded], xref="x", yref="y", yshift=14),
        mark_at(f"{left} of the<br>peak is left", run.time[-1], strain[-1], -6, -70),
    ]
    slipped = f"{100 * np.mean(run.fibers().slip_count > 0):.1f} %"
    finding = f"{left} of the peak strain is left, and {slipped} of the fibers have slipped."
    return Shown([over_time(_STRAIN, {"The bundle": (run, strain)}, marks)], finding)


def first_wetting(run: Result, twin: Result) -> Shown:
    wetted, dry = (strain_of(each)[each.step_ends[2]] for each in (run, twin))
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
        mark_at("", at, wetted) | gap,
        mark_at(f"{wetted / dry:.2f} times the strain", at, wetted, 20, -50),
        note(
            "Load off", at + 1, (dry + strain_of(run)[-1]) / 2, xref="x", yref="y", xanchor="left", xshift=12
        ),
    ]
    curves = {"Wetted once": (run, strain_of(run)), twin.scenario.name: (twin, strain_of(twin))}
    how_much = "much" if wetted > 1.5 * dry else "somewhat" if wetted > 1.15 * dry else "only a little"
    finding = (
        f"Dry again, the wetted bundle is {how_much} longer: {wetted / dry:.2f} times its twin's strain."
    )
    return Shown([over_time(_STRAIN, curves, marks, range=with_room(strain_of(run), above=0.15))], finding)


def _two_fates(run: Result, name: str, twin: Result) -> list[Figure]:
    other = twin.scenario.name
    # The higher one's words go above both curves, and the other's below.
    above, below = np.array([1.15, 0.3]) * max(strain_of(each).max() for each in (run, twin))
    own, others = (above, below) if strain_of(run)[-1] > strain_of(twin)[-1] else (below, above)
    marks = [_fate_mark(run, name, own), _fate_mark(twin, other, others)]
    return [over_time(_STRAIN, {name: (run, strain_of(run)), other: (twin, strain_of(twin))}, marks)]


def ratchet(run: Result, twin: Result) -> Shown:
    finding = f"The cycled bundle {_fate(run)}, and the one that stays wet {_fate(twin)}."
    return Shown(_two_fates(run, "Cycled", twin), finding)


def closures(run: Result, twin: Result) -> Shown:
    finding = f"With broken fibers removed the bundle {_fate(run)}, and with them retained it {_fate(twin)}."
    return Shown(_two_fates(run, "Removed", twin), finding)


def mechanisms(run: Result, twin: Result) -> Shown:
    """The twin is of the paper's material, whose strain is too small to share an axis.

    Strains are not divided by εc, which differs between the two materials.
    """
    unloaded = next(place for place, step in enumerate(run.scenario.protocol) if not step.load)
    assert run.conventional_strain is not None
    conventional = run.conventional_strain

    def story(result: Result, strain: Floats) -> str:
        dry_ends = strain[result.step_ends]
        first, last, left = dry_ends[2], dry_ends[unloaded - 1], dry_ends[unloaded]
        gained, back = (round(100 * change) for change in (last / first - 1, 1 - dry_ends[-1] / left))
        gains, gives = (f"{percent} %" if percent > 0 else "nothing" for percent in (gained, back))
        return f"gains {gains} after the first cycle, and gives {gives} back"

    def plot(name: str, result: Result, behind: dict[str, tuple[Result, Floats]]) -> Figure:
        strain, at = result.strain, result.step_ends[unloaded - 1]
        broken_fraction = result.broken[-1] / result.scenario.bundle.fibers
        broken = f"{100 * broken_fraction:.1f} % broken" if broken_fraction else "None broken"
        marks = [
            mark_at(broken, result.time[at], strain[at], -20, 0) | {"ayref": "y", "ay": 1.3 * strain.max()},
            note("Load off", result.time[at], 1, xref="x", xanchor="left", yanchor="top", xshift=4),
        ]
        room = with_room(strain, *(values for _, values in behind.values()), above=0.5)
        return over_time("Strain", {name: (result, strain), **behind}, marks, range=room)

    figures = [
        plot("Uneven swelling", run, {"Conventional model": (run, conventional)}),
        plot("The paper's material", twin, {}),
    ]
    finding = (
        f"Uneven swelling {story(run, run.strain)} without load. The conventional model "
        f"{story(run, conventional)}. The paper's material {story(twin, twin.strain)}."
    )
    return Shown(figures, finding)


def frozen(run: Result, twin: Result) -> Shown:
    """From the unloading on, and on an axis that the recovery fills."""
    slip, unloaded = strain_of(run, "slip"), run.step_ends[7]
    before, after = slip[unloaded], slip[-1]
    mark = mark_at(f"{100 * (1 - after / before):.0f} % comes back", run.time[-1] - 2, after, -20, 45)
    curves = {"Wetted and dried": (run, slip), twin.scenario.name: (twin, strain_of(twin, "slip"))}
    drop = max(before - after, 0.05 * before)
    drawn = over_time(
        "Frozen strain, in model units (close-up)", curves, [mark], range=[after - drop, before + drop / 2]
    )
    drawn["layout"]["xaxis"]["range"][0] = float(run.time[unloaded] - 4)
    drawn["layout"]["xaxis"]["title"]["text"] = "Time, after the load has come off"
    finding = (
        f"Wetting and drying takes the frozen strain from {before:.3f} to {after:.3f}. "
        f"The twin that waits dry ends at {strain_of(twin, 'slip')[-1]:.3f}."
    )
    return Shown([drawn], finding)


def avalanches(run: Result) -> Shown:
    sizes = run.avalanches.forward[:-1]  # the last is the collapse
    load = 100 * run.avalanches.time[:-1] / run.time[-1]
    # Of those that would be drawn on top of each other, one is enough.
    _, kept = np.unique(np.round(2 * load) + 1000 * sizes, return_index=True)
    dots = points("An avalanche", load[kept], sizes[kept], INK, "circle", 5)
    largest = mark_at(f"{sizes.max()} slips, before the collapse", load[sizes.argmax()], sizes.max(), -30, 0)
    x = axis("Load, in % of the strength", range=[0, 103])
    when = figure(
        [dots],
        x,
        axis("Slips in it", range=with_room(sizes.astype(float), above=0.15)),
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
        mark_at(f"{100 * np.mean(sizes == 1):.0f} % are one slip", 0, np.log10(np.sum(sizes == 1)), 60, 0),
        note(
            "The collapse", last_size, last_count, xref="x", yref="y", xanchor="right", yshift=16, xshift=10
        ),
    ]
    finding = (
        f"{100 * np.mean(sizes == 1):.0f} % of the avalanches are one slip. The largest before the collapse has "
        f"{sizes.max()}, at {load[sizes.argmax()]:.1f} % of the strength."
    )
    return Shown([on_clock(when, 100 / float(run.time[-1])), counts], finding)


def swings(time: Floats, moisture: Floats) -> tuple[float, float]:
    """How far a moisture swings within a day in the middle of the year, and its daily mean over the year."""
    days = np.interp(np.arange(0, time[-1], 1 / 8), time, moisture).reshape(-1, 8)
    return float(np.ptp(days[len(days) // 2])), float(np.ptp(days.mean(axis=1)))


def beam(run: Result) -> Shown:
    felt = np.divide(swings(run.time, run.mean_moisture), swings(run.time, run.moisture))

    def plot(title: str, start: float, end: float, words: str, air_width: float) -> Figure:
        shown, at = (run.time >= start) & (run.time <= end), (start + end) / 2
        air = line("The air", run.time[shown] - start, run.moisture[shown], "var(--bars)", width=air_width)
        wood = line("The beam", run.time[shown] - start, run.mean_moisture[shown], INK, width=3)
        mark = mark_at(words, at - start, np.interp(at, run.time, run.mean_moisture), 0) | {
            "xanchor": "center"
        }
        y = axis("Moisture", range=[-0.08, 1.25], tickvals=[0, 1], ticktext=["Dry", "Wet"])
        return figure(
            [air, wood],
            axis(title, range=[0, end - start]),
            y,
            annotations=[mark | {"ayref": "y", "ay": 1.12}],
        )

    figures = [
        plot("Days of one week", 179, 186, f"Feels {100 * felt[0]:.0f} % of the daily swing", 2),
        plot("Days of one year", 0, run.time[-1], f"Feels {100 * felt[1]:.0f} % of the yearly swing", 0.5),
    ]
    days, seasons = 100 * felt
    return Shown(
        figures, f"The wood feels {days:.0f} % of the daily swing, and {seasons:.0f} % of the yearly one."
    )


def _surface_state(stress: Floats) -> str:
    surface = stress[~np.isnan(stress)][0]
    return "free" if abs(surface) < _NO_STRESS else "pulled" if surface > 0 else "pushed"


def case_hardening(run: Result) -> Shown:
    early, late = (profile_of(run, run.fibers(at)) for at in (2.5, None))
    reach = 1.7 * max(np.nanmax(np.abs(profile.stress)) for profile in (early, late))

    def plot(name: str, depth: Floats, stress: Floats, color: str) -> Figure:
        known = ~np.isnan(stress)
        depth, stress = depth[known], stress[known]
        ends = {"tickvals": [3, 97], "ticktext": ["Surface", "Core"], "showgrid": False}
        sides = {"tickvals": [-reach / 2, 0, reach / 2], "ticktext": ["Pushed", "Free", "Pulled"]}
        y = axis("", range=[-reach, reach], zerolinecolor=MUTED, **sides)
        curve = line(name, depth, stress, color, width=3)
        mark = mark_at(
            f"The surface is {_surface_state(stress)}", depth[0], stress[0], 30, -25 if stress[0] > 0 else 25
        )
        return figure([curve], axis("Depth in the board", range=[0, 100], **ends), y, annotations=[mark])

    figures = [
        plot("Stress as drying begins", early.depth, early.stress, BLUE),
        plot("Stress once dry throughout", late.depth, late.stress, PURPLE),
    ]
    at_first, in_the_end = _surface_state(early.stress), _surface_state(late.stress)
    return Shown(
        figures, f"The surface is {at_first} as drying begins, and {in_the_end} once the board is dry."
    )


def spruce(run: Result, twin: Result) -> Shown:
    """Elastic strain and swelling are left out: they follow the air, and would hide what builds up."""
    stuck = [simulate(each.scenario.replace(weibull_scale=_NEVER_SLIPS)) for each in (run, twin)]

    def delayed(result: Result) -> Floats:
        return strain_of(result.from_start(), "creep") + strain_of(result.from_start(), "slip")

    def gap(cycled: Result, steady: Result) -> tuple[int, float, float]:
        """The sample at which the load comes off, and how far each has crept by then."""
        last = np.flatnonzero(cycled.load == cycled.load.max())[-1]
        return last, delayed(cycled)[last], np.interp(cycled.time[last], steady.time, delayed(steady))

    def plot(words: str, cycled: Result, steady: Result) -> Figure:
        last, crept, _ = gap(cycled, steady)
        at = Timeline(cycled).time[last]
        marks = [
            mark_at(words, at, crept, -1, -36),
            note("Load off", at, 1, xref="x", xanchor="left", yanchor="top", xshift=4),
        ]
        curves = {"Cycled": (cycled, delayed(cycled)), "Steady": (steady, delayed(steady))}
        room = with_room(delayed(run), delayed(twin), above=0.6)
        return over_time("Creep and slip (%)", curves, marks, range=room)

    (_, cycled, steady), (_, stuck_cycled, stuck_steady) = gap(run, twin), gap(*stuck)
    left = (stuck_cycled - stuck_steady) / (cycled - steady)
    figures = [
        plot(f"With slip:<br>{cycled / steady:.1f} times as much", run, twin),
        plot(f"Without slip:<br>{100 * left:.0f} % of the gap is left", *stuck),
    ]
    finding = (
        f"When the load comes off, the cycled piece has crept {cycled / steady:.1f} times as much as the steady "
        f"one. Without slip, {100 * left:.0f} % of that gap is left."
    )
    return Shown(figures, finding)
