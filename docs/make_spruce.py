"""Fits the spruce presets, and prints their tables for validation.md: `python -m docs.make_spruce FOLDER`.

FOLDER holds the tests of Maas and Wittel as `L-tension-cycled.csv`, `L-tension-35.csv` and so on. They are no
part of this project. Each fit's report is kept in the current directory, and reused if it is there.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ssfbm import (
    Scenario,
    creep_and_recovery,
    drive,
    humidity_cycles,
    preset,
    read_measurement,
    seasons,
    simulate,
)
from ssfbm._model.scales import Scales
from ssfbm._rounding import significant

PRESETS = Path(__file__).parents[1] / "ssfbm" / "_materials"
CREDIT = (
    "Fitted to {} tests on Norway spruce, 4 mm thick, by Maas and Wittel "
    "(chesali/wood-rheology, CC BY 4.0; doi:10.1515/hf-2026-0009)."
)


class Direction(NamedTuple):
    files: str
    tests: str
    modulus: float  # in MPa, of the same authors' short-term tests at 35 % RH
    sister: str = ""


DIRECTIONS = {
    "spruce-longitudinal": Direction(
        "L-tension", "longitudinal tension", 15_170, "spruce-longitudinal-compression"
    ),
    "spruce-radial": Direction("R-tension", "radial tension", 1284, "spruce-radial-compression"),
    "spruce-tangential": Direction("T-tension", "tangential tension", 744, "spruce-tangential-compression"),
    "spruce-shear": Direction("LR-shear", "shear", 1436),
    "spruce-longitudinal-compression": Direction(
        "L-compression", "longitudinal compression", 13_450, "spruce-longitudinal"
    ),
    "spruce-radial-compression": Direction("R-compression", "radial compression", 1213, "spruce-radial"),
    "spruce-tangential-compression": Direction(
        "T-compression", "tangential compression", 696, "spruce-tangential"
    ),
}
THREE_CYCLES = 108  # hours
COMPARED_AT = 217  # hours: the end of loading in the cycled tests
# The air through the year, in % RH, for Eurocode 5's service classes 1 and 2, and their creep factors.
SERVICE_CLASSES = {(35, 65): 0.6, (55, 85): 0.8}
MODELS = "strain", "conventional_strain"


def fitted(stem: Path, kind: str, hold_out: str) -> Any:
    kept = Path(f"{stem.name}-{kind}.json")
    if not kept.exists():
        files = [f"{stem}-{test}.csv" for test in ("cycled", 35, 90)]
        options = "--hold-out", f"{stem}-{hold_out}", "--thickness", "4", "--json"
        command = [str(Path(sys.executable).with_name("ssfbm")), "fit", *files, *options]
        kept.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return json.loads(kept.read_bytes())


def as_preset(scenario: Scenario, direction: Direction) -> Scenario:
    """With plain cycles like those of the test in place of its logged history."""
    assert scenario.calibration
    notes = {
        "credit": CREDIT.format(direction.tests),
        "sister": direction.sister,
        "shear": not direction.sister,
    }
    return humidity_cycles(
        scenario.replace(calibration=scenario.calibration.replace(**notes)),
        f"{significant(Scales.of(scenario).load(scenario.peak_load), 2)} MPa",
        under=3,
        after=2,
        dry_moisture="35 %",
        wet_moisture="90 %",
        wet_time="18 h",
        dry_time="18 h",
        ramp_time="2 h",
        loading_time="1 min",
    )


def _unseen_ratios(scenario: Scenario, stem: Path) -> list[float]:
    test = read_measurement(f"{stem}-65.csv")
    assert test.strain is not None
    table = simulate(drive(scenario, test).scenario).table()
    measured = np.interp(COMPARED_AT, test.time, test.strain)
    return [float(np.interp(COMPARED_AT, table["time_h"], table[model]) / measured) for model in MODELS]


def _tested_load(scenario: Scenario) -> str:
    return Scales.of(scenario).load.spell(scenario.peak_load)


def _moduli(scenario: Scenario) -> list[float]:
    """Under a ramp of a minute to the tested load, at 35 % RH."""
    ramp = creep_and_recovery(
        scenario, _tested_load(scenario), duration="1 min", moisture="35 %", loading_time="1 min"
    )
    table = simulate(ramp).table()
    return [table["load_MPa"][-1] / table[model][-1] for model in MODELS]


def _both(values: Any, style: str) -> str:
    return " / ".join(format(value, style) for value in values)


def row(name: str, stem: Path, whole: Any, early: Any) -> dict[str, str]:
    scenario, cycled, forecast = preset(name), whole["tests"][0], early["tests"][0]
    return {
        "Preset": f"`{name.removeprefix('spruce-')}`",
        "Error of the fit, %": _both((100 * cycled[key] for key in ("nrmse", "nrmse_conventional")), ".1f"),
        "Unseen 65 % test, model over measured": _both(_unseen_ratios(scenario, stem), ".2f"),
        "Forecast from three cycles, error in %": _both(
            (100 * forecast[key] for key in ("nrmse_held_out", "nrmse_conventional_held_out")), ".0f"
        ),
        "Modulus, MPa": _both((round(each, -1) for each in _moduli(scenario)), ",.0f"),
        "Measured": f"{DIRECTIONS[name].modulus:,}",
    }


def creep_factors(low: int, high: int) -> dict[str, str]:
    cells = {"Seasons, % RH": f"{low} to {high}", "Eurocode 5": f"{SERVICE_CLASSES[low, high]:g}"}
    for name in "spruce-longitudinal", "spruce-longitudinal-compression":
        question = seasons(name, _tested_load(preset(name)), years=50, low=f"{low} %", high=f"{high} %")
        summary = simulate(question).summary()
        cells[f"`{name}`"] = _both((summary["creep_factor"], summary["conventional"]["creep_factor"]), ".1f")
    return cells


def print_table(rows: list[dict[str, str]]) -> None:
    print("|", " | ".join(rows[0]), "|\n|" + "---|" * len(rows[0]))
    print(*(f"| {' | '.join(cells.values())} |" for cells in rows), "", sep="\n")


def main(folder: Path) -> None:
    reports = {name: fitted(folder / each.files, "whole", "65.csv") for name, each in DIRECTIONS.items()}
    for name, report in reports.items():
        as_preset(Scenario.from_json(json.dumps(report["scenario"])), DIRECTIONS[name]).save(
            PRESETS / f"{name}.json"
        )
    stems = {name: folder / each.files for name, each in DIRECTIONS.items()}
    early = {name: fitted(stem, "early", f"cycled.csv@{THREE_CYCLES}") for name, stem in stems.items()}
    print_table([row(name, stem, reports[name], early[name]) for name, stem in stems.items()])
    print_table([creep_factors(*seasons) for seasons in SERVICE_CLASSES])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
