"""An experimentalist's question, from asking it to handing the answer over."""

import html
import json
import re
from pathlib import Path

import numpy as np
import pytest
from driving import rows_of
from playwright.sync_api import expect

from ssfbm import Scenario, preset, seasons, simulate

FITTED = Scenario.load(Path(__file__).parents[1] / "samples/format-4.json")
FITTED = FITTED.replace(fibers=500, material=FITTED.calibration.good_fits[0])


def has_curve(app, name, expected):
    app.until(lambda: len(y := app.curve(name)) == len(expected) and np.allclose(y, expected, atol=1e-6))


def reads(app, tile, expected):
    app.until(lambda: app[f"#{tile}"].inner_text().split()[:1] == [f"{expected:.3g}".replace("-", "−")])


def test_ten_years_of_seasons_are_answered_reported_and_restored(app, visit, browser, tmp_path):
    spruce = preset("spruce-radial").replace(fibers=2000)
    app["#preset"].select_option("spruce-radial")
    app.type("fibers", 2000)
    app.type("thickness_factor", "20 mm")
    app["#builder-question"].select_option("Seasons over years")
    for name, text in {
        "load": "0.6 MPa",
        "low": "40",
        "high": "85",
        "years": "10",
        "loading_time": "0",
    }.items():
        app[f"#builder-{name}"].fill(text)
    app.press("Fill the table")
    asked = seasons(spruce.replace(thickness="20 mm"), "0.6 MPa", years=10, low="40 %", high="85 %")
    app.shows(asked)
    summary = simulate(asked).summary()
    reads(app, "creep_factor", summary["creep_factor"])
    expect(app["#remaining_strain-spread"]).to_have_text("The run ends under load")
    expect(app["#frozen-tile"]).to_be_hidden()

    name, content = app.download("Report")
    (tmp_path / name).write_bytes(content)
    reader = browser.new_context(offline=True).new_page()
    reader.goto((tmp_path / name).as_uri())
    expect(reader.locator(".question")).to_contain_text(
        "20 mm thick, strain under a load of 0.6 MPa for 10 years"
    )
    row = reader.get_by_role("row", name=re.compile("^Creep factor"))
    expect(row.locator("strong")).to_have_text(app["#creep_factor"].inner_text())
    assert Scenario.from_json(reader.locator("#scenario").text_content()) == app.saved()
    reader.context.close()

    work = app.download("Save my work")
    other = visit(alone=True)
    other.upload("Open", *work)
    other.shows(asked)
    reads(other, "creep_factor", summary["creep_factor"])
    expect(other["#thickness_factor"]).to_have_value("20")


def test_both_models_follow_the_load_and_the_plot_leaves_swelling_out(app):
    percent = 100 * FITTED.units.strain_scale
    app.open(FITTED)
    app.press("Set baseline")
    half = FITTED.replace(protocol=FITTED.protocol._rescaled(FITTED.peak_load / 2))
    app.type("load", half.peak_load * half.units.stress_scale)
    result, summary = simulate(half).from_start(), simulate(half).summary()
    has_curve(app, "Conventional model", percent * result.conventional_strain)
    reads(app, "load_strain", 100 * summary["load_strain"])
    conventional = 100 * summary["conventional"]["load_strain"]
    expect(app["#load_strain-note"]).to_have_text(f"Conventional: {conventional:.3g} %")
    expect(app["#load_strain-change"]).to_contain_text("Down from")
    expect(app["#creep_factor-spread"]).to_have_text(re.compile(r"Good fits: [\d.]+ to [\d.]+"))

    app.page.get_by_label("Without swelling").check()
    app.until(
        lambda: app.curve("Load strain")[-1:] == pytest.approx([100 * summary["load_strain"]], rel=1e-5)
    )
    assert not app.curve("Swelling").size
    last = rows_of(app.download("Strain as CSV")[1])[len(result.time) - 1]
    assert float(last["load_strain_percent"]) == pytest.approx(100 * summary["load_strain"])
    assert float(last["conventional_strain_percent"]) == pytest.approx(
        percent * result.conventional_strain[-1]
    )

    app.page.get_by_label("Without swelling").uncheck()
    app.type("compliance_wet", 2)
    expect(app["#doubt-messages"]).to_contain_text("has not followed")
    has_curve(app, "Conventional model, as fitted", percent * result.conventional_strain)


def test_slips_take_the_place_of_broken_fibers_where_none_can_break(app):
    lasting = preset("recovery").replace(weakens=False, fibers=500)
    app.open(lasting)
    expect(app["#broken-label"]).to_have_text("Slips")
    expect(app["#broken"]).to_have_text(f"{simulate(lasting).slip_count[-1]:,}")
    expect(app["#creep_factor-tile"]).to_be_hidden()


def test_a_fit_has_a_report_also_after_it_was_saved(app):
    work = (Path(__file__).parents[1] / "samples/work-1.json").read_bytes()
    app.upload("Open", "work.json", work)
    app.go("Data")
    name, content = app.download("Report of the fit", menu=False)
    page, fit = html.unescape(content.decode()), json.loads(work)["fit"]
    assert name.endswith("fit-report.html")
    assert fit["summary"] in page
    assert all(test["name"] in page.partition("How the files were read")[2] for test in fit["tests"])
    assert page.count('class="curve residual"') == len(fit["tests"])
