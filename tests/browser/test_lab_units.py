"""Lab units hold wherever a person reads or types."""

import pytest
from driving import rows_of
from playwright.sync_api import expect

from ssfbm import Calibration, preset, simulate

LAB = preset("five-cycles").replace(time_scale=3, stress_scale=26, strain_scale=0.004, isotherm="wood")


def test_switching_them_on_asks_for_the_numbers_that_set_them(app):
    app.press("Pin to compare")
    app["summary:text('Lab units')"].click()
    app["#use-units"].click()
    app.press("Use these units")
    expect(app["#lab-modulus-problem"]).to_have_text("Must be a number, not empty")
    app.press("Close")
    expect(app["#use-units"]).not_to_be_checked()

    app["#use-units"].click()
    app["#lab-load"].fill("9")
    app["#lab-modulus"].fill("1,5 GPa")
    app.type("lab-duration", "20 days")
    expect(app["#when"]).to_contain_text("480 h")
    expect(app["#use-units"]).to_be_checked()
    expect(app["#load"]).to_have_value("9")
    expect(app["#compliance_dry-lab"]).to_have_text("E = 1500 MPa")
    app.shows(app.saved())
    assert app.curve("Elastic")[app.curve(axis="x") == 80].max() == pytest.approx(100 * 9 / 1500)
    expect(app["#swelling-lab"]).to_have_text(f"{app.curve('Swelling').max():.3g} %")
    app.type("load", 6)
    app.until(lambda: app.curve("A: load 9 MPa").size)


def test_sliders_the_builder_and_the_table_speak_them(app):
    app.open(LAB)
    expect(app["#load-control label"].first).to_contain_text("(MPa)")
    app["#load-slider"].press("ArrowRight")
    expect(app["#load"]).to_have_value("11.71")
    app.type("creep_time_dry", 6)
    app.type("diffusion_time", -6)
    expect(app["#stale"]).to_contain_text("Diffusion time must be at least 0 h, not -6 h")
    app.type("diffusion_time", 1.5)
    expect(app["#builder-load"]).to_have_value("11.71")

    app["#builder-load"].fill("5")
    app["#builder-wet_moisture"].fill("65")
    app.type("builder-wet_time", 12)
    for column, text in ("duration", "12"), ("load", "5"), ("moisture", "65"):
        expect(app.cell(3, column)).to_have_text(text)
    app.edit(0, "moisture", "95")
    expect(app["#steps-problem"]).to_contain_text("Step 1: humidity must be at most 90 % RH, not 95 % RH")
    app.edit(0, "moisture", "60")

    saved = app.saved()
    assert (saved.material.creep_time_dry, saved.material.diffusion_time) == (2, 0.5)
    assert (saved.protocol[3].duration, 26 * saved.peak_load) == pytest.approx((4, 5))
    assert [saved.protocol[row].moisture for row in (0, 3)] == pytest.approx(
        LAB.units.moisture([60, 65]), abs=1e-12
    )
    app.shows(saved)
    app.type("stress_unit", "<b>N")
    expect(app["#strain-plot"]).to_contain_text("(<b>N)")
    assert app.download("Strain as CSV")[1].startswith(b"time_h,load_<b>N,humidity_percent,strain_percent")


def test_each_field_takes_a_unit_and_a_long_run_is_drawn_in_years(app):
    covered = {"loads": [0, 0.5], "moistures": [0, 1], "duration": 120, "steady": True, "cycled": True}
    thin = LAB.replace(diffusion_time=2, fibers=1000)
    fitted = thin.replace(calibration=Calibration(**covered, good_fits=[thin.material], thickness=4))
    app.open(fitted)
    expect(app["#thickness_factor"]).to_have_value("4")
    expect(app["#thickness_factor-unit"]).to_have_text("(mm)")
    app.type("load", "2 h")
    expect(app["#load-problem"]).to_have_text("Load must be a stress, such as 2 MPa, but “2 h” is a time")
    app.type("creep_time_wet", "3 kPa")
    expect(app["#stale"]).to_contain_text(
        "Wet creep time must be a time, such as 3 h, but '3 kPa' is a stress"
    )
    app.type("thickness_factor", -8)
    app.type("creep_time_wet", "2 days")
    expect(app["#stale"]).to_contain_text("Thickness must be at least 0.000004 mm, not -8 mm")

    typed = {"load": "600 kPa", "swelling": "0.3 %", "compliance_wet": "0.5 /GPa"}
    for name, text in (typed | {"thickness_factor": "2 cm"}).items():
        app.type(name, text)
    app.edit(0, "duration", "10 years")
    expect(app["#strain-plot .xtitle"]).to_have_text("Time (years)")
    expect(app["#when"]).to_contain_text("years")
    expect(app["#thickness_factor"]).to_have_value("20")
    saved, expected = app.saved(), fitted.replace(**typed, creep_time_wet="2 d", thickness="20 mm")
    assert dict(saved.material) == pytest.approx(dict(expected.material))
    assert (saved.peak_load, saved.protocol[0].duration) == pytest.approx((0.6 / 26, 87_660 / 3))
    last = rows_of(app.download("Strain as CSV")[1])[-1]
    assert (float(last["time_h"]), last["failed"]) == (pytest.approx(3 * saved.protocol.duration), "0")


def test_a_pin_keeps_its_hours_when_the_live_run_is_shown_in_days(app):
    app.open(LAB)
    app.press("Pin to compare")
    app["summary:text('Lab units')"].click()
    app["#time_unit"].select_option("d")
    expect(app["#when"]).to_contain_text("15 d")
    app.until(lambda: app.curve("A: time unit h, time scale 3", axis="x").max(initial=0) == pytest.approx(15))


def test_studies_speak_them(app):
    app.open(LAB)
    app.go("Studies")
    expect(app["#softening-load"]).to_have_value("13")
    app["[data-study=map]"].click()
    app["#map-y"].select_option("creep_time_dry")
    expect(app["#map-y_end"]).to_have_value("30")
    for field, text in ("x_start", "2"), ("x_end", "5000 kPa"), ("x_count", "2"), ("y_count", "2"):
        app[f"#map-{field}"].fill(text)
    app.press("Run study")
    expect(app["#study-summary"]).to_have_text("The bundle survives all 4 runs.")
    expect(app["#study-plot .xtitle"]).to_have_text("Load (MPa)")
    expect(app["#study-plot .ytitle"]).to_have_text("Dry creep time (h)")
    last = rows_of(app.download("Study as CSV", menu=False)[1])[-1]
    assert (float(last["load_MPa"]), float(last["creep_time_dry_h"])) == pytest.approx((5, 30))
    peak = simulate(LAB.replace(load=5 / 26, creep_time_dry=10)).peak_strain
    assert float(last["peak_strain_percent"]) == pytest.approx(0.4 * peak)

    app["#map-y"].select_option("swelling")
    app["#map-y_end"].fill("3 mm/m")
    app.press("Run study")
    expect(app["#study-plot .ytitle"]).to_have_text("Swelling (%)")
    last = rows_of(app.download("Study as CSV", menu=False)[1])[-1]
    assert float(last["swelling_percent"]) == pytest.approx(0.3)
