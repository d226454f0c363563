import re
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from components.links import to_fragment
from ssfbm import FIT_BOUNDS, Scenario, drive, preset, read_measurement, simulate

EXAMPLE = (Path(__file__).parents[2] / "assets/synthetic-example.csv").read_bytes()
MEASURED = read_measurement(EXAMPLE)


def test_upload_map_and_overlay(visit):
    app = visit("data")
    app.upload("Choose a file", "<b>test.csv", EXAMPLE.replace(b"Time,", b"<i>A,").replace(b"Strain", b"B"))
    expect(app["#read-messages"]).to_contain_text("no time column")
    app["#read-time_column"].select_option("<i>A [h]")
    expect(app["#file-panel h2"]).to_have_text("<b>test.csv: 360 rows over 287.2 h")
    app["#read-strain_column"].select_option("B [%]")
    expect(app["#fit-step"]).to_be_visible()
    app.type("drive-stress_scale", 30)
    app.type("drive-time_scale", 2)
    app.press("Show in Explore")

    driven = drive(preset("five-cycles"), MEASURED, stress_scale=30, time_scale=2).scenario
    app.shows(driven, unit=0.01 / driven.units.strain_scale)
    expect(app["#misfit"]).to_be_visible()
    assert np.allclose(app.curve("Measured"), 100 * MEASURED.strain)
    expect(app["#misfit"]).to_contain_text(f"{100 * MEASURED.nrmse(simulate(driven)):.2g} %")
    expect(app["#steps [row-index='1'] [col-id=load]"]).to_have_text("9")
    app.press("Pin to compare")
    app["#preset"].select_option("fatigue")
    expect(app["#misfit"]).to_be_hidden()
    app.press("Go back to run A")
    expect(app["#misfit"]).to_be_visible()
    expect(app.page).to_have_url(f"{app.url}#{to_fragment(driven.replace(name='<b>test.csv'))}")
    app.page.reload()
    expect(app["#misfit"]).to_be_visible()


def test_fit_and_apply(visit):
    app = visit("data")
    app.press("Try an example")
    app.type("drive-stress_scale", 30)
    expect(app["#drive-stress_scale"]).to_have_attribute("placeholder", "30")
    for name in FIT_BOUNDS:
        app[f"#free-{name}"].set_checked(
            name in ("compliance_wet", "creep_wet", "creep_time_dry", "swelling", "wet_factor")
        )
    app.press("Fit")
    app.until(lambda: app.curve("Fit", "fitted").size)
    app.press("Cancel")
    expect(app["#fit-messages"]).to_have_text("Cancelled.")

    app.press("Fit")
    expect(app["#fit-apply"]).to_be_visible(timeout=120_000)
    error, without_slip = map(float, re.findall(r"([\d.]+) %", app["#fit-messages"].inner_text()))
    assert error < 1.5 < without_slip
    expect(app["#fit-table tbody tr"]).to_have_count(5)
    assert app.download("Residuals", menu=False)[1].startswith(b"time_h,measured,fitted,residual")
    app.press("Apply in Explore")
    expect(app["#misfit"]).to_contain_text(f"{error:g} %")


def test_pasted_cells_drive_the_model_with_a_typed_load(visit):
    app = visit("data")
    app.page.evaluate(
        """(text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.body.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        "Datum\tFeuchte\n01.02.2024\t40,5\n02.02.2024\t95\n",
    )
    expect(app["#read-messages .warning"]).to_contain_text("ambiguous")
    app["#read-date_order"].select_option("dmy")
    expect(app["#read-messages .warning"]).to_have_count(0)
    app.type("drive-load", 0.2)
    app.type("drive-humidity_wet", 90)
    expect(app["#drive-messages"]).to_contain_text("leaves the dry–wet range")
    app.press("Show in Explore")
    expect(app["#when"]).to_contain_text("24 h")
    expect(app["#load"]).to_have_value("0.2")


def test_the_table_is_edited_in_lab_units(app):
    app["summary:text('Lab units')"].click()
    app["#use-units"].check()
    app["#isotherm"].select_option("wood")
    app.type("stress_unit", "<b>N")
    app.type("time_scale", 4)
    expect(app["#steps [row-index='0'] [col-id=duration]"]).to_have_text("40")
    expect(app["#strain-plot"]).to_contain_text("(<b>N)")
    for column, text in ("moisture", "60"), ("duration", "10"):
        app[f"#steps [row-index='0'] [col-id={column}]"].dblclick()
        app["#steps .ag-cell-inline-editing input"].fill(text)
        app.page.keyboard.press("Enter")
    expect(app["#when"]).to_contain_text("450 h")
    saved = Scenario.from_json(app.download("Scenario file")[1])
    assert saved.protocol[0].duration == 2.5
    assert abs(saved.protocol[0].moisture - saved.units.moisture(60)) < 1e-5
    assert app.download("Strain as CSV")[1].startswith(b"time_h,load_<b>N,humidity_percent,strain_percent")
