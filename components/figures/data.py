"""A lab file's series, and a fit to them."""

import html

import numpy as np

from ssfbm import Measurement, Result

from .scales import Scales
from .strain import measured_points
from .style import BLUE, GREEN, INK, MARGIN, MUTED, ORANGE, Figure, axis, figure, line
from .thinning import thin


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
    x = axis(f"Time ({measurement.time_unit or 'unit unknown'})")
    return figure(traces, x, axes.pop("yaxis"), margin=MARGIN | {"l": 66}, **axes)


def fit_figure(result: Result, measurement: Measurement) -> Figure:
    scales, units = Scales.of(result.scenario), result.scenario.units
    assert units is not None
    time, measured = (
        scales.time(measurement.model_time(units)),
        100 * measurement.strain_from_start(result.scenario),
    )
    kept = thin(result.time, result.strain)
    traces = [
        measured_points(time, measured),
        line(
            "Fit",
            scales.time(result.time[kept]),
            scales.strain(result.from_start().strain[kept]),
            INK,
            width=2,
        ),
        line("Residual", time, measured - 100 * measurement.predicted(result), BLUE, yaxis="y2"),
    ]
    y, beneath = axis("Strain (%)", domain=[0.32, 1]), axis("Residual (%)", domain=[0, 0.25], nticks=4)
    return figure(
        traces, axis(f"Time {scales.time.label}", anchor="y2"), y, yaxis2=beneath, margin=MARGIN | {"l": 66}
    )
