"""One scenario over many seeds."""

from typing import Unpack

import numpy as np
import pydantic

from .._answers.numbers import RUNS_FOR_NUMBERS
from .._engine.schedule import Floats, plan_samples
from .._opening import ScenarioLike, as_scenario
from .._simulate import estimate_seconds
from .._validation import Count, InputError, Value
from ._runner import Options, Study, Table, Trial, conduct, once, refuse_if_too_large

MAX_VALUES = 20_000_000
_Z_95 = 1.959964


class _Seeds(Value):
    seeds: Count = pydantic.Field(ge=2)
    first_seed: Count = pydantic.Field(ge=0, le=2**31)


def _wilson_interval(fraction: Floats, count: int) -> tuple[Floats, Floats]:
    """Unlike the usual interval, it is right near 0 and 1."""
    weight = _Z_95**2 / count
    middle = (fraction + weight / 2) / (1 + weight)
    half = np.sqrt(weight * fraction * (1 - fraction) + weight**2 / 4) / (1 + weight)
    return np.clip(middle - half, 0, fraction), np.clip(middle + half, fraction, 1)


def ensemble(
    scenario: ScenarioLike = "single-cycle",
    *,
    seeds: int = 100,
    first_seed: int = 0,
    twins: bool = False,
    **options: Unpack[Options],
) -> Study:
    """Find how much of a run is the luck of one random bundle.

    It runs the scenario with many seeds, and draws the thresholds at random whatever its `sampling`. A run that
    fails is kept, and a percentile that falls among the failed runs is NaN.

    Parameters:
        scenario: A `Scenario`, a preset's name or the path of a scenario file.
        seeds: The number of seeds.
        first_seed: The first of them. The others follow it in order.
        twins: Whether to add the four main numbers of `Result.summary` to the study's `runs`.
        **options: `executor`, `progress` and `max_seconds`, as for every study.

    Returns:
        Study: Its table has a row for each sample: `time`; the median strain and its band in `strain_5, strain_median,
            strain_95`; the fraction that has failed so far in `failed_share`; and that fraction's 95 % Wilson
            interval in `failed_low, failed_high`.

    Examples:
        >>> from ssfbm import studies
        >>> print(studies.ensemble("single-cycle", seeds=40).runs["failed"].sum())
        37
    """
    chosen = _Seeds(seeds=seeds, first_seed=first_seed)
    scenario = as_scenario(scenario).replace(sampling="random")  # quantile bundles are all alike
    refuse_if_too_large(
        chosen.seeds, lambda: (RUNS_FOR_NUMBERS if twins else 1) * estimate_seconds(scenario), options
    )
    time = plan_samples(scenario, 1).time
    if chosen.seeds * len(time) > MAX_VALUES:
        size = f"{chosen.seeds:,} seeds × {len(time):,} samples"
        raise InputError(f"this study would hold {size}; the limit is {MAX_VALUES:,} values")

    def tabulate(trials: list[Trial]) -> Table:
        strains = np.empty((len(trials), len(time)))
        for row, trial in zip(strains, trials, strict=True):
            strain = trial.outcome["series"]["strain"]
            # A failure between samples adds one of its own, which the other runs do not have.
            reached = min(
                len(strain) - (trial.outcome["end_time"] != time[len(strain) - 1]),
                len(time) - trial.outcome["failed"],
            )
            row[:reached], row[reached:] = strain[:reached], trial.outcome["collapse_sign"] * np.inf
        band = np.quantile(strains, [0.05, 0.5, 0.95], axis=0, method="inverted_cdf")
        band[np.isinf(band)] = np.nan
        fraction = np.isinf(strains).mean(axis=0)
        names = "time", "strain_5", "strain_median", "strain_95", "failed_share", "failed_low", "failed_high"
        return dict(
            zip(names, (time, *band, fraction, *_wilson_interval(fraction, len(trials))), strict=True)
        )

    trials = (
        Trial({"seed": chosen.first_seed + offset}, ("strain",), twins=twins)
        for offset in range(chosen.seeds)
    )
    return conduct(scenario, [once(trials)], chosen.seeds, tabulate, options)
