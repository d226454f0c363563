"""What Explore has on its first screen, on a laptop and on a phone."""

import pytest
from playwright.sync_api import expect

from ssfbm import preset

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
SPRUCE = preset("spruce-radial-compression").replace(fibers=500)


def test_a_laptop_shows_all_three_plots_also_with_spruce_and_a_warning(app):
    app.page.set_viewport_size(LAPTOP)
    app.fits_the_screen()
    app.open(SPRUCE.replace(thickness="40 mm"))
    expect(app["#doubt-messages"]).to_contain_text("as thick")
    expect(app["#verdict-spread"]).to_contain_text("good fit")
    expect(app["#creep_factor"]).not_to_be_empty()
    app.fits_the_screen()

    expect(app["#strain-guide"]).to_be_hidden()
    app.press("How to read this plot")
    expect(app["#strain-guide"]).to_be_in_viewport(ratio=1)


def test_a_laptop_shows_all_three_plots_under_a_lessons_banner(visit):
    app = visit("learn/beam", size=(1366, 768))
    app["#lesson-choices button"].first.click()
    app.press("Open in Explore")
    expect(app["#lesson-banner"]).to_be_in_viewport(ratio=1)
    app.until(lambda: app.curve("Mean stress", "detail").size)
    app.fits_the_screen()


@pytest.mark.parametrize("width", [1366, 1024])
def test_one_click_puts_the_protocol_beside_its_curve(app, width):
    app.page.set_viewport_size(LAPTOP | {"width": width})
    app.press("Edit protocol")
    for part in "#strain-plot", "#builder-wet_time", "[data-click=build]":
        expect(app[part]).to_be_in_viewport(ratio=1)
    app.edit(0, "duration", "3")
    first, *rest = preset("five-cycles").protocol
    app.shows(preset("five-cycles").replace(protocol=[first.replace(duration=3), *rest]))
    expect(app["#strain-plot"]).to_be_in_viewport(ratio=1)
    app.press("Close the protocol")
    expect(app["#lattice-plot"]).to_be_visible()


def test_a_phone_keeps_the_curve_in_sight_of_each_slider(app):
    app.page.set_viewport_size(PHONE)
    for part in "#strain-plot", "#load-slider":
        expect(app[part]).to_be_in_viewport(ratio=1)
    app["#creep_wet-slider"].click()
    for part in "#strain-plot", "#creep_wet-slider":
        expect(app[part]).to_be_in_viewport(ratio=1)


def test_a_real_material_puts_the_question_first_and_pushes_harder_to_the_right(app):
    app.page.set_viewport_size(LAPTOP)
    app.open(SPRUCE)
    shown = app[".sidebar .slider:visible"]
    expect(shown).to_have_count(4)
    question = ["load", "swing_factor", "duration_factor", "thickness_factor"]
    assert shown.evaluate_all("all => all.map(({id}) => id)") == [f"{name}-slider" for name in question]
    for name in question:
        expect(app[f"#{name}-help"]).to_be_in_viewport(ratio=1)
    hours = 2 * SPRUCE.protocol.duration * SPRUCE.units.time_scale
    app.type("duration_factor", 2)
    expect(app["#duration_factor-lab"]).to_have_text(f"{hours:.4g} h in all")

    before = float(app["#load"].input_value())
    app["#load-slider"].press("ArrowRight")
    assert 1.1 * before < float(app["#load"].input_value()) < before < 0
    app["#load-slider"].press("Home")
    expect(app["#load"]).to_have_value("0")
    app["#load-slider"].press("ArrowRight")
    assert float(app["#load"].input_value()) < 0

    app["#preset"].select_option("five-cycles")
    expect(app["#compliance_dry-slider"]).to_be_visible()
