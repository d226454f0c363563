"""What the tests behind a fitted material cannot vouch for. Each doubt is a `Remark`, with values in model units."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from .._remark import Remark
from .calibration import Calibration, changes_since
from .parameters import Material
from .protocol import WET
from .scales import Scales, spelt
from .units import Units

if TYPE_CHECKING:
    from .scenario import Scenario

_OPEN_RATIO = 10  # between good fits, beyond which a value is not known
_DISAGREEMENT = 0.25  # of the smaller of two forecasts
_SLACK = 0.03  # of a tested range: rounding and a sensor's noise do not leave it


def doubts_of(scenario: "Scenario") -> list[Remark]:
    tested = scenario.calibration
    return [doubt for check in _CHECKS if (doubt := check(scenario, tested))] if tested else []


# Each check returns a doubt, or nothing. A new kind of doubt about a scenario joins this list;
# one that needs the run joins `Result.doubts`.
_CHECKS: list[Callable[["Scenario", Calibration], Remark | None]] = [
    lambda scenario, _tested: scenario.beyond_tests,
    lambda scenario, tested: _sister(scenario, tested),
    lambda _scenario, tested: tested.advice,
    lambda scenario, tested: _conventional_unchanged(scenario, tested),
]


def _sister(scenario: "Scenario", tested: Calibration) -> Remark | None:
    untested = [way.kind for way in _beyond_loads(scenario, tested) if way.values["tested"] is None]
    if not (tested.sister and untested):
        return None
    doubt = f"Wood creeps differently in {untested[0]}. The preset {tested.sister} was fitted to that."
    return Remark(doubt, "sister_preset", preset=tested.sister)


def _own_changes(scenario: "Scenario", tested: Calibration) -> list[str]:
    """What has changed in the material since the fit, apart from its thickness."""
    fitted = tested.good_fits[0]
    changes = changes_since(fitted, scenario.material)
    return [name for name in changes if not (name == "diffusion_time" and fitted.diffusion_time)]


def _conventional_unchanged(scenario: "Scenario", tested: Calibration) -> Remark | None:
    if not (tested.conventional and (names := _own_changes(scenario, tested))):
        return None
    doubt = "The conventional model has not followed the change to the material: it is still as fitted."
    return Remark(doubt, "conventional_unchanged", names=names)


def disagreement(scenario: "Scenario", bundle: float, conventional: float) -> list[Remark]:
    """A doubt, or none, about the two models' load strains."""
    tested, spell = scenario.calibration, Scales.of(scenario).strain.spell
    is_close = abs(bundle - conventional) <= _DISAGREEMENT * min(abs(bundle), abs(conventional))
    if not tested or is_close or _own_changes(scenario, tested):
        return []
    doubt = (
        f"The two models disagree: the bundle gives a load strain of {spell(bundle)}, "
        f"and the conventional model {spell(conventional)}."
    )
    return [Remark(doubt, "models_disagree", bundle=bundle, conventional=conventional)]


def ways_beyond(scenario: "Scenario") -> list[Remark]:
    """Each way in which a run leaves what the tests covered, as a clause."""
    tested = scenario.calibration
    checks = _beyond_loads, _beyond_climate, _beyond_duration, _beyond_material
    return [way for check in checks for way in check(scenario, tested)] if tested else []


def in_a_sentence(subject: str, ways: Iterable[Remark]) -> Remark:
    """It is empty if there are no ways."""
    ways = list(ways)
    listed = ", ".join([*ways[:-1], f"and {ways[-1]}"] if len(ways) > 1 else ways)
    sentence = f"This {subject} goes beyond the tests behind its material: {listed}." if ways else ""
    return Remark(sentence, "beyond_tests", ways=ways)


def is_overloaded(scenario: "Scenario") -> bool:
    """Whether a run has more load than any specimen bore, so that its survival says nothing."""
    return bool(scenario.calibration and any(_beyond_loads(scenario, scenario.calibration)))


def relabelled(tested: Calibration | None, fitted: Units | None, units: Units | None) -> list[Remark]:
    """A warning, if lab units that a material was fitted in have been changed."""
    names = [name for name, value in units or () if fitted and value != getattr(fitted, name)]
    if not (tested and names):
        return []
    warning = (
        f"The material was fitted with another {' and '.join(names)}. The run stays the same, so its numbers "
        "now stand for another material than the one tested."
    )
    return [Remark(warning, "relabelled", names=names)]


def _beyond_loads(scenario: "Scenario", tested: Calibration) -> Iterator[Remark]:
    spell, slack = Scales.of(scenario).load.spell, _SLACK * max(map(abs, tested.loads))
    states = [("", [step.load for step in scenario.protocol], tested.loads)]
    if tested.wet_loads and tested.moistures[1] > WET:
        states.append((" when wet", scenario.protocol._wet_loads, tested.wet_loads))
    # A positive load may as well be shear, so it is tension only beside tests in compression.
    forward = "tension" if tested.loads[0] < -slack else "load"
    kinds = ("shear", "reversed shear") if tested.shear else (forward, "compression")
    for sign, kind in zip((1, -1), kinds, strict=True):
        for when, loads, ends in states:
            load, limit = (max(sign * each for each in values) for values in (loads, ends))
            if load > max(limit, 0) + slack:
                is_tested = limit > slack
                known = f"tested up to {spell(limit)}" if is_tested else "never tested"
                way = f"its {kind}{when} reaches {spell(load)} ({known})"
                yield Remark(way, kind, load=sign * load, tested=sign * limit if is_tested else None)
                break


def _beyond_climate(scenario: "Scenario", tested: Calibration) -> Iterator[Remark]:
    protocol, units = scenario.protocol, scenario.units

    def span(ends: Sequence[float]) -> str:
        levels = (
            [f"{level:.0f}" for level in units.humidity(ends)] if units else [f"{end:.2g}" for end in ends]
        )
        return " to ".join(dict.fromkeys(levels)) + " % RH" * bool(units)

    (driest, wettest), (lowest, highest) = protocol.moisture_range, tested.moistures
    values = {"moistures": protocol.moisture_range, "tested": tested.moistures}
    known = f"tested at {span(tested.moistures)}"
    if driest < lowest - _SLACK or wettest > highest + _SLACK:
        yield Remark(f"its air is at {span((driest, wettest))} ({known})", "air", **values)
    elif units and (ends := [end for end in protocol._clipped_moistures if not lowest <= end <= highest]):
        limits = [
            f"{units.humidity_wet:g} % RH and above" if end else f"{units.humidity_dry:g} % RH and below"
            for end in ends
        ]
        yield Remark(f"its air reaches {' as well as '.join(limits)} ({known})", "air", **values)
    steady = protocol._is_steady(units or Units())
    if steady and not tested.steady:
        yield Remark("its humidity is steady (it changed in every test)", "steady")
    if not steady and not tested.cycled:
        yield Remark("its humidity changes (it was steady in every test)", "cycled")


def _beyond_duration(scenario: "Scenario", tested: Calibration) -> Iterator[Remark]:
    duration, spell = scenario.protocol.duration, Scales.of(scenario).spell_time
    if duration > (1 + _SLACK) * tested.duration:
        way = f"it lasts {spell(duration)} (tested for {spell(tested.duration)})"
        yield Remark(way, "duration", duration=duration, tested=tested.duration)


def _open_diffusion(scenario: "Scenario", tested: Calibration) -> str:
    """What thickness does hangs on the diffusion time."""
    scale, times = Scales.of(scenario).time, [each.diffusion_time for each in tested.good_fits]
    if max(times) <= _OPEN_RATIO * min(times):
        return ""
    return (
        f" (which leave its diffusion time open: {spelt(scale(min(times)), '')} to {scale.spell(max(times))})"
    )


def _beyond_material(scenario: "Scenario", tested: Calibration) -> Iterator[Remark]:
    fitted = tested.good_fits[0]
    changes = changes_since(fitted, scenario.material)
    if changes.get("diffusion_time") and fitted.diffusion_time:
        factor = (changes.pop("diffusion_time") / fitted.diffusion_time) ** 0.5
        way = (
            f"its specimen is {factor:.3g} times as thick as those tested{_open_diffusion(scenario, tested)}"
        )
        yield Remark(way, "thickness", factor=factor, tested=tested.thickness)
    if changes:
        titles = " and ".join(str(Material.model_fields[name].title).lower() for name in list(changes)[:3])
        subject = titles + " and more" * (len(changes) > 3)
        way = f"its {subject} differ{'s' * (len(changes) == 1)} from the fit"
        yield Remark(way, "material", names=list(changes))
