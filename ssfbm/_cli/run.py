"""`ssfbm run`."""

from pathlib import Path
from typing import Any

import click
import numpy as np

from .._result import Result
from .._simulate import simulate
from .common import SCENARIO_HELP, load_scenario, out_option, percent, progress_bar, set_option, write_csv
from .data import driven, driving_options


@click.command(epilog=SCENARIO_HELP)
@click.argument("source", metavar="PRESET|FILE", required=False)
@set_option
@out_option("the result", ".csv", ".npz")
@click.option(
    "--history",
    type=click.Path(path_type=Path),
    help="A lab file to take the protocol from. The options below are for it.",
)
@driving_options
def run(
    source: str | None, settings: tuple[str, ...], out: Path | None, history: Path | None, **options: Any
) -> None:
    """Run a preset or a scenario file, and summarise it."""
    measurement = None
    if history and out and out.exists() and out.samefile(history):
        raise click.UsageError("--out names the --history file, which would be overwritten")
    if history:
        scenario, measurement, _ = driven(source or "recovery", settings, history, options)
    elif stray := [name for name, value in options.items() if value not in (None, ())]:
        hint = "; to change a scenario's load, use --set load=…" * (stray[0] == "load")
        raise click.UsageError(f"--{stray[0].replace('_', '-')} goes with --history{hint}")
    elif source:
        scenario = load_scenario(source, settings)
    else:
        raise click.UsageError("give a preset, a scenario file or --history")
    with progress_bar() as progress:
        result = simulate(scenario, progress)
    click.echo(_summary(result.from_start()))
    if measurement and measurement.strain is not None:
        click.echo(f"  {'RMS error':<15}{percent(measurement.nrmse(result))} of the measured strain's range")
    if out and out.suffix.lower() == ".csv":
        write_csv(out, result.table())
    elif out:
        _write_npz(out, result)


def _summary(result: Result) -> str:
    unit = result.scenario.material.strain_unit
    strains = {
        "peak strain": result.peak_strain,
        "final strain": result.strain[-1],
        "frozen strain": result.slip[-1],
    }
    lab = result.scenario.units
    lines = {
        name: f"{100 * strain * lab.strain_scale:.3g} %" if lab else f"{strain:.6g}  ({strain / unit:.3g} εc)"
        for name, strain in strains.items()
    }
    end = (
        f"{result.time[-1] * lab.time_scale:g} {lab.time_unit}".removesuffix(" unknown")
        if lab
        else f"{result.time[-1]:g}"
    )
    lines["slips"] = f"{result.slip_count[-1]:,}"
    lines["broken fibers"] = f"{result.broken[-1]:,} of {result.scenario.bundle.fibers:,}"
    if result.failure:
        outcome = f"{result.failure}, at time {end}. The last stable state:"
    else:
        outcome = f"Survived to time {end}."
    return "\n".join([outcome, *(f"  {name:<15}{value}" for name, value in lines.items())])


def _write_npz(path: Path, result: Result) -> None:
    arrays: dict[str, Any] = {"scenario": result.scenario.to_json(), "step_ends": result.step_ends}
    for prefix, part in (
        ("avalanche", result.avalanches),
        ("fiber", result.fibers()),
        ("failure", result.failure),
    ):
        if part:
            arrays |= {f"{prefix}_{name}": values for name, values in vars(part).items()}
    arrays |= result.table()
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays)
