"""`ssfbm run`."""

from pathlib import Path
from typing import Any

import click
import numpy as np

from .._result import Result
from .._simulate import simulate
from .common import SCENARIO_HELP, load_scenario, out_option, progress_bar, set_option, write_csv


@click.command(epilog=SCENARIO_HELP)
@click.argument("source", metavar="PRESET|FILE")
@set_option
@out_option("the result", ".csv", ".npz")
def run(source: str, settings: tuple[str, ...], out: Path | None) -> None:
    """Run a preset or a scenario file, and summarise it."""
    scenario = load_scenario(source, settings)
    with progress_bar() as progress:
        result = simulate(scenario, progress)
    click.echo(_summary(result))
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
    lines = {name: f"{strain:.6g}  ({strain / unit:.3g} εc)" for name, strain in strains.items()}
    lines["slips"] = f"{result.slip_count[-1]:,}"
    lines["broken fibers"] = f"{result.broken[-1]:,} of {result.scenario.bundle.fibers:,}"
    if result.failure:
        outcome = f"{result.failure}, at time {result.failure.time:g}. The last stable state:"
    else:
        outcome = f"Survived to time {result.time[-1]:g}."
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
