"""A measured test, as a fit sees it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from .._model.parameters import Step
from .._model.scenario import Scenario
from .._reading.measurement import Measurement
from .._result import Floats, Ints

_MOST_ROWS = 2000
_JUMP_SIZE = 0.25  # of the peak load: the least that a jump moves it
_JUMP_ROW_SIZE = 0.02  # likewise, the least in each of its rows
_JUMP_ROW_TIME = 0.002  # of the test: the most that one of its rows takes
OVERLOAD = 3  # times its last load, up to which a specimen that failed is loaded further


@dataclass(frozen=True, eq=False)
class Specimen:
    measurement: Measurement
    scenario: Scenario  # driven by it
    failed: bool = False  # at its end

    @cached_property
    def strain(self) -> Floats:
        return self.measurement.strain_from_start(self.scenario)

    @property
    def is_steady(self) -> bool:
        assert self.scenario.units
        return self.scenario.protocol._is_steady(self.scenario.units)

    @cached_property
    def rows(self) -> Ints:
        """Those with a strain; of a long file, an even spread of them."""
        known = np.flatnonzero(~np.isnan(self.strain))
        return known[np.unique(np.linspace(0, len(known) - 1, _MOST_ROWS).round().astype(int))]

    @property
    def times(self) -> Floats:
        """Of those rows, in model units."""
        assert self.scenario.units
        return self.measurement.model_time(self.scenario.units)[self.rows]

    def overloaded(self) -> Scenario:
        """A specimen that failed is loaded further at the end, to see how much more a material would bear."""
        if not self.failed:
            return self.scenario
        protocol = self.scenario.protocol
        last = protocol[-1]
        time = 1e-3 * protocol.duration
        load = OVERLOAD * (
            last.load if abs(last.load) > 0.5 * abs(self.scenario.peak_load) else self.scenario.peak_load
        )
        return self.scenario.replace(
            protocol=[*protocol, Step(duration=time, load=load, moisture=last.moisture, ramp=True)]
        )

    def jumps(self, load: Floats) -> Iterator[tuple[int, int]]:
        """The rows before and after each jump in `load`, one a row, that the strain follows. Row −1 is the start."""
        known = np.flatnonzero(~np.isnan(self.strain))
        rows, time = np.append(-1, known), self.measurement.time
        load, strain = np.append(0, load[known]), np.append(0, self.strain[known])
        gaps, peak = np.diff(time[known], prepend=time[0]), np.abs(load).max()
        is_quick = gaps <= _JUMP_ROW_TIME * np.ptp(time)
        direction = np.sign(np.diff(load)) * (is_quick & (np.abs(np.diff(load)) > _JUMP_ROW_SIZE * peak))
        edges = np.flatnonzero(np.diff(direction, prepend=0, append=0))
        for before, after in pairwise(edges):
            rise, stretch = load[after] - load[before], strain[after] - strain[before]
            is_clear = stretch * np.sign(rise) > 0.005 * np.ptp(strain)
            if direction[before] and abs(rise) >= _JUMP_SIZE * peak and is_clear:
                yield int(rows[before]), int(rows[after])


def leading(specimens: Sequence[Specimen]) -> Specimen:
    """The one that says most about slip: under changing humidity if any is, and of those the most loaded."""
    return max(
        specimens,
        key=lambda each: (bool(each.scenario.peak_load), not each.is_steady, abs(each.scenario.peak_load)),
    )


def loading_strain(specimens: Sequence[Specimen]) -> float:
    """The size of the leading specimen's elastic strain when dry, in model units."""
    scenario = leading(specimens).scenario
    return abs(scenario.peak_load) * scenario.material.stress_unit * scenario.material.compliance_dry
