"""A whole experiment, and its file format."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any, Self

import pydantic

from .._text import decode
from .._validation import AS_TUPLE, InputError, Value, suggestion
from .calibration import Calibration, changed_alike, in_a_sentence, ways_beyond
from .parameters import Bundle, Material, Step
from .units import Units
from .what_if import WhatIf

FORMAT = 3  # so far each one only adds fields, whose defaults leave older scenarios as they were
MAX_STEPS = 200_000
MAX_SLIPS = 1_000_000_000
MAX_FILE_BYTES = 50_000_000

SINGLE_CYCLE = (
    Step(duration=5, load=0.5, moisture=0),
    Step(duration=10, load=0.5, moisture=1),
    Step(duration=10, load=0.5, moisture=0),
    Step(duration=15, load=0, moisture=0),
)


def _count_steps(steps: object) -> object:
    if isinstance(steps, list | tuple):
        if not steps:
            raise ValueError("is empty: it needs at least one step")
        if len(steps) > MAX_STEPS:
            raise ValueError(f"has {len(steps):,} steps; the limit is {MAX_STEPS:,}")
    return steps


class Scenario(Value):
    """A material, a bundle of it, and the protocol of load and moisture that it goes through.

    The defaults are the paper's single cycle.

    >>> scenario = Scenario(protocol=[Step(duration=5, load=0.4)]).replace(compliance_wet=1.5, seed=1)
    >>> Scenario.from_json(scenario.to_json()) == scenario
    True
    """

    name: str = pydantic.Field(default="", max_length=200)
    material: Material = Material()
    bundle: Bundle = Bundle()
    protocol: Annotated[Sequence[Step], AS_TUPLE, pydantic.BeforeValidator(_count_steps)] = SINGLE_CYCLE
    units: Units | None = None
    calibration: Calibration | None = None

    @pydantic.model_validator(mode="after")
    def _limit_work(self) -> Self:
        if not self.protocol:  # an iterator cannot be counted beforehand
            raise InputError({("protocol",): "is empty: it needs at least one step"})
        slips = self.bundle.fibers * (self.material.slip_limit + 1)
        if self.material.weakens and slips > MAX_SLIPS:
            reason = (
                f"× (kf + 1) allows {slips:,} slips in all; the limit is {MAX_SLIPS:,}. "
                "Use fewer fibers, a smaller weakening_decay or a larger failure_limit"
            )
            raise InputError({("bundle", "fibers"): reason})
        return self

    @classmethod
    def _known_names(cls) -> list[str]:
        parameters = [f"material.{name}" for name in Material.model_fields]
        return [*cls.model_fields, "format", *parameters, *(f"bundle.{name}" for name in Bundle.model_fields)]

    @property
    def peak_load(self) -> float:
        """The protocol's load of the largest size, with its sign."""
        return max((step.load for step in self.protocol), key=abs)

    @property
    def alternatives(self) -> tuple[Self, ...]:
        """This scenario with each other material that fitted the tests about as well.

        Their results give the *spread of good fits*, which is no confidence interval. A change to the
        material since the fit is made to them too.
        """
        fitted, *others = self.calibration.good_fits if self.calibration else [self.material]
        materials = (changed_alike(other, fitted, self.material) for other in others)
        return tuple(self.replace(material=material) for material in materials)

    @property
    def beyond_tests(self) -> str:
        """How this scenario leaves what the tests behind its material covered, in a sentence; or nothing."""
        tested = self.calibration
        return in_a_sentence(
            "run", ways_beyond(tested, self.material, self.protocol, self.units) if tested else {}
        )

    def replace(self, /, **changes: Any) -> Self:
        """A validated copy with changes, each named after a field of the scenario, its material, its
        bundle or its units. Four more rescale what is there: `load` to that peak load, `duration_factor`,
        `swing_factor` the humidity about its mean (0 is steady), and `thickness_factor` the specimen.

        >>> Scenario().replace(load=0.4, fibers=1000).peak_load
        0.4
        """
        parts = {
            "material": Material.model_fields,
            "bundle": Bundle.model_fields,
            "units": Units.model_fields,
        }
        groups = type(self).model_fields, *parts.values(), WhatIf.model_fields
        known = [name for names in groups for name in names]
        for name in changes.keys() - known:
            raise InputError({(name,): f"is not a known parameter: {suggestion(name, known)}"})

        whole = {name: changes[name] for name in type(self).model_fields if name in changes}
        base = super().replace(**whole) if whole else self
        fields = dict(base)
        for part, names in parts.items():
            if own := {name: value for name, value in changes.items() if name in names}:
                fields[part] = dict(fields[part] or {}) | own
        changed = type(self)(**fields)
        if asked := {name: changes[name] for name in WhatIf.model_fields if name in changes}:
            what_if = WhatIf(**asked)
            return changed.replace(
                material=what_if.applied_to_material(changed.material),
                protocol=what_if.applied_to_protocol(changed.protocol, changed.units),
            )
        return changed

    def to_json(self) -> str:
        """The text of a scenario file, with every parameter spelt out and one step a line."""
        fields: dict[str, Any] = {"format": FORMAT} | self.model_dump()
        steps = ",\n".join(f"    {json.dumps(step)}" for step in fields.pop("protocol"))
        fields = {name: value for name, value in fields.items() if value}  # some are optional
        head = json.dumps(fields, indent=2).removesuffix("\n}")
        return f'{head},\n  "protocol": [\n{steps}\n  ]\n}}\n'

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a scenario file's text, or its bytes in any common encoding."""
        fields = _parse(text)
        version = fields.pop("format", FORMAT)
        if isinstance(version, bool) or not isinstance(version, int | float) or version < 1 or version % 1:
            raise InputError({("format",): f"must be a whole number from 1, not {version!r:.40}"})
        if version > FORMAT:
            reason = f"{version} is newer than this version reads ({FORMAT}): upgrade SS-FBM"
            raise InputError({("format",): reason})
        return cls(**fields)


def _parse(text: str | bytes) -> dict[str, Any]:
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"the scenario is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    text = decode(text) if isinstance(text, bytes) else text.removeprefix("\ufeff")
    if not text.strip():
        raise InputError("the scenario is empty")
    if sum(map(text.count, ",[{")) > 10 * MAX_STEPS:  # parsed, they would take 25 times the text's memory
        raise InputError(f"the scenario holds too many values: the limit is {MAX_STEPS:,} steps")
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"the scenario is not valid JSON: {error.msg.lower()} ({where})") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the scenario is nested too deeply, or has a number too long to read") from None
    if not isinstance(fields, dict):
        raise InputError("a scenario is a JSON object with material, bundle and protocol")
    return fields


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise InputError({(name,): "is given twice"})
    return fields
