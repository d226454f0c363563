"""From lab files or spruce to a what-if, with its doubt."""

import re

import numpy as np
import pytest
from driving import rows_of
from playwright.sync_api import expect

from ssfbm import Scenario, Step, cycling, preset, simulate, with_material

SPECIMEN = Scenario().replace(compliance_wet=1.5, swelling=0.8, time_scale=2, stress_scale=20, fibers=2000)


def lab_file(protocol, specimen=SPECIMEN):
    result = simulate(specimen.replace(protocol=protocol)).from_start()
    time = np.linspace(0, result.time[-1], 121)
    strain, load, moisture = (
        np.interp(time, result.time, each) for each in (result.strain, result.load, result.moisture)
    )
    noise = np.random.default_rng(0).normal(0, 0.002, len(time)) * (time > 0)
    rows = zip(2 * time, 0.2 * strain + noise, 20 * load, 30 + 60 * moisture, strict=True)
    return (
        "Time [h],Strain [%],Stress [MPa],RH [%]\n"
        + "".join("{:g},{:g},{:g},{:g}\n".format(*row) for row in rows)
    ).encode()


def test_fit_two_tests_hold_one_out_apply_ask_a_what_if_and_see_the_band_and_the_warning(app):
    app.go("Data")
    steady = [Step(duration=2, load=0.2, ramp=True), Step(duration=28, load=0.2)]
    for name, protocol in ("cycled.csv", cycling(0.3, under=2, after=0, ramp_time=2)), ("steady.csv", steady):
        app.upload("Choose files", name, lab_file(protocol))
        expect(app["#file-panel h2"]).to_contain_text(name)
    app.page.get_by_label("Part in the fit: steady.csv").select_option("Hold out")
    app["#fit-choose"].check()
    for name in "compliance_wet", "creep_wet", "swelling", "weibull_scale", "weakening_decay":
        app[f"#fit-{name}"].check()
    app.press("Fit")
    expect(app["#fit-status"]).to_be_visible()
    app.press("Cancel")
    expect(app["#fit-messages"]).to_have_text("Cancelled.")

    app.press("Fit")
    expect(app["#fit-apply"]).to_be_visible(timeout=180_000)
    app.page.reload()
    expect(app["#fit-messages"]).to_contain_text("cannot tell creep from mechanosorption")
    fitted, predicted = (app[f"#{plot}-error"].inner_text() for plot in ("fitted", "fitted1"))
    assert float(re.fullmatch(r"RMS error of the fit: bundle (.+?) %, conventional model .+", fitted)[1]) < 5
    assert float(re.fullmatch(r"RMS error of the prediction: bundle (.+?) %, conv.+", predicted)[1]) < 15
    app.until(lambda: app.curve("Prediction", "fitted1").size)
    rows = rows_of(app.download("Residuals", menu=False)[1])
    assert list(rows[0])[:4] == ["time_h", "measured", "fitted", "residual"]
    assert {(row["test"], row["held_out"]) for row in rows} == {
        ("cycled.csv", "False"),
        ("steady.csv", "True"),
    }

    app.press("Apply in Explore")
    expect(app["#misfit"]).to_be_visible()
    expect(app["#material"]).to_have_value("fit")
    expect(app["#doubt-messages"]).not_to_contain_text("goes beyond")
    applied = app.saved()
    app.type("swing_factor", 0)
    app.shows(applied.replace(swing_factor=0))
    expect(app["#doubt-messages"]).to_contain_text("its humidity is steady")
    expect(app["#misfit"]).to_be_hidden()
    expect(app["#peak-spread"]).to_have_text(re.compile(r"Good fits: [\d.]+ to [\d.]+\s%"))
    app.until(lambda: app.curve("Spread of good fits").size)

    app["#preset"].select_option("recovery")
    app["#material"].select_option("Your fit")
    app.shows(with_material(preset("recovery"), applied).scenario)
    expect(app["#notice"]).to_contain_text("had no lab units")


def test_fit_three_files_see_both_models_apply_and_halve_the_load(app):
    wood = SPECIMEN.replace(material=preset("uneven-swelling").material, weibull_scale=6)
    app.go("Data")
    for name, protocol in {
        "cycled.csv": cycling(0.3, under=2, after=1, ramp_time=2),
        "dry.csv": [Step(duration=2, load=0.3, ramp=True), Step(duration=28, load=0.3)],
        "wet.csv": [Step(duration=0, moisture=1), Step(duration=30, load=0.3, moisture=1, ramp=True)],
    }.items():
        app.upload("Choose files", name, lab_file(protocol, wood))
        expect(app["#file-panel h2"]).to_contain_text(name)
    app.press("Fit")
    expect(app["#fitted-error"]).to_contain_text("RMS error of the conventional model", timeout=60_000)
    app.until(lambda: app.curve("Conventional model", "fitted").size)
    expect(app["#fit-apply"]).to_be_hidden()  # the bundle is still being fitted

    expect(app["#fit-apply"]).to_be_visible(timeout=240_000)
    errors = re.fullmatch(
        r"RMS error of the fit: bundle (.+) %, conventional model (.+) %\.", app["#fitted-error"].inner_text()
    )
    assert float(errors[1]) < 3 < float(errors[2])  # the files were made by a bundle
    for plot in "fitted", "fitted1", "fitted2":
        app.until(
            lambda plot=plot: app.curve("Fit", plot).size and app.curve("Conventional model", plot).size
        )

    app.press("Apply in Explore")
    expect(app["#material"]).to_have_value("fit")
    applied = app.saved()
    app.type("load", 3)
    halved = applied.replace(load="3 MPa")
    app.shows(halved)
    whole, half = (100 * simulate(each).table()["conventional_strain"] for each in (applied, halved))
    app.until(lambda: app.curve("Conventional model").max() == pytest.approx(half.max(), rel=1e-5))
    assert half.max() < 0.7 * whole.max()  # the swelling is not halved

    app.type("creep_wet", 3)
    expect(app["#doubt-messages"]).to_contain_text("conventional model has not followed")


def test_explore_says_when_the_two_models_disagree(app):
    thick = preset("spruce-radial").replace(load="0.6 MPa", thickness="20 mm")
    app.open(thick)
    expect(app["#doubt-messages"]).to_contain_text(simulate(thick).doubts[-1])
    expect(app["#doubt-messages"]).to_contain_text("The two models disagree")
    app["#preset"].select_option("spruce-radial")
    expect(app["#doubt-messages"]).to_be_empty()


def test_spruce_takes_the_protocol_in_lab_units_and_a_baseline_shows_a_change(app, visit):
    own = Scenario(protocol=cycling(0.5, under=1, dry_moisture=0.25)).replace(
        time_scale=3, stress_scale=2, fibers=4000
    )
    app.open(own)
    app["#material"].select_option("spruce-radial")
    spruce = with_material(own, preset("spruce-radial")).scenario
    app.shows(spruce)
    expect(app["#load"]).to_have_value("1")
    expect(app["#when"]).to_contain_text("90 h")
    expect(app["#preset-help"]).to_contain_text("Maas")

    app.press("Set baseline")
    app.type("thickness_factor", 16)
    thick = spruce.replace(thickness_factor=4)
    app.shows(thick)
    app.shows(spruce, "Baseline: thickness 4 mm")
    ratio = simulate(thick).from_start().peak_strain / simulate(spruce).from_start().peak_strain
    assert float(re.search(r"× ([\d.]+)", app["#peak-change"].inner_text())[1]) == pytest.approx(
        ratio, rel=0.005
    )
    expect(app["#doubt-messages"]).to_contain_text("4 times as thick")

    app.until(lambda: app.link().get("scenario", {}).get("what_if"))
    other = visit(app.page.url.removeprefix(app.url))
    expect(other["#thickness_factor"]).to_have_value("16")
    expect(other["#peak-change"]).to_have_text(app["#peak-change"].inner_text())
    other.until(lambda: other.curve("Spread of good fits").size)


def test_a_fitted_material_keeps_its_name_its_values_its_units_and_its_start_in_sight(app):
    spruce = preset("spruce-radial").replace(fibers=2000)
    app.open(spruce)
    expect(app["#stress_unit"]).to_be_disabled()
    expect(app["#values-fitted"]).to_be_visible()
    app.type("compliance_wet", 2)
    app.press("Reset wet compliance")
    expect(app["#compliance_wet"]).to_have_value(f"{spruce.material.compliance_wet:g}")

    app.paste("Duration (h)\tStress [MPa]\tRH\n160\t1\t65\n")
    expect(app["#peak-note"]).to_contain_text(f"From the start at {spruce.units.humidity_dry:g} % RH")
    app.press("Start in balance")
    expect(app["#peak-note"]).to_contain_text("From the start at 65 % RH")
    expect(app["#steps-start"]).to_be_hidden()

    app.press("Pin to compare")
    app["#material"].select_option("spruce-tangential")
    expect(app["#strain-legend"]).to_contain_text("A: Spruce radial, 1 MPa")
    expect(app["#preset-help"]).to_contain_text("tangential")
