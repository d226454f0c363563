"""What a fit leaves with a material: what its tests covered, and other materials that fit as well."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import Annotated, Any, Self

import pydantic

from .._validation import AS_TUPLE, HUGE, InputError, Number, Value
from .parameters import Material, Step
from .units import Units

MOST_GOOD_FITS = 8
STEADY_SWING = 10  # in % RH: a climate chamber's own scatter stays below it
_WET = 0.75
_OPEN_RATIO = 10  # between good fits, beyond which a value is not known
_SLACK = 0.03  # of a tested range: rounding and a sensor's noise do not leave it

_Ways = Iterator[tuple[str, str]]  # what each is about, and its words


class Calibration(Value):
    """Like a protocol, it is in the model's units."""

    loads: Annotated[Sequence[Number], AS_TUPLE]  # the lowest and the highest
    wet_loads: Annotated[Sequence[Number], AS_TUPLE] | None = None  # the same while wet, when it is weaker
    moistures: Annotated[Sequence[Number], AS_TUPLE]
    duration: Number = pydantic.Field(ge=0, le=HUGE)  # of the longest test
    steady: bool  # whether any test was at steady humidity
    cycled: bool  # whether it changed in any
    failed: bool = False  # whether any specimen broke
    good_fits: Annotated[Sequence[Material], AS_TUPLE]  # the first is the scenario's own, as it was fitted
    credit: str = pydantic.Field(default="", max_length=500)

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        for name, ends in (
            ("loads", self.loads),
            ("wet_loads", self.wet_loads or self.loads),
            ("moistures", self.moistures),
        ):
            if len(ends) != 2 or not -HUGE <= ends[0] <= ends[1] <= HUGE:
                raise InputError({(name,): "must be two numbers: the lowest and the highest"})
        if not 1 <= len(self.good_fits) <= MOST_GOOD_FITS:
            raise InputError({("good_fits",): f"must hold from 1 to {MOST_GOOD_FITS} materials"})
        return self

    @property
    def advice(self) -> str:
        """What the tests cannot tell, and which test would; or nothing."""
        if self.cycled and not self.steady and any(self.loads):
            return (
                "A test under changing humidity alone cannot tell creep from mechanosorption. "
                "A test at steady humidity would: fit the two together."
            )
        return ""


def changes_since(fitted: Material, material: Material) -> dict[str, Any]:
    return {name: value for name, value in material if value != getattr(fitted, name)}


def changed_alike(other: Material, fitted: Material, material: Material) -> Material:
    """`other`, changed as `fitted` was to give `material`: in proportion where there is one."""
    changes = changes_since(fitted, material)
    for name, value in changes.items():
        before, own = getattr(fitted, name), getattr(other, name)
        if isinstance(value, float) and before and own:
            changes[name] = (
                min(value * (own / before), 1) if name == "failure_limit" else value * (own / before)
            )
    return other.replace(**changes)


def moistures_in(protocol: Sequence[Step]) -> tuple[float, float]:
    """The lowest and the highest. Unless it is conditioned, the specimen starts dry."""
    levels = [step.moisture for step in protocol] + [0.0] * (protocol[0].duration > 0)
    return min(levels), max(levels)


def wet_loads_in(protocol: Sequence[Step]) -> list[float]:
    return [0.0, *(step.load for step in protocol if step.moisture > _WET)]


def is_steady(protocol: Sequence[Step], units: Units) -> bool:
    driest, wettest = units.humidity(moistures_in(protocol))
    return bool(wettest - driest <= STEADY_SWING)


def ways_beyond(
    tested: Calibration, material: Material, protocol: Sequence[Step], units: Units | None
) -> dict[str, str]:
    """How a run leaves what the tests covered, by what each way is about."""
    return dict(
        chain(
            _beyond_loads(tested, protocol, units),
            _beyond_climate(tested, protocol, units),
            _beyond_material(tested, material, units),
        )
    )


def in_a_sentence(subject: str, by_kind: Mapping[str, str]) -> str:
    ways = list(by_kind.values())
    listed = ", ".join([*ways[:-1], f"and {ways[-1]}"] if len(ways) > 1 else ways)
    return f"This {subject} goes beyond the tests behind its material: {listed}." if ways else ""


def is_overloaded(tested: Calibration | None, protocol: Sequence[Step]) -> bool:
    """Whether a run has more load than any specimen bore, so that its survival says nothing."""
    return bool(tested and any(_beyond_loads(tested, protocol, None)))


def relabelled(tested: Calibration | None, fitted: Units | None, units: Units | None) -> list[str]:
    """A warning, if lab units that a material was fitted in have been changed."""
    names = [name for name, value in units or () if fitted and value != getattr(fitted, name)]
    if not (tested and names):
        return []
    return [
        f"The material was fitted with another {' and '.join(names)}. The run stays the same, so its numbers "
        "now stand for another material than the one tested."
    ]


def _amount(value: float, unit: str) -> str:
    digits = f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.3g}"
    return f"{digits} {unit}".removesuffix(" unknown").strip()


def _beyond_loads(tested: Calibration, protocol: Sequence[Step], units: Units | None) -> _Ways:
    scale, unit = (units.stress_scale, units.stress_unit) if units else (1, "σc")
    slack = _SLACK * max(map(abs, tested.loads))
    states = [("", [step.load for step in protocol], tested.loads)]
    if tested.wet_loads and tested.moistures[1] > _WET:
        states.append((" when wet", wet_loads_in(protocol), tested.wet_loads))
    # A positive load may as well be shear, so it is tension only beside tests in compression.
    for sign, kind in (1, "tension" if tested.loads[0] < -slack else "load"), (-1, "compression"):
        for when, loads, ends in states:
            load, limit = (max(sign * each for each in values) for values in (loads, ends))
            if load > max(limit, 0) + slack:
                known = f"tested up to {_amount(limit * scale, unit)}" if limit > slack else "never tested"
                yield kind, f"its {kind}{when} reaches {_amount(load * scale, unit)} ({known})"
                break


def _cut_off_at(protocol: Sequence[Step]) -> list[float]:
    """Where a logged humidity leaves the range from dry to wet, its ramps run flat along that end."""
    flat = {
        step.moisture
        for before, step in pairwise(protocol)
        if step.ramp and (step.load, step.moisture) == (before.load, before.moisture)
    }
    return sorted(flat & {0, 1})


def _beyond_climate(tested: Calibration, protocol: Sequence[Step], units: Units | None) -> _Ways:
    def span(ends: Sequence[float]) -> str:
        levels = (
            [f"{level:.0f}" for level in units.humidity(ends)] if units else [f"{end:.2g}" for end in ends]
        )
        return " to ".join(dict.fromkeys(levels)) + " % RH" * bool(units)

    (driest, wettest), (lowest, highest) = moistures_in(protocol), tested.moistures
    if driest < lowest - _SLACK or wettest > highest + _SLACK:
        yield "air", f"its air is at {span((driest, wettest))} (tested at {span(tested.moistures)})"
    elif units and (ends := [end for end in _cut_off_at(protocol) if not lowest <= end <= highest]):
        limits = [
            f"{units.humidity_wet:g} % RH and above" if end else f"{units.humidity_dry:g} % RH and below"
            for end in ends
        ]
        yield "air", f"its air reaches {' as well as '.join(limits)} (tested at {span(tested.moistures)})"
    steady = is_steady(protocol, units or Units())
    if steady and not tested.steady:
        yield "steady", "its humidity is steady (it changed in every test)"
    if not steady and not tested.cycled:
        yield "cycled", "its humidity changes (it was steady in every test)"
    duration = sum(step.duration for step in protocol)
    if duration > (1 + _SLACK) * tested.duration:
        scale, unit = (units.time_scale, units.time_unit) if units else (1, "")
        asked, known = (_amount(each * scale, unit) for each in (duration, tested.duration))
        yield "duration", f"it lasts {asked} (tested for {known})"


def _open_diffusion(tested: Calibration, units: Units | None) -> str:
    """What thickness does hangs on the diffusion time."""
    scale, unit = (units.time_scale, units.time_unit) if units else (1, "")
    times = [each.diffusion_time * scale for each in tested.good_fits]
    if max(times) <= _OPEN_RATIO * min(times):
        return ""
    return f" (which leave its diffusion time open: {_amount(min(times), '')} to {_amount(max(times), unit)})"


def _beyond_material(tested: Calibration, material: Material, units: Units | None) -> _Ways:
    fitted = tested.good_fits[0]
    changes = changes_since(fitted, material)
    if changes.get("diffusion_time") and fitted.diffusion_time:
        thickness = (changes.pop("diffusion_time") / fitted.diffusion_time) ** 0.5
        doubt = _open_diffusion(tested, units)
        yield "thickness", f"its specimen is {thickness:.3g} times as thick as those tested{doubt}"
    if changes:
        titles = " and ".join(str(Material.model_fields[name].title).lower() for name in list(changes)[:3])
        subject = titles + " and more" * (len(changes) > 3)
        yield "material", f"its {subject} differ{'s' * (len(changes) == 1)} from the fit"
