"""Everything that the kernel reads and writes.

Fibers that share their moisture form a zone (see zones.py); without diffusion there is only one.
A zone's fibers are held in blocks, in order of their initial threshold, so those that have never
slipped form a tail that need not be looked at, and neighbours tend to slip together.
"""

import math
from typing import Any, NamedTuple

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


def _record(floats: str, ints: str = "") -> np.dtype[np.void]:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()])


MATERIAL = _record(
    "compliance_dry compliance_wet creep_dry creep_wet creep_time_dry creep_time_wet swelling "
    "wet_factor reverse_factor stress_unit diffusion_time "
    "weakening log_diffusivity_ratio "  # e^(−1/d) and ln r
    "moisture_stride load_stride",  # about how far they may move in a sub-step
    "slip_limit removes_broken swelling_drives_slip fibers takes_substeps "
    "remembers",  # whether single fibers' creep is needed: see memory.py
)
NOW = _record(
    "time load moisture mean_moisture leg_share "  # leg_share: how much of the current leg lies behind
    "stiffness slip_sum creep_sum swelling_sum "  # weighted: see closure.py
    "load_slip moisture_slip creep_slip "  # slip strain by cause
    "memory_sum fading slip_response "  # see memory.py
    "strain "  # only for film.py
    "share_due next_substep",  # see substeps.py
    "until_slip held held_cause held_trigger "  # an avalanche is held before the slip after this many
    "leg intact slips watched_blocks events avalanches halted traced_fiber last_woken awake_work",
)
ZONE = _record(
    "moisture compliance creep_compliance creep_time threshold_factor "  # φ, D, J, τ and Γ
    "weight swelling "  # stiffness over that of zone 0, and swelling less that of zone 0
    "slip_sum creep_sum "  # over the fibers that the closure counts
    "early_stretch early_ratio early_time step_stiffness step_stress",  # see chain.py
    "fibers intact row column",
)
ELEMENT = _record("share creep_sum kept early late")  # of a zone's Kelvin chain: see chain.py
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
    slip_count: NDArray[np.int64]
    memory: Floats  # [fiber, element]; these three: see memory.py
    probes: Floats  # [zone, probe, element]
    awake: NDArray[np.int32]  # by fiber: 0 if it sleeps, and else a link in the list of those that do not
    watch: Floats  # these two: see watch.py
    weakest: NDArray[np.int32]


def initial_state(
    material: Material, zoning: Zoning, unit_thresholds: Floats, legs: Records, stride: float, remembers: bool
) -> State:
    """`unit_thresholds` are those for λ = 1, in the zoning's blocks."""
    stepped, elements = takes_substeps(material), material.creep_elements
    derived = {
        "weakening": math.exp(-1 / material.weakening_decay),
        "log_diffusivity_ratio": math.log(material.diffusivity_ratio),
        "moisture_stride": stride,
        "load_stride": stride * np.abs(legs["load"]).max(),
        "removes_broken": material.broken_fibers == "removed",
        "fibers": zoning.fibers,
        "takes_substeps": stepped,
        "remembers": remembers or material.broken_fibers == "removed",
    }
    constants = tuple(derived[n] if n in derived else getattr(material, n) for n in MATERIAL.names or ())
    zones = np.zeros(len(zoning.sizes), ZONE)
    zones["fibers"] = zones["intact"] = zoning.sizes
    zones["row"], zones["column"] = np.divmod(zoning.cells, zoning.columns)
    now = np.zeros(1, NOW)
    now["intact"], now["watched_blocks"], now["traced_fiber"] = zoning.fibers, len(zones), -1
    now["fading"], now["next_substep"], now["last_woken"] = 1, np.inf, END_OF_LIST
    now["until_slip"] = NO_SLIP
    chains = np.zeros((len(zones), elements), ELEMENT)
    shares = material.creep_growth ** -np.arange(elements, dtype=float)
    chains["share"] = shares / shares.sum()

    slots = len(zoning.blocks) * BLOCK
    # One allocation, which the next run can reuse; several are handed back to the system each time.
    per_fiber = np.zeros((3 + elements * bool(derived["remembers"]), slots))
    np.multiply(unit_thresholds, material.weibull_scale, out=per_fiber[1])
    probes = np.zeros((len(zones), elements + 3, elements))
    probes[:, :elements] = np.eye(elements)
    cells = np.zeros((len(zoning.widths), zoning.columns), CELL)
    cells["width"] = zoning.widths[:, None]
    trees = 2, 2 << (len(zoning.blocks) - 1).bit_length()
    return State(
        material=np.array([constants], MATERIAL)[0],
        now=now[0],
        zones=zones,
        chains=chains,
        cells=cells,
        blocks=zoning.blocks,
        slip=per_fiber[0],
        threshold=per_fiber[1],
        slip_count=per_fiber[2].view(np.int64),
        memory=per_fiber[3:].reshape(-1, elements),
        probes=probes,
        awake=np.zeros(slots if stepped else 0, np.int32),
        watch=np.full(trees, np.inf),
        weakest=np.zeros(trees, np.int32),
    )
