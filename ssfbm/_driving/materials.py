"""Puts a real material under a protocol that was written for another."""

import numpy as np

from .._model.parameters import Bundle
from .._model.protocol import Protocol
from .._model.quantities import MODEL_UNIT, unit_ratio
from .._model.scales import Scales
from .._opening import ScenarioLike, as_scenario
from .._remark import Remark
from .._rounding import significant
from .._validation import InputError
from .drive import Driven, moisture_at
from .lab_units import conversion


def with_material(scenario: ScenarioLike, source: ScenarioLike) -> Driven:
    """Put a fitted material under another scenario's protocol.

    The protocol keeps its hours, MPa and % RH. If it has no lab units, it keeps its bare numbers, and a note
    says what they now stand for.

    Parameters:
        scenario: Gives the protocol. A `Scenario`, a preset's name or the path of a scenario file.
        source: Gives the material, its lab units, its calibration and its open faces. It also gives the
            bundle that it was fitted with, if `scenario` has the default bundle.

    Returns:
        The new scenario, with notes and warnings.

    Examples:
        >>> from ssfbm import with_material
        >>> scenario, notes, warnings = with_material("spruce-radial", "spruce-tangential")
        >>> scenario.calibration.sister
        'spruce-tangential-compression'
    """
    scenario, source = as_scenario(scenario), as_scenario(source)
    old, new = scenario.units, source.units
    if new is None:
        raise InputError("that material has no lab units. Take a fitted one, or one such as spruce-radial")
    changed = scenario.replace(
        material=source.material,
        bundle=source.bundle if scenario.bundle == Bundle() else scenario.bundle,
        open_faces=source.bundle.open_faces,
        units=new,
        calibration=source.calibration,
    )
    if old is None:
        scales = Scales.of(changed)
        note = (
            f"The protocol had no lab units. In those of the material, its load is "
            f"{scales.load.spell(changed.peak_load)} and it takes {scales.spell_time(changed.protocol.duration, 4)}."
        )
        return Driven(changed, [Remark(note, "units_adopted")], [])

    warnings = []
    time = old.time_scale / new.time_scale
    if ratio := unit_ratio(old.time_unit, new.time_unit):
        time *= ratio
    else:
        warning = (
            "One unit of time is unknown, so the protocol's and the material's were taken to be the same."
        )
        warnings.append(Remark(warning, "time_unit_unknown"))
    load = 1.0
    if old.stress_unit != MODEL_UNIT and scenario.peak_load:
        load = old.stress_scale * conversion(old.stress_unit, new.stress_unit) / new.stress_scale
    steps = scenario.protocol._conditioned()
    humidities = np.round(old.humidity([step.moisture for step in steps]), 6)
    protocol = [
        step.replace(
            duration=significant(step.duration * time, 12),
            load=significant(step.load * load, 12),
            moisture=significant(moisture, 12),
        )
        for step, moisture in zip(
            steps, moisture_at(humidities, new, "humidity", "steps", warnings), strict=True
        )
    ]
    return Driven(changed.replace(protocol=Protocol(protocol)._without_dry_start()), [], [*warnings])
