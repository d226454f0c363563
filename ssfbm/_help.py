"""Makes `help(Material)` tell of the model. Left to itself, it shows some 500 lines of pydantic."""

import inspect
import textwrap
from enum import StrEnum
from typing import TYPE_CHECKING, Any, TypeVar

import pydantic
from pydantic.fields import FieldInfo

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(pydantic.BaseModel)

_Model = TypeVar("_Model", bound=pydantic.BaseModel)
_LINE_WIDTH = 100
_EXAMPLES = "Examples:"


class PlainHelp(ModelMetaclass):
    """The metaclass of our pydantic models. It changes only what `help` and `dir` show of them."""

    model_fields: dict[str, FieldInfo]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # pydantic's own signature spells out every validator.
        fields = self.model_fields.items()
        self.__signature__ = inspect.Signature([_argument(name, field) for name, field in fields])

    def __dir__(self) -> list[str]:
        inherited = dir(pydantic.BaseModel)
        return [name for name in super().__dir__() if not name.startswith("_") and name not in inherited]


def _argument(name: str, field: FieldInfo) -> inspect.Parameter:
    default = inspect.Parameter.empty if field.is_required() else field.default
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)


def _facts(field: FieldInfo) -> list[str]:
    """Its symbol, its quantity and its default, as far as it has them."""
    display: Any = field.json_schema_extra or {}
    symbols = [display["symbol"]] if display.get("symbol") else []
    quantities = [f"a {mark}" for mark in field.metadata if isinstance(mark, StrEnum)]
    return [*symbols, *quantities, "required" if field.is_required() else f"default {field.default!r}"]


def with_parameters_in_help(model: type[_Model]) -> type[_Model]:
    """Lists each field in the docstring, with the same meaning that the page gives it."""
    lines = ["Parameters:"]
    for name, field in model.model_fields.items():
        entry = f"{name}: {field.description} ({'; '.join(_facts(field))})"
        lines += textwrap.wrap(entry, _LINE_WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8)
    own = inspect.cleandoc(model.__doc__ or "")
    model.__doc__ = own.replace(_EXAMPLES, "\n".join([*lines, "", _EXAMPLES]))
    return model
