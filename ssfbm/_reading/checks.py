"""Asks whether what was read makes sense, and names the likely cause where it does not."""

from collections.abc import Iterator

import numpy as np

from .._remark import Remark
from .._result import Floats, Ints
from .measurement import Measurement

_LARGEST_STRAIN = 0.2  # wood breaks at a few percent, and is crushed beyond this


def _known(values: Floats | None) -> Floats:
    return np.array([]) if values is None else values[~np.isnan(values)]


def _gap(measurement: Measurement, lines: Ints) -> Iterator[str]:
    steps = np.diff(measurement.time)
    longest = np.sort(steps[steps > 0])[::-1]
    if any(
        longest[few - 1] > 30 * longest[few] and longest[:few].sum() > 5 * longest[few:].sum()
        for few in range(1, min(4, len(longest) - 2))
    ):
        row = int(steps.argmax())
        cause = "The date order or the year may be wrong, or the file may hold two tests"
        if min(row + 1, len(steps) - row) <= 3:
            cause = "The few rows beyond it may be a summary, or come from a clock that was not yet set"
        yield (
            f"A gap of {steps[row]:.4g} {measurement.time_unit or 'units of time'} between lines {lines[row]} and "
            f"{lines[row + 1]} dwarfs the rest of the record. {cause}."
        )


def doubts(measurement: Measurement, lines: Ints) -> Iterator[str]:
    """Warnings. `lines` are those of the measurement's rows."""
    yield from _gap(measurement, lines)
    series = measurement.humidity, measurement.moisture_content, measurement.strain, measurement.load
    fullest = max((~np.isnan(values) for values in series if values is not None), key=np.count_nonzero)
    if (repeats := np.count_nonzero(np.diff(measurement.time[fullest]) == 0)) > max(0.3 * fullest.sum(), 2):
        yield (
            f"{repeats:,} of {fullest.sum():,} rows have the time of the row before, and so count as jumps. "
            "Is the time of day in a column of its own, or do several sensors share one?"
        )
    humidity, content, strain, _ = map(_known, series)
    if len(humidity) and np.median(humidity) < 5:
        yield (
            f"The humidity is near zero ({np.median(humidity):.2g} % or less in half the rows). Its column may hold "
            "rain, a voltage or an absolute humidity, or the sensor may have failed."
        )
    swings = np.diff(humidity)
    if len(swings) > 6 and np.mean((swings[1:] * swings[:-1] < 0) & (np.abs(swings[1:]) > 10)) > 0.6:
        yield "The humidity swings up and down from row to row. Do several sensors take turns?"
    if len(content) and np.median(content) > 35:
        yield "The moisture content is mostly above fiber saturation. If it is the air's, choose it as the humidity."
    if measurement.strain is not None and np.abs(strain).max() > _LARGEST_STRAIN:
        line = lines[(np.abs(measurement.strain) > _LARGEST_STRAIN).argmax()]
        is_from_length = measurement.reading.choices.get("gauge_length")
        question = "Is the gauge length in its column's unit?" if is_from_length else "Is its unit right?"
        text = (
            f"The strain passes {100 * _LARGEST_STRAIN:g} % on line {line}, "
            f"and reaches {100 * np.abs(strain).max():.3g} %. {question}"
        )
        yield Remark(text, "large_strain", choices=("gauge_length" if is_from_length else "strain_unit",))
