"""A lab file's series, and a fit to them."""

import html
from typing import Any

import numpy as np

from ssfbm import Measurement
from ssfbm._thinning import Floats, thin

from .strain import CONVENTIONAL, measured_points
from .style import BLUE, GREEN, INK, MARGIN, MUTED, ORANGE, PURPLE, Figure, axis, figure, line


def _time_axis(measurement: Measurement, **more: Any) -> Figure:
    return axis(f"Time ({measurement.time_unit or 'unit unknown'})", **more)


def series_figure(measurement: Measurement) -> Figure:
    """One strip for each series that the file has."""
    load_unit = html.escape(measurement.load_unit, quote=False)
    strips = [
        (name, unit, values * size, color)
        for name, unit, values, size, color in [
            ("Load", load_unit, measurement.load, 1, MUTED),
            ("Humidity", "%", measurement.humidity, 1, BLUE),
            ("Moisture", "% of dry mass", measurement.moisture_content, 1, GREEN),
            ("Strain", "%", measurement.strain, 100, ORANGE),
        ]
        if values is not None
    ]
    traces, axes = [], {}
    for place, (name, unit, values, color) in enumerate(strips):
        known, suffix = np.flatnonzero(~np.isnan(values)), place + 1 if place else ""
        kept = known[thin(measurement.time[known], values[known])]
        traces.append(
            line(name, measurement.time[kept], values[kept], color, yaxis=f"y{suffix}", showlegend=False)
        )
        domain = [place / len(strips), (place + 0.9) / len(strips)]
        axes[f"yaxis{suffix}"] = axis(f"{name} ({unit})" if unit else name, domain=domain, nticks=4)
    return figure(traces, _time_axis(measurement), axes.pop("yaxis"), margin=MARGIN | {"l": 66}, **axes)


def fit_figure(
    measurement: Measurement,
    measured: Floats,
    predicted: Floats,
    held_out: Any = False,
    conventional: Floats | None = None,
) -> Figure:
    """Strains are fractions, one a row. `held_out` marks the rows that the fit has not seen."""
    time, unseen = measurement.time - measurement.time[0], np.broadcast_to(held_out, measured.shape)
    traces = [measured_points(time, 100 * measured)]
    curves: list[tuple[str, Floats, Any, tuple[str, str, float], dict[str, Any]]] = [
        (
            "Conventional model",
            measured * np.nan if conventional is None else conventional,
            True,
            CONVENTIONAL,
            {},
        ),
        ("Fit", predicted, ~unseen, (INK, "solid", 2), {}),
        ("Prediction", predicted, unseen, (PURPLE, "dash", 2.2), {}),
        ("Residual", measured - predicted, True, (BLUE, "solid", 1.6), {"yaxis": "y2"}),
    ]
    for name, values, wanted, style, place in curves:
        if len(rows := np.flatnonzero(wanted & ~np.isnan(values))):
            kept = rows[thin(time[rows], values[rows])]
            traces.append(line(name, time[kept], 100 * values[kept], *style, **place))
    y, beneath = axis("Strain (%)", domain=[0.32, 1]), axis("Residual (%)", domain=[0, 0.25], nticks=4)
    return figure(traces, _time_axis(measurement, anchor="y2"), y, yaxis2=beneath, margin=MARGIN | {"l": 66})
