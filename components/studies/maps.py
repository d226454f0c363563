"""Turns the map's fields into values to run, and its runs into a figure."""

import math
from typing import Any

import numpy as np
import pydantic

from ssfbm import InputError, Scenario
from ssfbm._answers.numbers import NUMBERS
from ssfbm._model import scales as library
from ssfbm._model.quantities import Quantity, split_amount
from ssfbm.studies import Study

from ..common.parameters import SHOWN_IN_LAB_UNITS, parameters
from ..figures.scales import Scale, Scales, labelled
from ..figures.studies import map_figure
from ..figures.style import Figure, axis
from ..hosting.tasks import Form, Json
from .catalogue import OUTCOMES

_MOST_TICKS = 8


class Span(Form):
    parameter: str
    start: float = 0
    end: float = 0
    count: int = pydantic.Field(default=2, ge=2, le=1000)
    has_unit: bool = False  # whether an end came as text with a unit

    @property
    def about(self) -> dict[str, Any]:
        if self.parameter not in parameters():
            raise InputError({(self.parameter,): "is not a parameter"})
        return parameters()[self.parameter]

    @property
    def logarithmic(self) -> bool:
        return bool(self.about.get("log")) and min(self.start, self.end) > 0

    def values(self) -> list[Any]:
        if not self.about["slider"]:
            return self.about["choices"] or [False, True]
        spaced = (np.geomspace if self.logarithmic else np.linspace)(self.start, self.end, self.count)
        return sorted(
            {round(value) if self.about.get("whole") else float(f"{value:.12g}") for value in spaced}
        )


class FinishedSpan(Span):
    """A parameter of a map that has been run already, at any values."""

    given: list[Any]

    @property
    def about(self) -> dict[str, Any]:
        if self.parameter == "thickness":  # the page varies it by its factor
            return {"title": "Thickness (mm)", "symbol": "", "slider": True, "quantity": None}
        return super().about

    def values(self) -> list[Any]:
        return sorted(set(self.given)) if self.about["slider"] else super().values()


def span_from(fields: Json, scenario: Scenario) -> Span:
    """An end that the page could not convert is still text with its unit."""
    name, scales = str(fields.get("parameter")), library.Scales.of(scenario)
    ends = {end: scales.parse(name, fields[end]) for end in ("start", "end") if end in fields}
    has_unit = any(split_amount(fields[end]) for end in ends)
    return Span.model_validate(fields | ends | {"has_unit": has_unit})


def _axis_scale(scenario: Scenario, span: Span) -> Scale | None:
    """An axis is in lab units if its ends were typed in them."""
    quantity = span.about["quantity"]
    if quantity == Quantity.LENGTH:
        return labelled(library.Scale(scenario.thickness, "mm")) if scenario.thickness else None
    if scenario.units and quantity and (quantity in SHOWN_IN_LAB_UNITS or span.has_unit):
        return labelled(library.Scales.of(scenario)[quantity])
    return None


def shown_outcome(study: Study, name: str) -> tuple[Any, str]:
    """On the scale of the scenario that the map starts from, even where λ or m, and so εc, is varied."""
    scales = Scales.of(study.scenario)
    scale = scales.strain if name.endswith("strain") else scales.time if name == "end_time" else None
    if scale is None:
        return study.runs[name].astype(float), OUTCOMES[name]
    return scale(study.runs[name]), f"{OUTCOMES[name]} {scale.label}"


def map_figures(study: Study, spans: list[Span], outcome: str) -> list[Figure]:
    axes, runs = {}, dict(study.runs)
    for span in spans:
        values = span.values()
        style: Figure = {"type": "log"} if span.logarithmic else {}
        if not span.about["slider"]:  # choices stand at 0, 1, …
            style = {
                "tickvals": list(range(len(values))),
                "ticktext": [str(v) if span.about["choices"] else ("off", "on")[v] for v in values],
            }
            runs[span.parameter] = np.array([values.index(value) for value in runs[span.parameter]])
            values = list(range(len(values)))
        base, _, index = span.about["symbol"].partition("_")
        label = f"{base}<sub>{index}</sub>"
        if scale := _axis_scale(study.scenario, span):
            values, runs[span.parameter] = scale(np.array(values)).tolist(), scale(runs[span.parameter])
            label = scale.label
        if span.logarithmic:  # Plotly's own ticks crowd each other below every power of ten
            style["tickvals"] = values[:: math.ceil(len(values) / _MOST_TICKS)]
        axes[span.parameter] = values, axis(f"{span.about['title']} {label}", **style)
    shown, title = shown_outcome(study, outcome)
    if len(spans) == 2 and outcome.endswith(("strain", "share")) and outcome not in NUMBERS:
        shown = np.where(
            runs["failed"], np.nan, shown
        )  # a state before failure would pass for a mild outcome
    return [map_figure(Study(study.table, runs, study.scenario), shown, title, axes)]
