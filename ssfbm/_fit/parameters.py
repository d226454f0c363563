"""Which parameters a fit holds fixed, which it varies, and within what bounds."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Annotated, Any

import pydantic

from .._model.calibration import DRY_AND_WET, Conventional
from .._model.parameters import Material
from .._model.quantities import MODEL_UNIT, Millimetres, Quantity, number_in, split_amount, typed_in
from .._model.scales import Scales, field_quantities
from .._model.scenario import Scenario
from .._model.what_if import FACTORS
from .._validation import HUGE, TINY, InputError, Number, Value, problems_at, suggestion
from .space import CHOICES, FIT_BOUNDS, LAB_UNIT, Axis, Bounds, Space
from .specimens import Specimen, loading_strain

_CREEP_ELEMENTS = 4
_OF_WEAKENING = {"weakening_decay", "failure_limit", "broken_fibers"}
_UNEVEN_RULES = {"weakens": False, "swelling_drives_slip": False, "reverse_factor": 1}
_PAPERS_RULES = {"weakens": True, "swelling_spread": 0, "threshold_floor": 0}
# Without weakening, a few of the strongest fibers set the ratchet's pace, so they must not be left to chance.
_BUNDLES = {True: {"fibers": 40_000, "sampling": "random"}, False: {"fibers": 10_000, "sampling": "quantile"}}

# Wet over dry: wood is softer when wet, creeps more, and creeps sooner.
_WET_OVER_DRY = {"compliance_wet": (1, 5), "creep_wet": (1, 100), "creep_time_wet": (0.001, 1)}
# For uneven swelling in wood. With a larger m, the ratchet may never level off. Strains are in strains at loading.
_UNEVEN_BOUNDS = {"weibull_shape": (0.2, 0.6), "wet_factor": (0.3, 1)}
_UNEVEN_STRAINS: Bounds = {
    "swelling_spread": (0.3, 200),
    "weibull_scale": (1, 1000),
    "threshold_floor": (0.3, 10),
}
# The swings are those that fitted spruce best. Fixing them, as is usual, fitted worse.
_MECHANOSORPTION = {
    "quick_mechanosorption": (0, 500),
    "quick_swings": (0.2, 3),
    "slow_mechanosorption": (0, 500),
    "slow_swings": (3, 30),
}
_SCALE_RANGE = 1000  # either way from the guess


class Known(Value):
    """What may be fixed beside a scenario's own fields."""

    modulus: Number | None = pydantic.Field(default=None, ge=TINY, le=HUGE)  # dry, in the unit of stress
    swelling_percent: Annotated[Number, typed_in("%")] | None = pydantic.Field(default=None, ge=-100, le=1000)
    thickness: Millimetres | None = pydantic.Field(default=None, gt=0, le=1e6)  # of the specimens


def _moves_with_the_scale(name: str, value: Any) -> bool:
    """Whether it is a strain or a compliance in lab units, whose model value depends on the strain scale."""
    return field_quantities().get(name) in (Quantity.STRAIN, Quantity.COMPLIANCE) and bool(
        split_amount(value)
    )


class Fixed:
    """`scenario` has the fixed values. Those `in_lab_units` hold for its strain scale, which is only a guess."""

    def __init__(self, scenario: Scenario, fixed: Mapping[str, Any]) -> None:
        assert scenario.units
        for name in fixed.keys() & {*FACTORS - {"thickness"}, "protocol", "calibration", "units", "bundle"}:
            raise InputError({(name,): "belongs to a run; a fit follows the tests as they were"})
        for name, twin in ("swelling", "swelling_percent"), ("strain_scale", "modulus"):
            if fixed.get(name) is not None and fixed.get(twin) is not None:
                raise InputError({(name,): f"and {twin} say the same thing: fix only one of them"})
        changes, known = dict(fixed), {name: fixed[name] for name in Known.model_fields if name in fixed}
        if known.get("modulus") is not None:
            if scenario.units.stress_unit == MODEL_UNIT:
                raise InputError({("modulus",): "needs a load in lab units, in the file or as a constant"})
            with problems_at("modulus"):
                known["modulus"] = number_in(scenario.units.stress_unit, known["modulus"])
        self.known = Known(**known)
        if self.known.swelling_percent is not None:
            changes["swelling"] = f"{self.known.swelling_percent!r} %"
        changes = {name: value for name, value in changes.items() if name not in known}

        self.names, self.knows_modulus = changes.keys(), self.known.modulus is not None
        self.scenario = scenario.replace(**changes)
        material = self.scenario.material
        self.in_lab_units = {
            name: getattr(material, name) for name in changes if _moves_with_the_scale(name, changes[name])
        }
        self.scale = scenario.units.strain_scale if "strain_scale" in changes else None
        if self.known.modulus:
            if "compliance_dry" in self.in_lab_units:
                raise InputError(
                    {("compliance_dry",): "and modulus say the same thing: fix only one of them"}
                )
            self.scale = Scales.of(self.scenario).strain_scale_for(self.known.modulus)


class Free:
    """`scenario` has the rules of the fit. `bounds` has the options of each choice too."""

    def __init__(
        self, fixed: Fixed, free: Iterable[str] | Bounds | None, any_failed: bool, keeps_isotherm: bool
    ) -> None:
        self._fixed, self.is_default = fixed, free is None
        settled = {*fixed.names, *["isotherm"] * keeps_isotherm, *["compliance_dry"] * fixed.knows_modulus}
        scenario, weakens = fixed.scenario, fixed.scenario.material.weakens
        settings: dict[str, Any] = {}
        if free is None:
            # Only fibers that weaken can break, and a value that is fixed for them asks for that too.
            if "weakens" not in settled:
                weakens = any_failed or bool(settled & _OF_WEAKENING)
            settings = dict(_PAPERS_RULES if weakens else _UNEVEN_RULES)
            # The strain scale does the work of the dry compliance.
            held = {*settled, *settings, "compliance_dry", *(() if weakens else _OF_WEAKENING)}
            free = [name for name in (*FIT_BOUNDS, *CHOICES) if name not in held]
            if not scenario.material.diffusion_time:
                settings["open_faces"] = 2  # most specimens are thin
        self._own_bounds = dict(free) if isinstance(free, Mapping) else dict.fromkeys(free)
        self.names = list(self._own_bounds)
        if not self.names:
            raise InputError("choose at least one parameter to fit")
        for name in settled.intersection(self.names):
            raise InputError({(name,): "is fixed, so it cannot be free too"})
        if "creep_growth" in self.names and scenario.material.creep_elements == 1:
            settings["creep_elements"] = _CREEP_ELEMENTS
        settings |= _BUNDLES[weakens]
        self.scenario = scenario.replace(**{name: settings[name] for name in settings.keys() - settled})
        self.bounds = {name: CHOICES.get(name) or self._checked_bounds(name) for name in self.names}

    def _checked_bounds(self, name: str) -> tuple[float, float]:
        if name not in FIT_BOUNDS:
            raise InputError({(name,): f"cannot be fitted: {suggestion(str(name), [*FIT_BOUNDS, *CHOICES])}"})
        ends = self._own_bounds[name] or FIT_BOUNDS[name]
        if isinstance(ends, str) or not isinstance(ends, Collection) or len(ends) != 2:
            raise InputError({(name,): "needs two bounds: the lower and the upper"})
        if len({_moves_with_the_scale(name, end) for end in ends if end not in (0, "0")}) > 1:
            raise InputError({(name,): "needs a unit on both of its bounds, or on neither"})
        low, high = (getattr(self.scenario.replace(**{name: end}).material, name) for end in ends)
        if not low < high:
            raise InputError({(name,): f"needs a lower bound below its upper one, not {low:g} and {high:g}"})
        return max(low, 1e-9 * high) if name == "diffusion_time" else low, high

    def _axis(self, name: str, strain_at_loading: float) -> Axis:
        if self.is_default and not self.scenario.material.weakens:
            if name in _UNEVEN_STRAINS:
                low, high = _UNEVEN_STRAINS[name]
                return Axis(name, strain_at_loading * low, strain_at_loading * high)
            if name in _UNEVEN_BOUNDS:
                return Axis(name, *_UNEVEN_BOUNDS[name])
        is_in_lab_units = any(_moves_with_the_scale(name, end) for end in self._own_bounds[name] or ())
        low, high = self.bounds[name]
        return Axis(name, low, high, LAB_UNIT if is_in_lab_units else "")

    def _like_wood(self, axes: Sequence[Axis], material: Material) -> list[Axis]:
        """Each wet value is varied as a multiple of the dry one; or if the wet one is fixed, the other way round."""
        by_name = {axis.name: axis for axis in axes}
        for dry, wet in DRY_AND_WET:
            low, high = _WET_OVER_DRY[wet]
            # A dry value that the tests cannot touch says nothing of the wet one.
            is_known = (dry == "compliance_dry" or dry in self._fixed.names) and getattr(material, dry) > 0
            if wet in by_name and (dry in by_name or is_known):
                by_name[wet] = Axis(wet, low, high, dry)
            elif dry in by_name and wet in self._fixed.names and getattr(material, wet):
                by_name[dry] = Axis(dry, 1 / high, 1 / low, wet)
        return list(by_name.values())

    def spaces(self, untouched: Collection[str], specimens: Sequence[Specimen]) -> tuple[Space, Space]:
        """The bundle's and the conventional model's."""
        fixed, material, units = self._fixed, self.scenario.material, self.scenario.units
        assert units
        strain = loading_strain(specimens)
        varied = [name for name in self.names if name not in untouched]
        axes = [self._axis(name, strain) for name in FIT_BOUNDS if name in varied]
        choices = {"isotherm": (units.isotherm,)} | {
            name: CHOICES[name] for name in CHOICES if name in varied
        }
        scale = fixed.scale if strain else units.strain_scale  # without a load, nothing could tell it

        def space(base: Any, axes: list[Axis], choices: Mapping[str, tuple[Any, ...]]) -> Space:
            in_lab_units = {name: value for name, value in fixed.in_lab_units.items() if hasattr(base, name)}
            if not scale and (any(in_lab_units.values()) or any(axis.unit == LAB_UNIT for axis in axes)):
                ends = units.strain_scale / _SCALE_RANGE, units.strain_scale * _SCALE_RANGE
                axes = [Axis("strain_scale", *ends), *axes]
            return Space(base, tuple(axes), choices, units.strain_scale, scale, in_lab_units)

        # The conventional model has all its own parameters free, whatever the bundle has.
        shared = [name for name in FIT_BOUNDS if name in Conventional.model_fields]
        held = {*fixed.names, *untouched, "compliance_dry"}
        bounds = {name: FIT_BOUNDS[name] for name in shared} | _MECHANOSORPTION
        conventional = Conventional(
            **{name: getattr(material, name) for name in shared},
            **{name: low for name, (low, _) in _MECHANOSORPTION.items()},
            creep_elements=material.creep_elements if "creep_elements" in fixed.names else _CREEP_ELEMENTS,
        )
        if conventional.creep_elements > 1 and "creep_growth" not in fixed.names and strain:
            held.discard("creep_growth")
        own_axes = [Axis(name, *ends) for name, ends in bounds.items() if name not in held]
        return (
            space(material, self._like_wood(axes, material) if self.is_default else axes, choices),
            space(conventional, self._like_wood(own_axes, material), {"isotherm": choices["isotherm"]}),
        )
