"""What a run returns. Values are undivided: in the units of the material's parameters."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._model.scenario import Scenario
from ._validation import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_STRAINS = "strain", "elastic", "creep", "swelling", "slip"


def cycles_in(moisture: Floats) -> int:
    """How often the moisture rises past ½."""
    wet = moisture > 0.5
    return int(np.count_nonzero(wet[1:] & ~wet[:-1]))


@dataclass(frozen=True)
class Failure:
    """When the last fiber broke."""

    time: float
    step: int  # from 0
    cycle: int  # how often the moisture had risen past ½
    untested: bool = False  # the material was fitted, but to no test that failed

    def __str__(self) -> str:
        when = f"cycle {self.cycle}" if self.cycle else f"step {self.step + 1}"
        return f"Failed in {when}" + " (untested)" * self.untested


@dataclass(frozen=True, eq=False)
class Avalanches:
    """One entry an avalanche, in order of time. After a failure, the last is the collapse itself."""

    time: Floats
    cause: NDArray[np.str_]  # "load", "moisture" or "creep"
    forward: Ints  # slips in each direction, those that broke a fiber included
    reverse: Ints


@dataclass(frozen=True, eq=False)
class Fibers:
    """One entry a fiber, in lattice order. A broken fiber's stress and threshold are 0."""

    stress: Floats
    slip: Floats
    slip_count: Ints
    threshold: Floats  # θ·e^(−k/d): the dry, forward threshold
    broken: NDArray[np.bool_]
    moisture: Floats


@dataclass(frozen=True, eq=False)
class FiberHistory:
    """One fiber, with one entry a sample of the result."""

    stress: Floats
    slip: Floats
    slip_count: Ints


class Replay(Protocol):
    """Per-fiber state is recomputed on demand, so that memory does not grow as fibers × samples."""

    def fibers(self, at: float | None) -> Fibers: ...

    def history(self, fiber: int) -> FiberHistory: ...


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A run's time series, with one entry a sample. Both sides of a jump have the same time.

    `elastic`, `creep`, `swelling` and `slip` sum to `strain`. After a failure the series end at the
    last stable state.
    """

    scenario: Scenario
    time: Floats
    load: Floats  # σ/σc, as in the protocol
    moisture: Floats  # the air's
    mean_moisture: Floats  # over all fibers
    strain: Floats
    elastic: Floats
    creep: Floats
    swelling: Floats
    slip: Floats
    slip_by_cause: Mapping[str, Floats]  # "load", "moisture" and "creep", which sum to `slip`
    slip_count: Ints  # running totals
    broken: Ints
    step_ends: Ints  # the sample that closes each finished step
    avalanches: Avalanches
    failure: Failure | None
    _replay: Replay = field(repr=False)

    def __repr__(self) -> str:
        return f"<Result: {len(self.time):,} samples to time {self.time[-1]:g}, {self.failure or 'Survived'}>"

    @property
    def peak_strain(self) -> float:
        """The strain of the largest size, with its sign."""
        return float(self.strain[np.argmax(np.abs(self.strain))])

    def table(self) -> dict[str, NDArray[Any]]:
        """The time series as named columns, ready for a CSV file or `pandas.DataFrame`.

        If the scenario has lab units, the columns are in those, and strains count `from_start`.
        """
        units, shown = self.scenario.units, self.from_start()
        drive = {"time": self.time, "load": self.load, "moisture": self.moisture}
        if units:
            drive = {
                f"time_{units.time_unit}": self.time * units.time_scale,
                re.sub(r"[^\w/]", "_", f"load_{units.stress_unit}").rstrip("_"): self.load
                * units.stress_scale,
                "humidity_percent": units.humidity(shown.moisture),
            }
        strains = {name: getattr(shown, name) for name in _STRAINS}
        strains |= {f"slip_by_{cause}": values for cause, values in shown.slip_by_cause.items()}
        strains = {name: values * (units.strain_scale if units else 1) for name, values in strains.items()}
        counts = {"slip_count": self.slip_count, "broken": self.broken}
        return drive | strains | counts | {"mean_moisture": shown.mean_moisture}

    def from_start(self) -> "Result":
        """With lab units, a test that starts moist measures its strains from there, before any load.

        This is the result with its strains counted so, though still in the model's units.
        """
        starts_moist = len(self.time) > 1 and self.time[1] == 0 and self.moisture[1] > 0 and self.load[1] == 0
        if not (self.scenario.units and starts_moist):
            return self

        def zeroed(values: Floats) -> Floats:
            return np.concatenate(([0], values[1:] - values[1]))

        strains: dict[str, Any] = {name: zeroed(getattr(self, name)) for name in _STRAINS}
        by_cause = {cause: zeroed(values) for cause, values in self.slip_by_cause.items()}
        air, mean = (np.concatenate((each[1:2], each[1:])) for each in (self.moisture, self.mean_moisture))
        return replace(self, **strains, slip_by_cause=by_cause, moisture=air, mean_moisture=mean)

    def fibers(self, at: float | None = None) -> Fibers:
        """Every fiber's state at a time, after any jump at that time. By default, at the end."""
        end = self.time[-1]
        if at is not None and not 0 <= at <= end * (1 + 1e-12):
            raise InputError({("at",): f"must be a time from 0 to {end:g}, not {at}"})
        return self._replay.fibers(None if at is None or at >= end else at)

    def fiber_history(self, fiber: int) -> FiberHistory:
        """How the fiber with this index, in lattice order, went through the run."""
        last = self.scenario.bundle.fibers - 1
        if not isinstance(fiber, Integral) or not 0 <= fiber <= last:
            raise InputError({("fiber",): f"must be a whole number from 0 to {last}, not {fiber}"})
        return self._replay.history(fiber)
