"""Follows a hold or a load ramp exactly as far as the next fiber's threshold.

With uniform moisture and one creep element, all fibers obey one linear equation, and so does their sum.
"""

import math
from typing import NamedTuple

from . import memory, watch
from .closure import counted_fibers, driving_strain, elastic_strain, own_swelling_of_retained
from .compiler import compiled, inlined
from .state import CREEP, FORWARD, LOAD, NO_SLIP, REVERSE, Record, State

# Retained broken fibers can make creep run away. Growth by e^300 passes any threshold, and is finite.
_MOST_GROWTH = 300.0


class Course(NamedTuple):
    """How the strain would go on without slips, as `along` runs from 0 (now) to 1 (the leg's end)."""

    elastic: float  # elastic strain that the load will add
    pull: float  # creep strain that the present rate would add
    rising_pull: float  # what the load will add to `pull`
    decay: float  # damping × duration/τ


@inlined
def _course(state: State, duration: float, load_change: float) -> Course:
    material, now, zone = state.material, state.now, state.zones[0]
    relaxations, excess = duration / zone.creep_time, counted_fibers(material, zone) / now.intact - 1
    stress_sum = material.fibers * now.load * material.stress_unit
    stress_sum += excess * (now.creep_sum + now.slip_sum) / zone.compliance
    if material.swelling_spread:
        stress_sum += (excess * now.swelling_sum - own_swelling_of_retained(material, zone)) / zone.compliance
    stress_change = material.fibers * load_change * material.stress_unit
    # r in τ·dΣc/dt = … − r·Σc. Retained broken fibers lower it from 1, and below 0 creep runs away.
    damping = 1 - zone.creep_compliance / zone.compliance * excess
    return Course(
        elastic_strain(state, load_change),
        relaxations * (zone.creep_compliance * stress_sum - now.creep_sum) / now.intact,
        relaxations * zone.creep_compliance * stress_change / now.intact,
        relaxations * damping,
    )


@inlined
def _responses(decay: float) -> tuple[float, float]:
    """(1 − e^−z)/z and (z − 1 + e^−z)/z²: the responses to a constant and to a rising pull."""
    if abs(decay) < 1e-4:
        return 1 - decay / 2 + decay**2 / 6, 0.5 - decay / 6 + decay**2 / 24
    constant = -math.expm1(min(-decay, _MOST_GROWTH)) / decay
    return constant, (1 - constant) / decay


@inlined
def _creep_gain(course: Course, along: float) -> float:
    constant, rising = _responses(course.decay * along)
    return along * (course.pull * constant + course.rising_pull * along * rising)


@inlined
def _creep_rate(course: Course, along: float, gain: float) -> float:
    return course.pull + course.rising_pull * along - course.decay * gain


@inlined
def _turning_point(course: Course) -> float:
    """The strain is a line plus an exponential, so it turns at most once. Returns where, or 1."""
    slope, bend = course.elastic + course.pull, course.rising_pull - course.decay * course.pull
    if course.elastic == 0 or slope * bend >= 0:
        return 1.0
    return min(_invert_response(course.decay, -slope / bend), 1.0)


@inlined
def _invert_response(decay: float, response: float) -> float:
    """How far along (1 − e^(−decay·along))/decay reaches `response`."""
    if abs(decay) < 1e-12:
        return response
    return -math.log1p(-decay * response) / decay if decay * response < 1 else math.inf


@compiled
def _moment_of(course: Course, change: float, early: float, late: float, mirror: float) -> float:
    """How far along, between `early` and `late`, the strain has changed by `change`."""
    if course.elastic == 0:
        return min(_invert_response(course.decay, change / course.pull), late)
    along = early
    for _ in range(200):  # Newton's method, with bisection where it leaves the bracket
        gain = _creep_gain(course, along)
        shortfall = mirror * (change - course.elastic * along - gain)
        if abs(shortfall) <= 1e-12 * abs(change):
            break
        early, late = (along, late) if shortfall > 0 else (early, along)
        slope = mirror * (course.elastic + _creep_rate(course, along, gain))
        newton = along + shortfall / slope if slope > 0 else late
        along = newton if early < newton < late else (early + late) / 2
    return along


@inlined
def _next_slip(state: State, course: Course) -> tuple[float, int]:
    """How far along the first fiber reaches its threshold, and in which direction."""
    strain = driving_strain(state)
    early, late = 0.0, _turning_point(course)
    while early < 1:
        change = course.elastic * late + _creep_gain(course, late)
        for direction in (FORWARD, REVERSE):
            mirror = watch.sign(direction)
            room = max(watch.lowest_limit(state, direction) - mirror * strain, 0.0)
            if mirror * change > room:
                return _moment_of(course, mirror * room, early, late, mirror), direction
        if late == 1:
            break
        early, late = late, 1.0
    return 1.0, NO_SLIP


@inlined
def drift(state: State, leg: Record) -> tuple[int, int]:
    """Move on to the next slip or the leg's end. Returns the slip's direction and its cause."""
    material, now = state.material, state.now
    duration, load_change = leg.duration * (1 - now.along_leg), leg.load - now.load
    course = _course(state, duration, load_change)
    along, direction = _next_slip(state, course)
    gain = _creep_gain(course, along)

    now.creep_sum += gain * now.intact
    state.zones[0].creep_sum = now.creep_sum
    if material.remembers:
        memory.fade_exactly(state, duration * along)
    now.load = leg.load if along == 1 else now.load + load_change * along
    now.along_leg = 1.0 if along == 1 else now.along_leg + (1 - now.along_leg) * along
    now.time = leg.start + leg.duration * now.along_leg

    # The cause is whichever pushes the strain toward the threshold faster.
    load_lead = watch.sign(direction) * (course.elastic - _creep_rate(course, along, gain))
    return direction, LOAD if load_change != 0 and load_lead >= 0 else CREEP
