"""Work that outlasts its tab: in a file, in the browser's storage, and handed over from any screen."""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from driving import rows_of
from playwright.sync_api import expect

from components.common.links import open_link
from components.learn.lessons import LESSONS
from ssfbm import Scenario, preset, simulate

SAMPLE = (Path(__file__).parents[1] / "samples/work-1.json").read_bytes()
WORK = json.loads(SAMPLE)
BAD = {"bundle": {"fibers": 0}}


def scenario_of(fields):
    return Scenario.from_json(json.dumps({name: fields[name] for name in fields.keys() - {"what_if"}}))


def open_sample(app):
    app.upload("Open", "work.json", SAMPLE)
    expect(app["#fit-messages"]).to_contain_text("RMS error: 2.5 %")


def shared_address(app):
    app.press("Share")
    expect(app["#share-link"]).to_be_visible()
    address = app["#share-link"].input_value()
    app.page.keyboard.press("Escape")
    return address.removeprefix(app.url)


def test_saved_work_opens_whole_in_another_browser(app, visit):
    open_sample(app)
    name, saved = app.download("Save my work")
    assert name == "Fichte-März-csv-work.json"

    other = visit(alone=True)
    other.upload("Open", name, saved.decode().encode("utf-16"))
    expect(other["#file-panel h2"]).to_contain_text("Fichte März.csv: 25 rows")
    expect(other["#read-humidity_column"]).to_have_value("RH [%]")
    expect(other.page.get_by_label("Part in the fit: steady.csv")).to_have_value("hold_out")
    expect(other["#fit-swelling"]).to_be_checked()
    expect(other["#fit-table"]).to_contain_text("0.15 to 0.17 %")
    expect(other["#fit-messages"]).not_to_contain_text("have changed")
    other.until(lambda: other.curve("Prediction", "fitted1").size)
    predicted = WORK["fit"]["tests"][1]["curves"]["Prediction"]["strain_percent"]
    assert np.allclose(other.curve("Prediction", "fitted1"), predicted)
    assert other.download("Residuals", menu=False)[1].decode() == WORK["fit"]["residuals"]["text"]

    other.go("Explore")
    other.shows(scenario_of(WORK["scenario"]).replace(duration_factor=2))
    expect(other["#duration_factor"]).to_have_value("2")
    expect(other["#strain-legend"]).to_contain_text("Before the fit")
    expect(other["#material option[value=fit]"]).to_be_enabled()

    other.go("Data")
    other["#fit-swelling"].uncheck()
    other.type("drive-load", 3)
    expect(other["#fit-messages"]).to_contain_text("have changed")
    again = json.loads(other.download("Save my work")[1])
    assert again["fit"]["outdated"]
    assert (again["files"], again["overlays"], again["view"]) == (
        WORK["files"],
        WORK["overlays"],
        {"without_swelling": False} | WORK["view"],
    )


def test_the_present_work_stays_unless_a_sound_file_is_to_replace_it(app, tmp_path):
    app.upload("Open", "mine.csv", b"Time [h],RH [%]\n0,40\n5,80\n")
    expect(app["#file-panel h2"]).to_contain_text("mine.csv")
    before = app.download("Save my work")[1]
    refusals = {
        "damaged or cut short": SAMPLE[:-200],
        "is newer than this version reads": json.dumps(WORK | {"ssfbm_work": 99}).encode(),
        "Fibers must be": json.dumps(WORK | {"pins": [WORK["pins"][0] | {"scenario": BAD}]}).encode(),
        "copy of “steady.csv” is damaged": json.dumps(WORK | {"files": [WORK["files"][0], "???"]}).encode(),
    }
    for reason, content in refusals.items():
        app.upload("Open", "work.json", content)
        expect(app["#notice"]).to_contain_text(reason)
    with (huge := tmp_path / "huge.json").open("wb") as file:
        file.truncate(300_000_001)  # takes no room on the disk
    with app.page.expect_file_chooser() as chooser:
        app.press("Open")
    chooser.value.set_files(huge)
    expect(app["#notice"]).to_contain_text("larger than the limit of 300 MB")
    app.upload("Open", "work.json", SAMPLE)
    app["#replace"].get_by_role("button", name="Cancel").click()
    assert app.download("Save my work")[1] == before

    app.upload("Open", "work.json", SAMPLE)
    app.press("Replace them")
    expect(app["#tests"]).to_have_text("Fichte März.csvsteady.csv")


def test_work_saved_with_a_bad_value_or_without_a_server_still_opens(visit):
    app = visit()
    app.type("swelling", 0.7)
    app.shows(preset("five-cycles").replace(swelling=0.7))
    app.type("swelling", "0.o")
    half_typed = app.download("Save my work")[1]
    app.page.route("**/api/*", lambda route: route.fulfill(content_type="text/html", body="Back soon"))
    app.type("swelling", 0.3)
    expect(app["#notice"]).to_contain_text("does not answer")
    unanswered = app.download("Save my work")[1]
    app.page.unroute_all()

    app.upload("Open", "work.json", half_typed)
    expect(app["#notice"]).to_contain_text("saved with a bad value: Swelling")
    expect(app["#swelling"]).to_have_value("0.7")
    app.upload("Open", "work.json", unanswered)
    expect(app["#swelling"]).to_have_value("0.3")


def humidity_log(rows):
    humidities = np.random.default_rng(0).uniform(40, 40.1, rows)  # noise, which storage cannot compress
    return ("Time [min],RH [%]\n" + "".join(f"{t},{rh:.10f}\n" for t, rh in enumerate(humidities))).encode()


def test_full_storage_keeps_the_old_file_says_so_and_offers_to_save(visit):
    app = visit(alone=True)
    quota = {"origin": app.url.rstrip("/"), "quotaSize": 1_500_000}
    app.page.context.new_cdp_session(app.page).send("Storage.overrideQuotaForOrigin", quota)
    app.upload("Open", "small.csv", humidity_log(16_000))
    expect(app["#file-panel h2"]).to_contain_text("small.csv: 16,000 rows")
    expect(app["#notice"]).to_be_hidden()
    app.upload("Open", "large.csv", humidity_log(120_000))
    expect(app["#notice"]).to_contain_text("no room")
    saved = json.loads(app.download("Save my work", menu=False)[1])
    assert [test["name"] for test in saved["tests"]] == ["small.csv", "large.csv"]

    app.page.reload()
    expect(app["#file-panel h2"]).to_contain_text("small.csv: 16,000 rows")
    expect(app["#notice"]).to_contain_text("has not kept “large.csv”")


def test_on_data_download_and_share_give_the_fit(app):
    open_sample(app)
    fitted = scenario_of(WORK["fit"]["tests"][0]["scenario"])
    assert app.saved() == fitted
    assert open_link(shared_address(app).removeprefix("#"))["scenario"] == fitted.model_dump()
    assert "Prediction" in "".join(ElementTree.fromstring(app.download("steady.csv as SVG")[1]).itertext())
    assert rows_of(app.download("Curves and residuals as CSV")[1])[-1]["test"] == "steady.csv"
    app.go("Explore")
    assert app.saved() == fitted.replace(duration_factor=2)


def test_in_a_lesson_download_and_share_give_its_run(app, visit):
    app.take_lesson("first-wetting")
    app.press("Much longer")
    app["#lesson-control"].fill("30")
    run = LESSONS["first-wetting"].at(0.3)
    assert app.saved() == run
    rows = rows_of(app.download("Strain as CSV")[1])
    assert {row["run"] for row in rows} == {run.name, "Stays dry"}
    strain = [float(row["strain_over_eps_c"]) for row in rows if row["run"] == run.name]
    assert np.allclose(strain, simulate(run).strain / run.material.strain_unit)
    assert b"Stays dry" in app.download("First plot as SVG")[1]

    other = visit(shared_address(app))
    expect(other["#lesson-title"]).to_contain_text("The first wetting")
    expect(other["#lesson-control-value"]).to_contain_text("0.3 (")
    other.go("Explore")
    other.shows(run)
