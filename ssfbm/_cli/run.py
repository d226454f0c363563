"""`ssfbm run`."""

from pathlib import Path
from typing import Any

import click
import numpy as np

from .._model.doubts import is_overloaded
from .._model.scales import Scales
from .._model.what_if import FACTORS
from .._reading.measurement import Measurement
from .._result import Result
from .._simulate import simulate
from .common import (
    SCENARIO_HELP,
    load_scenario,
    material_option,
    out_option,
    parse_settings,
    percent,
    printable,
    progress_bar,
    set_option,
    tell,
    write_csv,
)
from .driving import driven, driving_options, number_or_amount


@click.command(epilog=SCENARIO_HELP)
@click.argument("source", metavar="PRESET|FILE", required=False)
@material_option
@set_option
@out_option("the result", ".csv", ".npz")
@click.option(
    "--history",
    type=click.Path(path_type=Path),
    help="A lab file to take the protocol from. The options below are for it.",
)
@click.option(
    "--start-humidity",
    type=number_or_amount,
    metavar="VALUE",
    help="The % RH at which the specimen was kept.  [default: the first row's]",
)
@driving_options
def run(
    source: str | None,
    material: str | None,
    settings: tuple[str, ...],
    out: Path | None,
    history: Path | None,
    **options: Any,
) -> None:
    """Run a preset or a scenario file, and summarise it."""
    measurement = None
    if history and out and out.exists() and out.samefile(history):
        raise click.UsageError("--out names the --history file, which would be overwritten")
    if history:
        scenario, measurement = driven(source or "recovery", material, settings, history, options)
    elif stray := [name for name, value in options.items() if value not in (None, ())]:
        hint = "; to change a scenario's load, use --set load=2MPa, or without a unit for σc" * (
            stray[0] == "load"
        )
        raise click.UsageError(f"--{stray[0].replace('_', '-')} goes with --history{hint}")
    elif source or material:
        scenario = load_scenario(source or material or "", settings, material if source else None)
    else:
        raise click.UsageError("give a preset, a scenario file or --history")
    with progress_bar() as progress:
        result = simulate(scenario, progress)
    others = [simulate(other).from_start() for other in scenario.alternatives]
    click.echo(_summary(result.from_start(), others))
    if measurement and _is_rerun(measurement, options) and not FACTORS & parse_settings(settings).keys():
        click.echo(f"  {'RMS error':<15}{percent(measurement.nrmse(result))} of the measured strain's range")
    tell([], result.doubts)
    if out and out.suffix.lower() == ".csv":
        write_csv(out, result.table())
    elif out:
        _write_npz(out, result)


def _is_rerun(measurement: Measurement, options: dict[str, Any]) -> bool:
    """Whether the run is the measured test itself, so that their strains can be compared."""
    replaced = (
        options[name] is not None and getattr(measurement, name) is not None for name in ("load", "humidity")
    )
    return measurement.strain is not None and not any(replaced)


def _strains(result: Result) -> dict[str, float]:
    return {"peak": result.peak_strain, "final": result.strain[-1], "frozen": result.slip[-1]}


def _summary(result: Result, others: list[Result]) -> str:
    """`others` are the runs of the other good fits."""
    scenario, lines = result.scenario, {}
    scales = Scales.of(scenario)
    if scenario.units:
        lowest, highest = scenario.units.humidity([result.moisture.min(), result.moisture.max()])
        lines["peak load"] = scales.load.spell(max(result.load, key=abs), 4)
        lines["humidity"] = " to ".join(dict.fromkeys([f"{lowest:.3g}", f"{highest:.3g}"])) + " % RH"
        start = scenario.units.humidity(result.mean_moisture[0])
        lines["start"] = f"in balance with {start:.3g} % RH; strains count from there"
    survivors = [each for each in (result, *others) if not each.failure]
    for name, value in _strains(result).items():
        plain = f"{value:.6g}  ({value / scenario.material.strain_unit:.3g} εc)"
        lines[f"{name} strain"] = scales.strain.spell(value) if scenario.units else plain
        if len(survivors) > 1:  # the last strain before a collapse says little
            values, scale = [_strains(each)[name] for each in survivors], scales.strain
            lines[f"{name} strain"] += (
                f"  (spread of good fits: {scale.spell(min(values))} to {scale.spell(max(values))})"
            )
    if others and (failures := len(others) + 1 - len(survivors)):
        lines["failures"] = f"{failures} of the {len(others) + 1} good fits, which the spread leaves out"
    lines["slips"] = f"{result.slip_count[-1]:,}"
    lines["broken fibers"] = f"{result.broken[-1]:,} of {scenario.bundle.fibers:,}"
    lines["broken fibers"] += "  (fitted: no measure of damage)" * bool(scenario.calibration)
    end = scales.spell_time(result.time[-1], 6)
    if result.failure:
        outcome = f"{result.failure}, at time {end}. The last stable state:"
    else:
        outcome = f"Survived{' (untested)' * is_overloaded(scenario)} to time {end}."
    return "\n".join([outcome, *(printable(f"  {name:<15}{value}") for name, value in lines.items())])


def _write_npz(path: Path, result: Result) -> None:
    arrays: dict[str, Any] = {"scenario": result.scenario.to_json(), "step_ends": result.step_ends}
    for prefix, part in (
        ("avalanche", result.avalanches),
        ("fiber", result.fibers()),
        ("failure", result.failure),
    ):
        if part:
            columns = vars(part) | result.in_lab_units(part)
            arrays |= {f"{prefix}_{name}": values for name, values in columns.items()}
    arrays |= result.table()
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays)
