import base64
import csv
import io
import zlib
from pathlib import Path

import pytest

from components.common.exports import to_csv
from components.common.links import open_link
from components.common.script import to_python
from ssfbm import InputError, Scenario, cycling, simulate

SAMPLES = Path(__file__).parents[1] / "samples"
SAMPLE = Scenario.from_json((SAMPLES / "format-1.json").read_bytes())


def packed(data, prefix="s="):
    return prefix + base64.urlsafe_b64encode(zlib.compress(data)).decode()


def test_the_format_1_link_opens_whole():
    assert open_link((SAMPLES / "format-1.link").read_text().strip()) == {"scenario": SAMPLE.model_dump()}


def test_the_format_2_link_opens_whole():
    opened = open_link((SAMPLES / "format-2.link").read_text().strip())
    assert Scenario(**opened["scenario"]) == Scenario.from_json((SAMPLES / "format-2.json").read_bytes())
    assert opened["pins"] == [{"key": "B", "name": "Before", "scenario": SAMPLE.model_dump()}]
    assert opened["lesson"] == "frozen"
    assert opened["view"] == {
        "without_swelling": False,
        "lattice": "moisture",
        "detail": "depth",
        "cursor": 3,
        "fiber": 7,
        "strain_zoom": {"time": (1, 4), "values": None},
        "detail_zoom": None,
        "curves": {"strain Elastic": False},
    }


def test_the_format_3_link_opens_whole():
    opened = open_link((SAMPLES / "format-3.link").read_text().strip())
    sample = Scenario.from_json((SAMPLES / "format-3.json").read_bytes()).model_dump()
    factors = {"duration_factor": 2, "swing_factor": 0, "thickness_factor": 1}
    assert opened["scenario"] == sample | {"what_if": factors}
    assert opened["pins"] == [{"key": "Baseline", "name": "", "scenario": sample}]


def test_the_format_4_link_opens_whole():
    opened = open_link((SAMPLES / "format-4.link").read_text().strip())
    factors = {"duration_factor": 2, "swing_factor": 1, "thickness_factor": 1}
    assert opened["scenario"] == Scenario.load(SAMPLES / "format-4.json").model_dump() | {"what_if": factors}
    assert (opened["view"]["lattice"], opened["view"]["without_swelling"]) == ("own_swelling", True)


@pytest.mark.parametrize(
    ("fragment", "message"),
    [
        ("s=", "damaged"),
        ("s=ü", "damaged"),
        ("section-2", "damaged"),
        (packed(SAMPLE.to_json().encode())[:-6], "damaged"),
        (packed(b'{"scenario": {}, "view": {"detail": "?"}}', "d="), "damaged"),
        (packed(b'{"scenario": {"format": 99}}', "d="), "newer"),
        ("s=" + "A" * 9000, "too long"),
        (packed(b" " * 5_000_000), "unpacks to more"),
        (packed(b'{"format": 99}'), "newer"),
    ],
    ids=lambda text: text[:12],
)
def test_bad_links_are_refused_by_cause(fragment, message):
    with pytest.raises(InputError, match=message):
        open_link(fragment)


def test_the_script_rebuilds_the_scenario_whatever_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scenario, names = SAMPLE.replace(name='"""\nraise SystemExit # ü\\', units=None), {}
    exec(to_python(scenario), names)
    assert names["scenario"] == scenario


def test_the_script_speaks_lab_units(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    scenario = Scenario(protocol=cycling(0.25, wet_time=4, wet_moisture=0.5, dry_moisture=0.1)).replace(
        time_scale=3, stress_scale=20, stress_unit="σ\nraise SystemExit", isotherm="wood", creep_time_dry=2
    )
    script, names = to_python(scenario), {}
    exec(script, names)
    assert "creep_time_dry=6 / units.time_scale" in script
    assert names["steps"][2] == (12, 5, pytest.approx(scenario.units.humidity(0.5)), False)
    result = simulate(scenario)
    assert names["result"].strain == pytest.approx(result.strain, rel=1e-6)
    assert f"at 72 h\npeak strain   {0.2 * result.from_start().peak_strain:.3g} %" in capsys.readouterr().out


def test_a_table_too_large_for_a_browser_is_refused():
    with pytest.raises(InputError, match="10,000,001 rows are too many"):
        to_csv({"x": range(10_000_001)})


def test_text_cannot_become_a_formula_and_numbers_stay_numbers():
    text = to_csv({"@name": ["=1", " +1", "-1", "a;=1", "a-b"], "x": [-1.0, 1, 2, 3, float("nan")]})
    assert list(csv.reader(io.StringIO(text))) == [
        ["'@name", "x"],
        ["'=1", "-1.0"],
        ["' +1", "1.0"],
        ["'-1", "2.0"],
        ["a;'=1", "3.0"],
        ["a-b", ""],
    ]
