"""`ssfbm study`."""

import inspect
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click
import numpy as np

from .. import studies
from .._rounding import significant
from .._validation import InputError
from ..studies._runner import MAX_RUNS
from .common import (
    load_scenario,
    out_option,
    parse_settings,
    progress_bar,
    set_option,
    split_setting,
    write_csv,
)

_MOST_ROWS_SHOWN = 40


@click.group()
def study() -> None:
    """Run one of the paper's studies, an ensemble or a map."""


def _values(text: str) -> list[Any]:
    if ":" not in text:
        return [value.strip() for value in text.split(",")]
    try:
        start, end, count = text.split(":")
        if 0 < int(count) <= MAX_RUNS and np.isfinite(float(end) - float(start)):
            return [significant(value, 12) for value in np.linspace(float(start), float(end), int(count))]
    except ValueError:
        pass
    raise InputError(
        f"expected FROM:TO:COUNT with a count of up to {MAX_RUNS:,}, or values with commas, not {text!r}"
    )


def _show(columns: Mapping[str, Any]) -> None:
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
    _show({name: done.table[name][first] for name in ("ratio", "strength")})


def _show_transitions(done: studies.Study) -> None:
    pairs = np.column_stack([done.table["weakening_decay"], done.table["failure_limit"]])
    starts = np.flatnonzero(np.diff(pairs, axis=0, prepend=0).any(axis=1))
    load = done.table["load"]
    ends = {
        "outlasts_all": np.minimum.reduceat(load, starts),
        "fails_in_first": np.maximum.reduceat(load, starts),
    }
    _show({"weakening_decay": pairs[starts, 0], "failure_limit": pairs[starts, 1]} | ends)


def _show_failures(done: studies.Study) -> None:
    failed, low, high = done.runs["failed"], done.table["failed_low"][-1], done.table["failed_high"][-1]
    click.echo(
        f"{failed.sum()} of {len(failed)} seeds fail: {failed.mean():.0%} (95% interval {low:.0%} to {high:.0%})"
    )


def _add(
    name: str, function: Callable[..., studies.Study], show: Callable[[studies.Study], None]
) -> click.Command:
    """Make a command whose options are the function's ranges."""

    @study.command(name, help=inspect.getdoc(function).split("\n\n")[0].replace("`", ""))  # type: ignore[union-attr]
    @click.argument("source", metavar="[PRESET|FILE]", default="single-cycle")
    @set_option
    @out_option("the table", ".csv")
    @click.option("--workers", type=click.IntRange(1, 1024), help="Threads to use.  [default: one a core]")
    def command(
        source: str, settings: tuple[str, ...], out: Path | None, workers: int | None, **ranges: Any
    ) -> None:
        scenario = load_scenario(source, settings)
        if "load" in parse_settings(settings) and name in ("softening", "strength", "fatigue"):
            raise InputError("this study sets the load itself" + (": use --load" if "load" in ranges else ""))
        with (
            progress_bar() as progress,
            ThreadPoolExecutor(workers) if workers else nullcontext() as executor,
        ):
            done = function(scenario, **ranges, executor=executor, progress=progress)
        show(done)
        if out:
            write_csv(out, done.table)

    for option, parameter in inspect.signature(function).parameters.items():
        flag = [f"--{option.replace('_', '-')}"]
        if isinstance(parameter.default, tuple):
            listed: dict[str, Any] = {
                "metavar": "A,B,… or FROM:TO:COUNT",
                "callback": lambda _context, _option, text: _values(text),
            }
            command.params.append(
                click.Option(flag, default=",".join(map(str, parameter.default)), show_default=True, **listed)
            )
        elif parameter.kind is parameter.KEYWORD_ONLY:
            command.params.append(click.Option(flag, default=parameter.default, show_default=True))
    return command


_add("softening", studies.softening, lambda done: _show(done.runs))
_add("strength", studies.strength, _show_strengths)
_add("fatigue", studies.fatigue, _show_transitions)
_add("ensemble", studies.ensemble, _show_failures)
_add("map", studies.sweep, lambda done: _show(done.table)).params.append(
    click.Option(
        ["--vary", "values"],
        multiple=True,
        required=True,
        metavar="NAME=A,B,… or NAME=FROM:TO:COUNT",
        help="A parameter to vary. Give one or two.",
        callback=lambda _context, _option, given: {
            name: _values(text) for name, text in map(split_setting, given)
        },
    )
)
