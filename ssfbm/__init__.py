"""The stick-slip fiber bundle model of Amando de Barros and Wittel.

The names in `__all__` are the public interface. Whatever begins with an underscore may change.
"""

from . import studies
from ._parameters import Bundle, Material, Step
from ._presets import PRESETS, preset
from ._protocols import cycling
from ._result import Result
from ._scenario import Scenario
from ._simulate import estimate_seconds, simulate
from ._validation import InputError

__all__ = [
    "PRESETS",
    "Bundle",
    "InputError",
    "Material",
    "Result",
    "Scenario",
    "Step",
    "cycling",
    "estimate_seconds",
    "preset",
    "simulate",
    "studies",
]
