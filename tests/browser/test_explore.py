import re

import numpy as np
import pytest
from playwright.sync_api import expect

from ssfbm import Scenario, Step, cycling, preset, simulate

FIVE = preset("five-cycles")


def test_opens_drawn_with_everything_on_the_first_screen(app):
    app.shows(FIVE)
    expect(app["#verdict"]).to_have_text("Survived")
    for name in "strain-plot", "lattice-plot", "detail-plot", "load-slider", "swelling-slider":
        expect(app[f"#{name}"]).to_be_in_viewport(ratio=1)
    assert not app.curve("Without slip").size
    app.press("Without slip")
    result = simulate(FIVE)
    assert np.allclose(app.curve("Without slip"), (result.strain - result.slip) / FIVE.material.strain_unit)


def test_a_dragged_slider_redraws_on_the_way_and_its_last_position_wins(app):
    box = app["#load-slider"].bounding_box()
    app.page.mouse.move(box["x"] + 0.45 * box["width"], box["y"] + 9)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 9, steps=5)
    app.shows(FIVE.replace(load=float(app["#load"].input_value())))
    app.page.mouse.move(box["x"] + 0.1 * box["width"], box["y"] + 9, steps=40)
    app.page.mouse.up()
    load = float(app["#load"].input_value())
    assert 0 < load < 0.15
    app.shows(FIVE.replace(load=load))


def test_keys_typing_and_reset(app):
    app["#compliance_wet-slider"].press("ArrowRight")
    app.shows(FIVE.replace(compliance_wet=1.31))
    app.type("compliance_wet", "1,1")
    app.type("fibers", "10,000")
    app.type("reference_strength", "none")
    app["#broken_fibers"].select_option("removed")
    app["#swelling_drives_slip"].uncheck()
    changed = FIVE.replace(
        fibers=10_000, reference_strength=None, broken_fibers="removed", swelling_drives_slip=False
    )
    app.shows(changed.replace(compliance_wet=1.1))
    app.press("Reset wet compliance")
    app.shows(changed)
    expect(app["#compliance_wet-slider"]).to_have_value("130")
    app["#preset"].select_option("five-cycles")
    app.shows(FIVE)
    expect(app["#swelling_drives_slip"]).to_be_checked()


def test_the_load_can_pass_through_zero(app):
    app["#load-slider"].press("Home")
    app.shows(FIVE.replace(load=0))
    app.type("load", -0.2)
    app.shows(FIVE.replace(load=-0.2))


def test_failure_is_an_outcome(app):
    app["#preset"].select_option("fatigue")
    expect(app["#verdict"]).to_have_text("Failed in cycle 10")
    expect(app["#when"]).to_contain_text("193.354")
    expect(app["#strain-plot"]).to_contain_text("Failure")
    expect(app["#announcer"]).to_contain_text("Failed in cycle 10")


def test_a_bad_value_is_marked_and_the_plots_stay(app):
    app.type("compliance_wet", -1)
    expect(app["#compliance_wet-problem"]).to_contain_text("must be greater than 0")
    expect(app["#stale"]).to_contain_text("last good run")
    app.shows(FIVE)
    app.press("Sizes")
    app.until(lambda: app.curve("Slope −5/2", "detail").size)
    expect(app["#compliance_wet-problem"]).not_to_be_empty()
    app["#preset"].select_option("five-cycles")
    expect(app["#stale"]).to_be_hidden()
    expect(app["#compliance_wet-problem"]).to_be_empty()


def test_zoom_survives_a_redraw(app):
    app.zoom("strain", 0.2, 0.5)
    zoomed = app.layout("strain")["xaxis"]["range"]
    assert zoomed == pytest.approx([24, 60], abs=1)
    app.type("load", 0.3)
    app.shows(FIVE.replace(load=0.3))
    assert app.layout("strain")["xaxis"]["range"] == zoomed


def test_zooming_into_a_thinned_series_brings_its_detail(app):
    long = Scenario(protocol=cycling(0.3, under=500))
    app.upload("Open", "long.json", long.to_json().encode())
    expect(app["#when"]).to_contain_text("10010")
    app.zoom("strain", 0.5, 0.52)
    start, end = app.layout("strain")["xaxis"]["range"]
    result = simulate(long)
    time, strain = result.time, result.strain / long.material.strain_unit
    holds = (time > start) & (time < end) & (time % 10 > 0)
    app.until(lambda: np.isin(app.curve(axis="x"), time[holds]).sum() > 200)
    drawn = np.interp(time[holds], app.curve(axis="x"), app.curve())
    assert np.allclose(drawn, strain[holds], rtol=0, atol=0.001)
    assert len(app.curve()) < len(time) / 5


def edit(app, row, column, text):
    app[f"#steps [row-index='{row}'] [col-id={column}]"].click()
    app.page.keyboard.press("Enter")
    app["#steps .ag-cell-inline-editing input"].fill(text)
    app.page.keyboard.press("Enter")


def test_the_protocol_can_be_edited(app):
    app["#preset"].select_option("creep-recovery")
    loaded, resting = preset("creep-recovery").protocol
    expect(app["#steps [row-index='2']"]).to_have_count(0)
    edit(app, 0, "moisture", "1.4")
    expect(app["#steps .bad-cell"]).to_have_text("1.4")
    expect(app["#steps-problem"]).to_contain_text("Step 1: moisture must be at most 1")
    app.shows(preset("creep-recovery"))

    edit(app, 0, "moisture", "0.5")
    damp = loaded.replace(moisture=0.5)
    app.shows(Scenario(protocol=[damp, resting]))
    expect(app["#steps .bad-cell"]).to_have_count(0)
    app.press("Duplicate")
    app.press("Move down")
    app.shows(Scenario(protocol=[damp, resting, damp]))
    app.press("Add")
    app.press("Move up")
    app.shows(Scenario(protocol=[damp, resting, Step(duration=10), damp]))
    app.press("Delete")
    app["#steps [row-index='0'] [col-id=ramp] input"].click()
    app.shows(Scenario(protocol=[damp.replace(ramp=True), resting, damp]))


def test_the_builder_fills_the_table(app):
    app.type("builder-ramp_time", 99)
    expect(app["#builder-ramp_time-problem"]).to_contain_text("not be longer")
    app["#builder-ramp_time"].fill("2")
    app["#builder-unload"].uncheck()
    app.press("Fill the table")
    app.shows(Scenario(protocol=cycling(0.45, before=1, under=2, ramp_time=2)))


def start_long_run(app, cycles):
    long = Scenario(protocol=cycling(0.35, under=cycles, ramp_time=5)).replace(fibers=2_000_000)
    app.upload("Open", "long.json", long.to_json().encode())
    expect(app["#draw-words"]).to_have_text(re.compile(r"Running [1-9]"))
    return long


def test_a_long_run_shows_progress_grows_and_finishes(app):
    long = start_long_run(app, cycles=100)
    app.until(lambda: 120 < app.curve(axis="x")[-1] < 2010)
    app.press("Sizes")  # this waits for the run
    expect(app["#when"]).to_contain_text("2010")
    app.until(lambda: app.curve("Slope −5/2", "detail").size)
    expect(app["#draw-status"]).to_be_hidden()
    assert app.curve().max() == pytest.approx(simulate(long).peak_strain / long.material.strain_unit)
    expect(app["#lattice-plot"]).to_contain_text("most extreme of 6×6")


def test_a_long_run_can_be_cancelled_or_superseded(app):
    start_long_run(app, cycles=1000)
    app.press("Cancel")
    expect(app["#stale"]).to_contain_text("Cancelled")
    app.shows(FIVE)
    app.press("Sizes")  # of the run before: it must not start the cancelled one again
    app.until(lambda: app.curve("Slope −5/2", "detail").size)
    expect(app["#draw-status"]).to_be_hidden()
    app.press("Run again")
    expect(app["#draw-words"]).to_have_text(re.compile(r"Running [1-9]"))
    app["#preset"].select_option("recovery")
    expect(app["#draw-status"]).to_be_hidden()
    app.page.wait_for_timeout(1000)
    app.shows(preset("recovery"))
