"""Everything that the kernel reads and writes.

Fibers are held in order of their initial threshold, so those that have never slipped form a tail
that need not be looked at, and neighbours tend to slip together.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._result import Floats
from .._scenario import Scenario

Records = NDArray[Any]
Record = Any  # one element of a structured array, whose fields Numba reads as attributes

BLOCK = 32  # fibers that share one leaf of the watch trees
FORWARD, REVERSE = 0, 1
NO_SLIP = -1
CAUSES = ("load", "moisture", "creep")
LOAD, MOISTURE, CREEP = range(3)


def _record(floats: str, ints: str = "") -> np.dtype[np.void]:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()])


MATERIAL = _record(
    "compliance_dry compliance_wet creep_dry creep_wet creep_time_dry creep_time_wet swelling "
    "wet_factor reverse_factor stress_unit weakening",  # weakening: e^(−1/d)
    "slip_limit removes_broken swelling_drives_slip fibers",
)
NOW = _record(
    "time load moisture leg_share "  # leg_share: how much of the current leg lies behind
    "compliance creep_compliance creep_time threshold_factor "  # D, J, τ and Γ at this moisture
    "slip_sum creep_sum memory_sum "  # over the fibers that the closure counts
    "fading slip_response "  # see creep.py
    "load_slip moisture_slip creep_slip",  # slip strain by cause
    "leg intact slips watched_blocks events avalanches halted traced_fiber",
)
SAMPLE = _record(
    "time load moisture strain elastic creep swelling slip load_slip moisture_slip creep_slip "
    "traced_stress traced_slip",
    "slip_count broken traced_slip_count",
)
AVALANCHE = _record("time", "cause forward reverse")


class State(NamedTuple):
    material: Records  # one MATERIAL
    now: Records  # one NOW
    slip: Floats
    threshold: Floats  # θ·e^(−k/d); infinite once broken, and in the padding of the last block
    slip_count: NDArray[np.int64]
    memory: Floats  # see creep.py
    watch: Floats  # these two: see watch.py
    weakest: NDArray[np.int32]
    legs: Records
    samples: Records
    avalanches: Records  # a buffer, which the caller empties


def initial_state(scenario: Scenario, unit_thresholds: Floats, legs: Records) -> State:
    material, fibers = scenario.material, scenario.bundle.fibers
    derived = {
        "weakening": math.exp(-1 / material.weakening_decay),
        "removes_broken": material.broken_fibers == "removed",
        "fibers": fibers,
    }
    constants = tuple(derived[n] if n in derived else getattr(material, n) for n in MATERIAL.names or ())
    now = np.zeros(1, NOW)
    now["intact"], now["fading"], now["watched_blocks"], now["traced_fiber"] = fibers, 1, 1, -1

    blocks = math.ceil(fibers / BLOCK)
    trees = 2, 2 << (blocks - 1).bit_length()
    # One allocation, which the next run can reuse; several are handed back to the system each time.
    slip, threshold, memory, slip_count = np.zeros((4, blocks * BLOCK))
    threshold[fibers:] = np.inf
    np.multiply(unit_thresholds, material.weibull_scale, out=threshold[:fibers])
    return State(
        material=np.array([constants], MATERIAL),
        now=now,
        slip=slip,
        threshold=threshold,
        slip_count=slip_count.view(np.int64),
        memory=memory,
        watch=np.full(trees, np.inf),
        weakest=np.zeros(trees, np.int32),
        legs=legs,
        samples=np.zeros(legs["sample"][-1] + 1, SAMPLE),
        avalanches=np.empty(4096, AVALANCHE),
    )
