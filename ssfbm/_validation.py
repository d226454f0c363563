"""Frozen, validated values whose errors name the field at fault in one plain sentence."""

import difflib
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from types import GenericAlias
from typing import Annotated, Any, Self, get_args

import pydantic
from pydantic_core import ErrorDetails, core_schema

from ._help import PlainHelp
from ._remark import Remark

Path = tuple[str | int, ...]

# Wide enough for SI units, narrow enough that no product of parameters overflows.
TINY, HUGE = 1e-15, 1e15

# Checking stops after the first few problems, so that bad input costs no more than good input.
_MOST_PROBLEMS, _MOST_PROBLEMS_TOLD = 20, 3
_LONGEST_NAME = 100


class InputError(ValueError):
    """Raised for input that cannot be used. It is a `ValueError`, and its message names the cause.

    Attributes:
        problems: A dict from the path of each bad field, such as `("protocol", 2, "moisture")`, to a `Remark`
            on what is wrong with it. The empty path stands for the input as a whole. It holds the first 20.

    Examples:
        >>> from ssfbm import InputError, Material
        >>> try:
        ...     Material(failure_limit=2)
        ... except InputError as error:
        ...     print(error, list(error.problems))
        failure_limit must be at most 1, not 2 [('failure_limit',)]
    """

    def __init__(self, problems: str | Mapping[Path, str]) -> None:
        found = {(): problems} if isinstance(problems, str) else problems
        self.problems: dict[Path, Remark] = {
            tuple(part[:_LONGEST_NAME] if isinstance(part, str) else part for part in path): (
                reason if isinstance(reason, Remark) else Remark(reason)
            )
            for path, reason in islice(found.items(), _MOST_PROBLEMS)
        }
        super().__init__(self.problems)

    def __str__(self) -> str:
        told = list(self.problems.items())[:_MOST_PROBLEMS_TOLD]
        message = "; ".join(f"{_spell(path)} {reason}".strip() for path, reason in told)
        untold = len(self.problems) - len(told)
        at_least = "at least " * (len(self.problems) == _MOST_PROBLEMS)
        return f"{message}; and {at_least}{untold} more" if untold else message


@contextmanager
def problems_at(*place: str | int) -> Iterator[None]:
    """Puts a place before the path of each problem that is raised within."""
    try:
        yield
    except InputError as error:
        raise InputError({place + path: reason for path, reason in error.problems.items()}) from None


def _spell(path: Path) -> str:
    match path:
        case ("protocol", int(index), *fields):
            return " ".join([f"protocol step {index + 1}:", *map(str, fields)])
        case (name, int(index)):
            return f"{name}, value {index + 1},"
    return ".".join(map(str, path))


def suggestion(name: str, known: Iterable[str]) -> str:
    """What to tell someone who wrote `name` where one of `known` belongs."""
    known = list(known)
    nearest = difflib.get_close_matches(name[:_LONGEST_NAME].lower(), known, n=1, cutoff=0.5)
    own = ", ".join(name for name in known if "." not in name)
    return f"did you mean {nearest[0]}?" if nearest else f"choose from {own}"


def wrong_type(given: object, expected: str, hint: str = "") -> InputError:
    found = "None" if given is None else type(given).__name__
    return InputError(Remark(f"expected {expected}, not {found}{hint}", "wrong_type", found=found))


def no_switch(value: object) -> object:
    if isinstance(value, bool):  # pydantic would read True as 1
        raise ValueError(f"must be a number, not {value}")
    return value


def _until_enough_problems(values: object, validate: pydantic.ValidatorFunctionWrapHandler) -> object:
    if not isinstance(values, list | tuple) or len(values) <= _MOST_PROBLEMS:
        return validate(values)
    seen: list[object] = []
    problems = 0
    while len(seen) < len(values) and problems < _MOST_PROBLEMS:
        batch = values[len(seen) : len(seen) + _MOST_PROBLEMS]
        try:
            seen += validate(batch)
        except pydantic.ValidationError as invalid:
            seen += batch
            problems += invalid.error_count()
    return validate(seen) if problems else tuple(seen)  # again, for each problem's place in the whole


def tuple_schema(hint: object, build: pydantic.GetCoreSchemaHandler) -> core_schema.CoreSchema:
    schema = build(GenericAlias(tuple, (*get_args(hint), ...)))
    return core_schema.no_info_wrap_validator_function(_until_enough_problems, schema)


Word = pydantic.BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
# For a Sequence: takes lists and arrays too, and keeps a tuple.
AS_TUPLE = pydantic.GetPydanticSchema(tuple_schema)
Number = Annotated[float, pydantic.BeforeValidator(no_switch)]
Count = Annotated[int, pydantic.BeforeValidator(no_switch)]

_BOUNDS = {
    "greater_than": "must be greater than {limit:,.12g}, not {given}",
    "greater_than_equal": "must be at least {limit:,.12g}, not {given}",
    "less_than_equal": "must be at most {limit:,.12g}, not {given}",
}
_DEMANDS = {
    "bool_parsing": "be true or false",
    "bool_type": "be true or false",
    "finite_number": "be a finite number",
    "float_parsing": "be a number",
    "float_type": "be a number",
    "int_from_float": "be a whole number",
    "int_parsing": "be a whole number",
    "int_type": "be a whole number",
    "literal_error": "be {expected}",
    "model_type": "be an object with named fields",
    "string_too_long": "have at most {max_length} characters",
    "string_type": "be text",
    "string_unicode": "be valid text",
    "tuple_type": "be a list",
}


def _out_of_bounds(kind: str, limit: float, given: Any) -> Remark:
    if limit == TINY and float(given) <= 0:
        kind, limit = "greater_than", 0
    if not isinstance(given, int | float) or abs(given) > HUGE**2:  # such as text, or a number of 400 digits
        given = reprlib.repr(given)
    return Remark._filled(_BOUNDS[kind], kind, limit=limit, given=given)


class Value(pydantic.BaseModel, metaclass=PlainHelp):
    """A frozen model that raises `InputError`, and validates its changed copies too."""

    model_config = pydantic.ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, /, **fields: Any) -> None:
        if len(fields) > _MOST_PROBLEMS:  # each unknown name would be a problem
            known = type(self).model_fields
            fields = dict(islice(fields.items(), len(known) + _MOST_PROBLEMS)) | {
                name: fields[name] for name in known if name in fields
            }
        try:
            super().__init__(**fields)
        except pydantic.ValidationError as invalid:
            problems: dict[Path, str] = {}
            for error in invalid.errors()[:_MOST_PROBLEMS]:
                # pydantic also calls a list too short when its only value is bad.
                if not (error["type"] == "too_short" and problems):
                    problems |= self._explain(error)
            raise InputError(problems) from None

    @classmethod
    def _explain(cls, error: ErrorDetails) -> dict[Path, str]:
        path, kind, context = error["loc"], error["type"], error.get("ctx", {})
        cause = context.get("error")
        if isinstance(cause, InputError):
            return {path + inner: reason for inner, reason in cause.problems.items()}
        if cause is not None:
            reason = str(cause)
        elif kind == "too_short":
            reason = "needs at least one value"
        elif kind == "missing":
            reason = "is missing"
        elif kind == "extra_forbidden":
            reason = f"is not a known field: {suggestion(str(path[-1]), cls._known_names())}"
        elif kind in _BOUNDS:
            [limit] = context.values()
            return {path: _out_of_bounds(kind, limit, error["input"])}
        elif kind in _DEMANDS:
            given = "empty" if error["input"] is None else reprlib.repr(error["input"])
            reason = f"must {_DEMANDS[kind].format(**context)}, not {given}"
        else:
            reason = f"is not valid: {error['msg']}"
        return {path: Remark(reason, kind)}

    @classmethod
    def _known_names(cls) -> list[str]:
        return list(cls.model_fields)

    def replace(self, /, **changes: Any) -> Self:
        """Return a copy with the named parameters changed."""
        return type(self)(**(dict(self) | changes))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        # pydantic's own skips validation, which would let a NaN reach the kernel.
        return self.replace(**(update or {}))
