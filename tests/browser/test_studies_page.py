import re

from driving import link_to
from playwright.sync_api import expect

from ssfbm import Scenario, cycling, preset, studies


def click_on(app, selector):
    box = app[selector].first.bounding_box()
    app.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def test_points_appear_as_they_finish_and_the_study_can_be_cancelled(app):
    app.go("Studies")
    expect(app["#study-summary"]).to_have_text("The bundle survives all 6 runs.")
    app["[data-study=fatigue]"].click()
    app.until(lambda: app.curve("κ = 0.0055", "study").size)
    expect(app["#study-words"]).to_have_text(re.compile(r"Running \d+ %"))
    app.press("Cancel")
    expect(app["#study-summary"]).to_contain_text("Cancelled")
    app.page.route("**/api/study", lambda route: app.faults.append("the study was run again"))
    app.page.reload()
    expect(app["#study-summary"]).to_contain_text("Cancelled")
    app.until(lambda: app.curve("κ = 0.0055", "study").size)


def test_a_study_uses_the_material_and_its_points_open_in_explore(app):
    app.type("swelling", 0.3)
    app.go("Studies")
    app["[data-study=strength]"].click()
    app.type("strength-ratios", "1.2, x")
    expect(app["#strength-ratios-problem"]).to_contain_text("Must be a number")
    app.type("strength-ratios", "1.2")
    expect(app["#study-summary"]).to_contain_text("The strength is")
    expect(app["#study-status"]).to_be_hidden()
    expect(app["#study-basis"]).to_contain_text("swelling 0.3")

    strength = studies.strength(Scenario().replace(swelling=0.3), ratios=[1.2]).table["strength"][0]
    assert (
        app.download("Study as CSV", menu=False)[1].decode().splitlines()[-1].endswith(f",False,{strength}")
    )
    click_on(app, "#study2-plot .point")
    app.shows(Scenario(protocol=cycling(strength, under=50)).replace(swelling=0.3, compliance_wet=1.2))


def test_a_cell_of_a_map_opens_in_explore(app):
    app.go("Studies")
    app["[data-study=map]"].click()
    app["#map-x_count"].fill("2")
    app["#map-y"].select_option("broken_fibers")
    app.press("Run study")
    expect(app["#study-summary"]).to_have_text("The bundle fails in 2 of 4 runs.")
    app.click_plot("study", 0.25, 0.25)
    app.shows(preset("five-cycles").replace(load=0.2, broken_fibers="removed"))


def test_a_list_with_decimal_commas_is_never_misread_and_a_reload_keeps_the_study(app):
    app.go("Studies")
    app.type("softening-ratios", "1,2")
    expect(app["#softening-ratios-problem"]).to_contain_text("“1,2” can be read in two ways")
    app.type("softening-ratios", "1,1 1,2")
    expect(app["#study-summary"]).to_have_text("The bundle survives all 2 runs.")
    app.page.route("**/api/study", lambda route: app.faults.append("the study was run again"))
    app.page.reload()
    expect(app["#study-legend"]).to_contain_text("Ratio 1.1Ratio 1.2")
    expect(app["#softening-ratios"]).to_have_value("1.1, 1.2")


def test_an_ensemble_of_a_quantile_bundle_draws_and_opens_random_ones(visit):
    scenario = preset("five-cycles").replace(sampling="quantile", fibers=1000, load=0.3)
    app = visit("studies" + link_to(scenario))
    app["[data-study=ensemble]"].click()
    expect(app["#study-summary"]).to_contain_text("of 100 seeds")
    assert len(set(app.curve("Survived", "study2"))) > 90
    app.type("ensemble-seeds", 2)
    expect(app["#study-summary"]).to_contain_text("of 2 seeds")
    click_on(app, "#study2-plot .point")
    app.shows(scenario.replace(sampling="random", seed=0))


def test_a_map_of_spruce_starts_from_what_was_tested(app):
    app.open(preset("spruce-radial").replace(fibers=200))
    app.type("thickness_factor", 2)  # the map's own factor takes its place
    app.go("Studies")
    app["[data-study=map]"].click()
    expect(app["#map-y"]).to_have_value("swing_factor")
    expect(app["#map-x_end"]).to_have_value("2")
    app["#map-y"].select_option("swelling")
    ends = [float(app[f"#map-y_{end}"].input_value()) for end in ("start", "end")]
    assert ends[0] < preset("spruce-radial").material.swelling < ends[1]

    app["#map-y"].select_option("thickness_factor")
    app["#map-x_count"].fill("2")
    app["#map-y_count"].fill("5")
    app.press("Run study")
    expect(app["#study-summary"]).to_have_text("The bundle survives all 10 runs.")
    expect(app["#study-basis"]).to_have_text("Spruce radial, with Explore's protocol.")
    expect(app["#study-plot .ytick text"]).to_have_text(["1", "2", "4", "8", "16"])  # in mm
