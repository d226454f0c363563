"""Every decision of the reader can be set, in Python and in the shell."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

from ssfbm import InputError, read_measurement
from ssfbm._cli.main import main

# The reader alone takes line 3 for the names, and all of lines 5 to 10 for data.
RIG = b"""Rig 4
A;B;C
Time;Force;Strain
min;kN;mm/m
0;0;0
10;0.2;1.5
20;0.2;1.75
30;0.2;-1
40;0.2;2.25
50;0.2;2.5
"""


@pytest.mark.parametrize(
    ("choices", "minutes", "strains"),
    [
        ({"first_line": 6, "last_line": 7}, [0, 10], [1.5, 1.75]),
        ({"drop_lines": "5, 7-8"}, [0, 30, 40], [1.5, 2.25, 2.5]),
        ({"from_time": "0.5 h", "missing": -1}, [0, 10, 20], [np.nan, 2.25, 2.5]),
        ({"from_time": 5, "to_time": "1200 s"}, [0, 10], [1.5, 1.75]),
        ({"names_line": 2, "time_column": "A", "strain_column": "C", "last_line": 6}, [0, 10], [0, 1.5]),
        ({"names_line": 0, "units_line": 4, "time_column": 1, "strain_column": 3, "last_line": 6}, [0, 10], [0, 1.5]),
        ({"units_line": 0, "time_unit": "h", "strain_unit": "%", "last_line": 6}, [0, 600], [0, 15]),
        ({"time_step": "2 min", "drop_lines": [7, 8]}, [0, 2, 8, 10], [0, 1.5, 2.25, 2.5]),
        ({"time_step": "0.5 Hz", "last_line": 6}, [0, 1 / 30], [0, 1.5]),
        ({"time_step": 3, "time_unit": "h", "last_line": 6}, [0, 180], [0, 1.5]),
    ],
)  # fmt: skip
def test_rows_times_and_marks_can_be_chosen(choices, minutes, strains):
    measurement = read_measurement(RIG, **choices)
    assert_allclose(measurement.time * measurement.duration_s / measurement.time[-1] / 60, minutes)
    assert_allclose(1000 * measurement.strain, strains)


def test_the_lines_that_were_used_are_told():
    layout = {"names_line": 3, "units_line": 4, "first_line": 5, "last_line": 10}
    assert read_measurement(RIG).reading.layout == layout
    assert read_measurement(RIG, **layout).reading.layout == layout


def test_a_line_picks_a_table_and_a_last_line_takes_in_what_seemed_a_summary():
    data = b"t [s],Load\n0,1\n1,2\n2,3\n3,4\n\nt [h],RH\n0,40\n1,50\nMean\n2,60"
    assert read_measurement(data, names_line=7).humidity.tolist() == [40, 50]
    assert read_measurement(data, first_line=8, last_line=11).humidity.tolist() == [40, 50, 60]


@pytest.mark.parametrize("area", [40, "40", "40 mm²", "0.4cm2", "4 x 10 mm", "4mm x 1cm"])
def test_a_force_and_a_cross_section_give_a_stress(area):
    measurement = read_measurement(RIG, cross_section=area)
    assert (measurement.load[-1], measurement.load_unit) == (pytest.approx(5), "MPa")


def test_a_time_in_unnamed_parts():
    data = b"a,b,RH\n0,50,40\n1,10,50"
    assert read_measurement(data, time_column=["a", "b"], time_unit="h").duration_s == pytest.approx(1200)


@pytest.mark.parametrize("between", ["", "\n[step]\nRecovery\nStep time [s],Load\n"])
def test_steps_whose_time_starts_again_are_joined(between):
    data = f"Step time [s],Load\n0,3\n5,3\n10,3\n{between}0,0\n5,0\n10,0\n{between}2,1\n4,1".encode()
    with pytest.raises(InputError, match="to join steps"):
        read_measurement(data)
    assert read_measurement(data, series_column="none").time.tolist() == [0, 5, 10, 10, 15, 20, 22, 24]


def test_unknown_text_in_the_cells_can_be_named():
    data = b"t [h],Humidity\n0,40.5 pts\n1,OVER\n2,60 pts"
    measurement = read_measurement(data, cell_unit="pts", missing="over")
    assert (measurement.humidity.tolist(), measurement.reading.warnings) == ([40.5, 60], [])


def test_the_usual_marks_can_be_values():
    assert read_measurement(b"t [s],Load\n0,0\n1,-999", missing="none").load.tolist() == [0, -999]


@pytest.mark.parametrize(
    "choices",
    [{"names_line": 99}, {"first_line": 3, "names_line": 3}, {"last_line": 5, "first_line": 6}, {"drop_lines": "x"}, {"drop_lines": 2},
     {"drop_lines": "5-10"}, {"time_step": 5}, {"time_step": "5 MPa"}, {"time_step": "0 Hz"}, {"time_step": "1 s", "time_column": 1},
     {"from_time": "2 h"}, {"to_time": "3 kg"}, {"cross_section": "4 MPa"}, {"cross_section": 0}, {"cross_section": 4, "load_unit": "MPa"},
     {"cross_section": 4, "load_column": "none"}, {"humidity_time_column": 1}],
    ids=str,
)  # fmt: skip
def test_a_choice_that_cannot_take_effect_is_refused_by_its_name(choices):
    with pytest.raises(InputError) as refusal:
        read_measurement(RIG, **choices)
    assert list(refusal.value.problems) == [(next(iter(choices)),)]


def test_a_refusal_in_the_shell_names_the_option_that_helps(tmp_path):
    path = tmp_path / "rig.csv"
    path.write_text("Force [N],RH\n80,40\n80,-5\n80,60\n80,70")
    assert "--time-step" in CliRunner().invoke(main, ["inspect", str(path)]).stderr
    options = ["--time-step", "1h", "--cross-section", "4x10mm", "--missing", "-5", "--to-time", "2h"]
    report = json.loads(CliRunner().invoke(main, ["inspect", str(path), "--json", *options]).stdout)
    assert (report["duration_s"], report["load"]["max"], report["humidity"]["mean"]) == (7200, 2, 50)
    assert report["warnings"] == []
    assert CliRunner().invoke(main, ["run", "five-cycles", "--history", str(path), *options]).exit_code == 0
