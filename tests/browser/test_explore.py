import re

import numpy as np
import pytest
from playwright.sync_api import expect

from ssfbm import Scenario, cycling, preset, simulate

FIVE = preset("five-cycles")


def test_opens_drawn_with_everything_on_the_first_screen(visit):
    app = visit()
    app.shows(FIVE)
    expect(app["#verdict"]).to_have_text("Survived")
    for name in "strain-plot", "lattice-plot", "detail-plot", "load-slider", "creep_wet-slider":
        expect(app[f"#{name}"]).to_be_in_viewport(ratio=1)
    expect(app["summary:text('Lab units')"]).to_be_in_viewport(ratio=1)
    assert not app.curve("Without slip").size
    app.press("Without slip")
    result = simulate(FIVE)
    app.until(lambda: app.curve("Without slip").size)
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
    expect(app["#stale"]).to_contain_text("last good run: Wet compliance must be greater than 0")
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
    assert app.layout("strain")["xaxis"]["range"] == pytest.approx(zoomed)


def test_zooming_in_time_rescales_the_strain_axis_until_a_double_click(app):
    app.shows(FIVE)
    whole = app.layout("strain")["yaxis"]["range"]
    app.zoom("strain", 0.64, 0.99)
    app.until(lambda: app.layout("strain")["yaxis"]["range"] != whole)
    top = app.curve()[app.curve(axis="x") > 77].max()
    assert app.layout("strain")["yaxis"]["range"] == pytest.approx([-0.05 * top, 1.05 * top], abs=0.003)
    app.page.mouse.dblclick(*app.point("strain", 0.5, 0.5))
    app.until(
        lambda: [app.layout("strain")[axis]["range"] for axis in ("xaxis", "yaxis")] == [[0, 120], whole]
    )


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


def test_a_slider_widens_to_hold_its_value(app):
    app.open(FIVE.replace(compliance_dry=5.63, creep_time_wet=300))
    app["#compliance_dry-slider"].press("ArrowLeft")
    expect(app["#compliance_dry"]).to_have_value("5.5")
    app["summary:has-text('Time scales')"].click()
    app["#creep_time_wet-slider"].press("ArrowRight")
    expect(app["#creep_time_wet"]).to_have_value("350")


def test_the_tensile_tests_headline_is_its_strength(app):
    app["#preset"].select_option("tensile-test")
    expect(app["#verdict"]).to_have_text(f"Strength {simulate(preset('tensile-test')).load[-1]:.3g} σc")


def test_plots_that_lag_behind_the_curve_are_marked_as_stale(app):
    held = []

    def hold_back_the_lower_plots(route):
        return route.continue_() if "strain" in route.request.post_data_json["plots"] else held.append(route)

    app.page.route("**/api/draw", hold_back_the_lower_plots)
    app["#preset"].select_option("sorption-cycles")
    expect(app["#when"]).to_contain_text("84.01")
    for plot in "lattice", "detail":
        expect(app[f"#{plot}-panel :is(.js-plotly-plot, .cells canvas)"]).to_have_css("opacity", "0.4")
    app.until(lambda: held)
    held[0].continue_()
    expect(app["[aria-busy=true]"]).to_have_count(0)


_INKED = """(canvas, points) => points.map(([x, y]) => {
    const box = canvas.getBoundingClientRect();
    const [red, green, blue] = canvas.getContext("2d").getImageData(x - box.x, y - box.y, 1, 1).data;
    return red + green + blue < 250;
})"""


def test_a_sketch_puts_the_curve_where_plotly_then_does(app):
    app.shows(FIVE)
    app["#load-slider"].press("PageDown")
    app.shows(FIVE.replace(load=0.35))
    low, high = app.layout("strain")["yaxis"]["range"]
    strains = np.interp([27, 37, 47], app.curve(axis="x"), app.curve())
    on = [
        app.point("strain", t / 120, (high - y) / (high - low))
        for t, y in zip([27, 37, 47], strains, strict=True)
    ]
    assert (
        app["#strain-plot .sketch"].evaluate(_INKED, [*on, *((x, y - 5) for x, y in on)])
        == [True] * 3 + [False] * 3
    )


def start_long_run(app, cycles):
    long = Scenario(protocol=cycling(0.35, under=cycles, ramp_time=5)).replace(fibers=2_000_000)
    app.upload("Open", "long.json", long.to_json().encode())
    expect(app["#draw-words"]).to_have_text(re.compile(r"Running [1-9]"))
    return long


def test_a_long_run_shows_progress_grows_and_finishes(app):
    long = start_long_run(app, cycles=24)
    app.until(lambda: 120 < app.curve(axis="x").max(initial=0) < 490)
    app.press("Sizes")  # this waits for the run
    expect(app["#when"]).to_contain_text("490")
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
    app.shows(preset("recovery"))
