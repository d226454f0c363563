"""The time cursor, the lattice and the views beside it."""

import re

import numpy as np
import pytest
from driving import link_to
from playwright.sync_api import expect

from ssfbm import preset, simulate

RESULT = simulate(preset("five-cycles"))


_PIXELS = (
    """(canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.join()"""
)


def lattice(app):
    """Each cell's colour."""
    return np.array(app["#lattice-plot canvas"].evaluate(_PIXELS).split(","), int).reshape(-1, 4)[:, :3]


def lattice_shows(app, fibers, values):
    """Waits until the broken fibers are black, and the others are the redder the higher their value."""

    def agrees():
        red, _, blue = lattice(app).T
        redness = (red / (red + blue))[~fibers.broken][np.argsort(values[~fibers.broken])]
        return np.array_equal((red == 20) & (blue == 31), fibers.broken) and np.diff(redness).min() > -0.02

    app.until(agrees)


def test_the_cursor_moves_the_lattice_on_a_scale_that_holds_still(app):
    lattice_shows(app, RESULT.fibers(), RESULT.fibers().stress)
    scale = app[".colour-bar"].inner_html()
    app["#cursor"].fill("150")
    lattice_shows(app, RESULT.fibers(at=36), RESULT.fibers(at=36).stress)
    assert app[".colour-bar"].inner_html() == scale
    assert app["#strain-cursor"].bounding_box()["x"] + 1 == pytest.approx(
        app.point("strain", 0.3, 0)[0], abs=1
    )
    app.press("Slips")
    lattice_shows(app, RESULT.fibers(at=36), RESULT.fibers(at=36).slip_count)

    app.click_plot("strain", 55 / 120)
    expect(app["#cursor-time"]).to_have_text(re.compile(r"t = 5[45]"))


def test_the_scrubber_lines_up_with_the_axis_under_a_longer_pin_and_a_zoom(app):
    def scrub_beneath(across):
        box = app["#cursor"].bounding_box()
        app.page.mouse.click(app.point("strain", across, 0)[0], box["y"] + box["height"] / 2)
        start, end = app.layout("strain")["xaxis"]["range"]
        time = float(app["#cursor-time"].inner_text().split()[-1])
        assert time == pytest.approx(start + across * (end - start), abs=0.003 * (end - start))

    app.press("Pin to compare")
    app.type("load", 0.52)
    app.shows(RESULT.scenario.replace(load=0.52))  # it fails at 31 of 120
    scrub_beneath(0.1)
    app.zoom("strain", 0.1, 0.25)
    app.until(lambda: app.layout("strain")["xaxis"]["range"][0] > 0)
    scrub_beneath(0.8)


def test_a_moisture_front_moves_in_and_leaves_stresses_behind(app):
    result = simulate(preset("case-hardening"))
    app["#preset"].select_option("case-hardening")
    app.shows(result.scenario)
    assert app.curve("Specimen's moisture") == pytest.approx(result.mean_moisture, abs=1e-6)
    assert app.curve("Air") == pytest.approx(result.moisture)

    lattice_shows(app, result.fibers(), result.fibers().stress)
    red, _, blue = lattice(app).reshape(200, 200, 3).mean(axis=1).T
    assert (blue - red)[[0, 5, -6, -1]].min() > 40, "the shell is plainly blue"
    assert (red - blue)[90:110].min() > 40, "and the core plainly red"

    app.press("Moisture")
    app.press("Depth")
    app["#cursor"].fill("50")
    app.until(lambda: (wet := app.curve("Moisture", "detail")).size and wet[-1] > 0.7)
    assert app.curve("Moisture", "detail")[0] < 0.1
    stress = (
        result.fibers(at=5).stress.reshape(200, 200)[95:105].mean() / result.scenario.material.stress_unit
    )
    assert app.curve("Mean stress", "detail")[-1] == pytest.approx(stress, abs=0.01)
    lattice_shows(app, result.fibers(at=5), -result.fibers(at=5).moisture)


def test_the_diffusion_time_slides_from_zero(app):
    expect(app["#thickness_factor"]).to_be_hidden()
    app.press("needs a diffusion time")
    app.page.keyboard.press("ArrowRight")
    expect(app["#thickness_factor"]).to_be_visible()
    app["#open_faces"].select_option("2")
    app.shows(RESULT.scenario.replace(diffusion_time=0.1, open_faces=2))
    app["#diffusion_time-slider"].press("Home")
    app.shows(RESULT.scenario)


def test_play_runs_from_the_start_and_can_be_paused(app):
    app.press("Play")
    app.until(lambda: 20 < int(app["#cursor"].input_value()) < 500)
    app.press("Pause")
    paused = app["#cursor"].input_value()
    app.until(lambda: app.link().get("view", {}).get("cursor"))  # the address waits for the cursor to rest
    assert app["#cursor"].input_value() == paused


def test_play_has_a_speed(visit):
    app = visit(alone=True)  # a stopped clock stays with the browser
    app["#speed"].select_option("4")
    app.page.clock.install(time=0)
    app.page.clock.pause_at(1)
    app.press("Play")
    expect(app["#when"]).to_have_text("So far, at t = 0")
    app.page.clock.run_for(50)  # of the 3 s in which it now plays 120
    expect(app["#cursor-time"]).to_have_text("cursor at t = 2")


def test_a_fiber_can_be_hovered_and_followed(app):
    app.type("fibers", 390)  # 20 across, with a short last row
    result = simulate(preset("five-cycles").replace(fibers=390))
    app.shows(result.scenario)
    broken = int(np.flatnonzero(result.fibers().broken)[0])
    for fiber, words in (
        (broken, "broken"),
        (385, f"{result.fibers().stress[385] / 2.27:.3g}".replace("-", "−")),
    ):
        box, (row, column) = app["#lattice-plot canvas"].bounding_box(), divmod(fiber, 20)
        size = box["height"] / 20
        place = box["x"] + box["width"] / 2 + (column - 9.5) * size, box["y"] + (row + 0.5) * size
        app.page.mouse.move(*place)
        expect(app["#lattice-tip"]).to_contain_text(words)
    app.page.mouse.click(*place)
    expect(app["#fiber"]).to_have_value("385")
    assert app.curve("Stress", "detail") == pytest.approx(result.fiber_history(385).stress / 2.27, abs=1e-6)
    app.type("fiber", broken)
    app.until(lambda: app.curve("Breaks", "detail").size == 1)


def test_every_view_draws_and_says_how_to_read_it(app):
    guides = set()
    for view, curve in {
        "Sizes": "Slope −5/2",
        "Slip by cause": "By moisture",
        "Stress–strain": "Path",
        "Thresholds": "Peak wet strain",
        "Depth": "Mean stress",
    }.items():
        app.press(view)
        app.until(lambda curve=curve: app.curve(curve, "detail").size)
        guides.add(app["#detail-guide"].inner_text())
    assert len(guides) == 5


def test_on_a_phone_the_key_stays_off_the_lattice(visit):
    app = visit(link_to(preset("spruce-radial").replace(weakens=True)), size=(390, 844))
    app["#lattice-plot"].scroll_into_view_if_needed()
    expect(app["#lattice-legend"]).to_have_text("Broken")
    cells, key = (app[part].bounding_box() for part in ("#lattice-plot canvas", "#lattice-legend svg"))
    assert key["x"] >= cells["x"] + cells["width"]


def test_uneven_swelling_opens_live_greys_what_plays_no_part_and_shows_each_fibers_swelling(app):
    uneven = preset("uneven-swelling")
    expect(app["[data-value=own_swelling]"]).to_be_hidden()
    with app.page.expect_response("**/api/draw") as reply:
        app["#preset"].select_option("uneven-swelling")
    assert "figures" in reply.value.text()  # at once, and not from a job
    app.shows(uneven)
    expect(app["#weakening_decay"]).to_be_disabled()
    expect(app["#failure_limit-help"]).to_have_text("Plays no part while slips do not weaken fibers.")

    app["[data-value=own_swelling]"].click()
    expect(app["#lattice-plot"]).to_contain_text("None now")
    app.press("Bundle")
    app["#cursor"].fill("37")
    wet = simulate(uneven).fibers(at=15)
    lattice_shows(app, wet, wet.own_swelling)
    expect(app["#detail-bundle .swelling[fill=none]"]).to_have_count(12)  # half swell less than the mean
    expect(app["#detail-panel .key-swollen"]).to_be_visible()

    app.type("threshold_floor", 1)
    app.type("swelling_spread", 0.5)
    app.type("wet_factor", 0.9)
    app["summary:text('Weakening')"].click()
    app["#weakens"].check()
    app.type("weakening_decay", 20)
    app.shows(
        uneven.replace(
            threshold_floor=1, swelling_spread=0.5, wet_factor=0.9, weakens=True, weakening_decay=20
        )
    )
