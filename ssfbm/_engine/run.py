"""Drives the kernel along a list of legs."""

import numpy as np

from .._model.parameters import Material
from .kernel import Request, advance
from .state import AVALANCHE, SAMPLE, Drawn, Floats, Records, initial_state
from .zones import BLOCK

NEVER = -1


class Run:
    def __init__(
        self,
        material: Material,
        drawn: Drawn,
        legs: Records,
        stride: float,
        single_fibers: bool = False,  # whether their stresses will be asked for
    ) -> None:
        self.state = initial_state(material, drawn, legs, stride, single_fibers)
        self.now, self.legs = self.state.now, legs
        self.samples, self._buffer = np.zeros(legs["sample"][-1] + 1, SAMPLE), np.empty(4096, AVALANCHE)
        self.avalanches: list[Records] = []

    @property
    def failed(self) -> bool:
        return bool(self.now["intact"] == 0)

    @property
    def done(self) -> float:
        return 1.0 if self.failed else float(self.now["leg"] / len(self.legs))

    @property
    def finished_samples(self) -> int:
        leg = self.now["leg"]
        return int(self.legs["sample"][leg]) if leg < len(self.legs) else len(self.samples)

    def _request(self, until_leg: int, until_event: int, stress: Floats) -> None:
        advance(self.state, Request(self.legs, self.samples, self._buffer, until_leg, until_event, stress))

    def advance(self, legs: int, until_event: int = NEVER) -> None:
        """Go up to `legs` further. It stops short at the failure, the given event or a buffer full of avalanches."""
        self._request(min(int(self.now["leg"]) + legs, len(self.legs)), until_event, np.empty(0))
        self.avalanches.append(self._buffer[: self.now["avalanches"]].copy())
        self.now["avalanches"] = 0

    def replay(self, legs: int, until_event: int = NEVER) -> None:
        """Go as far as this leg, and keep no avalanches."""
        while self.now["leg"] < legs and not (self.failed or self.now["halted"]):
            self.advance(legs - self.now["leg"], until_event)
            self.avalanches.clear()

    def own_swelling(self) -> Floats:
        """In each place of the blocks, like `stresses`."""
        state = self.state
        if not len(state.deviation):
            return np.zeros(len(state.slip))
        return state.deviation * np.repeat(state.zones["own_swelling"][state.blocks["zone"]], BLOCK)

    def stresses(self) -> Floats:
        stress = np.empty(len(self.state.slip))
        self._request(0, NEVER, stress)
        return stress
