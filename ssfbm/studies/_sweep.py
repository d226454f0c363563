"""A map of outcomes over one or two parameters."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any, Unpack

from .._answers.numbers import RUNS_FOR_NUMBERS
from .._model.bare_loads import warn_of_bare_loads
from .._model.scales import Scales
from .._model.scenario import Scenario
from .._model.what_if import WhatIf
from .._opening import ScenarioLike, as_scenario
from .._simulate import estimate_seconds
from .._validation import InputError, wrong_type
from ._runner import MAX_RUNS, Options, Study, Trial, conduct, once, refuse_if_too_large, runs_table


def _checked(scenario: Scenario, name: str, value: Any) -> Any:
    """The value as the scenario holds it: a number where it was given as text, say."""
    if name in WhatIf.model_fields:
        return getattr(WhatIf(**{name: Scales.of(scenario).parse(name, value)}), name)
    changed = scenario.replace(**{name: value})
    held = dict(changed.material) | dict(changed.bundle)
    if name not in held:
        raise InputError({(name,): "is not a parameter that can be varied"})
    return held[name]


def sweep(
    scenario: ScenarioLike,
    values: Mapping[str, Iterable[Any]],
    *,
    twins: bool = False,
    **options: Unpack[Options],
) -> Study:
    """The scenario for every combination of `values`, which names one or two parameters, or `load` or
    a factor that `Scenario.replace` takes. Like there, a value may have a unit: `{"load": ["1 MPa", "2 MPa"]}`.

    Columns, one row a run: the parameters, then `failed, cycles, end_time, peak_strain, final_strain,
    frozen_strain, broken_share`. After a failure, they describe the last stable state. With `twins`, the four
    numbers of `Result.summary` follow, and are NaN where absent. That takes up to four times as long.

    >>> sweep(Scenario(), {"load": [0.4, 0.6]}).table["failed"].tolist()
    [False, True]
    """
    scenario = as_scenario(scenario)
    if not isinstance(values, Mapping):
        raise wrong_type(values, "a dict from each parameter to its values")
    if not 1 <= len(values) <= 2:
        raise InputError(f"a map varies one or two parameters, not {len(values)}")
    axes = {
        name: list(axis) if isinstance(axis, Iterable) and not isinstance(axis, str) else []
        for name, axis in values.items()
    }
    for name, axis in axes.items():
        if not axis:
            raise InputError({(name,): "needs a list of values"})
    runs = math.prod(map(len, axes.values()))
    if runs <= MAX_RUNS:
        loads = axes.get("load", [])
        brief = scenario.replace(protocol=scenario.protocol[:1])  # quick to copy
        axes = {
            name: list(dict.fromkeys(_checked(brief, name, value) for value in axis))
            for name, axis in axes.items()
        }
        warn_of_bare_loads(scenario, loads)

    def costliest_corner() -> float:
        ends = ({min(axis, key=_size), max(axis, key=_size)} for axis in axes.values())
        return (RUNS_FOR_NUMBERS if twins else 1) * max(
            estimate_seconds(scenario.replace(**dict(zip(axes, corner, strict=True))))
            for corner in product(*ends)
        )

    refuse_if_too_large(runs, costliest_corner, options)
    trials = (Trial(dict(zip(axes, point, strict=True)), twins=twins) for point in product(*axes.values()))
    return conduct(scenario, [once(trials)], runs, runs_table, options)


def _size(value: Any) -> float:
    return value if isinstance(value, int | float) else 0
