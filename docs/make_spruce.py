"""Fits the spruce presets, and prints their table for validation.md: `python -m docs.make_spruce FOLDER`.

FOLDER holds the tests of Maas and Wittel as `L-tension-cycled.csv`, `L-tension-35.csv` and so on. They are no
part of this project. Each fit's report is kept in the current directory, and reused if it is there.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ssfbm import Scenario, Step, cycling, drive, read_measurement, simulate

PRESETS = Path(__file__).parents[1] / "ssfbm" / "_materials"
CREDIT = (
    "Fitted to {} creep tests on Norway spruce, 4 mm thick, by Maas and Wittel "
    "(chesali/wood-rheology, CC BY 4.0; doi:10.1515/hf-2026-0009)."
)
# Each one's files, and the modulus and strength in MPa of the same authors' short-term tests at 35 % RH.
DIRECTIONS = {
    "longitudinal": ("L-tension", 15_170, 134),
    "radial": ("R-tension", 1284, 6.7),
    "tangential": ("T-tension", 744, 4.4),
    "shear": ("LR-shear", 1436, 8.6),
}
HALF_CYCLE_HOURS, COMPARED_AT_HOURS, MINUTE = 18, 217, 1 / 60


def report_for(stem: Path) -> Any:
    kept = Path(f"{stem.name}-fit.json")
    if not kept.exists():
        files = [f"{stem}-{test}.csv" for test in ("cycled", 35, 90)]
        command = [
            str(Path(sys.executable).with_name("ssfbm")),
            "fit",
            *files,
            "--hold-out",
            f"{stem}-65.csv",
            "--json",
        ]
        kept.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return json.loads(kept.read_bytes())


def as_preset(fitted: Scenario, direction: str) -> Scenario:
    """With plain cycles like those of the test in place of its logged history."""
    assert fitted.units
    assert fitted.calibration
    dry, wet = (round(float(level), 6) for level in fitted.units.moisture([35, 90]))
    hours, load = (
        HALF_CYCLE_HOURS / fitted.units.time_scale,
        float(f"{fitted.peak_load * fitted.units.stress_scale:.2g}"),
    )
    protocol = cycling(
        round(load / fitted.units.stress_scale, 12),
        under=3,
        after=1,
        dry_moisture=dry,
        wet_moisture=wet,
        wet_time=hours,
        dry_time=hours,
        ramp_time=hours / 9,
    )
    return fitted.replace(
        protocol=protocol, calibration=fitted.calibration.replace(credit=CREDIT.format(direction))
    )


def pulled(scenario: Scenario, stress: float) -> dict[str, Any]:
    """A short-term test at 35 % RH, which takes a minute."""
    assert scenario.units
    units = scenario.units
    dry = float(units.moisture(35))
    ramp = Step(duration=MINUTE / units.time_scale, load=stress / units.stress_scale, moisture=dry, ramp=True)
    return simulate(scenario.replace(protocol=[Step(duration=0, moisture=dry), ramp])).table()


def _reserve(fitted: Scenario) -> str:
    for factor in np.arange(11, 41) / 10:
        if simulate(fitted.replace(load=factor * fitted.peak_load)).failure:
            return f"{factor:g} × the tested"
    return "over 4 × the tested"


def column(stem: Path, report: Any, fitted: Scenario, modulus: float, strength: float) -> dict[str, str]:
    def ratio(scenario: Scenario, humidity: int) -> float:
        test = read_measurement(f"{stem}-{humidity}.csv")
        assert test.strain is not None
        strains = test.predicted(simulate(drive(scenario, test).scenario)), test.strain
        model, measured = (np.interp(COMPARED_AT_HOURS, test.time, strain) for strain in strains)
        return float(model / measured)

    def error(name: str | int) -> float:
        test = read_measurement(f"{stem}-{name}.csv")
        return 100 * test.nrmse(simulate(drive(fitted, test).scenario))

    spread = [ratio(each, 65) for each in (fitted, *fitted.alternatives)]
    light, heavy = pulled(fitted, strength / 4), pulled(fitted, 3 * strength)["load_MPa"][-1]
    return {
        "Error, cycled test": f"{error('cycled'):.1f} %",
        "The same without slip": f"{100 * report['tests'][0]['nrmse_without_slip']:.1f} %",
        "Steady 35 and 90 %, fitted": f"{ratio(fitted, 35):.2f}, {ratio(fitted, 90):.2f}",
        "Steady 65 %, predicted (spread)": f"{spread[0]:.2f} ({min(spread):.2f}–{max(spread):.2f})",
        "Its error": f"{error(65):.0f} %",
        "Modulus in MPa (measured)": f"{round(light['load_MPa'][-1] / light['strain'][-1], -1):,.0f} ({modulus:,})",
        "Load that breaks it in the cycled test": _reserve(fitted),
        "Strength in MPa (measured)": f"{'over ' * bool(heavy > 2.99 * strength)}{heavy:.3g} ({strength})",
    }


def main(folder: Path) -> None:
    columns = {}
    for direction, (name, modulus, strength) in DIRECTIONS.items():
        report = report_for(folder / name)
        fitted = Scenario.from_json(json.dumps(report["scenario"]))
        (PRESETS / f"spruce-{direction}.json").write_text(as_preset(fitted, direction).to_json(), "utf-8")
        columns[f"`spruce-{direction}`"] = column(folder / name, report, fitted, modulus, strength)
    print("| |", " | ".join(columns), "|\n|" + "---|" * (len(columns) + 1))
    for row in next(iter(columns.values())):
        print("|", " | ".join([row, *(cells[row] for cells in columns.values())]), "|")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
