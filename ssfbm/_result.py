"""What a run returns. Values are in model units."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real
from typing import TYPE_CHECKING, Annotated, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._model.doubts import is_overloaded
from ._model.protocol import cycles_in as cycles_in
from ._model.quantities import Quantity, quantities_of, split_amount
from ._model.scales import Scales
from ._model.scenario import Scenario
from ._remark import Remark
from ._validation import InputError

if TYPE_CHECKING:
    from ._engine.schedule import Samples

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_STRAINS = "strain", "elastic", "creep", "swelling", "slip"


@dataclass(frozen=True)
class Failure:
    """When the last fiber broke; or, if fibers do not weaken, when the bundle began to flow for good."""

    time: Annotated[float, Quantity.TIME]
    step: int  # from 0
    cycle: int  # how often the moisture had risen past ½
    untested: bool = False  # the material was fitted, but to no test that failed

    def __str__(self) -> str:
        when = f"cycle {self.cycle}" if self.cycle else f"step {self.step + 1}"
        return f"Failed in {when}" + " (untested)" * self.untested


class _Columns:
    """Arrays of one length, which are too long to print."""

    def __repr__(self) -> str:
        columns = vars(self)
        return (
            f"<{type(self).__name__}: {len(next(iter(columns.values()))):,} entries of {', '.join(columns)}>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Avalanches(_Columns):
    """One entry an avalanche, in order of time. After a failure, the last is the collapse itself."""

    time: Annotated[Floats, Quantity.TIME]
    cause: NDArray[np.str_]  # "load", "moisture" or "creep"
    forward: Ints  # slips in each direction, those that broke a fiber included
    reverse: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Fibers(_Columns):
    """One entry a fiber, in lattice order. A broken fiber's stress and threshold are 0."""

    stress: Annotated[Floats, Quantity.STRESS]
    slip: Annotated[Floats, Quantity.STRAIN]
    slip_count: Ints
    threshold: Annotated[Floats, Quantity.STRAIN]  # θ·e^(−k/d): the dry, forward threshold
    broken: NDArray[np.bool_]
    moisture: Annotated[Floats, Quantity.MOISTURE]
    own_swelling: Annotated[Floats, Quantity.STRAIN]  # beyond what all share; 0 unless they swell unevenly


@dataclass(frozen=True, eq=False, repr=False)
class FiberHistory(_Columns):
    """One fiber, with one entry a sample of the result."""

    stress: Annotated[Floats, Quantity.STRESS]
    slip: Annotated[Floats, Quantity.STRAIN]
    slip_count: Ints


class Replay(Protocol):
    """Per-fiber state is recomputed on demand, so that memory does not grow as fibers × samples."""

    @property
    def plan(self) -> "Samples": ...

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
    conventional_strain: Floats | None = None  # where the scenario's calibration holds that model
    _conventional_swelling: Floats | None = None
    _replay: Replay = field(repr=False)

    def __repr__(self) -> str:
        end = Scales.of(self.scenario).spell_time(self.time[-1], 6)
        outcome = self.failure or ("Survived (untested)" if is_overloaded(self.scenario) else "Survived")
        headline = f"<Result: {len(self.time):,} samples to time {end}, {outcome}>"
        return "\n".join([headline, *(f"Doubt: {doubt}" for doubt in self.doubts)])

    @cached_property
    def doubts(self) -> list[Remark]:
        """What the tests behind a fitted material cannot vouch for. Each has a `kind` and `values`.

        To compare the two models, this runs a twin without load, once.
        """
        from ._answers import numbers, twins  # they run scenarios, and so import this module

        return [*self.scenario.doubts, *numbers.compare_models(self, twins.simulate_like(self))]

    @property
    def peak_strain(self) -> float:
        """The strain of the largest size, with its sign."""
        return float(self.strain[np.argmax(np.abs(self.strain))])

    def table(self) -> dict[str, NDArray[Any]]:
        """The time series as named columns, ready for a CSV file or `pandas.DataFrame`.

        If the scenario has lab units, the columns are in those, and strains count `from_start`.
        `failed` is 1 in the last row of a run that failed, and 0 in every other.
        """
        scales, shown = Scales.of(self.scenario), self.from_start()
        drive = scales.drive_columns(self.time, self.load, shown.moisture)
        strains = {name: getattr(shown, name) for name in _STRAINS}
        strains |= {f"slip_by_{cause}": values for cause, values in shown.slip_by_cause.items()}
        strains = {name: scales.strain_fraction(values) for name, values in strains.items()}
        counts = {"slip_count": self.slip_count, "broken": self.broken}
        failed = np.zeros(len(self.time), np.int64)
        failed[-1] = self.failure is not None
        columns = drive | strains | counts | {"mean_moisture": shown.mean_moisture, "failed": failed}
        if shown.conventional_strain is not None:
            columns["conventional_strain"] = scales.strain_fraction(shown.conventional_strain)
        return columns

    def summary(self) -> dict[str, Any]:
        """The numbers that a laboratory gets from twin specimens, which this runs.

        They are `load_strain`, `creep_factor`, `mechanosorptive_strain` and `remaining_strain`. One that does
        not apply is left out, and `absent` says why. `spread` has the lowest and the highest of the good fits,
        and `conventional` that model's values. Strains are as in `table`: with lab units, fractions.
        """
        from ._answers.summary import Answers  # it runs scenarios, and so imports this module

        return Answers.of(self).summary()

    def cycles(self) -> dict[str, NDArray[Any]]:
        """Named columns with a row for each cycle: from the driest air before the moisture passes ½ to the next.

        The load and the strains are those at a cycle's end, or its peaks, in the units of `table`.
        """
        from ._answers import cycles, twins

        return cycles.cycles_table(self, twins.due_to_load(self, twins.simulate_like(self)))

    def in_lab_units(self, part: Failure | Avalanches | Fibers | FiberHistory) -> dict[str, Any]:
        """The fields of this result's failure, avalanches, fibers or a fiber's history, in lab units and
        named after them: `result.in_lab_units(result.failure)["time_h"]`.
        """
        if not isinstance(part, Failure | Avalanches | Fibers | FiberHistory):
            raise InputError(f"expected a failure, avalanches, fibers or a fiber's history, not {part!r:.40}")
        kind: type = type(part)
        return Scales.of(self.scenario).in_lab_units(vars(part), quantities_of(kind))

    def from_start(self) -> "Result":
        """With lab units, a test that starts moist measures its strains from there, before any load.

        This is the result with its strains counted so, though still in the model's units.
        """
        plan = self._replay.plan
        if not (self.scenario.units and plan.starts_moist and len(self.time) > 1):
            return self

        zeroed = plan.from_start
        strains: dict[str, Any] = {name: zeroed(getattr(self, name)) for name in _STRAINS}
        if self.conventional_strain is not None and self._conventional_swelling is not None:
            strains["conventional_strain"] = zeroed(self.conventional_strain)
            strains["_conventional_swelling"] = zeroed(self._conventional_swelling)
        by_cause = {cause: zeroed(values) for cause, values in self.slip_by_cause.items()}
        air, mean = (np.concatenate((each[1:2], each[1:])) for each in (self.moisture, self.mean_moisture))
        return replace(self, **strains, slip_by_cause=by_cause, moisture=air, mean_moisture=mean)

    def fibers(self, at: float | str | None = None) -> Fibers:
        """Every fiber's state at a time, such as 12.0 or "2 d", after any jump at it. By default, at the end."""
        if at is None:
            return self._replay.fibers(None)
        scales, end = Scales.of(self.scenario), self.time[-1]
        time = scales.parse("at", at, Quantity.TIME)
        if not (isinstance(np.asarray(time)[()], Real) and 0 <= time <= end * (1 + 1e-12)):
            last = scales.time.spell(end, 6) if split_amount(at) else f"{end:g}"
            raise InputError({("at",): f"must be a time from 0 to {last}, not {at}"})
        return self._replay.fibers(None if time >= end else float(time))

    def fiber_history(self, fiber: int) -> FiberHistory:
        """How the fiber with this index, in lattice order, went through the run."""
        last = self.scenario.bundle.fibers - 1
        if not isinstance(fiber, Integral) or not 0 <= fiber <= last:
            raise InputError({("fiber",): f"must be a whole number from 0 to {last}, not {fiber}"})
        return self._replay.history(fiber)
