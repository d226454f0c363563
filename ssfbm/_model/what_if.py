"""The changes that `Scenario.replace` takes beside fields: they rescale the protocol or the specimen."""

import pydantic

from .._remark import Remark
from .._validation import HUGE, TINY, InputError, Number, Value
from .calibration import Calibration
from .parameters import Material
from .protocol import Protocol
from .quantities import Millimetres
from .units import Units


class WhatIf(Value):
    """A scenario does not store these."""

    load: Number = pydantic.Field(
        default=0, description="The largest load; all steps scale with it. Positive pulls, negative pushes."
    )
    duration_factor: Number = pydantic.Field(
        default=1,
        description="Multiplies the length of every step. Higher leaves more time to creep and to soak.",
        ge=TINY,
        le=HUGE,
    )
    swing_factor: Number = pydantic.Field(
        default=1,
        description="Multiplies the humidity's ups and downs. 0 is steady air; higher is a harsher climate.",
        ge=0,
        le=HUGE,
    )
    thickness_factor: Number = pydantic.Field(
        default=1,
        description="Makes the specimen thicker or thinner. Twice as thick takes four times as long to soak.",
        ge=1e-6,
        le=1e6,
    )
    thickness: Millimetres = pydantic.Field(
        default=1, description="The specimen's, in mm, if that of the tests is known.", gt=0, le=1e6
    )

    def applied_to_material(self, material: Material, tested: Calibration | None) -> Material:
        if "thickness" in self.model_fields_set:
            material = material.replace(diffusion_time=self._diffusion_time(tested))
        if self.thickness_factor == 1:
            return material
        if not material.diffusion_time:
            raise InputError({("thickness_factor",): _NO_DIFFUSION})
        return material.replace(diffusion_time=material.diffusion_time * self.thickness_factor**2)

    def _diffusion_time(self, tested: Calibration | None) -> float:
        if not (tested and tested.thickness):
            reason = "needs a fitted material whose tested thickness is known. Use thickness_factor instead"
            raise InputError({("thickness",): Remark(reason, "thickness_unknown")})
        if not tested.good_fits[0].diffusion_time:
            raise InputError({("thickness",): _NO_DIFFUSION})
        return tested.good_fits[0].diffusion_time * (self.thickness / tested.thickness) ** 2

    def applied_to_protocol(self, protocol: Protocol, units: Units | None) -> Protocol:
        load = self.load if "load" in self.model_fields_set else None
        return protocol._swung(self.swing_factor, units)._rescaled(load, self.duration_factor)


_NO_DIFFUSION = Remark("plays no part while diffusion_time is 0", "no_diffusion")
FACTORS = WhatIf.model_fields.keys() - {"load"}
