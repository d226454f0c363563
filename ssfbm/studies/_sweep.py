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
    """Map how the outcome depends on one or two parameters.

    It runs the scenario for every combination of their values. The dashboard and the shell call this a map.

    Parameters:
        scenario: A `Scenario`, a preset's name or the path of a scenario file.
        values: A dict from one or two names to a list of values each. A name is a parameter of the material or
            the bundle, or one of the five by which `Scenario.replace` rescales. A value is in model units, or
            is text with a unit: `{"load": ["1 MPa", "2 MPa"]}`.
        twins: Whether to add the four main numbers of `Result.summary`, which are NaN where they do not apply.
            That takes up to four times as long.
        **options: `executor`, `progress` and `max_seconds`, as for every study.

    Returns:
        Study: Its table has a row for each run: the values, and then `failed, cycles, end_time, peak_strain,
            final_strain, frozen_strain` and the fraction of broken fibers in `broken_share`. After a failure,
            these describe the last stable state.

    Examples:
        >>> from ssfbm import studies
        >>> print(studies.sweep("single-cycle", {"load": [0.4, 0.6]}).table["failed"])
        [False  True]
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
