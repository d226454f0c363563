"""The stick-slip fiber bundle model of Amando de Barros and Wittel.

Start with `simulate(preset("fatigue"))`. For real wood, see `seasons` and `fit`.

The names in `__all__` are the public interface. Whatever begins with an underscore may change.
"""

from . import studies
from ._answers.fits import Fit, FittedTest
from ._driving.drive import Driven, drive
from ._driving.materials import with_material
from ._driving.repeating import repeated
from ._fit.estimates import Estimate
from ._fit.fitting import fit
from ._fit.space import FIT_BOUNDS
from ._model.calibration import Calibration
from ._model.parameters import Bundle, Material, Step
from ._model.protocol import Protocol
from ._model.protocols import cycling
from ._model.questions import creep_and_recovery, humidity_cycles, seasons
from ._model.scenario import Scenario
from ._model.units import Units
from ._presets import MATERIALS, PRESETS, preset
from ._reading.measurement import Measurement, Reading, UnreadableError
from ._reading.read import read_measurement
from ._remark import Remark
from ._result import Avalanches, Failure, FiberHistory, Fibers, Result
from ._simulate import estimate_seconds, simulate
from ._validation import InputError
from .studies import Study

__all__ = [
    "FIT_BOUNDS",
    "MATERIALS",
    "PRESETS",
    "Avalanches",
    "Bundle",
    "Calibration",
    "Driven",
    "Estimate",
    "Failure",
    "FiberHistory",
    "Fibers",
    "Fit",
    "FittedTest",
    "InputError",
    "Material",
    "Measurement",
    "Protocol",
    "Reading",
    "Remark",
    "Result",
    "Scenario",
    "Step",
    "Study",
    "Units",
    "UnreadableError",
    "creep_and_recovery",
    "cycling",
    "drive",
    "estimate_seconds",
    "fit",
    "humidity_cycles",
    "preset",
    "read_measurement",
    "repeated",
    "seasons",
    "simulate",
    "studies",
    "with_material",
]
