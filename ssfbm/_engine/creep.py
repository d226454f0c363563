"""Exact creep between slips, at a cost that does not depend on the number of fibers.

All fibers obey one linear equation, so their sum does too, and each fiber's creep is

    cᵢ = memoryᵢ·fading + slipᵢ·slip_response + (a part that all share).

Only the sum, `fading` and `slip_response` change with time; memoryᵢ changes when the fiber slips.
"""

import math

from .closure import counted_fibers, mechanical_strain
from .compiler import compiled, inlined
from .state import BLOCK, Record, State

# Retained broken fibers can make creep run away. Growth by e^300 passes any threshold, and is finite.
_MOST_GROWTH = 300.0


@inlined
def damping(material: Record, now: Record) -> float:
    """r in τ·dΣc/dt = … − r·Σc. Retained broken fibers lower it from 1, and below 0 creep runs away."""
    excess = counted_fibers(material, now) / now.intact - 1
    return 1 - now.creep_compliance / now.compliance * excess


@inlined
def pull(material: Record, now: Record) -> float:
    """τ·dΣc/dt = J·Σσᵢ − Σc at this moment."""
    excess = counted_fibers(material, now) / now.intact - 1
    excess_stress = excess * (now.creep_sum + now.slip_sum) / now.compliance
    stress_sum = material.fibers * now.load * material.stress_unit + excess_stress
    return now.creep_compliance * stress_sum - now.creep_sum


@inlined
def responses(decay: float) -> tuple[float, float]:
    """(1 − e^−z)/z and (z − 1 + e^−z)/z²: the responses to a constant and to a rising pull."""
    if abs(decay) < 1e-4:
        return 1 - decay / 2 + decay**2 / 6, 0.5 - decay / 6 + decay**2 / 24
    constant = -math.expm1(min(-decay, _MOST_GROWTH)) / decay
    return constant, (1 - constant) / decay


@inlined
def fade(now: Record, duration: float) -> None:
    ratio = now.creep_compliance / now.compliance
    kept = math.exp(-(1 + ratio) * duration / now.creep_time)
    now.fading *= kept
    now.slip_response = now.slip_response * kept - (1 - kept) * ratio / (1 + ratio)


@compiled
def refresh_memory(state: State) -> None:
    """Fold `fading` into each fiber's memory, so that slips can divide by it."""
    now = state.now[0]
    for fiber in range(now.watched_blocks * BLOCK):
        state.memory[fiber] *= now.fading
    now.memory_sum *= now.fading
    now.fading = 1.0


@inlined
def fiber_creep(state: State, fiber: int) -> float:
    material, now = state.material[0], state.now[0]
    shared = now.creep_sum - now.memory_sum * now.fading - now.slip_sum * now.slip_response
    own = state.memory[fiber] * now.fading + state.slip[fiber] * now.slip_response
    return own + shared / counted_fibers(material, now)


@inlined
def fiber_stress(state: State, fiber: int) -> float:
    """σᵢ, or 0 for a broken fiber."""
    material, now = state.material[0], state.now[0]
    if state.slip_count[fiber] > material.slip_limit:
        return 0.0
    elastic = mechanical_strain(material, now) - state.slip[fiber] - fiber_creep(state, fiber)
    return elastic / now.compliance
