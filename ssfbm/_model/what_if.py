"""Rescales any protocol: its load, how long it takes, and how far its humidity swings."""

from collections.abc import Sequence

import numpy as np
import pydantic

from .._validation import HUGE, TINY, InputError, Number, Value
from .calibration import moistures_in
from .parameters import Material, Step
from .units import Units


class WhatIf(Value):
    """Changes that `Scenario.replace` applies, and that a scenario does not store."""

    load: Number = pydantic.Field(default=0, description="Rescales the protocol to this peak load.")
    duration_factor: Number = pydantic.Field(
        default=1, description="Makes every step this many times as long.", ge=TINY, le=HUGE
    )
    swing_factor: Number = pydantic.Field(
        default=1, description="Scales the humidity's swing about its mean; 0 is steady.", ge=0, le=HUGE
    )
    thickness_factor: Number = pydantic.Field(
        default=1, description="Makes the specimen this many times as thick.", ge=1e-6, le=1e6
    )

    def applied_to_material(self, material: Material) -> Material:
        if self.thickness_factor == 1:
            return material
        if not material.diffusion_time:
            raise InputError({("thickness_factor",): "plays no part while diffusion_time is 0"})
        return material.replace(diffusion_time=material.diffusion_time * self.thickness_factor**2)

    def applied_to_protocol(self, protocol: Sequence[Step], units: Units | None) -> Sequence[Step]:
        if self.swing_factor != 1:
            protocol = _swung(protocol, self.swing_factor, units)
        peak = max((step.load for step in protocol), key=abs)
        load = self.load if "load" in self.model_fields_set else peak
        if load == peak and self.duration_factor == 1:
            return protocol
        if peak == 0 and load != 0:
            raise InputError({("load",): "cannot rescale a protocol in which every step has load 0"})
        return [
            step.replace(
                duration=step.duration * self.duration_factor,
                load=step.load if load == peak else step.load / peak * load + 0.0,
            )
            for step in protocol
        ]


FACTORS = WhatIf.model_fields.keys() - {"load"}


def conditioned(protocol: Sequence[Step]) -> Sequence[Step]:
    """The same protocol, with its dry start spelt out as a first step, so that this too can be moved."""
    return protocol if protocol[0].duration == 0 else [Step(duration=0), *protocol]


def without_dry_start(protocol: Sequence[Step]) -> Sequence[Step]:
    is_implied = protocol[0] == Step(duration=0) and len(protocol) > 1 and protocol[1].duration > 0
    return protocol[1:] if is_implied else protocol


def _swung(protocol: Sequence[Step], factor: float, units: Units | None) -> Sequence[Step]:
    """With lab units it is the relative humidity that swings, and otherwise the moisture."""
    if len(set(moistures_in(protocol))) == 1:
        return protocol
    steps = conditioned(protocol)
    duration, moisture, ramp = np.array([(step.duration, step.moisture, step.ramp) for step in steps]).T
    level = units.humidity(moisture) if units else moisture
    midway = level - ramp * np.diff(level, prepend=level[0]) / 2
    mean = np.average(midway, weights=duration if duration.any() else None)
    dry, wet = (units.humidity_dry, units.humidity_wet) if units else (0, 1)
    rooms = (wet - mean, level.max() - mean), (mean - dry, mean - level.min())
    most = min(room / used for room, used in rooms if used > 0)
    if factor > most * (1 + 1e-9):
        reason = f"would leave the range from dry to wet: this protocol allows {np.floor(most * 100 + 1e-6) / 100:g}"
        raise InputError({("swing_factor",): reason})
    level = np.clip(mean + factor * (level - mean), dry, wet)
    moved = zip(steps, units.moisture(level) if units else level, strict=True)
    return without_dry_start([step.replace(moisture=round(float(to), 12)) for step, to in moved])
