"""Reads the builder's fields off a protocol. They are right if the builder made it, and else a fair start."""

import math
from bisect import bisect_right
from itertools import accumulate, pairwise
from statistics import median_low
from typing import NamedTuple

from ssfbm import Protocol, Step
from ssfbm._model.questions import SEASONAL_WAVE

from ..hosting.tasks import Json

_FIRST_YEARS = 10
_FIRST_PERIOD = 10  # wet or dry, as in the paper


class _Loading(NamedTuple):
    on: float  # when the load starts to rise
    rise_time: float
    off: float  # when it starts to fall, or the protocol ends


def guess_fields(protocol: Protocol) -> tuple[str, Json]:
    """The likeliest question, and the fields of all of them."""
    starts = [0.0, *accumulate(step.duration for step in protocol)]
    loading = _loading(protocol, starts)
    under, after = loading.off - loading.on, starts[-1] - loading.off
    dry, wet = (end(step.moisture for step in protocol) for end in (min, max))
    fields: Json = {"load": protocol.peak_load, "loading_time": loading.rise_time, "times": 1}
    fields |= {"duration": under or _FIRST_PERIOD, "recovery": after, "moisture": dry}
    fields |= _cycles(protocol, starts, loading, dry, wet)
    fields |= {"low": dry, "high": wet} if wet > dry else {"low": 0, "high": 1}
    if year := _year(protocol, dry, wet):
        return "seasons", fields | {
            "year": year,
            "years": round(under / year),
            "years_after": round(after / year),
        }
    fields |= {"year": fields["wet_time"] + fields["dry_time"], "years": _FIRST_YEARS, "years_after": 0}
    return "creep" if wet == dry and not loading.on else "cycles", fields


def _loading(protocol: Protocol, starts: list[float]) -> _Loading:
    loaded = [place for place, step in enumerate(protocol) if step.load]
    if not loaded:
        return _Loading(0, 0, starts[-1])
    peak = protocol.peak_load
    at_peak = [place for place in loaded if protocol[place].load == peak]
    rise_time = sum(step.duration for step in protocol[loaded[0] : at_peak[0] + 1] if step.ramp)
    return _Loading(starts[loaded[0]], rise_time, starts[at_peak[-1] + 1])


def _year(protocol: Protocol, dry: float, wet: float) -> float | None:
    """The length of a year, if the humidity keeps moving as that of the seasons does."""
    lasting = [step for step in protocol if step.duration]
    if len(lasting) < len(SEASONAL_WAVE) or not all(step.ramp for step in lasting):
        return None
    longest = max(step.duration for step in lasting)
    years = protocol.duration / (len(SEASONAL_WAVE) * longest)
    ends_midway = dry < protocol[-1].moisture == protocol.start_moisture < wet
    return len(SEASONAL_WAVE) * longest if ends_midway and math.isclose(years, round(years)) else None


def _changes_of_state(protocol: Protocol, starts: list[float], middle: float) -> tuple[list[float], float]:
    """When each wetting and each drying begins, in turn, and how long the first one takes."""
    begins: list[float] = []
    ramp_time, began, direction = 0.0, 0.0, 0
    first = protocol.start_moisture if protocol.start_moisture <= middle else 0
    for start, (before, step) in zip(
        starts, pairwise([Step(duration=0, moisture=first), *protocol]), strict=False
    ):
        heading = (step.moisture > before.moisture) - (step.moisture < before.moisture)
        if heading != direction:
            began, direction = start, heading
        if (step.moisture > middle) != (before.moisture > middle):
            begins.append(began)
        if step.ramp and heading > 0 and begins == [began]:
            ramp_time = start + step.duration - began
    return begins, ramp_time


def _cycles(protocol: Protocol, starts: list[float], loading: _Loading, dry: float, wet: float) -> Json:
    begins, ramp_time = _changes_of_state(protocol, starts, (dry + wet) / 2) if wet > dry else ([], 0)
    lengths: tuple[list[float], list[float]] = [], []  # of the dry periods and of the wet ones
    for start, end in pairwise(sorted({0, *begins, loading.on, loading.off, starts[-1]})):
        lengths[bisect_right(begins, start) % 2].append(end - start)
    dry_time = median_low(lengths[0] or lengths[1] or [_FIRST_PERIOD])
    wettings = begins[::2]
    before, after = sum(time < loading.on for time in wettings), sum(time >= loading.off for time in wettings)
    return {
        "wet_time": median_low(lengths[1] or [dry_time]),
        "dry_time": dry_time,
        "ramp_time": ramp_time,
        "dry_moisture": dry,
        "wet_moisture": wet if wet > dry else 1,
        "before": before,
        "under": len(wettings) - before - after,
        "after": after if loading.off < starts[-1] else None,
    }
