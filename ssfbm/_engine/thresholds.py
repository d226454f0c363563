"""The fibers' initial thresholds.

They come from NumPy's legacy `RandomState`, whose stream is frozen for good: a saved scenario always
gives the same bundle.
"""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from .._parameters import Bundle


class Draw:
    """A bundle's thresholds for λ = 1."""

    def __init__(self, bundle: Bundle, shape: float) -> None:
        random = np.random.RandomState(bundle.seed)
        if bundle.sampling == "random":
            self._in_lattice_order = random.weibull(shape, bundle.fibers)
        else:
            probability = (random.permutation(bundle.fibers) + 0.5) / bundle.fibers
            self._in_lattice_order = (-np.log1p(-probability)) ** (1 / shape)
        self.ascending = np.sort(self._in_lattice_order)

    @cached_property
    def rank(self) -> NDArray[np.int32]:
        """For each fiber of the lattice, its place in `ascending`."""
        rank = np.empty(len(self.ascending), np.int32)
        rank[np.argsort(self._in_lattice_order)] = np.arange(len(rank))
        return rank


# Drawing and sorting take almost as long as a short run, and sliders, studies and fits reuse one bundle.
draw = lru_cache(maxsize=2)(Draw)
