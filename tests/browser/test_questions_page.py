"""The builder's questions, asked in lab units."""

import pytest
from playwright.sync_api import expect

from ssfbm import creep_and_recovery, drive, preset, read_measurement, repeated, seasons

SPRUCE = preset("spruce-radial").replace(fibers=500)
LOG = b"Time [h],RH [%]\n0,50\n6,80\n12,60\n24,50\n"


def ask(app, question, **fields):
    app["#builder-question"].select_option(question)
    for name, text in fields.items():
        app[f"#builder-{name}"].fill(text)
    app.press("Fill the table")


def fields_shown(app):
    ids = app[".builder .fields input:visible"].evaluate_all("inputs => inputs.map((input) => input.id)")
    return [each.removeprefix("builder-") for each in ids]


def test_a_month_of_creep_and_ten_years_of_seasons(app):
    app.open(SPRUCE)
    month = {"duration": "1 month", "recovery": "2 weeks", "moisture": "65 %", "loading_time": "1 min"}
    ask(app, "Creep and recovery", load="0.6", **month)
    app.shows(creep_and_recovery(SPRUCE, "0.6 MPa", **month))
    assert fields_shown(app) == ["load", "loading_time", "duration", "recovery", "moisture"]
    expect(app["#builder-duration"]).to_have_value("1 month")
    expect(app["#builder-mismatch"]).to_be_hidden()

    ask(app, "Seasons over years", low="40", high="3 MPa")
    expect(app["#builder-high-problem"]).to_contain_text("is a stress")
    ask(app, "Seasons over years", high="85", years="10")
    asked = seasons(SPRUCE, "0.6 MPa", years=10, low="40 %", high="85 %", loading_time="1 min")
    app.shows(asked)
    expect(app["#duration_factor-lab"]).to_have_text("10 years in all")
    assert fields_shown(app) == ["load", "loading_time", "low", "high", "years", "years_after"]

    app.page.reload()
    expect(app["#builder-question"]).to_have_value("seasons")
    expect(app["#builder-high"]).to_have_value("85")
    expect(app["#builder-mismatch"]).to_be_hidden()


def test_a_second_repetition_starts_from_the_log_again(app):
    app.open(SPRUCE)
    app.upload("Open", "day.csv", LOG)
    expect(app["#drive-step"]).to_be_visible()
    app.press("Show in Explore")
    day = drive(SPRUCE, read_measurement(LOG)).scenario
    app.shows(day)
    ask(app, "A logged history, repeated", times="5", load="0.6", loading_time="1")
    app.shows(repeated(day, 5, load="0.6 MPa", loading_time="1 h"))
    expect(app["#builder-times"]).to_have_value("5")
    app.type("builder-times", 3)
    app.shows(repeated(day, 3, load="0.6 MPa", loading_time="1 h"))
    assert app.saved().protocol.duration == pytest.approx(3 * day.protocol.duration)
