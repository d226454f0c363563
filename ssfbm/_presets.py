"""Ready-made scenarios."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType

from ._model.parameters import Bundle, Material, Step
from ._model.protocols import cycling
from ._model.scenario import Scenario
from ._validation import InputError, suggestion


def _sorption_cycles(load: float) -> list[Step]:
    """Two cycles in which the air takes 3 to change and then stays for 7."""
    return [
        Step(duration=duration, load=load, moisture=moisture, ramp=ramp)
        for moisture in (1, 0, 1, 0)
        for duration, ramp in ((3, True), (7, False))
    ]


# The material and the cycles of the authors' sequel on moisture gradients and time scales (2026).
_SEQUEL = Scenario(
    material=Material(
        broken_fibers="removed",
        swelling_drives_slip=False,
        reverse_factor=0.75,
        reference_strength=1.8691471151149388,
        creep_elements=4,
        diffusion_time=100,
        diffusivity_ratio=10,
    ),
    protocol=[
        Step(duration=4, load=0.7),
        *_sorption_cycles(0.7),
        Step(duration=0.01, ramp=True),
        *_sorption_cycles(0),
    ],
)

# Fibers much alike, so that the pattern of stresses stands out from the scatter among them.
_DRYING_BOARD = Scenario(
    material=Material(
        swelling=5,
        weibull_shape=8,
        weibull_scale=2.5,
        diffusion_time=20,
        swelling_drives_slip=False,
        broken_fibers="removed",
    ),
    bundle=Bundle(open_faces=2),
    protocol=[Step(duration=0, moisture=1), Step(duration=2, moisture=1), Step(duration=48)],
)

# Widely scattered thresholds: the weak fibers slip in every cycle, and the few strong ones pull the bundle back.
_UNEVEN = Scenario(
    material=Material(
        swelling_spread=10,
        weibull_shape=0.5,
        weibull_scale=2,
        threshold_floor=1.5,
        weakens=False,
        wet_factor=1,
        reverse_factor=1,
        swelling_drives_slip=False,
    ),
    bundle=Bundle(fibers=10_000, sampling="quantile"),
    protocol=cycling(0.3, under=5, after=4),
)

_PRESETS = {
    "single-cycle": ("One wetting under load, then unloading.", Scenario()),
    "five-cycles": (
        "Moisture cycles before, under and after load.",
        Scenario(protocol=cycling(0.45, before=1, under=2, after=2)),
    ),
    "recovery": (
        "A lighter load, whose frozen strain partly recovers.",
        Scenario(protocol=cycling(0.35, before=1, under=2, after=2)),
    ),
    "fatigue": ("Cycles under load until the bundle fails.", Scenario(protocol=cycling(0.477, under=15))),
    "uneven-swelling": ("Strain builds up in cycles and recovers, and no fiber breaks.", _UNEVEN),
    "creep-recovery": (
        "Load on and off, dry throughout.",
        Scenario(protocol=cycling(0.5, under=0, after=0)),
    ),
    "tensile-test": (
        "A quick load ramp to failure, broken fibers removed.",
        Scenario(material=Material(broken_fibers="removed"), protocol=[Step(duration=1, load=2, ramp=True)]),
    ),
    "case-hardening": ("A board dries without load, and is left with stresses.", _DRYING_BOARD),
    "sorption-cycles": ("Cycles under load in a stick that moisture enters slowly.", _SEQUEL),
}

MATERIALS: Mapping[str, str] = MappingProxyType(
    {
        "spruce-longitudinal": "Norway spruce, pulled along the grain.",
        "spruce-radial": "Norway spruce, pulled across the grain and the rings.",
        "spruce-tangential": "Norway spruce, pulled across the grain, along the rings.",
        "spruce-shear": "Norway spruce, sheared along the grain.",
        "spruce-longitudinal-compression": "Norway spruce, pushed along the grain.",
        "spruce-radial-compression": "Norway spruce, pushed across the grain and the rings.",
        "spruce-tangential-compression": "Norway spruce, pushed across the grain, along the rings.",
    }
)
"""The presets that are real materials: each one's name, with a line on what it is. They have lab units.

Examples:
    >>> from ssfbm import MATERIALS
    >>> MATERIALS["spruce-longitudinal"]
    'Norway spruce, pulled along the grain.'
"""

PRESETS: Mapping[str, str] = MappingProxyType(
    {name: about for name, (about, _) in _PRESETS.items()} | dict(MATERIALS)
)
"""The name of each preset, with a line on what it shows. It includes `MATERIALS`.

Examples:
    >>> from ssfbm import PRESETS
    >>> PRESETS["fatigue"]
    'Cycles under load until the bundle fails.'
"""


@cache
def _fitted(name: str) -> Scenario:
    """docs/make_spruce.py writes these files."""
    return Scenario.from_json((Path(__file__).with_name("_materials") / f"{name}.json").read_bytes())


def preset(name: str) -> Scenario:
    """Look up a ready-made scenario.

    Parameters:
        name: One of the names in `PRESETS`.

    Returns:
        The scenario.

    Examples:
        >>> from ssfbm import preset
        >>> preset("fatigue").peak_load
        0.477
    """
    if name not in PRESETS:
        raise InputError(f"there is no preset {name!r}: {suggestion(str(name), PRESETS)}")
    return _fitted(name) if name in MATERIALS else _PRESETS[name][1]
