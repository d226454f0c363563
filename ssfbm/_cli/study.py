"""`ssfbm study`."""

import inspect
import re
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click
import numpy as np
from click.core import ParameterSource

from .. import studies
from .._answers.numbers import NUMBERS
from .._model.bare_loads import bare_load_warnings
from .._model.quantities import Quantity, split_amount
from .._model.scales import Scales
from .._model.scenario import Scenario
from .._rounding import significant
from .._validation import InputError
from ..studies._runner import COLUMN_QUANTITIES, MAX_RUNS
from .common import (
    load_scenario,
    material_option,
    out_option,
    parse_settings,
    progress_bar,
    set_option,
    split_setting,
    tell,
    write_csv,
)

_MOST_ROWS_SHOWN = 40
_SHOWN_QUANTITIES = COLUMN_QUANTITIES | {"outlasts_all": Quantity.LOAD, "fails_in_first": Quantity.LOAD}


@click.group()
def study() -> None:
    """Run one of the paper's studies, an ensemble or a map."""


def _listed(text: str) -> list[str]:
    """Commas separate values, so a list that may have been written with decimal commas is refused."""
    values = [value.strip() for value in text.split(",")]
    if "." not in text and re.search(r"\d,\d", text):
        mixed, padded = re.search(r"[\s;]\s*[+-]?\d", text.strip()), re.search(r",0\d", text)
        if mixed or padded or len(set(values)) < len(values):
            raise InputError(
                f"{text!r} may hold decimal commas. Write decimal points, and commas between values: 1.1,1.2"
            )
    return values


def _typed(text: str) -> list[str]:
    """A list's values, or a range's ends."""
    return _alike([end.strip() for end in text.split(":")[:-1]] or _listed(text))


def _typed_loads(ranges: Mapping[str, Any]) -> list[str]:
    if "load" in ranges:
        source = click.get_current_context().get_parameter_source("load")
        return [] if source is ParameterSource.DEFAULT else [ranges["load"]]
    varied = dict(map(split_setting, ranges.get("values", ())))
    return _typed(varied["load"]) if "load" in varied else []


def _values(scenario: Scenario, name: str, text: str) -> list[Any]:
    typed = _typed(text)
    values = [Scales.of(scenario).parse(name, each, COLUMN_QUANTITIES.get(name)) for each in typed]
    if ":" not in text:
        return values
    try:
        (start, end), count = map(float, values), text.rpartition(":")[2]
        if 0 < int(count) <= MAX_RUNS and np.isfinite(end - start):
            return [significant(value, 12) for value in np.linspace(start, end, int(count))]
    except ValueError:
        pass
    raise InputError(
        f"expected FROM:TO:COUNT with a count of up to {MAX_RUNS:,}, or values with commas, not {text!r}"
    )


def _alike(values: list[str]) -> list[str]:
    """In "4,5MPa", the 4 would be a load in σc."""
    if len({not split_amount(value) for value in values if re.match(r" *[-+.\d]", value)}) > 1:
        raise InputError(f"give the unit with each of {', '.join(values)}, or with none")
    return values


def _show(scenario: Scenario, columns: Mapping[str, Any]) -> None:
    """In lab units only, if there are any."""
    columns = Scales.of(scenario).in_lab_units(columns, _SHOWN_QUANTITIES)
    rows = [
        list(columns),
        *zip(*(values[:_MOST_ROWS_SHOWN].tolist() for values in columns.values()), strict=True),
    ]
    for row in rows:
        cells = (f"{cell:.5g}" if isinstance(cell, float) else str(cell) for cell in row)
        click.echo(
            "  ".join(cell.rjust(max(len(name), 8)) for cell, name in zip(cells, columns, strict=True))
        )
    if (more := len(next(iter(columns.values()))) - _MOST_ROWS_SHOWN) > 0:
        click.echo(f"and {more:,} more rows; --out writes them all")


def _show_strengths(done: studies.Study) -> None:
    _, first = np.unique(done.table["ratio"], return_index=True)
    _show(done.scenario, {name: done.table[name][first] for name in ("ratio", "strength")})


def _show_transitions(done: studies.Study) -> None:
    pairs = np.column_stack([done.table["weakening_decay"], done.table["failure_limit"]])
    starts = np.flatnonzero(np.diff(pairs, axis=0, prepend=0).any(axis=1))
    load = done.table["load"]
    ends = {
        "outlasts_all": np.minimum.reduceat(load, starts),
        "fails_in_first": np.maximum.reduceat(load, starts),
    }
    _show(done.scenario, {"weakening_decay": pairs[starts, 0], "failure_limit": pairs[starts, 1]} | ends)


def _show_failures(done: studies.Study) -> None:
    failed, low, high = done.runs["failed"], done.table["failed_low"][-1], done.table["failed_high"][-1]
    click.echo(
        f"{failed.sum()} of {len(failed)} seeds fail: {failed.mean():.0%} (95% interval {low:.0%} to {high:.0%})"
    )
    if found := [name for name in NUMBERS if name in done.runs and not np.isnan(done.runs[name]).all()]:
        percentiles = np.array([5, 50, 95])
        click.echo("Over the seeds that have each number:")
        columns = {name: np.nanpercentile(done.runs[name], percentiles) for name in found}
        _show(done.scenario, {"percentile": percentiles} | columns)


def _add(
    name: str, function: Callable[..., studies.Study], show: Callable[[studies.Study], None]
) -> click.Command:
    """Make a command whose options are the function's ranges."""

    @study.command(name, help=inspect.getdoc(function).split("\n\n")[0].replace("`", ""))  # type: ignore[union-attr]
    @click.argument("source", metavar="[PRESET|FILE]", default="single-cycle")
    @material_option
    @set_option
    @out_option("the table", ".csv")
    @click.option("--workers", type=click.IntRange(1, 1024), help="Threads to use.  [default: one a core]")
    def command(
        source: str,
        material: str | None,
        settings: tuple[str, ...],
        out: Path | None,
        workers: int | None,
        **ranges: Any,
    ) -> None:
        scenario = load_scenario(source, settings, material)
        if "load" in parse_settings(settings) and name in ("softening", "strength", "fatigue"):
            raise InputError("this study sets the load itself" + (": use --load" if "load" in ranges else ""))
        loads = _typed_loads(ranges)
        for option, given in ranges.items():
            if option == "values":
                ranges[option] = {
                    key: _values(scenario, key, text) for key, text in map(split_setting, given)
                }
            elif isinstance(given, str) and option != "load":
                ranges[option] = _values(scenario, option, given)
        with (
            progress_bar() as progress,
            ThreadPoolExecutor(workers) if workers else nullcontext() as executor,
        ):
            done = function(scenario, **ranges, executor=executor, progress=progress)
        show(done)
        tell([], bare_load_warnings(scenario, loads), err=True)
        tell([], done.doubts)
        if out:
            write_csv(out, done.table)

    for option, parameter in inspect.signature(function).parameters.items():
        flag = [f"--{option.replace('_', '-')}"]
        if isinstance(parameter.default, tuple):
            listed, metavar = ",".join(map(str, parameter.default)), "A,B,… or FROM:TO:COUNT"
            command.params.append(click.Option(flag, default=listed, show_default=True, metavar=metavar))
        elif option == "twins":
            meaning = "Also run the twins that give the load strain, the creep factor and the like."
            command.params.append(click.Option(flag, is_flag=True, help=meaning))
        elif parameter.kind is parameter.KEYWORD_ONLY:
            kind = str if option == "load" else int  # a load may come with its unit
            command.params.append(click.Option(flag, type=kind, default=parameter.default, show_default=True))
    return command


_add("softening", studies.softening, lambda done: _show(done.scenario, done.runs))
_add("strength", studies.strength, _show_strengths)
_add("fatigue", studies.fatigue, _show_transitions)
_add("ensemble", studies.ensemble, _show_failures)
_add("map", studies.sweep, lambda done: _show(done.scenario, done.table)).params.append(
    click.Option(
        ["--vary", "values"],
        multiple=True,
        required=True,
        metavar="NAME=A,B,… or NAME=FROM:TO:COUNT",
        help="A parameter to vary. Give one or two.",
    )
)
