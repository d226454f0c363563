"""The server's part in opening saved work."""

import json
from pathlib import Path

import pytest

from components.explore.work import open_work
from components.figures.style import unpacked
from ssfbm import InputError, Scenario

SAMPLE = (Path(__file__).parents[1] / "samples/work-1.json").read_text("utf-8")


def changed(path, value):
    work = holder = json.loads(SAMPLE)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return work


def curves_of(test):
    return {trace["name"]: unpacked(trace["y"]).tolist() for trace in test["figure"]["data"]}


def test_the_format_1_work_opens_whole():
    saved, opened = json.loads(SAMPLE), open_work(json.loads(SAMPLE))
    for part in "tests", "fit_settings", "overlays", "view":
        assert opened[part] == ({"without_swelling": False} | saved[part] if part == "view" else saved[part])
    assert opened["scenario"]["what_if"]["duration_factor"] == 2
    assert [(pin["key"], pin["scenario"]["name"]) for pin in opened["pins"]] == [("A", "Before the fit")]
    for finding in "summary", "warnings", "parameters", "main_test", "outdated":
        assert opened["fit"][finding] == saved["fit"][finding]
    for test, was in zip(opened["fit"]["tests"], saved["fit"]["tests"], strict=True):
        assert Scenario(**test["scenario"]) == Scenario.from_json(json.dumps(was["scenario"]))
        curves = {name: curve["strain_percent"] for name, curve in was["curves"].items()}
        curves["Measured"] = [100 * strain for strain in was["measured"]["strain"]]
        assert curves_of(test) == {name: pytest.approx(strains) for name, strains in curves.items()}


def test_findings_curves_and_choices_that_are_added_later_are_handed_on():
    assert open_work(changed(["fit", "later_error"], 0.2))["fit"]["later_error"] == 0.2
    assert open_work(changed(["tests", 0, "choices", "later"], [1]))["tests"][0]["choices"]["later"] == [1]
    curve = {"time": [0, 1], "strain_percent": [0, 0.5]}
    opened = open_work(changed(["fit", "tests", 0, "curves", "Later"], curve))
    assert curves_of(opened["fit"]["tests"][0])["Later"] == [0, 0.5]


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["ssfbm_work"], 2, "newer than this version"),
        (["ssfbm_work"], "one", "must be the number of its format"),
        (["pins", 0, "scenario", "format"], 99, "newer than this version"),
        (["fit", "tests", 1, "scenario", "bundle", "fibers"], -1, "fibers must be at least"),
        (["fit", "tests", 0, "curves", "Fit", "time"], [0], "needs one strain for each time"),
        (["fit", "tests", 0, "measured", "strain"], [0], "strain"),
        (["fit", "main_test"], 2, "lacks its main test"),
        (["tests", 1, "part", "use"], "?", "damaged at tests.1.part.use"),
    ],
)
def test_damage_is_refused_by_its_place(path, value, message):
    with pytest.raises(InputError, match=message):
        open_work(changed(path, value))
