"""Everything that the kernel reads and writes.

Fibers that share their moisture form a zone (see zones.py); without diffusion there is only one.
A zone's fibers are held in blocks, in order of their initial threshold, so those that have never
slipped form a tail that need not be looked at, and neighbours tend to slip together.
With uneven swelling a strong fiber may slip before a weaker one, so then all blocks are looked at.
"""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Material
from .._result import Floats
from .schedule import takes_substeps
from .zones import BLOCK, Zoning

Records = NDArray[Any]
Record = Any  # one element of a structured array, whose fields Numba reads as attributes

FORWARD, REVERSE = 0, 1
NO_SLIP = END_OF_LIST = -1
CAUSES = ("load", "moisture", "creep")
LOAD, MOISTURE, CREEP = range(3)
# ξ of the six kinds of fiber under uneven swelling: quantiles of the normal distribution, with unit variance.
DEVIATIONS = 1.5424, -1.5424, 0.7523, -0.7523, 0.2347, -0.2347
LARGEST_DEVIATION = max(DEVIATIONS)
# Bundles up to this size slip strictly one fiber at a time, the furthest past its threshold first.
SMALL_BUNDLE = 500
# Without weakening, an avalanche may have any number of slips. After this many for each fiber, sweeps finish it.
SLIPS_IN_ORDER = 20
# Without weakening, a fiber with a tiny threshold slips all but endlessly. Floating point counts exactly
# up to this number, so each of the N fibers stops counting at 1/N of it.
_MOST_COUNTED = 2**53
_LEAST_THRESHOLD = 1e-200  # a sweep divides by it


def _record(floats: str, ints: str = "") -> np.dtype[np.void]:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()])


MATERIAL = _record(
    "compliance_dry compliance_wet creep_dry creep_wet creep_time_dry creep_time_wet swelling "
    "swelling_spread wet_factor reverse_factor stress_unit diffusion_time slip_limit "
    "weakening log_diffusivity_ratio "  # e^(−1/d) and ln r
    "largest_threshold most_counted "  # see sweeps.py
    "moisture_stride load_stride",  # about how far they may move in a sub-step
    "weakens only_sweeps removes_broken swelling_drives_slip fibers takes_substeps "
    "remembers",  # whether single fibers' creep is needed: see memory.py
)
NOW = _record(
    "time load moisture mean_moisture "
    "along_leg "  # from 0 at the current leg's start to 1 at its end
    "stiffness slip_sum creep_sum swelling_sum "  # weighted: see closure.py
    "mean_factor moisture_jump "  # see sweeps.py
    "load_slip moisture_slip creep_slip "  # slip strain by cause
    "start_moisture "  # φ₀, at which no fiber has a swelling of its own
    "memory_sum fading slip_response swelling_response "  # see memory.py
    "strain held_slip "  # only for film.py
    "along_rest next_substep",  # how far along the rest of the leg this sub-step goes; see substeps.py
    "until_slip held held_cause held_trigger held_slips "  # an avalanche is held before the slip after this many
    "leg intact slips watched_blocks events avalanches halted traced_fiber last_woken awake_work",
)
ZONE = _record(
    "moisture compliance creep_compliance creep_time threshold_factor "  # φ, D, J, τ and Γ
    "weight swelling "  # stiffness over that of zone 0, and swelling less that of zone 0
    "own_swelling deviation_sum intact_deviation_sum "  # β·(φ − φ₀), and Σξ over all and over intact fibers
    "slip_sum creep_sum "  # over the fibers that the closure counts
    "watched_factor watched_own_swelling watched_swelling "  # see sweeps.py
    "early_own_swelling early_stretch early_ratio early_time step_stiffness step_stress",  # see chain.py
    "fibers intact row column",
)
ELEMENT = _record("fraction creep_sum kept early late")  # of a zone's chain: see chain.py
CELL = np.dtype([*_record("width moisture rate trial mobility").descr, ("solved", "c16"), ("passed", "c16")])
SAMPLE = _record(
    "time load moisture mean_moisture strain elastic creep swelling slip load_slip moisture_slip creep_slip "
    "traced_stress traced_slip",
    "slip_count broken traced_slip_count",
)
AVALANCHE = _record("time", "cause forward reverse")


class State(NamedTuple):
    material: Record
    now: Record
    zones: Records
    chains: Records  # [zone, element]
    cells: Records  # [depth from the top, depth from the side]; a board has one column
    blocks: Records
    slip: Floats
    threshold: Floats  # θ·e^(−k/d); infinite once broken, and in the padding of a zone's last block
    slip_count: Floats  # whole numbers; vector instructions cannot make integers of them
    deviation: Floats  # ξ, a fiber's own swelling in standard deviations; empty if all swell alike
    memory: Floats  # [fiber, element]; these three: see memory.py
    probes: Floats  # [zone, probe, element]
    awake: NDArray[np.int32]  # by fiber: 0 if it sleeps, and else a link in the list of those that do not
    watch: Floats  # these two: see watch.py
    weakest: NDArray[np.int32]


class Drawn(Protocol):
    """The fibers of a bundle, in its zoning's blocks."""

    @property
    def zoning(self) -> Zoning: ...

    @property
    def in_blocks(self) -> Floats:
        """The thresholds for λ = 1 and no floor."""

    @property
    def deviations(self) -> Floats: ...


def _largest_threshold(material: Material, unit_thresholds: Floats) -> float:
    strongest = np.max(unit_thresholds, initial=0, where=unit_thresholds < np.inf)
    return float(material.threshold_floor + material.weibull_scale * strongest)


def _constants(material: Material, drawn: Drawn, legs: Records, stride: float, remembers: bool) -> Record:
    fibers, weakens = drawn.zoning.fibers, material.weakens
    removes_broken = weakens and material.broken_fibers == "removed"
    derived = {
        "weakening": math.exp(-1 / material.weakening_decay) if weakens else 1,
        "slip_limit": material.slip_limit if weakens else math.inf,
        "largest_threshold": math.inf if weakens else _largest_threshold(material, drawn.in_blocks),
        "most_counted": _MOST_COUNTED // fibers,
        "only_sweeps": not weakens and fibers > SMALL_BUNDLE,
        "log_diffusivity_ratio": math.log(material.diffusivity_ratio),
        "moisture_stride": stride,
        "load_stride": stride * np.abs(legs["load"]).max(),
        "removes_broken": removes_broken,
        "fibers": fibers,
        "takes_substeps": takes_substeps(material),
        "remembers": remembers or removes_broken,
    }
    values = tuple(derived[n] if n in derived else getattr(material, n) for n in MATERIAL.names or ())
    return np.array([values], MATERIAL)[0]


def initial_state(material: Material, drawn: Drawn, legs: Records, stride: float, remembers: bool) -> State:
    constants = _constants(material, drawn, legs, stride, remembers)
    zoning, elements = drawn.zoning, material.creep_elements
    zones = np.zeros(len(zoning.sizes), ZONE)
    zones["fibers"] = zones["intact"] = zoning.sizes
    zones["watched_factor"] = 1
    zones["row"], zones["column"] = np.divmod(zoning.cells, zoning.columns)
    deviation = drawn.deviations if material.swelling_spread else np.empty(0)
    if material.swelling_spread:
        by_block = deviation.reshape(-1, BLOCK).sum(axis=1)
        zones["deviation_sum"] = zones["intact_deviation_sum"] = np.bincount(zoning.blocks["zone"], by_block)
    now = np.zeros(1, NOW)
    now["intact"], now["traced_fiber"] = zoning.fibers, -1
    has_tail = material.weakens and not material.swelling_spread
    now["watched_blocks"] = len(zones) if has_tail else len(zoning.blocks)
    now["fading"], now["next_substep"], now["last_woken"] = 1, np.inf, END_OF_LIST
    now["until_slip"] = NO_SLIP
    chains = np.zeros((len(zones), elements), ELEMENT)
    fractions = material.creep_growth ** -np.arange(elements, dtype=float)
    chains["fraction"] = fractions / fractions.sum()

    slots = len(zoning.blocks) * BLOCK
    # One allocation, which the next run can reuse; several are handed back to the system each time.
    per_fiber = np.zeros((3 + elements * constants["remembers"], slots))
    np.multiply(drawn.in_blocks, material.weibull_scale, out=per_fiber[1])
    if material.threshold_floor or not material.weakens:
        per_fiber[1] += max(material.threshold_floor, _LEAST_THRESHOLD)
    probes = np.zeros((len(zones), elements + 4, elements))
    probes[:, :elements] = np.eye(elements)
    cells = np.zeros((len(zoning.widths), zoning.columns), CELL)
    cells["width"] = zoning.widths[:, None]
    leaves = len(zoning.blocks) if material.weakens else max(len(zoning.blocks), BLOCK)  # see sweeps.py
    trees = 2, 2 << (leaves - 1).bit_length()
    return State(
        material=constants,
        now=now[0],
        zones=zones,
        chains=chains,
        cells=cells,
        blocks=zoning.blocks,
        slip=per_fiber[0],
        threshold=per_fiber[1],
        slip_count=per_fiber[2],
        deviation=deviation,
        memory=per_fiber[3:].reshape(-1, elements),
        probes=probes,
        awake=np.full(slots if constants["takes_substeps"] else 0, not material.weakens, np.int32),
        watch=np.full(trees, np.inf),
        weakest=np.zeros(trees, np.int32),
    )
