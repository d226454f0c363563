"""The fibers' initial thresholds.

They come from NumPy's legacy `RandomState`, whose stream is frozen for good: a saved scenario always
gives the same bundle.
"""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Bundle
from .._result import Floats
from .state import DEVIATIONS
from .zones import BLOCK, Zoning

SMALL_DRAW = 100_000  # fibers, of which several bundles may be kept


def dealt_deviations(thresholds: Floats, fibers: int) -> Floats:
    """Each fiber's kind, dealt in turn from the weakest fiber up. The padding of a block gets 0."""
    deviations = np.zeros(len(thresholds))
    deviations[np.argsort(thresholds, kind="stable")[:fibers]] = np.resize(DEVIATIONS, fibers)
    return deviations


class Draw:
    """A bundle's thresholds for λ = 1."""

    def __init__(self, bundle: Bundle, shape: float, zoning: Zoning) -> None:
        random = np.random.RandomState(bundle.seed)
        if bundle.sampling == "random":
            in_lattice_order = random.weibull(shape, bundle.fibers)
        else:
            probability = (random.permutation(bundle.fibers) + 0.5) / bundle.fibers
            in_lattice_order = (-np.log1p(-probability)) ** (1 / shape)
        self.zoning, self._starts = zoning, np.cumsum(zoning.sizes) - zoning.sizes
        self._zones = np.split(in_lattice_order[zoning.members], self._starts[1:])
        self.in_blocks = np.full(len(zoning.blocks) * BLOCK, np.inf)
        self.in_blocks[zoning.slots] = np.concatenate([np.sort(zone) for zone in self._zones])

    @cached_property
    def deviations(self) -> Floats:
        return dealt_deviations(self.in_blocks, self.zoning.fibers)

    @cached_property
    def slot(self) -> NDArray[np.int32]:
        """For each fiber of the lattice, its place in `in_blocks`."""
        zoning = self.zoning
        order = [start + np.argsort(zone) for start, zone in zip(self._starts, self._zones, strict=True)]
        slot = np.empty(zoning.fibers, np.int32)
        weakest_first = np.arange(zoning.fibers)[zoning.members][np.concatenate(order)]
        slot[weakest_first] = np.arange(len(self.in_blocks))[zoning.slots]
        return slot


# Drawing and sorting take almost as long as a short run, and sliders, studies and fits reuse one bundle.
_small, _large = lru_cache(maxsize=8)(Draw), lru_cache(maxsize=2)(Draw)


def draw(bundle: Bundle, shape: float, zoning: Zoning) -> Draw:
    return (_small if bundle.fibers <= SMALL_DRAW else _large)(bundle, shape, zoning)
