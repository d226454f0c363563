"""The four numbers that a laboratory gets from twin specimens. Strains are in model units."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._model.doubts import disagreement
from .._remark import Remark
from .._result import Floats, Result
from . import twins
from .twins import Simulate

RUNS_FOR_NUMBERS = 4  # that take time: the run and its twin at steady humidity, each with and without load
LOAD_NOISE = 0.01  # of the peak load: a logged load is never quite constant, nor quite zero
_ROUNDING = 1e-11  # of the largest strain: what is left when two equal strains are subtracted


class About(NamedTuple):
    title: str
    meaning: str
    needs: str = "a load"
    is_strain: bool = True


NUMBERS = {
    "load_strain": About(
        "Load strain",
        "The strain at the end of loading, less that of a twin without load. That takes out the swelling.",
    ),
    "creep_factor": About(
        "Creep factor",
        "The load strain over the strain that the same load gives at once, less 1. Eurocode 5 calls it kdef.",
        is_strain=False,
    ),
    "mechanosorptive_strain": About(
        "Mechanosorptive strain",
        "The load strain less that of a twin at the mean humidity, held steady.",
        needs="a change of humidity before the end of loading",
    ),
    "remaining_strain": About(
        "Remaining strain",
        "The strain at the end, after unloading, less that of a twin without load.",
        needs="a protocol that ends unloaded",
    ),
}


@dataclass(frozen=True, eq=False)
class Numbers:
    """Each of `NUMBERS` is either among the `values` or, with the reason, among the `absent`."""

    due_to_load: Result
    end_of_loading: float | None = None  # its time, if the run got there
    values: dict[str, float] = field(default_factory=dict)
    conventional: dict[str, float] = field(default_factory=dict)
    absent: dict[str, Remark] = field(default_factory=dict)


# Each number is worked out for both models at once, as a pair: the bundle's, and the conventional model's or NaN.
_Pair = Floats


def _both_models(result: Result) -> Floats:
    """One pair of strains a sample."""
    conventional = result.conventional_strain
    return np.column_stack([result.strain, result.strain * np.nan if conventional is None else conventional])


def _load_strain(due_to_load: Result, sample: int) -> _Pair | Remark:
    strains = _both_models(due_to_load)[sample]
    return Remark("the twin without load fails", "twin_failed") if np.isnan(strains[0]) else strains


def _cut_short(result: Result) -> Remark:
    if result.failure:
        return Remark("the bundle fails before then", "failed")
    return Remark("the run has not got that far", "unfinished")


def _end_of_loading(result: Result) -> int | None:
    """The last sample at which the protocol's load is near its peak, unless the run stopped short of it."""
    plan, peak = result._replay.plan, result.scenario.peak_load
    sample = int(np.flatnonzero(np.abs(plan.load - peak) <= LOAD_NOISE * abs(peak))[-1])
    return sample if sample < len(result.time) and result.time[sample] == plan.time[sample] else None


def _creep_factor(result: Result, sample: int, load_strain: _Pair, run: Simulate) -> _Pair | Remark:
    sudden = run(twins.loaded_at_once(result.scenario, float(result.load[sample])))
    if sudden.failure:
        return Remark("a twin that is loaded at once fails", "twin_failed")
    strains = _both_models(sudden)
    at_once = strains[-1] - strains[sudden.step_ends[0]]
    if not at_once[0]:
        return Remark("the load is too small to show beside the swelling", "no_load")
    return load_strain / np.where(at_once, at_once, np.nan) - 1


def _along_the_load(result: Result) -> Floats:
    """A clock that also runs while the load jumps, and so finds the same moment in a twin with other samples."""
    protocol = result.scenario.protocol
    travel = np.cumsum(np.abs(np.diff(result.load, prepend=0)))
    return result.time / (protocol.duration or 1) + travel / abs(protocol.peak_load)


def _mechanosorptive(result: Result, sample: int, load_strain: _Pair, run: Simulate) -> _Pair | Remark:
    since_start = result.moisture[result._replay.plan.conditioned : sample + 1]
    if (since_start == result.scenario.protocol.start_moisture).all():
        return Remark("the humidity is steady until the end of loading", "steady")
    steady = twins.due_to_load(run(twins.at_steady_humidity(result.scenario)), run)
    moment, clock = _along_the_load(result)[sample], _along_the_load(steady)
    strains = np.array([np.interp(moment, clock, each) for each in _both_models(steady).T])
    if (steady.failure and _end_of_loading(steady) is None) or np.isnan(strains[0]):
        return Remark("the twin at steady humidity fails", "twin_failed")
    return load_strain - strains


def _remaining(result: Result, due_to_load: Result) -> _Pair | Remark:
    protocol = result.scenario.protocol
    if abs(protocol[-1].load) > LOAD_NOISE * abs(protocol.peak_load):
        return Remark("the run ends under load", "ends_loaded")
    if len(result.step_ends) < len(protocol):
        return _cut_short(result)
    return _load_strain(due_to_load, -1)


def _at_end_of_loading(due_to_load: Result, sample: int | None, run: Simulate) -> dict[str, _Pair | Remark]:
    strain = _cut_short(due_to_load) if sample is None else _load_strain(due_to_load, sample)
    if sample is None or isinstance(strain, Remark):
        return dict.fromkeys(("load_strain", "creep_factor", "mechanosorptive_strain"), strain)
    return {
        "load_strain": strain,
        "creep_factor": _creep_factor(due_to_load, sample, strain, run),
        "mechanosorptive_strain": _mechanosorptive(due_to_load, sample, strain, run),
    }


def compare_models(result: Result, run: Simulate) -> list[Remark]:
    """A doubt if their load strains differ much. It needs only one of the twins."""
    is_comparable = result.conventional_strain is not None and result.scenario.peak_load
    if not is_comparable or (sample := _end_of_loading(result)) is None:
        return []
    strains = _load_strain(twins.due_to_load(result, run), sample)
    return [] if isinstance(strains, Remark) else disagreement(result.scenario, *strains.tolist())


def numbers_of(result: Result, run: Simulate) -> Numbers:
    """A number is absent if its run or twin fails first: the last strain before a collapse can be anything."""
    if not result.scenario.peak_load:
        absent = dict.fromkeys(NUMBERS, Remark("there is no load", "no_load"))
        return Numbers(twins.less_twin(result, result), absent=absent)
    due_to_load, sample = twins.due_to_load(result, run), _end_of_loading(result)
    found = _at_end_of_loading(due_to_load, sample, run) | {
        "remaining_strain": _remaining(result, due_to_load)
    }
    numbers = Numbers(due_to_load, None if sample is None else float(result.time[sample]))
    for name, pair in found.items():
        if isinstance(pair, Remark):
            numbers.absent[name] = pair
            continue
        noise = _ROUNDING * (abs(result.peak_strain) if NUMBERS[name].is_strain else 1)
        numbers.values[name], conventional = np.where(np.abs(pair) < noise, 0, pair).tolist()
        if not np.isnan(conventional):
            numbers.conventional[name] = conventional
    return numbers
