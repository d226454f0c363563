"""Opens saved work, which assets/common/work.mjs writes and docs/library.md describes.

The lab files' bytes and the table of residuals stay in the browser. The rest is checked here, its scenarios
are brought up to date, and the fit's plots are drawn again from its curves. Nothing is run or fitted anew.
"""

from typing import Any, Literal, Self

import numpy as np
import pydantic

from ssfbm import InputError

from ..common.overlay import Overlay
from ..common.shared_run import SharedRun, migrated
from ..figures.data import fit_figure
from ..figures.strain import CONVENTIONAL
from ..figures.style import BLUE, GREEN, INK, PURPLE, Figure, line
from ..hosting.tasks import Form, Json

WORK_FORMAT = 1  # a field that may be absent can join it; any other change needs the next number

_CURVE_STYLES: dict[str, dict[str, Any]] = {
    "Fit": {"color": INK, "width": 2},
    "Prediction": {"color": PURPLE, "dash": "dash", "width": 2.2},
    "Conventional model": dict(zip(("color", "dash", "width"), CONVENTIONAL, strict=True)),
    "Residual": {"color": BLUE, "yaxis": "y2"},
}
_OTHER_CURVE: dict[str, Any] = {"color": GREEN, "dash": "dot"}


class _Extensible(Form):
    """Hands on the fields that it does not know."""

    model_config = pydantic.ConfigDict(extra="allow")


class _Part(_Extensible):
    use: Literal["fit", "hold_out", "hold_out_end", "none"] = "fit"


class _Test(_Extensible):
    name: str = pydantic.Field(max_length=200)
    file: int = pydantic.Field(ge=0)
    choices: Json = pydantic.Field(default_factory=dict)
    driving: Json = pydantic.Field(default_factory=dict)
    part: _Part = _Part()


class _Curve(Form):
    time: list[float]
    strain_percent: list[float | None]

    @pydantic.model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if len(self.time) != len(self.strain_percent):
            raise ValueError("needs one strain for each time")
        return self


class SavedTest(_Extensible):
    name: str = pydantic.Field(max_length=200)
    summary: str
    scenario: Json
    measured: Overlay
    curves: dict[str, _Curve]

    def opened(self) -> Json:
        fields = self.model_dump(exclude={"curves"})
        return fields | {"scenario": migrated(self.scenario), "figure": self._figure()}

    def _figure(self) -> Figure:
        measured = np.array(self.measured.strain, float)
        figure = fit_figure(self.measured.measurement(), measured, np.full_like(measured, np.nan))
        for name, curve in self.curves.items():
            style = _CURVE_STYLES.get(name, _OTHER_CURVE)
            figure["data"].append(line(name, curve.time, np.array(curve.strain_percent, float), **style))
        return figure


class SavedFit(_Extensible):
    summary: str
    warnings: list[str]
    parameters: list[list[str]]
    tests: list[SavedTest]
    main_test: int = pydantic.Field(ge=0)
    outdated: bool = False

    @pydantic.model_validator(mode="after")
    def _check_main_test(self) -> Self:
        if self.main_test >= len(self.tests):
            raise ValueError("lacks its main test")
        return self


class _Work(SharedRun):
    overlays: dict[str, Overlay | None] = pydantic.Field(default_factory=dict)
    tests: list[_Test] = pydantic.Field(default_factory=list)
    fit_settings: Json = pydantic.Field(default_factory=dict)
    fit: SavedFit | None = None


def open_work(fields: object) -> Json:
    """`OpenedWork` in assets/common/work.mjs."""
    work = _validated(fields)
    parts = work.opened() | work.model_dump(include={"overlays", "tests", "fit_settings"})
    if not work.fit:
        return parts | {"fit": None}
    tests = [test.opened() for test in work.fit.tests]
    return parts | {"fit": work.fit.model_dump(exclude={"tests"}) | {"tests": tests}}


def _validated(fields: object) -> _Work:
    version = fields.get("ssfbm_work") if isinstance(fields, dict) else None
    if type(version) is not int or version < 1:
        raise InputError("it is damaged: ssfbm_work must be the number of its format")
    if version > WORK_FORMAT:
        raise InputError(f"its format, {version}, is newer than this version reads: upgrade SS-FBM")
    try:
        return _Work.model_validate(fields)
    except pydantic.ValidationError as invalid:
        error = invalid.errors(include_url=False, include_input=False)[0]
        place, reason = ".".join(map(str, error["loc"])), error["msg"].removeprefix("Value error, ")
        raise InputError(f"it is damaged at {place:.100}: {reason.lower()}") from None
