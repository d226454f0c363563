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
    """When a bundle failed: its last fiber broke or, if fibers do not weaken, it began to flow without end.

    Attributes:
        time: The time of the failure, in model units.
        step: The protocol's step in which it came, counted from 0.
        cycle: The cycle in which it came: how often the moisture had risen past ½.
        untested: Whether the material was fitted to tests of which none failed. Then the failure says
            nothing about real strength.

    Examples:
        >>> from ssfbm import preset, simulate
        >>> failure = simulate(preset("fatigue")).failure
        >>> failure.cycle, round(failure.time)
        (10, 193)
    """

    time: Annotated[float, Quantity.TIME]
    step: int
    cycle: int
    untested: bool = False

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
    """The avalanches of a run, as arrays in order of time. After a failure, the last is the collapse itself.

    Attributes:
        time: When each came, in model units.
        cause: What set it off: "load", "moisture" or "creep".
        forward: Its number of forward slips, those that broke a fiber included.
        reverse: Its number of reverse slips.

    Examples:
        >>> from ssfbm import preset, simulate
        >>> avalanches = simulate(preset("single-cycle")).avalanches
        >>> print(avalanches.cause[0], avalanches.time[0], avalanches.reverse[0])
        load 0.0 0
    """

    time: Annotated[Floats, Quantity.TIME]
    cause: NDArray[np.str_]
    forward: Ints
    reverse: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Fibers(_Columns):
    """The state of every fiber at one moment, as arrays in model units. Fibers go row by row through the lattice.

    Attributes:
        stress: Positive if the fiber is pulled, and 0 if it is broken.
        slip: The strain by which it has slipped.
        slip_count: How often it has slipped.
        threshold: The strain at which it would slip forward when dry, after any weakening; 0 if it is broken.
        broken: Whether it is broken.
        moisture: Its own moisture, from 0 to 1.
        own_swelling: Its swelling beyond that of the others. It is 0 unless the fibers swell unevenly.

    Examples:
        >>> from ssfbm import preset, simulate
        >>> fibers = simulate(preset("single-cycle")).fibers()
        >>> print(len(fibers.stress), fibers.stress.min().round(1))
        40000 -2.2
    """

    stress: Annotated[Floats, Quantity.STRESS]
    slip: Annotated[Floats, Quantity.STRAIN]
    slip_count: Ints
    threshold: Annotated[Floats, Quantity.STRAIN]
    broken: NDArray[np.bool_]
    moisture: Annotated[Floats, Quantity.MOISTURE]
    own_swelling: Annotated[Floats, Quantity.STRAIN]


@dataclass(frozen=True, eq=False, repr=False)
class FiberHistory(_Columns):
    """One fiber through a whole run, as arrays in model units. They go with the result's `time`.

    Attributes:
        stress: Positive while the fiber is pulled.
        slip: The strain by which it has slipped.
        slip_count: How often it has slipped so far.

    Examples:
        >>> from ssfbm import preset, simulate
        >>> result = simulate(preset("single-cycle"))
        >>> busiest = int(result.fibers().slip_count.argmax())
        >>> print(result.fiber_history(busiest).slip_count[-1])
        14
    """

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
    """What `simulate` returns. Its series are arrays in model units; `table` gives them in lab units.

    Each series has one entry for each sample. A jump has a sample on either side, both at the same time. After
    a failure, the series end at the last stable state. Printing a result shows its outcome and its doubts.

    Attributes:
        scenario: The `Scenario` that was run.
        time: The time of each sample.
        load: The stress over σc, as in the protocol.
        moisture: The air's moisture, from 0 to 1.
        mean_moisture: The mean moisture of all fibers.
        strain: The bundle's strain. It is the sum of the next four.
        elastic: The part that the load gives at once.
        creep: The part that follows the load slowly.
        swelling: The part that water brings about.
        slip: The part that is slip. Its last value is the frozen strain.
        slip_by_cause: A series each for "load", "moisture" and "creep". They sum to `slip`.
        slip_count: The number of slips so far.
        broken: The number of fibers broken so far.
        step_ends: For each finished step, the index of its last sample.
        avalanches: The `Avalanches`.
        failure: The `Failure`, or None if the bundle survived.
        conventional_strain: The conventional model's strain if the material was fitted, or else None.

    Examples:
        >>> from ssfbm import preset, simulate
        >>> result = simulate(preset("single-cycle"))
        >>> print(result.strain[result.step_ends].round(3))
        [1.405 4.066 2.98  1.375]
    """

    scenario: Scenario
    time: Floats
    load: Floats
    moisture: Floats
    mean_moisture: Floats
    strain: Floats
    elastic: Floats
    creep: Floats
    swelling: Floats
    slip: Floats
    slip_by_cause: Mapping[str, Floats]
    slip_count: Ints
    broken: Ints
    step_ends: Ints
    avalanches: Avalanches
    failure: Failure | None
    conventional_strain: Floats | None = None
    _conventional_swelling: Floats | None = None
    _replay: Replay = field(repr=False)

    def __repr__(self) -> str:
        end = Scales.of(self.scenario).spell_time(self.time[-1], 6)
        outcome = self.failure or ("Survived (untested)" if is_overloaded(self.scenario) else "Survived")
        headline = f"<Result: {len(self.time):,} samples to time {end}, {outcome}>"
        return "\n".join([headline, *(f"Doubt: {doubt}" for doubt in self.doubts)])

    @cached_property
    def doubts(self) -> list[Remark]:
        """A list with a `Remark` for each of the scenario's doubts, and one more if the two models disagree.

        To compare the two models, this runs a twin without load, once.
        """
        from ._answers import numbers, twins  # they run scenarios, and so import this module

        return [*self.scenario.doubts, *numbers.compare_models(self, twins.simulate_like(self))]

    @property
    def peak_strain(self) -> float:
        """The strain of the largest size, with its sign."""
        return float(self.strain[np.argmax(np.abs(self.strain))])

    def table(self) -> dict[str, NDArray[Any]]:
        """Return the series as a dict of named columns, ready for a CSV file or `pandas.DataFrame`.

        With lab units, the time and the load are in those, as in `time_h` and `load_MPa`. Strains are then
        fractions, and count from the start. `failed` is 1 in the last row of a run that failed, and else 0.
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
        """Return the numbers that a laboratory gets from twin specimens, as a dict. This runs the twins.

        Its main keys are `load_strain`, `creep_factor`, `mechanosorptive_strain` and `remaining_strain`. One
        that does not apply is left out, and `absent` says why. `spread` has the lowest and the highest of the
        good fits, and `conventional` has that model's values. Strains are as in `table`. docs/library.md
        defines every key.

        Examples:
            >>> from ssfbm import preset, simulate
            >>> numbers = simulate(preset("spruce-radial")).summary()
            >>> print(f"{numbers['load_strain']:.1%}, and {numbers['remaining_strain']:.1%} remains")
            1.3%, and 0.5% remains
        """
        from ._answers.summary import Answers  # it runs scenarios, and so imports this module

        return Answers.of(self).summary()

    def cycles(self) -> dict[str, NDArray[Any]]:
        """Return a dict of named columns with a row for each cycle, in the units of `table`.

        A cycle runs from the driest air before the moisture rises past ½ to the same point of the next cycle,
        or to the end. The columns are `cycle`, `start_time`, `end_time`, `load`, `strain`, `peak_strain`,
        `load_strain`, `peak_load_strain`, `load_strain_gain`, `slips` and `failed`. A fitted material adds
        `conventional_load_strain`. `load`, `strain` and `load_strain` are taken at the cycle's end.
        """
        from ._answers import cycles, twins

        return cycles.cycles_table(self, twins.due_to_load(self, twins.simulate_like(self)))

    def in_lab_units(self, part: Failure | Avalanches | Fibers | FiberHistory) -> dict[str, Any]:
        """Convert this result's `failure`, `avalanches`, `fibers()` or `fiber_history()` to lab units.

        It returns a dict of that part's fields. Each name ends in its unit, as in `time_h` or `stress_MPa`.
        """
        if not isinstance(part, Failure | Avalanches | Fibers | FiberHistory):
            raise InputError(f"expected a failure, avalanches, fibers or a fiber's history, not {part!r:.40}")
        kind: type = type(part)
        return Scales.of(self.scenario).in_lab_units(vars(part), quantities_of(kind))

    def from_start(self) -> "Result":
        """Return this result with its strains counted from the start, as a laboratory counts them.

        A specimen that starts moist has swollen already, and the plain series include that. This takes it
        off, though the strains stay in model units. Without lab units, nothing changes.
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
        """Return the `Fibers` at the time `at`, after any jump at that time; by default, at the end.

        The time is in model units, or is text such as "2 d". This runs the scenario again.
        """
        if at is None:
            return self._replay.fibers(None)
        scales, end = Scales.of(self.scenario), self.time[-1]
        time = scales.parse("at", at, Quantity.TIME)
        if not (isinstance(np.asarray(time)[()], Real) and 0 <= time <= end * (1 + 1e-12)):
            last = scales.time.spell(end, 6) if split_amount(at) else f"{end:g}"
            raise InputError({("at",): f"must be a time from 0 to {last}, not {at}"})
        return self._replay.fibers(None if time >= end else float(time))

    def fiber_history(self, fiber: int) -> FiberHistory:
        """Return the `FiberHistory` of the fiber with this index, from 0. This runs the scenario again."""
        last = self.scenario.bundle.fibers - 1
        if not isinstance(fiber, Integral) or not 0 <= fiber <= last:
            raise InputError({("fiber",): f"must be a whole number from 0 to {last}, not {fiber}"})
        return self._replay.history(fiber)
