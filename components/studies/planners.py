"""Answers the Studies page's requests."""

import math

import numpy as np
import pydantic

from ssfbm import InputError
from ssfbm._answers.numbers import NUMBERS
from ssfbm.studies import Study

from ..common.exports import download, to_csv
from ..common.parameters import parameters
from ..common.scenarios import admit, admit_fibers
from ..common.what_if import as_written, split_what_if
from ..figures.scales import Scales
from ..figures.studies import ensemble_figures
from ..figures.style import Figure
from ..hosting.settings import settings
from ..hosting.tasks import Form, Json, Report, Task
from .catalogue import CATALOGUE, OUTCOMES
from .maps import Span, map_figures, shown_outcome, span_from

MOST_CURVES = 12
MOST_RUNS = 10_000


class _Request(Form):
    scenario: Json
    study: str = pydantic.Field(pattern=f"^({'|'.join(CATALOGUE)})$")
    ranges: Json = pydantic.Field(default_factory=dict)
    spans: list[Json] = pydantic.Field(default=[], max_length=2)
    outcome: str = pydantic.Field(default="peak_strain", pattern=f"^({'|'.join(OUTCOMES)})$")


def _ranges(asked: _Request, spans: list[Span]) -> Json:
    """The study's arguments. The library checks the values; here are the limits of what a page can show."""
    if asked.study == "map":
        values = {span.parameter: span.values() for span in spans}
        if len(values) < len(spans):
            raise InputError("choose two different parameters")
        if (runs := math.prod(map(len, values.values()))) > MOST_RUNS:
            raise InputError(f"this map needs {runs:,} runs; the page's limit is {MOST_RUNS:,}")
        admit_fibers(max(values.get("fibers", [0])))
        return {"values": values}
    ranges = {name: asked.ranges[name] for name in CATALOGUE[asked.study].fields if name in asked.ranges}
    for name, value in ranges.items():
        if isinstance(value, list) and len(value) > MOST_CURVES:
            raise InputError({(name,): f"has {len(value)} values; the page's limit is {MOST_CURVES}"})
    return ranges


def _summary(name: str, study: Study) -> str:
    failed = study.runs["failed"]
    if name == "strength":
        load, strength = Scales.of(study.scenario).load, study.table["strength"]
        low, high = load.spell(strength.min()), load.spell(strength.max())
        ends = low if low == high else f"{low} to {high}, depending on the ratio"
        tested = study.scenario.calibration
        return f"The strength is {ends}{' (untested)' * bool(tested and not tested.failed)}."
    if name == "ensemble":
        low, high = 100 * study.table["failed_low"][-1], 100 * study.table["failed_high"][-1]
        percentage = f"{100 * failed.mean():.0f} % (95 % interval: {low:.0f} to {high:.0f} %)"
        return f"The bundle fails for {failed.sum():,} of {len(failed):,} seeds: {percentage}."
    if failed.any():
        return f"The bundle fails in {failed.sum():,} of {len(failed):,} runs."
    return f"The bundle survives all {len(failed):,} runs."


def _figures(asked: _Request, study: Study, spans: list[Span]) -> list[Figure]:
    if figures := CATALOGUE[asked.study].figures:
        return figures(study)
    if asked.study == "map":
        return map_figures(study, spans, asked.outcome)
    return ensemble_figures(study, *shown_outcome(study, asked.outcome))


def _gaps(study: Study, outcome: str) -> str:
    """A number that is absent leaves a gap in the plot, which needs explaining."""
    if outcome not in NUMBERS.keys() & study.runs or not (gaps := np.isnan(study.runs[outcome])).any():
        return ""
    which = (
        "No run has a"
        if gaps.all()
        else f"{gaps.sum():,} of the runs {'have' if gaps.sum() > 1 else 'has'} no"
    )
    needs = f"{NUMBERS[outcome].needs}, and that neither the run nor its twins fail first"
    return f" {which} {OUTCOMES[outcome].lower()}: it needs {needs}."


def plan_study(request: Json) -> Task:
    asked = _Request.model_validate(request)
    entry, (written, factors) = CATALOGUE[asked.study], split_what_if(asked.scenario)
    base = as_written(written)
    spans = [span_from(fields, base) for fields in asked.spans]
    ranges = _ranges(asked, spans)
    if asked.outcome in NUMBERS and not entry.figures:
        ranges["twins"] = True
    # A map's factors take the place of Explore's, and do not multiply them.
    factors = {name: factor for name, factor in factors.items() if name not in ranges.get("values", ())}
    scenario = admit(written | {"what_if": factors})

    def drawn(study: Study, preface: str = "") -> Json:
        varied = {name: column.tolist() for name, column in study.runs.items() if name in parameters()}
        changed = {part for part, value in study.scenario if value != getattr(base, part)}
        own = study.scenario.model_dump(include=changed)
        return {
            "doubts": study.doubts,
            "figures": _figures(asked, study, spans),
            "summary": preface + _summary(asked.study, study) + _gaps(study, asked.outcome),
            "varied": varied,
            "own": own,
        }

    def work(report: Report) -> Json:
        study = entry.run(
            scenario,
            **ranges,
            progress=lambda done, so_far: report(done, lambda: drawn(so_far, "Unfinished. ")),
            max_seconds=settings().core_seconds,
        )
        return drawn(study) | download(scenario, f"{asked.study}.csv", to_csv(study.table))

    return Task(math.inf, work)
