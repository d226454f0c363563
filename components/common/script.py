"""Writes the Python script that repeats a run. With lab units it speaks those, as the page does."""

import math
from typing import Any

from ssfbm import Scenario, Units
from ssfbm._model.quantities import Quantity
from ssfbm._model.scales import Scales, field_quantities

_MODEL_REPORT = """\
unit = scenario.material.strain_unit
print(result.failure or "Survived")
print(f"peak strain   {result.peak_strain:.6g} ({result.peak_strain / unit:.3g} critical strains)")
print(f"frozen strain {result.slip[-1]:.6g} ({result.slip[-1] / unit:.3g} critical strains)")"""

_LAB_REPORT = """\
measured, percent = result.from_start(), 100 * units.strain_scale
print(result.failure or "Survived", f"at {result.time[-1] * units.time_scale:.6g} {units.time_unit}")
print(f"peak strain   {measured.peak_strain * percent:.3g} %")
print(f"frozen strain {measured.slip[-1] * percent:.3g} %")"""

_LAB_PROTOCOL = """[
        Step(
            duration=duration / units.time_scale,
            load=load / units.stress_scale,
            moisture=float(units.moisture(humidity)),
            ramp=ramp,
        )
        for duration, load, humidity, ramp in steps
    ]"""


def _digits(value: float) -> str:
    """1.177 and not 1.176999998, which is what a round trip through model units makes of it."""
    short = f"{value:.6g}"
    return short if math.isclose(float(short), value, rel_tol=1e-7) else f"{value:.12g}"


def _listed(opening: str, items: list[str], closing: str, depth: int) -> str:
    indent = "    " * depth
    return "\n".join([opening, *(f"{indent}    {item}," for item in items), indent + closing])


def _call(part: Any, scales: Scales, depth: int) -> str:
    def spelt(name: str, value: Any) -> str:
        if scales.units and value and field_quantities().get(name) == Quantity.TIME:
            return f"{_digits(scales.time(value))} / units.time_scale"
        return ascii(value)

    fields = [f"{name}={spelt(name, value)}" for name, value in part]
    return _listed(f"{type(part).__name__}(", fields, ")", depth)


def _lab_preamble(scenario: Scenario, units: Units) -> str:
    scales = Scales.of(scenario)
    humidities = scales.moisture([step.moisture for step in scenario.protocol])
    rows = [
        f"({_digits(scales.time(step.duration))}, {_digits(scales.load(step.load))}, "
        f"{_digits(humidity)}, {step.ramp})"
        for step, humidity in zip(scenario.protocol, humidities, strict=True)
    ]
    stress_unit = ascii(units.stress_unit)[1:-1]  # the user's text must not end the comment
    heading = f"# Duration ({units.time_unit}), load ({stress_unit}), humidity (% RH), ramp"
    return f"units = {_call(units, scales, 0)}\n{heading}\n{_listed('steps = [', rows, ']', 0)}\n"


def to_python(scenario: Scenario) -> str:
    units, scales = scenario.units, Scales.of(scenario)
    fields = [f"name={scenario.name!a}"] if scenario.name else []
    fields += [f"{name}={_call(getattr(scenario, name), scales, 1)}" for name in ("material", "bundle")]
    if units:
        fields += ["units=units", f"protocol={_LAB_PROTOCOL}"]
    else:
        fields.append(_listed("protocol=[", list(map(repr, scenario.protocol)), "]", 1))
    doubt = f"# {ascii(scenario.beyond_tests)[1:-1]}\n" * bool(scenario.beyond_tests)
    if scenario.calibration:
        doubt += "# This is one good fit. For the spread of all, give the scenario file to `ssfbm run`.\n"
    return f"""\
{doubt}from ssfbm import Bundle, Material, Scenario, Step, {"Units, " if units else ""}simulate
from ssfbm_dashboard import plot

{_lab_preamble(scenario, units) if units else ""}{_listed("scenario = Scenario(", fields, ")", 0)}
result = simulate(scenario)

{_LAB_REPORT if units else _MODEL_REPORT}
print(f"broken fibers {{result.broken[-1]}}")

figure = plot(result, "strain")  # in a notebook: figure.show()
figure.write_html("strain.html")
print("the plot is in strain.html")
"""
