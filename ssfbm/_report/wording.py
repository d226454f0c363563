"""A run's question, numbers and parameters, as the report's text."""

from typing import Any, NamedTuple

import numpy as np

from .._answers.numbers import LOAD_NOISE, NUMBERS
from .._answers.summary import Answers
from .._model.idle import idle_among
from .._model.parameters import Material
from .._model.scales import Scale, Scales, spelt
from .._model.scenario import Scenario
from .._model.units import Units

_MECHANOSORPTION = "quick", "slow"  # the conventional model's two elements


def spell(scale: Scale, value: float) -> str:
    return scale.spell(value).replace("-", "−").replace(" ", "\N{NO-BREAK SPACE}")


def _spell_range(scale: Scale, values: list[float]) -> str:
    low, high = spell(Scale(scale.factor), min(values)), spell(scale, max(values))
    return high if spell(scale, min(values)) == high else f"{low} to {high}"


def _load_in_words(scenario: Scenario) -> str:
    protocol, scales = scenario.protocol, Scales.of(scenario)
    if not protocol.peak_load:
        return f"without load for {scales.spell_time(protocol.duration)}"
    loaded = [
        place for place, step in enumerate(protocol) if abs(step.load / protocol.peak_load) > LOAD_NOISE
    ]
    stretches = protocol[: loaded[0]], protocol[loaded[0] : loaded[-1] + 1], protocol[loaded[-1] + 1 :]
    before, under, after = (sum(step.duration for step in steps) for steps in stretches)
    # A load that takes a moment to go on is still a constant one.
    held = sum(
        step.duration for step in stretches[1] if abs(step.load / protocol.peak_load - 1) <= LOAD_NOISE
    )
    is_ramp = len(stretches[1]) == 1 and stretches[1][0].ramp
    how = "of" if held >= 0.95 * under and not is_ramp else "that reaches"
    size = f"{how} {spell(scales.load, protocol.peak_load)}"
    clauses = [f"without load for {scales.spell_time(before)}"] * bool(before)
    clauses.append(f"under a load {size} for {scales.spell_time(under)}")
    clauses += [f"unloaded for {scales.spell_time(after)}"] * bool(after)
    return ", then ".join(clauses)


def _air_in_words(scenario: Scenario) -> str:
    protocol, moisture = scenario.protocol, Scales.of(scenario).moisture
    driest, wettest = (spelt(float(moisture(end)), moisture.unit) for end in protocol.moisture_range)
    what = "humidity" if scenario.units else "moisture"
    if driest == wettest:
        return f"The {what} stays at {driest}."
    cycles = protocol.cycles - (protocol.start_moisture > 0.5)  # a wet start is no cycle
    how_often = f", in {cycles:,} cycles" * (cycles > 1)
    return f"The {what} moves between {driest.removesuffix(' % RH')} and {wettest}{how_often}."


def question_in_words(scenario: Scenario) -> str:
    thickness = f", {scenario.thickness:.3g} mm thick," if scenario.thickness else ""
    return f"How much does a specimen{thickness} strain {_load_in_words(scenario)}? {_air_in_words(scenario)}"


def preface_to_numbers(answers: Answers) -> str:
    result, end = answers.result, answers.numbers.end_of_loading
    scales = Scales.of(result.scenario)
    sentences = [f"Loading ends at time {scales.spell_time(end, 4)}."] if end is not None else []
    if result.scenario.units:
        sentences.append(
            f"Strains count from the start, in balance with {scales.moisture(result.mean_moisture[0]):.3g} % RH."
        )
    else:
        sentences.append("The scenario has no lab units, so all values are in model units.")
    return " ".join(sentences)


class NumberRow(NamedTuple):
    title: str
    meaning: str
    reason: str = ""  # why it is absent
    value: str = ""
    spread: str = ""
    conventional: str = ""


def number_rows(answers: Answers) -> list[NumberRow]:
    result, numbers = answers.result, answers.numbers
    described = {name: (about.title, about.meaning) for name, about in NUMBERS.items()}
    described["peak_strain"] = (
        "Peak strain" + " before failure" * bool(result.failure),
        "The largest strain, swelling included.",
    )
    values, conventional = numbers.values | answers.fits[0].strains, dict(numbers.conventional)
    if result.conventional_strain is not None:
        conventional["peak_strain"] = result.conventional_strain[np.abs(result.conventional_strain).argmax()]
    rows, spread = [], answers.spread
    for name, (title, meaning) in described.items():
        if name in numbers.absent:
            rows.append(NumberRow(title, meaning, reason=numbers.absent[name]))
            continue
        scale = answers.scale_of(name, Scales.of(result.scenario).strain)
        rows.append(
            NumberRow(
                title,
                meaning,
                value=spell(scale, values[name]),
                spread=_spell_range(scale, spread[name]) if name in spread else "",
                conventional=spell(scale, conventional[name]) if name in conventional else "",
            )
        )
    return rows


def _spell_values(scale: Scale, values: list[Any]) -> str:
    """One value, or the range of several."""
    if all(isinstance(value, float) for value in values):
        return _spell_range(scale, values)
    words = {True: "on", False: "off"}
    return " or ".join(
        dict.fromkeys(words[value] if isinstance(value, bool) else str(value).lower() for value in values)
    )


def parameter_table(scenario: Scenario) -> list[list[str]]:
    """Its first row holds the headings. Parameters that play no part are left out."""
    scales = Scales.of(scenario)
    materials = [each.material for each in (scenario, *scenario.alternatives)]
    idle = {remark.values["name"] for remark in idle_among(Material.model_fields, materials)}
    conventional = dict(scenario.calibration.conventional or ()) if scenario.calibration else {}
    rows = [["Parameter", "Fiber bundle", "Spread of good fits", "Conventional model, as fitted"]]
    if scenario.units:
        stress = Scale(1, scales.stress.unit)
        moduli = [Scales(material, scenario.units).modulus for material in materials]
        other = spell(stress, 1 / scales.compliance(conventional["compliance_dry"])) if conventional else ""
        rows.append(["Dry modulus", spell(stress, moduli[0]), _spell_range(stress, moduli), other])
    for name, field in Material.model_fields.items():
        if name in idle or (scenario.units and name == "reference_strength"):
            continue
        values = [getattr(material, name) for material in materials]
        scale = scales.of_field(name).suited_to(values[0])
        other = _spell_values(scale, [conventional[name]]) if name in conventional else ""
        spread = _spell_values(scale, values) if len(set(values)) > 1 else ""
        rows.append([str(field.title), _spell_values(scale, values[:1]), spread, other])
    for pace in _MECHANOSORPTION if conventional else ():
        compliance, swings = conventional[f"{pace}_mechanosorption"], conventional[f"{pace}_swings"]
        rows.append(
            [
                f"{pace.title()} mechanosorption",
                "",
                "",
                f"{spell(scales.compliance, compliance)}, over {swings:.3g} swings",
            ]
        )
    columns = [0, 1] + [2] * (len(materials) > 1) + [3] * bool(conventional)
    return [[row[column] for column in columns] for row in rows]


def settings_in_words(scenario: Scenario) -> str:
    bundle, units = scenario.bundle, scenario.units
    drawn = "drawn at random" if bundle.sampling == "random" else "evenly spaced in probability, and shuffled"
    sentences = [
        f"The bundle has {bundle.fibers:,} fibers. Their thresholds are {drawn} with seed {bundle.seed}."
    ]
    if scenario.material.diffusion_time:
        sentences.append(f"Water enters by {bundle.open_faces} faces.")
    if units:
        sentences.append(_humidities_in_words(units))
    return " ".join(sentences)


def _humidities_in_words(units: Units) -> str:
    isotherm = (
        f"wood's isotherm at {units.temperature:g} °C" if units.isotherm == "wood" else "a linear isotherm"
    )
    return f"Dry is {units.humidity_dry:g} % RH and wet is {units.humidity_wet:g} % RH, with {isotherm} between them."


def lab_units_in_words(scenario: Scenario) -> str:
    assert scenario.units
    scales = Scales.of(scenario)
    return (
        f"Lab units: 1 in model units stands for a time of {scales.time.spell(1)}, a load of {scales.load.spell(1)} "
        f"or a strain of {scales.strain.spell(1)}. {_humidities_in_words(scenario.units)}"
    )
