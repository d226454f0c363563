"""The builder's two directions: from its fields to a protocol, and from a protocol to its fields."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low

from ssfbm import InputError, Step, cycling

from ..hosting.tasks import Form, Json, Task, instant

_MOST_QUICK_CYCLES = 1000


class _Building(Form):
    load: object
    wet_time: object
    dry_time: object
    before: object
    under: object
    after: object
    ramp_time: object
    dry_moisture: object = 0
    wet_moisture: object = 1


def plan_building(request: Json) -> Task:
    fields = dict(_Building.model_validate(request))  # `cycling` checks the values
    counts = [fields[name] or 0 for name in ("before", "under", "after")]
    if not all(isinstance(count, int | float) for count in counts) or sum(counts) > _MOST_QUICK_CYCLES:
        return Task(1, lambda _report: _built(fields))
    return instant(_built(fields))


def _built(fields: Json) -> Json:
    return {"protocol": [step.model_dump() for step in cycling(**fields)]}


def describe(protocol: Sequence[Step]) -> Json:
    """The builder's `fields` that come closest to a protocol, and whether they give it `exactly`."""
    fields = _guess(protocol)
    try:
        built = cycling(**fields)
    except InputError:
        return {"fields": fields | {"ramp_time": 0}, "exactly": False}
    return {"fields": fields, "exactly": len(built) == len(protocol) and all(map(_alike, built, protocol))}


def _alike(one: Step, other: Step) -> bool:
    return all(math.isclose(a, b, rel_tol=1e-7) for (_, a), (_, b) in zip(one, other, strict=True))


def _guess(protocol: Sequence[Step]) -> Json:
    load = max((step.load for step in protocol), key=abs)
    dry, wet = (end(step.moisture for step in protocol) for end in (min, max))
    periods: list[list[float]] = []  # each: whether it is wet, whether it is loaded, and how long
    for step in protocol:
        state = [step.moisture > (dry + wet) / 2, abs(step.load) > abs(load) / 2]
        if periods and periods[-1][:2] == state:
            periods[-1][2] += step.duration
        elif step.duration:
            periods.append([*state, step.duration])
    loaded = [place for place, (_, is_loaded, _) in enumerate(periods) if is_loaded]
    on, off = (loaded[0], loaded[-1] + 1) if loaded else (0, len(periods))

    def wettings(start: int, end: int) -> int:
        return sum(now[0] > earlier[0] for earlier, now in pairwise([[0.0], *periods[start:end]]))

    def length(is_wet: bool) -> float | None:
        lengths = [period[2] for period in periods if period[0] == is_wet]
        return median_low(lengths) if lengths else None

    dry_time = length(False) or length(True) or 10
    ramps = [step.duration for step in protocol if step.ramp]
    return {
        "load": load,
        "wet_time": length(True) or dry_time,
        "dry_time": dry_time,
        "ramp_time": ramps[0] if len(set(ramps)) == 1 else 0,
        "dry_moisture": dry,
        "wet_moisture": wet if wet > dry else 1,
        "before": wettings(0, on),
        "under": wettings(on, off),
        "after": wettings(off, len(periods)) if off < len(periods) else None,
    }
