"""The time cursor, the lattice and the views beside it."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from ssfbm import preset, simulate

RESULT = simulate(preset("five-cycles"))


def lattice(app):
    rows = app["#lattice-plot"].evaluate("plot => plot._fullData[0].z.map((row) => Array.from(row))")
    return np.array(rows, float).ravel()


def lattice_shows(app, fibers, values):
    app.until(
        lambda: np.allclose(lattice(app), np.where(fibers.broken, np.nan, values), atol=1e-6, equal_nan=True)
    )


def test_the_cursor_moves_the_lattice_on_a_scale_that_holds_still(app):
    lattice_shows(app, RESULT.fibers(), RESULT.fibers().stress / 2.27)
    scale = app.layout("lattice")["coloraxis"]
    assert scale["cmin"] == -scale["cmax"]
    app["#cursor"].fill("150")
    lattice_shows(app, RESULT.fibers(at=36), RESULT.fibers(at=36).stress / 2.27)
    assert app.layout("lattice")["coloraxis"]["cmax"] == scale["cmax"]
    assert app.layout("strain")["shapes"][-1]["x0"] == 36
    app.press("Slips")
    lattice_shows(app, RESULT.fibers(at=36), RESULT.fibers(at=36).slip_count)

    app.click_plot("strain", 55 / 120)
    expect(app["#cursor-time"]).to_have_text(re.compile(r"t = 5[45]"))


def test_play_runs_from_the_start_and_can_be_paused(app):
    app.press("Play")
    app.until(lambda: 20 < int(app["#cursor"].input_value()) < 500)
    app.press("Pause")
    paused = app["#cursor"].input_value()
    app.page.wait_for_timeout(500)
    assert app["#cursor"].input_value() == paused


def test_a_fiber_can_be_hovered_and_followed(app):
    app.type("fibers", 390)  # 20 across, with a short last row
    result = simulate(preset("five-cycles").replace(fibers=390))
    app.shows(result.scenario)
    broken = int(np.flatnonzero(result.fibers().broken)[0])
    for fiber, words in (
        (broken, "broken"),
        (385, f"{result.fibers().stress[385] / 2.27:.3g}".replace("-", "−")),
    ):
        row, column = divmod(fiber, 20)
        app.page.mouse.move(*app.point("lattice", (column + 0.5) / 20, (row + 0.5) / 19))
        expect(app["#lattice-tip"]).to_contain_text(words)
    app.click_plot("lattice", (column + 0.5) / 20, (row + 0.5) / 19)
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
    }.items():
        app.press(view)
        app.until(lambda curve=curve: app.curve(curve, "detail").size)
        guides.add(app["#detail-guide"].inner_text())
    assert len(guides) == 4
