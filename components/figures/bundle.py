"""A bundle small enough to watch: `Film` in assets/common/film.mjs."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ssfbm import Scenario

from .scales import Scales
from .style import INK, Figure, axis, figure, line, packed

if TYPE_CHECKING:
    from ssfbm._engine.film import Frame

FIBERS = 24
_CALM_FRAMES = 240


def small(scenario: Scenario) -> Scenario:
    """Quantiles, since so few random thresholds would say little of the material."""
    return scenario.replace(fibers=FIBERS, sampling="quantile")


def frames_of(scenario: Scenario, first_step: int = 0, calm: int = _CALM_FRAMES) -> list["Frame"]:
    from ssfbm._engine.film import film  # Numba is slow to import

    return list(film(small(scenario), first_step, calm))


def packed_film(scenario: Scenario, frames: list["Frame"]) -> dict[str, Any]:
    columns = dict(zip(frames[0]._fields, zip(*frames, strict=True), strict=True))
    arrays = {name: packed(values, "f8" if name == "time" else "f4") for name, values in columns.items()}
    slip_limit = scenario.material.slip_limit if scenario.material.weakens else None
    return {"fibers": FIBERS, "slipLimit": slip_limit, "columns": arrays}


def bundle_figure(scenario: Scenario) -> Figure:
    """The small bundle's strain. The page draws its film instead, which travels along."""
    frames, scales = frames_of(scenario), Scales.of(scenario)
    time, strain = np.array([(frame.time, frame.strain) for frame in frames]).T
    curve = line(f"{FIBERS} fibers", scales.time(time), scales.strain(strain), INK)
    x, y = axis(f"Time {scales.time.label}"), axis(f"Strain {scales.strain.label}")
    return figure([curve], x, y, meta={"film": packed_film(scenario, frames)})
