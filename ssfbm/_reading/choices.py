"""What a user may settle about a file. Whatever is left out is guessed."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

import pydantic

from .._model.quantities import OR_WITH_UNIT
from .._validation import AS_TUPLE, TINY, Value
from .units import unit_named

_COLUMN = "Name or number, or none."
_Length = Annotated[float, pydantic.Field(ge=TINY), OR_WITH_UNIT]


def _choice(meaning: str, **bounds: Any) -> Any:
    return pydantic.Field(default=None, description=meaning, **bounds)


class Choices(Value):
    sheet: str | None = _choice("A workbook's sheet.")
    encoding: str | None = _choice("A text file's encoding, such as cp1250.")
    separator: Literal["tab", "semicolon", "comma", "bar", "space"] | None = _choice("Between columns.")
    decimal: Literal["point", "comma"] | None = _choice("The decimal mark, for numbers such as 1,234.")
    series: str | None = _choice("Which sensor, station or specimen: its label or number.")
    series_column: str | None = _choice("Tells the series apart. Name or number, or none.")
    time_column: Annotated[Sequence[str], AS_TUPLE] | None = _choice("Name or number; may be repeated.")
    time_unit: Literal["ms", "s", "min", "h", "d", "weeks", "years"] | None = _choice("Of elapsed time.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = _choice("Whether day, month or year comes first.")
    humidity_column: str | None = _choice(_COLUMN)
    humidity_unit: Literal["%", "fraction"] | None = _choice("The unit of relative humidity.")
    moisture_content_column: str | None = _choice(_COLUMN)
    moisture_content_unit: Literal["%", "fraction"] | None = _choice("Of the specimen's dry mass.")
    strain_column: str | None = _choice(_COLUMN)
    strain_unit: Literal["fraction", "%", "mm/m", "µm/m"] | None = _choice("um/m will do for µm/m.")
    gauge_length: _Length | None = _choice("Makes a strain of a length: 50mm, or bare in that column's unit.")
    load_column: str | None = _choice(_COLUMN)
    load_unit: str | None = _choice("The unit of stress or force, such as MPa.", max_length=20)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _be_lenient(cls, given: dict[str, Any]) -> dict[str, Any]:
        given = {name: str(value) if type(value) is int else value for name, value in given.items()}
        columns = given.get("time_column")
        if isinstance(columns, str):
            given["time_column"] = [columns]
        elif isinstance(columns, list | tuple):
            given["time_column"] = [str(column) for column in columns[:6]]
        for role in "time", "humidity", "moisture_content", "strain":
            if isinstance(unit := given.get(f"{role}_unit"), str):
                given[f"{role}_unit"] = unit_named(role, unit) or unit
        return given
