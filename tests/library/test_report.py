"""The report that is handed over."""

import base64
import html
import json
import re
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from ssfbm import PRESETS, Estimate, Measurement, Scenario, Step, creep_and_recovery, preset, simulate
from ssfbm._answers.summary import Answers
from ssfbm._cli.main import main
from ssfbm._model.scales import Scales
from ssfbm._report.charts import Chart, Curve
from ssfbm._report.document import report_of
from ssfbm._report.fits import ReportedTest, parameter_row
from ssfbm._report.wording import question_in_words

FITTED = Scenario.load(Path(__file__).parents[1] / "samples/format-4.json").replace(fibers=300)
MARKUP = '</pre><script src="x">{{ 7 * 7 }}&amp;'


def report(scenario):
    return report_of(Answers.of(simulate(scenario)))


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def test_it_has_the_numbers_both_models_the_doubts_and_the_scenario():
    scenario = FITTED.replace(duration_factor=10)
    page, summary = report(scenario), simulate(scenario).summary()
    low, high = summary["spread"]["creep_factor"]
    row = (
        f"{summary['creep_factor']:.3g} {low:.3g} to {high:.3g} {summary['conventional']['creep_factor']:.3g}"
    )
    assert f"kdef. {row}" in words(page)
    assert summary["doubts"][0] in words(page)
    assert f"SS-FBM {metadata.version('ssfbm')}" in page
    assert page.count('class="curve conventional"') == 4  # in two plots, and their legends
    assert Scenario.from_json(html.unescape(re.search(r"<pre.*?>(.*)</pre>", page, re.S)[1])) == scenario
    [address] = re.findall(r'(?:href|src)="(.*?)"', page)
    assert (
        Scenario.from_json(base64.b64decode(address.removeprefix("data:application/json;base64,")))
        == scenario
    )


def test_users_text_stays_text():
    calibration = FITTED.calibration.replace(credit=MARKUP)
    page = report(FITTED.replace(name=MARKUP, stress_unit="<b>N", calibration=calibration))
    assert "<script" not in page
    assert "<b>" not in page
    assert words(page).count(MARKUP) == 3  # the title, the heading and the credit


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_has_a_report_without_holes(name):
    page = report(preset(name).replace(fibers=100))
    assert not re.search(r"\b(nan|inf|None)\b(?!:)", page.partition("To run it again")[0])
    assert page.count("<figure>") >= 3


@pytest.mark.parametrize("step", [Step(duration=0), Step(duration=0, load=0.1), Step(duration=1, load=9)])
def test_a_run_of_one_moment_has_a_report(step):
    assert "nan" not in report(Scenario(protocol=[step])).partition("To run it again")[0]


def test_the_question_is_asked_in_lab_units():
    asked = creep_and_recovery(
        preset("spruce-radial"),
        "0.6 MPa",
        duration="100 d",
        recovery="2 d",
        moisture="65 %",
        loading_time="1 min",
    )
    assert words(question_in_words(asked)).endswith(
        "strain under a load of 0.6 MPa for 100 d, then unloaded for 48 h? The humidity stays at 65 % RH."
    )
    assert "a load that reaches 2" in question_in_words(preset("tensile-test"))


def test_a_curve_lies_where_its_axes_say():
    chart = Chart("", "", [Curve("", "bundle", np.array([0, 5, 10.0]), np.array([0, np.nan, 2]))])
    x, y = ({label: pixel for pixel, label in axis.ticks(4)} for axis in (chart.x, chart.y))
    assert chart.path(chart.curves[0]) == f"M{x['0']} {y['0']}L{x['10']} {y['2']}"
    assert y["2"] < y["0"]


def test_the_shell_says_how_a_history_was_read(tmp_path):
    log, file = tmp_path / "a&b.csv", tmp_path / "report.html"
    log.write_text("Time [h],RH [%],Strain [%]\n0,40,0\n10,80,0.2\n20,40,0.1\n")
    said = CliRunner().invoke(main, ["run", "--history", str(log), "--load", "1MPa", "--report", str(file)])
    page = file.read_text("utf-8")
    assert "a&b.csv 3 rows over 20 h" in words(page)
    assert all(
        " ".join(line.removeprefix("Warning: ").split()) in words(page) for line in said.stderr.splitlines()
    )
    assert 'class="curve measured"' in page
    assert "must end in .html" in CliRunner().invoke(main, ["run", "fatigue", "--report", "r.pdf"]).stderr


def test_a_fits_report_has_its_tests_its_errors_and_its_parameters(tmp_path):
    log, file = tmp_path / "creep.csv", tmp_path / "report.html"
    rows = "".join(f"{hour},{0.2 + 0.1 * (1 - np.exp(-hour / 5)):.5f}\n" for hour in range(30))
    log.write_text("Time [h],Strain [%]\n" + rows)
    options = [
        "--load",
        "2MPa",
        "--humidity",
        "50",
        "--free",
        "creep_dry",
        "--set",
        "fibers=200",
        "--json",
        "--report",
    ]
    found = json.loads(CliRunner().invoke(main, ["fit", str(log), *options, str(file)]).stdout)
    said = words(file.read_text("utf-8"))
    assert float(re.search(r"range: (\S+) % for the bundle", said)[1]) == pytest.approx(
        100 * found["nrmse"], rel=0.06
    )
    for expected in (
        "A fit to creep.csv",
        "Fits about as well Remarks Dry creep",
        "creep.csv 30 rows",
        "Measured",
    ):
        assert expected in said


def test_the_noise_of_a_load_cell_is_no_load():
    noisy = [(1, 0.001), (10, 0.5), (4, -0.002), (2, 0.001)]
    scenario = Scenario(protocol=[Step(duration=duration, load=load) for duration, load in noisy])
    assert (
        "without load for 1, then under a load of 0.5\xa0σc for 10, then unloaded for 6?"
        in question_in_words(scenario)
    )


def test_a_fit_to_a_file_in_seconds_is_reported_in_longer_units():
    in_seconds = FITTED.replace(time_unit="s", time_scale=3600, creep_time_dry=10)
    estimate = Estimate(value=10, low=5, high=20, pinned=False, on_bound=False)
    assert parameter_row(Scales.of(in_seconds), "creep_time_dry", estimate)[1:3] == [
        "600 min",
        "300 to 1,200 min",
    ]
    assert "Dry creep time 600 min" in words(report(in_seconds))
    curve = Curve("Measured", "measured", np.array([0, 864_000]), np.array([0, 1]))
    [chart] = ReportedTest("test.csv", "", "s", [curve]).charts
    assert chart.curves[0].time.tolist() == pytest.approx([0, 240])
    assert str(Measurement(time=[0, 1_209_600], time_unit="s")) == "2 rows over 1209600 s (336 h)"
