"""All that there is to say of a run: its numbers, with those of the other good fits and the conventional model."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from .._model.doubts import disagreement, is_overloaded
from .._model.quantities import Quantity
from .._model.scales import Scale, Scales
from .._remark import Remark
from .._result import Floats, Result
from .._thinning import thin
from .numbers import NUMBERS, Numbers, numbers_of
from .twins import Simulate, simulate_like


def envelope(results: list[Result]) -> tuple[Floats, Floats, Floats]:
    """Times to plot, with the lowest and the highest strain of runs on one protocol at each.

    Only the first run counts if it fails: on the way to a collapse, a strain can be anything.
    """
    live, *others = results
    banded = [live, *(other for other in others if not other.failure)]
    longest = max(banded, key=lambda result: result.time[-1])
    times = np.unique([*longest.time[thin(longest.time, longest.strain)], live.time[-1]])
    times = np.sort([*np.nextafter(times[1:], 0), *times])  # both sides of any jump
    strains = [np.interp(times, result.time, result.strain, right=np.nan) for result in banded]
    return times, np.fmin.reduce(strains), np.fmax.reduce(strains)


class GoodFit(NamedTuple):
    result: Result  # counted from the start
    numbers: Numbers

    @classmethod
    def of(cls, result: Result, run: Simulate) -> Self:
        return cls(result.from_start(), numbers_of(result, run))

    @property
    def strains(self) -> dict[str, float]:
        """Those that need no twin. After a failure, they are of the last stable state."""
        result = self.result
        final, frozen = float(result.strain[-1]), float(result.slip[-1])
        return {"peak_strain": result.peak_strain, "final_strain": final, "frozen_strain": frozen}


@dataclass(frozen=True, eq=False)
class Answers:
    """Strains are in model units."""

    fits: list[GoodFit]  # the run itself comes first

    @classmethod
    def of(cls, result: Result, run: Simulate | None = None) -> Self:
        run = run or simulate_like(result)
        others = (GoodFit.of(run(other), run) for other in result.scenario.alternatives)
        return cls([GoodFit.of(result, run), *others])

    @property
    def result(self) -> Result:
        return self.fits[0].result

    @property
    def numbers(self) -> Numbers:
        return self.fits[0].numbers

    @property
    def disagreement(self) -> list[Remark]:
        """As in `Result.doubts`, from the twin that has been run already."""
        if "load_strain" not in self.numbers.conventional:
            return []
        strains = self.numbers.values["load_strain"], self.numbers.conventional["load_strain"]
        return disagreement(self.result.scenario, *strains)

    @property
    def doubts(self) -> list[Remark]:
        return [*self.result.scenario.doubts, *self.disagreement]

    @property
    def failures(self) -> int:
        return sum(fit.result.failure is not None for fit in self.fits)

    @property
    def spread(self) -> dict[str, list[float]]:
        """The lowest and the highest of each number, over the good fits that have it; if there are several fits."""
        found: dict[str, list[float]] = {}
        for fit in self.fits if len(self.fits) > 1 else []:
            # The last strain before a collapse can be anything.
            for name, value in (fit.numbers.values | ({} if fit.result.failure else fit.strains)).items():
                found.setdefault(name, []).append(value)
        return {name: [min(values), max(values)] for name, values in found.items()}

    @property
    def outcome(self) -> str:
        result = self.result
        end = Scales.of(result.scenario).spell_time(result.time[-1], 6)
        if result.failure:
            return f"{result.failure}, at time {end}."
        return f"Survived{' (untested)' * is_overloaded(result.scenario)} to time {end}."

    def scale_of(self, name: str, strain: Scale) -> Scale:
        """The given scale if the number is a strain."""
        return Scale() if name in NUMBERS and not NUMBERS[name].is_strain else strain

    def summary(self) -> dict[str, Any]:
        """What `Result.summary` returns."""
        result, numbers, scales = self.result, self.numbers, Scales.of(self.result.scenario)

        def converted(name: str, value: float) -> float:
            return self.scale_of(name, scales.strain_fraction)(value)

        def all_converted(values: dict[str, float]) -> dict[str, float]:
            return {name: converted(name, value) for name, value in values.items()}

        times = {"end_time": float(result.time[-1])}
        if numbers.end_of_loading is not None:
            times["end_of_loading"] = numbers.end_of_loading
        return {
            **all_converted(numbers.values),
            "absent": dict(numbers.absent),
            "spread": {name: [converted(name, end) for end in ends] for name, ends in self.spread.items()},
            "conventional": all_converted(numbers.conventional),
            "doubts": self.doubts,
            **all_converted(self.fits[0].strains),
            "strain_unit": scales.strain_fraction.unit or "model",
            **scales.in_lab_units(times, dict.fromkeys(times, Quantity.TIME)),
            "failed": result.failure is not None,
            "good_fits": len(self.fits),
            "failed_good_fits": self.failures,
        }
