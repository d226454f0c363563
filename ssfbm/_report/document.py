"""Fills report.html in."""

import base64
import datetime
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

from .._answers.summary import Answers
from .._presets import MATERIALS, preset
from .._reading.measurement import Measurement
from . import charts, wording
from .fits import ReportedFit
from .plots import run_charts

if TYPE_CHECKING:
    import jinja2

_LONGEST_LINKED_SCENARIO = 1_000_000  # characters; a link holds the text a second time


@cache
def _template() -> "jinja2.Template":
    import jinja2  # most commands write no report

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,  # users' text stays text
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["width"] = charts.WIDTH
    return environment.get_template("report.html")


def _title(answers: Answers) -> str:
    scenario = answers.result.scenario
    tested = scenario.calibration
    material = next((about for name, about in MATERIALS.items() if preset(name).calibration == tested), "")
    return (
        scenario.name or material.removesuffix(".") or ("A fitted material" if tested else "A fiber bundle")
    )


def report_of(
    answers: Answers,
    files: Sequence[tuple[str, Measurement]] = (),
    measured: Measurement | None = None,
    fit: ReportedFit | None = None,
) -> str:
    """The HTML text. `files` are the lab files behind it, by name, and `measured` is drawn over the run."""
    result, scenario = answers.result, answers.result.scenario
    text = scenario.to_json()
    is_linked = len(text) <= _LONGEST_LINKED_SCENARIO
    html = _template().render(
        title=f"A fit to {', '.join(test.name for test in fit.tests)}" if fit else _title(answers),
        version=metadata.version("ssfbm"),
        date=datetime.date.today().isoformat(),
        fit=fit,
        answers=answers,
        scenario=scenario,
        question=wording.question_in_words(scenario),
        preface=wording.preface_to_numbers(answers),
        numbers=wording.number_rows(answers),
        has_spread=len(answers.fits) > 1,
        has_conventional=result.conventional_strain is not None,
        doubts=answers.doubts,
        charts=run_charts(answers, measured),
        parameters=wording.parameter_table(scenario),
        settings=wording.settings_in_words(scenario),
        files=files,
        scenario_text=text,
        scenario_address=is_linked
        and f"data:application/json;base64,{base64.b64encode(text.encode()).decode()}",
    )
    return html.encode(errors="replace").decode()  # a file's name may hold bytes that are no text
