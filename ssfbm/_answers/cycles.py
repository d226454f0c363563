"""A run, cycle by cycle."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._model.quantities import Quantity
from .._model.scales import Scales
from .._result import Floats, Ints, Result


def _starts(result: Result) -> Ints:
    """For each rise of the moisture past ½, the sample at which the air was last at its driest before it."""
    wet = np.concatenate([[False], result.moisture[1:] > 0.5])  # counted from dry, as `Failure.cycle` is
    rises = np.flatnonzero(wet[1:] & ~wet[:-1]) + 1
    falls = np.concatenate([[0], np.flatnonzero(wet[:-1] & ~wet[1:]) + 1])
    starts = []
    for fall, rise in zip(falls, rises, strict=False):
        driest = rise - 1 - int(result.moisture[fall:rise][::-1].argmin())
        # A jump of the load at that moment belongs to the new cycle.
        starts.append(max(int(np.searchsorted(result.time, result.time[driest])), fall))
    return np.array(starts, np.int64)


def cycles_table(result: Result, due_to_load: Result) -> dict[str, NDArray[Any]]:
    """What `Result.cycles` returns."""
    scales, starts, result = Scales.of(result.scenario), _starts(result), result.from_start()
    ends = np.append(starts[1:], len(result.time) - 1)[: len(starts)]

    def peaks(values: Floats) -> Floats:
        cycles = (values[start : end + 1] for start, end in zip(starts, ends, strict=True))
        return np.array([cycle[np.abs(cycle).argmax()] for cycle in cycles])

    strains = {
        "strain": result.strain[ends],
        "peak_strain": peaks(result.strain),
        "load_strain": due_to_load.strain[ends],
        "peak_load_strain": peaks(due_to_load.strain),
        "load_strain_gain": due_to_load.strain[ends] - due_to_load.strain[starts],
    }
    if due_to_load.conventional_strain is not None:
        strains["conventional_load_strain"] = due_to_load.conventional_strain[ends]
    drive = {"start_time": result.time[starts], "end_time": result.time[ends], "load": result.load[ends]}
    quantities = {"start_time": Quantity.TIME, "end_time": Quantity.TIME, "load": Quantity.LOAD}
    return {
        "cycle": np.arange(1, len(starts) + 1),
        **scales.in_lab_units(drive, quantities),
        **{name: scales.strain_fraction(values) for name, values in strains.items()},
        "slips": result.slip_count[ends] - result.slip_count[starts],
        "failed": ((ends == len(result.time) - 1) & (result.failure is not None)).astype(np.int64),
    }
