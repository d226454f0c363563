"""The parameters of diffusion and the creep chain reach a run by every way in."""

import pytest
from click.testing import CliRunner

from ssfbm import Measurement, Scenario, cycling, drive, simulate, studies
from ssfbm._cli.main import main

SMALL = Scenario().replace(fibers=300, load=0.3)
CHANGES = {
    "diffusion_time": 30,
    "diffusivity_ratio": 3,
    "open_faces": 2,
    "creep_elements": 3,
    "creep_growth": 0.5,
}
SLOW = SMALL.replace(**CHANGES)


@pytest.mark.parametrize("name", CHANGES)
def test_set_and_a_map_take_it(name):
    others = " ".join(f"--set {other}={value}" for other, value in CHANGES.items() if other != name)
    line = f"study map --set fibers=300 --set load=0.3 {others} --vary {name}={CHANGES[name]}"
    shown = dict(zip(*map(str.split, CliRunner().invoke(main, line).stdout.splitlines()), strict=True))
    assert shown["final_strain"] == f"{simulate(SLOW).strain[-1]:.5g}"


@pytest.mark.parametrize(
    ("study", "ranges"),
    [
        (studies.softening, {"ratios": [1.2], "load": 0.3}),
        (studies.strength, {"ratios": [1.2], "cycles": 1, "loads": 2}),
        (studies.fatigue, {"weakening_decays": [11], "failure_limits": [0.3], "cycles": 1}),
        (studies.ensemble, {"seeds": 2}),
    ],
)
def test_a_study_keeps_them(study, ranges):
    slow, instant = study(SLOW, **ranges), study(SMALL, **ranges)
    assert (slow.scenario.material, slow.scenario.bundle) == (SLOW.material, SLOW.bundle)
    assert slow.runs["peak_strain"][0] != instant.runs["peak_strain"][0]


def test_cycling_conditions_the_specimen_to_its_dry_level():
    result = simulate(SLOW.replace(protocol=cycling(0.1, dry_moisture=0.3, under=0)))
    assert result.mean_moisture[result.step_ends] == pytest.approx([0.3, 0.3])


def test_a_moisture_content_gets_no_second_lag():
    weighed = Measurement(time=[0, 1, 2], moisture_content=[8, 18, 13])
    scenario, _, [warning] = drive(SLOW, weighed, load=0.1)
    result = simulate(scenario)
    assert result.mean_moisture == pytest.approx(result.moisture)
    assert "diffusion time was set to 0" in warning
    assert drive(SLOW, weighed, load=0.1, humidity=50).scenario.material == SLOW.material
