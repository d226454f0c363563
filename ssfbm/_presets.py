"""Ready-made scenarios."""

from collections.abc import Mapping
from types import MappingProxyType

from ._parameters import Material, Step
from ._protocols import cycling
from ._scenario import Scenario
from ._validation import InputError, suggestion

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
    "creep-recovery": (
        "Load on and off, dry throughout.",
        Scenario(protocol=cycling(0.5, under=0, after=0)),
    ),
    "tensile-test": (
        "A quick load ramp to failure, broken fibers removed.",
        Scenario(material=Material(broken_fibers="removed"), protocol=[Step(duration=1, load=2, ramp=True)]),
    ),
}

PRESETS: Mapping[str, str] = MappingProxyType({name: about for name, (about, _) in _PRESETS.items()})
"""Each preset's name, with one line on what it shows."""


def preset(name: str) -> Scenario:
    """The scenario that `PRESETS` lists under `name`.

    >>> preset("fatigue").peak_load
    0.477
    """
    if name not in _PRESETS:
        raise InputError(f"there is no preset {name!r}: {suggestion(str(name), _PRESETS)}")
    return _PRESETS[name][1]
