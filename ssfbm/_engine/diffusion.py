"""Fick's law, T·∂φ/∂t = ∇·(r^φ ∇φ), in finite volumes: what leaves one cell enters the next.

A sub-step is one implicit solve with the complex weight (1 + i)/2 (Rosenbrock's scheme). Unlike
Crank–Nicolson it never rings, and unlike backward Euler it is of second order. A stick takes one such
solve from the top and one from the side.
"""

import math

from .compiler import compiled, inlined
from .state import Record, Records

_WEIGHT = 0.5 + 0.5j
_LONGEST = 1e20  # in units of T; anything longer is just as settled
_SETTLED = 1e-13
_SKIN_ALLOWANCE = 5  # how much further than the whole specimen a single cell may move


@inlined
def _mobility(material: Record, moisture: float) -> float:
    """√(r^φ)."""
    return math.exp(0.5 * material.log_diffusivity_ratio * min(max(moisture, 0.0), 1.0))


@inlined
def _diffusivity(first: float, second: float) -> float:
    """The mean of r^φ between two cells with these mobilities, by Simpson's rule."""
    return (first * first + 4 * first * second + second * second) / 6


@inlined
def _solve_column(cells: Records, column: int, time: float, air_change: float, air_mobility: float) -> None:
    """Advance `trial`, the moisture less the air's, by eliminating inward and substituting outward."""
    last = len(cells) - 1
    held = _WEIGHT * (2 * time * _diffusivity(air_mobility, cells[0, column].mobility) / cells[0, 0].width)
    water = 0j
    for depth in range(last + 1):
        cell, conductance = cells[depth, column], 0.0
        if depth < last:
            diffusivity = _diffusivity(cell.mobility, cells[depth + 1, column].mobility)
            conductance = 2 * time * diffusivity / (cell.width + cells[depth + 1, 0].width)
        held += cell.width
        water += complex(cell.width * (cell.trial - air_change), -cell.width * cell.trial)
        pivot = held + _WEIGHT * conductance
        size = 1 / (pivot.real * pivot.real + pivot.imag * pivot.imag)
        inverse = complex(pivot.real * size, -pivot.imag * size)
        passed = _WEIGHT * conductance * inverse
        cell.solved, cell.passed = water * inverse, passed
        held, water = held * passed, water * passed
    inner = 0j
    for depth in range(last, -1, -1):
        cell = cells[depth, column]
        inner = cell.solved + cell.passed * inner
        cell.trial = inner.real


@inlined
def _mirror(cells: Records, fraction: float) -> None:
    """Give each cell of a stick this fraction of its mirror image in the diagonal."""
    for depth in range(len(cells)):
        for column in range(depth):
            exchange = fraction * (cells[column, depth].trial - cells[depth, column].trial)
            cells[depth, column].trial += exchange
            cells[column, depth].trial -= exchange


@compiled
def try_substep(material: Record, cells: Records, duration: float, air: float, later_air: float) -> float:
    """Put the moisture after a sub-step in `trial`. Returns how far that moves it."""
    depths, columns = cells.shape
    for depth in range(depths):
        for column in range(min(depth + 1, columns)):
            cell = cells[depth, column]
            midway = cell.moisture + cell.rate * duration / 2
            cell.trial, cell.mobility = cell.moisture - air, _mobility(material, midway)
            if columns > 1:
                cells[column, depth].trial, cells[column, depth].mobility = cell.trial, cell.mobility

    time, sweeps = min(duration / material.diffusion_time, _LONGEST), 1 if columns == 1 else 2
    air_mobility = _mobility(material, (air + later_air) / 2)
    for sweep in range(sweeps):
        for column in range(columns):
            _solve_column(cells, column, time, (later_air - air) / sweeps, air_mobility)
        if columns > 1:  # turn it for the second solve; then average over which of the two goes first
            _mirror(cells, 0.5 if sweep else 1.0)

    squares = largest = 0.0
    for depth in range(depths):
        for column in range(columns):
            cell = cells[depth, column]
            cell.trial = later_air + (cell.trial if abs(cell.trial) > _SETTLED else 0.0)
            change = abs(cell.trial - cell.moisture)
            squares += change * change * cell.width * (cells[column, 0].width if columns > 1 else 1.0)
            largest = max(largest, change)
    return max(math.sqrt(squares), largest / _SKIN_ALLOWANCE)


@inlined
def accept(cells: Records, duration: float) -> None:
    for depth in range(cells.shape[0]):
        for column in range(cells.shape[1]):
            cell = cells[depth, column]
            cell.moisture, cell.rate = cell.trial, (cell.trial - cell.moisture) / max(duration, 1e-300)


@inlined
def fill(cells: Records, moisture: float) -> None:
    for depth in range(cells.shape[0]):
        for column in range(cells.shape[1]):
            cells[depth, column].moisture = moisture
