"""The page's figures, for a notebook or a script."""

import re
from collections.abc import Collection
from itertools import takewhile
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ssfbm import Fit, FittedTest, InputError, Measurement, Result, Study
from ssfbm._answers.numbers import NUMBERS
from ssfbm._model.quantities import Quantity
from ssfbm._model.scales import Scales
from ssfbm._reading.columns.roles import ROLES

from .common.choices import ViewChoices
from .explore.scene import Scene
from .explore.views import DETAILS, LATTICE_GUIDES, view_of
from .figures import studies
from .figures.data import fit_figure, series_figure
from .figures.style import Figure, unpacked
from .studies.catalogue import OUTCOMES
from .studies.maps import FinishedSpan, Span, map_figures, shown_outcome

_HERE = Path(__file__).parent
_CHOICES: dict[str, tuple[str, dict[str, Any]]] = {
    "strain": ("strain", {}),
    "lattice": ("lattice", {}),
    **{name: ("lattice", {"lattice": name}) for name in LATTICE_GUIDES},
    **{name: ("detail", {"detail": name}) for name in DETAILS},
}


def light_theme() -> dict[str, str]:
    assets = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
    declared = re.findall(r"(--[\w-]+): (.+);", (assets / "common/theme.css").read_text("utf-8"))
    return dict(reversed(declared))  # the light values come first


def _plain(value: Any, theme: dict[str, str], key: str = "") -> Any:
    """With arrays unpacked, and CSS variables looked up."""
    if isinstance(value, dict):
        return unpacked(value) if "bdata" in value else {k: _plain(v, theme, k) for k, v in value.items()}
    if isinstance(value, list):
        return [_plain(item, theme, key) for item in value]
    is_variable = isinstance(value, str) and value.startswith("var(") and re.search("color|family", key)
    return theme[value[4:-1]] if is_variable else value


def _for_plotly(figure: Figure) -> go.Figure:
    figure = _plain(figure, light_theme())

    # The page has a legend of its own. Here it is Plotly's.
    for trace in figure["data"]:
        trace["visible"] = trace.get("visible", True) or "legendonly"
    layout = figure["layout"]
    layout["margin"] = layout["margin"] | {"t": 40, "autoexpand": True}
    layout |= {"showlegend": True, "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}}
    del layout["modebar"]["bgcolor"]
    return go.Figure(figure["data"], layout | {"template": "none"})


def _check_view(view: object, choices: Collection[str]) -> None:
    if not (isinstance(view, str) and view in choices):
        raise InputError(f"there is no view {view!r}: choose from {', '.join(choices)}")


def _of_result(result: Result, view: str, at: float | str | None, fiber: int | None) -> Figure:
    _check_view(view, _CHOICES)
    # The page makes do with the nearest moment or another fiber; a program should be told.
    if at is not None:
        result.fibers(at)
    if fiber is not None:
        result.fiber_history(fiber)
    place, chosen = _CHOICES[view]
    cursor = Scales.of(result.scenario).parse("at", at, Quantity.TIME)
    choices = ViewChoices(cursor=cursor, fiber=fiber, **chosen)
    return view_of(place, choices).figure(Scene(result, choices))


def _of_study(study: Study, view: str) -> Figure:
    """Its table's columns tell which study it is."""
    if "strength" in study.table:
        _check_view(view, ("strain", "strength"))
        return studies.strength_figures(study)[view == "strength"]
    is_ensemble = "strain_median" in study.table
    if not (is_ensemble or "peak_strain" in study.table):
        _check_view(view, ["strain"])
        figures = studies.softening_figures if "without_slip" in study.table else studies.fatigue_figures
        return figures(study)[0]
    _check_view(view, ["strain", *OUTCOMES])
    if view in NUMBERS.keys() - study.runs:
        raise InputError(f"this study has no {view}: run it with twins=True")
    outcome = "peak_strain" if view == "strain" else view
    if is_ensemble:
        return studies.ensemble_figures(study, *shown_outcome(study, outcome))[view != "strain"]
    spans: list[Span] = []
    for name in takewhile(lambda name: name != "failed", study.runs):
        if None in (values := study.runs[name].tolist()):
            raise InputError({(name,): "has the value None, which has no place on an axis"})
        spans.append(FinishedSpan(parameter=name, given=values, has_unit=True))
    return map_figures(study, spans, outcome)[0]


def _of_test(test: FittedTest) -> go.Figure:
    rows = test.measured, test.predicted, test.held_out, test.conventional
    return _for_plotly(fit_figure(test.measurement, *rows))


def _side_by_side(figures: list[go.Figure]) -> go.Figure:
    """Each test's strain above its residuals."""
    titles = [f"Test {number}" for number, _ in enumerate(figures, 1)]
    whole = make_subplots(
        2, len(figures), shared_xaxes=True, row_heights=[3, 1], vertical_spacing=0.05, column_titles=titles
    )
    named = set()
    for column, figure in enumerate(figures, 1):
        for trace in figure.data:
            trace.update(legendgroup=trace.name, showlegend=trace.name not in named)
            whole.add_trace(trace, row=2 if trace.yaxis == "y2" else 1, col=column)
            named.add(trace.name)
        whole.update_xaxes(title_text=figure.layout.xaxis.title.text, row=2, col=column)
    whole.update_yaxes(title_text=figures[0].layout.yaxis.title.text, row=1, col=1)
    whole.update_yaxes(title_text=figures[0].layout.yaxis2.title.text, row=2, col=1)
    return whole.update_layout(template="none", legend={"orientation": "h", "y": 1.1, "yanchor": "bottom"})


def page_figure(subject: object, view: str, at: float | str | None, fiber: int | None) -> go.Figure:
    if isinstance(subject, Result):
        return _for_plotly(_of_result(subject, view, at, fiber))
    kind = type(subject).__name__
    if not isinstance(subject, Fit | FittedTest | Measurement | Study):
        raise InputError(
            f"expected a Result, as simulate(scenario) gives, a Fit, a Measurement or a Study, not {kind}"
        )
    if at is not None or fiber is not None:
        raise InputError(f"at and fiber belong to a Result, not to a {kind}")
    if isinstance(subject, Study):
        return _for_plotly(_of_study(subject, view))
    _check_view(view, ["strain"])
    if isinstance(subject, Measurement):
        if all(getattr(subject, role) is None for role in ROLES):
            raise InputError("the measurement has nothing but its times")
        return _for_plotly(series_figure(subject))
    figures = list(map(_of_test, subject.tests if isinstance(subject, Fit) else [subject]))
    return _side_by_side(figures) if len(figures) > 1 else figures[0]
