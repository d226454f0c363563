"""The figures of the studies. A point's `customdata` is its row in the study's `runs`."""

from itertools import cycle
from typing import Any

import numpy as np

from ssfbm._thinning import thin
from ssfbm.studies import Study

from .scales import Scales
from .style import (
    BLUE,
    GREEN,
    INK,
    MARGIN,
    MUTED,
    ORANGE,
    PURPLE,
    RED,
    SEQUENTIAL,
    SKY,
    Figure,
    axis,
    colour_bar,
    figure,
    line,
    note,
    packed,
    points,
)

_COLOURS = BLUE, SKY, GREEN, "var(--olive)", ORANGE, RED, PURPLE
_SYMBOLS = (
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "triangle-down",
    "circle-open",
    "square-open",
    "diamond-open",
)


def _styles(values: Any) -> list[tuple[Any, str, str]]:
    return list(zip(dict.fromkeys(values.tolist()), cycle(_COLOURS), cycle(_SYMBOLS)))


def _runs(
    name: str, x: Any, y: Any, chosen: Any, color: str, symbol: str, joined: bool = True, **more: Any
) -> Figure:
    """Points that open their runs when clicked."""
    rows = np.flatnonzero(chosen)
    trace = points(name, x[rows], y[rows], color, symbol, 8, customdata=rows.tolist(), **more)
    return trace | ({"mode": "lines+markers", "line": {"color": color, "width": 1.5}} if joined else {})


def softening_figures(study: Study) -> list[Figure]:
    table, scales = study.table, Scales.of(study.scenario)
    traces = []
    for row, (ratio, color, symbol) in enumerate(_styles(table["ratio"])):
        own, name = table["ratio"] == ratio, f"Ratio {ratio:g}"
        time, strain = scales.time(table["time"][own]), scales.strain(table["strain"][own])
        opens = {"customdata": [row] * len(time), "showlegend": False}
        for column, dash, width in (
            ("strain", "solid", 2),
            ("without_slip", "dash", 1.2),
            ("slip", "dot", 1.6),
        ):
            traces.append(line(name, time, scales.strain(table[column][own]), color, dash, width, **opens))
        peak = [np.abs(strain).argmax()]
        traces.append(points(name, time[peak], strain[peak], color, symbol, 9, customdata=[row]))
        if study.runs["failed"][row]:
            traces.append(points("Failure", time[-1:], strain[-1:], INK, "x", 11, customdata=[row]))
    traces += [
        line(name, [np.nan], [np.nan], MUTED, dash, meta="key")
        for name, dash in [("Total", "solid"), ("Without slip", "dash"), ("Slip", "dot")]
    ]
    return [figure(traces, axis(f"Time {scales.time.label}"), axis(f"Strain {scales.strain.label}"))]


def strength_figures(study: Study) -> list[Figure]:
    table, scales = study.table, Scales.of(study.scenario)
    load, peak = scales.load(table["load"]), scales.strain(table["peak_strain"])
    curves = [
        _runs(f"Ratio {ratio:g}", load, peak, table["ratio"] == ratio, color, symbol)
        for ratio, color, symbol in _styles(table["ratio"])
    ]
    if table["failed"].any():
        curves.append(_runs("Failure", load, peak, table["failed"], INK, "x", joined=False))
    strongest = _runs("Strength", table["ratio"], load, table["load"] == table["strength"], BLUE, "circle")
    return [
        figure(
            curves,
            axis(f"Load {scales.load.label}", rangemode="tozero"),
            axis(f"Peak strain {scales.strain.label}", rangemode="tozero"),
        ),
        figure(
            [strongest],
            axis("Ratio D<sub>wet</sub> / D<sub>dry</sub>"),
            axis(f"Strength {scales.load.label}"),
        ),
    ]


def fatigue_figures(study: Study) -> list[Figure]:
    """One panel for each d."""
    table, load = study.table, Scales.of(study.scenario).load
    decays = list(dict.fromkeys(table["weakening_decay"].tolist()))
    traces, axes, titles = [], {}, []
    for place, decay in enumerate(decays):
        suffix, left, right = (
            str(place + 1 if place else ""),
            place / len(decays),
            (place + 0.94) / len(decays),
        )
        axes[f"xaxis{suffix}"] = axis("Cycles", domain=[left, right], rangemode="tozero", nticks=6)
        titles.append(
            note(f"<b>d = {decay:g}</b>", (left + right) / 2, 1, xanchor="center", yanchor="bottom")
        )
        own = table["weakening_decay"] == decay
        where: dict[str, Any] = {"xaxis": f"x{suffix}", "showlegend": not place}
        position = table["cycles"], load(table["load"])
        for limit, color, symbol in _styles(table["failure_limit"]):
            failures = own & (table["failure_limit"] == limit) & table["failed"]
            traces.append(_runs(f"κ = {limit:g}", *position, failures, color, symbol, **where))
        run_outs = own & ~table["failed"], INK, "triangle-right-open"
        traces.append(_runs("Run-out", *position, *run_outs, joined=False, **where))
    y = axis(f"Load {load.label}")
    return [
        figure(traces, axes.pop("xaxis"), y, annotations=titles, margin=MARGIN | {"t": 24, "r": 8}, **axes)
    ]


def ensemble_figures(study: Study, outcome: Any, title: str) -> list[Figure]:
    """The second shows the `outcome`, which has one value a seed."""
    table, runs, scales = study.table, study.runs, Scales.of(study.scenario)
    kept = thin(table["time"], np.nan_to_num(table["strain_median"]), table["failed_share"])
    time = scales.time(table["time"][kept])
    low, median, high = (scales.strain(table[f"strain_{name}"][kept]) for name in ("5", "median", "95"))
    peak = scales.strain(runs["peak_strain"])

    # An edge that lies among the failed runs leaves the band open: it then runs off the plot.
    bottom, top = 1.15 * min(peak.min(), np.nanmin(low), 0), 1.15 * max(peak.max(), np.nanmax(high), 0)
    beyond = 1.1 * (top if study.scenario.peak_load >= 0 else bottom)
    edges = np.nan_to_num(np.concatenate([low, high[::-1]]), nan=beyond)
    shade = {"fill": "toself", "hoverinfo": "skip", "fillcolor": "var(--band)"}
    there_and_back = np.concatenate([time, time[::-1]])
    interval = 100 * np.concatenate([table["failed_low"][kept], table["failed_high"][kept][::-1]])
    traces = [
        line("5–95 %", there_and_back, edges, BLUE, width=0, **shade),
        line("Median", time, median, INK, width=2.2),
        line(
            "95 % interval",
            there_and_back,
            interval,
            RED,
            width=0,
            yaxis="y2",
            **shade | {"fillcolor": "var(--shade)"},
        ),
        line("Failed", time, 100 * table["failed_share"][kept], RED, width=2, yaxis="y2"),
    ]
    y = axis(
        f"Strain {scales.strain.label}",
        domain=[0.3, 1],
        range=[bottom - 0.02 * top, top] if top > bottom else None,
    )
    failed_axis = axis("Failed, %", domain=[0, 0.22], range=[-4, 104], dtick=50)
    seeds = [
        _runs("Survived", runs["seed"], outcome, ~runs["failed"], BLUE, "circle", joined=False),
        _runs("Failed", runs["seed"], outcome, runs["failed"], RED, "x", joined=False),
    ]
    return [
        figure(traces, axis(f"Time {scales.time.label}", anchor="y2"), y, yaxis2=failed_axis),
        figure(seeds, axis("Seed"), axis(title)),
    ]


def map_figure(study: Study, outcome: Any, title: str, axes: dict[str, tuple[list[Any], Figure]]) -> Figure:
    """`axes` gives each varied parameter's values, finished or not, and its axis."""
    runs, (first, *others) = study.runs, axes
    x, x_axis = runs[first], axes[first][1]
    if not others:
        traces = [
            _runs(title, x, outcome, np.ones(len(x)), BLUE, "circle", showlegend=False),
            _runs("Failed", x, outcome, runs["failed"], RED, "x", joined=False),
        ]
        return figure(traces, x_axis, axis(title))

    y, y_axis = runs[others[0]], axes[others[0]][1]
    columns, rows = (sorted(values) for values, _ in axes.values())
    cell = np.searchsorted(rows, y), np.searchsorted(columns, x)
    z, run = np.full((2, len(rows), len(columns)), np.nan)
    z[cell], run[cell] = outcome, np.arange(len(x))
    cells = {
        "type": "heatmap",
        "x": columns,
        "y": rows,
        "z": packed(z),
        "customdata": packed(run),
        "hoverongaps": False,
    }
    cells |= {
        "colorscale": SEQUENTIAL,
        "colorbar": colour_bar(title),
        "hovertemplate": "%{x}, %{y}: %{z:.4~g}<extra></extra>",
    }
    failed = _runs("Failed", x, y, runs["failed"], INK, "x", joined=False)
    plain = {"showgrid": False, "zeroline": False}
    return figure(
        [cells, failed], x_axis | plain, y_axis | plain, margin=MARGIN | {"r": 90}, hoverdistance=10
    )
