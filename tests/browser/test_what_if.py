"""Pins, links, files and lessons."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from driving import link_to, rows_of
from playwright.sync_api import expect
from serving import BIN

from ssfbm import Scenario, Step, preset, simulate

FIVE = preset("five-cycles")
SAMPLES = Path(__file__).parents[1] / "samples"
MARKUP = "=1+<b>$x$</b><img src=//x>"


def test_pins_are_drawn_labelled_and_limited(app):
    app.press("Pin to compare")
    app.type("load", 0.3)
    app.shows(FIVE.replace(load=0.3))
    assert np.allclose(app.curve("A: load 0.45"), simulate(FIVE).strain / FIVE.material.strain_unit)
    expect(app["#pins tbody tr"].nth(1)).to_contain_text("load 0.45Survived0.607 εc")
    for _ in range(4):
        app.press("Pin to compare")
    expect(app["#notice"]).to_contain_text("Up to 4")
    app.until(lambda: len(app.link().get("pins", [])) == 4)
    app.page.evaluate("history.replaceState = () => {}")  # as when the reload comes before the new address
    app.press("Unpin run B")
    app.page.reload()
    expect(app["#pins tbody tr"]).to_have_count(4)
    app.press("Go back to run A")
    app.shows(FIVE)


def test_all_runs_share_one_scale(app):
    app.press("Pin to compare")
    app.type("weibull_scale", 14)
    app.type("creep_time_dry", 2)
    changed = FIVE.replace(weibull_scale=14, creep_time_dry=2)
    app.shows(changed)
    pin = "A: dry creep time 1, typical threshold 7"
    app.shows(FIVE, pin, unit=changed.material.strain_unit)
    assert app.curve(axis="x")[-1] == app.curve(pin, axis="x")[-1] == 120
    swollen = [np.interp(15, app.curve(name, axis="x"), app.curve(name)) for name in ("Total", pin)]
    assert swollen[1] == pytest.approx(swollen[0], rel=0.02)
    expect(app["#pins tbody tr"].nth(1)).to_contain_text(
        f"{simulate(FIVE).peak_strain / changed.material.strain_unit:.3g} εc"
    )


def test_a_failed_pin_shows_its_failure(app):
    app.open(preset("fatigue"))
    app.press("Pin to compare")
    app.type("load", 0.4)
    app.shows(preset("fatigue").replace(load=0.4))
    words = app["#strain-plot .textpoint"]
    expect(words).to_have_text("Failed in cycle 10")
    box = words.bounding_box()
    assert box["x"] + box["width"] == pytest.approx(app.point("strain", 193.35 / 310, 0)[0], abs=15)


def test_a_link_hands_out_a_comparison_with_its_view(app, visit):
    app.press("Pin to compare")
    app["#pins input"].fill("Before")
    app.type("load", 0.3)
    for name in "Slips", "Thresholds", "Elastic":
        app.press(name)
    app["#cursor"].fill("250")
    app.zoom("strain", 0.2, 0.7)
    app.until(lambda: app.link().get("view", {}).get("strain_zoom"))

    other = visit(app.page.url.removeprefix(app.url))
    other.shows(FIVE.replace(load=0.3))
    other.shows(FIVE, "Before: load 0.45")
    assert other["#explore-page .tabs [aria-pressed=true]"].all_inner_texts() == ["Slips", "Thresholds"]
    assert not other.curve("Elastic").size
    expect(other["#cursor-time"]).to_have_text("cursor at t = 60")
    assert other.layout("strain")["xaxis"]["range"] == pytest.approx([24, 84], abs=1)


def test_a_link_from_the_first_release_opens_and_can_be_pasted_into_an_open_tab(app):
    app.press("Pin to compare")
    app.page.goto(f"{app.url}#{(SAMPLES / 'format-1.link').read_text().strip()}")
    app.shows(Scenario.from_json((SAMPLES / "format-1.json").read_bytes()))
    expect(app["#pins tbody tr"]).to_have_count(2)


def test_a_lessons_twin_follows_the_sliders_and_outlasts_a_reload(app):
    app.take_lesson("first-wetting")
    app.press("Open in Explore")
    app.type("load", 0.25)
    live = preset("single-cycle").replace(load=0.25)
    dry = live.replace(protocol=[step.replace(moisture=0) for step in live.protocol])
    app.shows(dry, "Stays dry")
    app.page.reload()
    app.shows(live)
    app.shows(dry, "Stays dry")
    expect(app["#lesson-banner"]).to_contain_text("Lesson 2")


def test_names_stay_text_in_the_page_the_plot_and_the_csv(app):
    app.upload("Open", "named.json", FIVE.replace(name=MARKUP).to_json().encode())
    expect(app["#preset-help"]).to_have_text(MARKUP)
    app.has_link_to(FIVE.replace(name=MARKUP))  # it has been run
    app.press("Pin to compare")
    expect(app["#strain-legend"]).to_contain_text(MARKUP)
    app["#strain-plot"].hover()
    expect(app["#strain-plot .hoverlayer"]).to_contain_text(MARKUP)
    name, content = app.download("Strain as CSV")
    assert name == "1-b-x-b-img-src-x-strain.csv"
    assert {row["run"] for row in rows_of(content)} == {f"'{MARKUP}", f"'{MARKUP}: same as live"}
    assert MARKUP in "".join(ElementTree.fromstring(app.download("Strain as SVG")[1]).itertext())

    app.upload("Open", "<i>.json", b'{"<img src=x>": 1}')
    expect(app["#notice"]).to_contain_text("“<i>.json” was not opened: <img src=x> is not a known field")
    app.shows(FIVE)


def test_the_address_bar_holds_the_scenario(app, visit):
    app.type("swelling", 0.2)
    changed = FIVE.replace(swelling=0.2)
    app.has_link_to(changed)
    app.press("Share")
    expect(app["#share-link"]).to_have_value(app.page.url)
    app.press("Close")
    visit(app.page.url.removeprefix(app.url)).shows(changed)

    app["#preset"].select_option("fatigue")
    app.has_link_to(preset("fatigue"))
    app.page.go_back()
    app.shows(changed)


def test_a_damaged_link_gets_a_message_and_the_default(visit):
    app = visit(link_to(preset("fatigue"))[:-9])
    expect(app["#notice"]).to_contain_text("damaged or cut short")
    app.shows(FIVE)


def test_a_scenario_too_long_for_a_link_is_offered_as_a_file_and_survives_a_reload(app):
    long = Scenario(protocol=[Step(duration=1, moisture=m) for m in np.random.default_rng(0).random(1000)])
    app.upload("Open", "long.json", long.to_json().encode())
    expect(app.page).to_have_url(f"{app.url}#too-long-for-a-link")
    app.upload("Open", "other.json", long.replace(protocol=long.protocol[1:]).to_json().encode())
    app.until(lambda: app.page.evaluate("history.state.scenario.protocol.length") == 999)
    app.page.go_back()
    expect(app["#when"]).to_contain_text("1000")
    app.page.reload()
    expect(app["#when"]).to_contain_text("1000")
    app.press("Share")
    assert Scenario.from_json(app.download("Download scenario file", menu=False)[1]) == long


def test_the_script_and_the_command_line_give_the_pages_numbers(app, tmp_path):
    app.type("load", 0.4)
    app.type("creep_time_dry", 2)
    app.shows(FIVE.replace(load=0.4, creep_time_dry=2))
    for item in "Python script", "Scenario file":
        name, content = app.download(item)
        (tmp_path / name).write_bytes(content)
    peak, frozen, broken = (app[f"#{tile}"].inner_text().split()[0] for tile in ("peak", "frozen", "broken"))
    for command in (
        [sys.executable, "ssfbm-run.py"],
        [BIN / "ssfbm", "run", "ssfbm-scenario.json", "--out", "r.csv"],
    ):
        printed = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
        assert all(number in printed for number in (f"({peak} ", f"({frozen} ", f" {broken}"))
    assert "Swelling" in (tmp_path / "strain.html").read_text("utf-8")
    from_cli = [
        float(row["strain"]) / FIVE.material.strain_unit for row in rows_of((tmp_path / "r.csv").read_bytes())
    ]
    assert np.allclose(from_cli, app.curve())
    assert np.allclose(
        from_cli, [float(row["strain_over_eps_c"]) for row in rows_of(app.download("Strain as CSV")[1])]
    )


def test_plots_download_as_pictures_and_data(app):
    assert app.download("Lattice as PNG")[1].startswith(b"\x89PNG")
    assert b"Reverse" in app.download("Lower right plot as SVG")[1]
    assert len(rows_of(app.download("Lattice as CSV")[1])) == 40_000
