"""A whole experiment, and its file format."""

import json
from collections import Counter
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pydantic

from .._files import write_atomically
from .._remark import Remark
from .._text import decode
from .._validation import InputError, Value, problems_at, suggestion, wrong_type
from .bare_loads import warn_of_bare_loads
from .calibration import Calibration, changed_alike, changes_since
from .doubts import doubts_of, in_a_sentence, ways_beyond
from .parameters import Bundle, Material, Step
from .protocol import MAX_STEPS, Protocol
from .quantities import has_units
from .scales import Scales
from .units import Units
from .what_if import WhatIf

FORMAT = 4  # so far each one only adds fields, whose defaults leave older scenarios as they were
MAX_SLIPS = 1_000_000_000
MAX_FILE_BYTES = 50_000_000

_PARTS: dict[str, type[Value]] = {"material": Material, "bundle": Bundle, "units": Units}

SINGLE_CYCLE = Protocol(
    [
        Step(duration=5, load=0.5, moisture=0),
        Step(duration=10, load=0.5, moisture=1),
        Step(duration=10, load=0.5, moisture=0),
        Step(duration=15, load=0, moisture=0),
    ]
)


class Scenario(Value):
    """All that a run needs: a material, a bundle of it, and the protocol that it goes through.

    `Scenario()` is the paper's single cycle. A scenario cannot be changed: `replace` returns a changed copy.

    Parameters:
        name: Any text of up to 200 characters.
        material: A `Material`. By default, the paper's.
        bundle: A `Bundle`. By default, the paper's 40,000 fibers.
        protocol: A list of `Step` values, written by hand or by `cycling`. It is kept as a `Protocol`.
        units: The lab units, as `Units`. Without them, everything is in model units.
        calibration: The `Calibration` that a fit leaves with its material, or None.

    Examples:
        >>> from ssfbm import Material, Scenario, Step
        >>> Scenario(material=Material(compliance_wet=1.5), protocol=[Step(duration=5, load=0.4)])
        <Scenario: 1 step to time 5, peak load 0.4 σc, moisture 0; 40,000 fibers>
        Material: the paper's, with compliance_wet=1.5
    """

    name: str = pydantic.Field(default="", max_length=200)
    material: Material = Material()
    bundle: Bundle = Bundle()
    protocol: Protocol = SINGLE_CYCLE
    units: Units | None = None
    calibration: Calibration | None = None

    if TYPE_CHECKING:  # any sequence of steps will do for a protocol

        def __init__(self, /, **fields: Any) -> None: ...

    @pydantic.model_validator(mode="after")
    def _convert_text_with_units(self) -> Self:
        if has_units(self.material):
            with problems_at("material"):
                object.__setattr__(self, "material", Scales.of(self).in_model_units(self.material))
        if not self.protocol._is_checked:
            scales, steps = Scales.of(self), []
            for index, step in enumerate(self.protocol):
                with problems_at("protocol", index):
                    steps.append(scales.in_model_units(step))
            object.__setattr__(self, "protocol", Protocol(steps))
        return self

    @pydantic.model_validator(mode="after")
    def _limit_work(self) -> Self:
        slips = self.bundle.fibers * (self.material.slip_limit + 1)
        if self.material.weakens and slips > MAX_SLIPS:
            reason = (
                f"× (kf + 1) allows {slips:,} slips in all; the limit is {MAX_SLIPS:,}. "
                "Use fewer fibers, a smaller weakening_decay or a larger failure_limit"
            )
            raise InputError({("bundle", "fibers"): reason})
        return self

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        lines = [f"<Scenario{name}: {self._protocol_in_words()}; {self.bundle.fibers:,} fibers>"]
        origin = "fitted" if self.calibration else "the paper's"
        changes = changes_since(
            self.calibration.good_fits[0] if self.calibration else Material(), self.material
        )
        listed = ", ".join(f"{name}={value!r}" for name, value in changes.items())
        lines.append(f"Material: {origin}" + f", with {listed}" * bool(listed))
        return "\n".join([*lines, *(f"Doubt: {doubt}" for doubt in self.doubts)])

    __str__ = __repr__

    def _protocol_in_words(self) -> str:
        scales, protocol = Scales.of(self), self.protocol
        air = " to ".join(dict.fromkeys(f"{scales.moisture(end):.3g}" for end in protocol.moisture_range))
        return (
            f"{len(protocol):,} step{'s' * (len(protocol) > 1)} to time {scales.spell_time(protocol.duration, 4)}, "
            f"peak load {scales.load.spell(protocol.peak_load)}, {f'{air} % RH' if self.units else f'moisture {air}'}"
        )

    @classmethod
    def _known_names(cls) -> list[str]:
        parameters = [f"material.{name}" for name in Material.model_fields]
        return [*cls.model_fields, "format", *parameters, *(f"bundle.{name}" for name in Bundle.model_fields)]

    @property
    def peak_load(self) -> float:
        """The load of the largest size, with its sign, in model units."""
        return self.protocol.peak_load

    @property
    def thickness(self) -> float | None:
        """The specimen's thickness in mm. It is None unless the calibration knows that of the tests."""
        tested = self.calibration
        if not (tested and tested.thickness and tested.good_fits[0].diffusion_time):
            return None
        return tested.thickness * (self.material.diffusion_time / tested.good_fits[0].diffusion_time) ** 0.5

    @property
    def alternatives(self) -> tuple[Self, ...]:
        """This scenario with each of the other good fits in place of its material. Without a fit, there are none.

        Their results give the spread of good fits. A change to the material since the fit is made to them too.
        """
        fitted, *others = self.calibration.good_fits if self.calibration else [self.material]
        materials = (changed_alike(other, fitted, self.material) for other in others)
        return tuple(self.replace(material=material) for material in materials)

    @property
    def beyond_tests(self) -> Remark:
        """A sentence on how this scenario goes beyond the tests behind its material; empty if it does not."""
        return in_a_sentence("run", ways_beyond(self))

    @property
    def doubts(self) -> list[Remark]:
        """A list with a `Remark` for each thing that the tests behind a fitted material cannot vouch for."""
        return doubts_of(self)

    def replace(self, /, **changes: Any) -> Self:
        """A copy with changes. Name a part of the scenario, or any parameter of its material, bundle or units.

        A bare number is in model units. With lab units, a value may be text with a unit; and a bare load gets
        a warning that says what it amounts to. Five more names rescale what is there.

        Other Parameters:
            load: The new peak load. The loads of all steps scale with it.
            duration_factor: Every step takes this many times as long.
            swing_factor: The humidity swings this many times as far about its mean over time. With 0, the
                specimen starts in balance with that mean and stays there. A swing that would leave the
                range from dry to wet is refused.
            thickness_factor: The specimen is this many times as thick, under the same stress. The diffusion
                time grows with the square of it, and must not be 0.
            thickness: The same in mm, for a fitted material whose calibration has the tested thickness.

        Examples:
            >>> from ssfbm import preset
            >>> preset("fatigue").replace(compliance_wet=1.2, fibers=1000, load=0.4).peak_load
            0.4
            >>> preset("spruce-radial").replace(load="0.6 MPa", thickness_factor=2).thickness
            8.0
        """
        models: list[type[Value]] = [Scenario, *_PARTS.values(), WhatIf]
        known = [name for model in models for name in model.model_fields]
        for name in changes.keys() - known:
            reason = f"is not a known parameter: {suggestion(name, known)}"
            raise InputError({(name,): Remark(reason, "unknown_name")})
        if "protocol" in changes and isinstance(changes["protocol"], Iterator):
            changes["protocol"] = list(changes["protocol"])  # it is read twice
        changed = self._with_fields(changes)
        if asked := {name: changes[name] for name in WhatIf.model_fields if name in changes}:
            if "load" in asked:
                asked["load"] = Scales.of(changed).parse("load", asked["load"])
            what_if = WhatIf(**asked)
            changed = changed.replace(
                material=what_if.applied_to_material(changed.material, changed.calibration),
                protocol=what_if.applied_to_protocol(changed.protocol, changed.units),
            )
        warn_of_bare_loads(changed, self._new_loads(changes))
        return changed

    def _new_loads(self, changes: dict[str, Any]) -> Iterator[Any]:
        """The loads that the changes bring, as they were given. Those taken from a scenario are not new."""
        steps = changes.get("protocol", ())
        if "load" in changes:
            yield changes["load"]
        elif "protocol" in changes and not isinstance(steps, Protocol):
            held = {step.load for step in self.protocol}
            yield from (load for step in steps if (load := dict(step).get("load", 0)) not in held)

    def _with_fields(self, changes: dict[str, Any]) -> Self:
        fields = dict(self) | {name: changes[name] for name in type(self).model_fields if name in changes}
        for part, model in _PARTS.items():
            if own := {name: value for name, value in changes.items() if name in model.model_fields}:
                whole = fields[part] or {}
                # Anything else is left for the scenario to refuse.
                fields[part] = dict(whole) | own if isinstance(whole, model | dict) else whole
        return type(self)(**fields)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a scenario file at `path`. If that fails, a file that was there stays as it was."""
        write_atomically(_as_path(path), self.to_json())

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Read the scenario file at `path`, and return its scenario. Call it as `Scenario.load(path)`."""
        with _as_path(path).open("rb") as file:
            return cls.from_json(file.read(MAX_FILE_BYTES + 1))

    def to_json(self) -> str:
        """Return the text of a scenario file, with every parameter spelt out and one step a line."""
        fields: dict[str, Any] = {"format": FORMAT} | self.model_dump()
        steps = ",\n".join(f"    {json.dumps(step)}" for step in fields.pop("protocol"))
        fields = {name: value for name, value in fields.items() if value}  # some are optional
        head = json.dumps(fields, indent=2).removesuffix("\n}")
        return f'{head},\n  "protocol": [\n{steps}\n  ]\n}}\n'

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Return the scenario in a file's text, or in its bytes. Call it as `Scenario.from_json(text)`."""
        fields = _parse(text)
        version = fields.pop("format", FORMAT)
        if isinstance(version, bool) or not isinstance(version, int | float) or version < 1 or version % 1:
            raise InputError({("format",): f"must be a whole number from 1, not {version!r:.40}"})
        if version > FORMAT:
            reason = f"{version} is newer than this version reads ({FORMAT}): upgrade SS-FBM"
            raise InputError({("format",): reason})
        return cls(**fields)


def _as_path(path: str | PathLike[str]) -> Path:
    if not isinstance(path, str | PathLike):
        raise wrong_type(path, "a path")
    return Path(path)


def _parse(text: str | bytes) -> dict[str, Any]:
    if not isinstance(text, str | bytes):
        raise wrong_type(text, "a scenario file's text", ". Scenario.load takes a path")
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
