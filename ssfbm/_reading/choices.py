"""What a user may settle about a file. Whatever is left out is guessed."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal

import pydantic

from .._model.quantities import OR_WITH_UNIT, number_in
from .._remark import Remark
from .._validation import AS_TUPLE, TINY, Count, InputError, Number, Value
from .units import unit_named

_COLUMN = "Name or number, or none."
_OWN_TIME = "If it has a time of its own. Name or number; may be repeated."
_Positive = Annotated[float, pydantic.Field(ge=TINY), OR_WITH_UNIT]
_Moment = Annotated[float, pydantic.Field(ge=0), OR_WITH_UNIT]
_Texts = Annotated[Sequence[Annotated[str, pydantic.Field(max_length=400)]], AS_TUPLE]

TIME_CHOICES = tuple(
    f"{role}time_column" for role in ("", "humidity_", "moisture_content_", "strain_", "load_")
)
REPEATABLE = *TIME_CHOICES, "missing", "cell_unit"
_MOST_REPEATS = 12


def refused(text: str, kind: str, *helping: str) -> InputError:
    """A refusal of the file, with the names of the choices that may help."""
    return InputError(Remark(text, kind, choices=helping))


def helping_choices(remarks: Iterable[str]) -> list[str]:
    """The names of the choices that may help with these refusals or warnings."""
    return [name for each in remarks if isinstance(each, Remark) for name in each.values.get("choices", ())]


def line_ranges(text: str) -> list[tuple[int, int]]:
    """The first and last line of each part of text such as "12, 40-45"."""
    parts = re.sub(r"\s*[-–]\s*", "-", text).replace(",", " ").split()
    matches = [re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", part) for part in parts]
    ranges = [(int(match[1]), int(match[2] or match[1])) for match in matches if match]
    if len(ranges) < len(parts) or any(first > last for first, last in ranges):
        raise InputError(Remark("must be line numbers, such as 12, 40-45", "not_lines"))
    return ranges


def _square_millimetres(given: Any) -> Any:
    """From an area, as in "0.4 cm²", or from two sides, as in "4 x 10 mm"."""
    if not isinstance(given, str) or len(given) > 100:
        return given
    if area := re.fullmatch(r"\s*([\d.]+)\s*([^\W\d²]+)\^?[2²]\s*", given):
        return float(area[1]) * number_in("mm", f"1 {area[2]}") ** 2
    if sides := re.fullmatch(r"\s*([\d.]+)\s*([a-wµ]*)\s*[x×*]\s*([\d.]+)\s*([a-wµ]*)\s*", given):
        last_unit = sides[4] or "mm"
        lengths = f"{sides[1]} {sides[2] or last_unit}", f"{sides[3]} {last_unit}"
        return math.prod(number_in("mm", length) for length in lengths)
    if re.search("[a-df-z]", given):
        raise InputError(Remark("must be an area, such as 40 mm² or 4 x 10 mm", "wrong_unit", wanted="area"))
    return given


_Area = Annotated[Number, pydantic.Field(ge=TINY), pydantic.BeforeValidator(_square_millimetres)]


def _choice(meaning: str, **bounds: Any) -> Any:
    return pydantic.Field(default=None, description=meaning, **bounds)


class Choices(Value):
    sheet: str | None = _choice("A workbook's sheet.")
    encoding: str | None = _choice("A text file's encoding, such as cp1250.")
    separator: Literal["tab", "semicolon", "comma", "bar", "space"] | None = _choice("Between columns.")
    decimal: Literal["point", "comma"] | None = _choice("The decimal mark, for numbers such as 1,234.")
    names_line: Count | None = _choice("The line that names the columns, or 0 for none.", ge=0)
    units_line: Count | None = _choice("The line with their units, or 0 for none.", ge=0)
    first_line: Count | None = _choice("The first line of data.", ge=1)
    last_line: Count | None = _choice("The last line of data.", ge=1)
    drop_lines: str | None = _choice("Lines to leave out, such as 12,40-45.", max_length=5000)
    missing: _Texts | None = _choice("A mark for a missing value, or none; may be repeated.")
    cell_unit: _Texts | None = _choice("Text beside the numbers in their cells; may be repeated.")
    spikes: Literal["drop", "keep"] | None = _choice("Lone values far outside the rest.  [default: drop]")
    series: str | None = _choice("Which sensor, station or specimen: its label or number.")
    series_column: str | None = _choice("Tells series apart; none joins them, and steps whose time restarts.")
    time_column: _Texts | None = _choice("Name or number; repeat it for a time in parts.")
    time_unit: Literal["ms", "s", "min", "h", "d", "weeks", "years"] | None = _choice("Of elapsed time.")
    time_step: _Positive | None = _choice("Between rows, in place of a time column: 10min or 2Hz.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = _choice("Whether day, month or year comes first.")
    row_order: Literal["sort"] | None = _choice("Take each time as it is written, and sort by it.")
    from_time: _Moment | None = _choice("Keep the rows from this long after the first, such as 2h.")
    to_time: _Moment | None = _choice("Keep the rows up to this long after the first.")
    humidity_column: str | None = _choice(_COLUMN)
    humidity_unit: Literal["%", "fraction"] | None = _choice("The unit of relative humidity.")
    humidity_time_column: _Texts | None = _choice(_OWN_TIME)
    moisture_content_column: str | None = _choice(_COLUMN)
    moisture_content_unit: Literal["%", "fraction"] | None = _choice("Of the specimen's dry mass.")
    moisture_content_time_column: _Texts | None = _choice(_OWN_TIME)
    strain_column: str | None = _choice(_COLUMN)
    strain_unit: Literal["fraction", "%", "mm/m", "µm/m"] | None = _choice("um/m will do for µm/m.")
    strain_time_column: _Texts | None = _choice(_OWN_TIME)
    gauge_length: _Positive | None = _choice(
        "Turns a length into a strain: 50mm. A bare number is in that column's unit."
    )
    load_column: str | None = _choice(_COLUMN)
    load_unit: str | None = _choice("The unit of stress or force, such as MPa.", max_length=20)
    load_time_column: _Texts | None = _choice(_OWN_TIME)
    cross_section: _Area | None = _choice(
        "Turns a force into a stress: 40mm2 or 4x10mm. A bare number is in mm²."
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _be_lenient(cls, given: dict[str, Any]) -> dict[str, Any]:
        given = {name: str(value) if type(value) is int else value for name, value in given.items()}
        for name in REPEATABLE:
            values = given.get(name)
            if isinstance(values, str | float):
                values = [values]
            if isinstance(values, list | tuple):
                given[name] = [str(value) for value in values[:_MOST_REPEATS]] or None
        if isinstance(lines := given.get("drop_lines"), list | tuple | range):
            given["drop_lines"] = ",".join(map(str, lines[:5000]))
        for role in "time", "humidity", "moisture_content", "strain":
            if isinstance(unit := given.get(f"{role}_unit"), str):
                given[f"{role}_unit"] = unit_named(role, unit) or unit
        return given
