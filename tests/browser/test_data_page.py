import re
import shlex
from pathlib import Path

import numpy as np
from click.testing import CliRunner
from playwright.sync_api import expect

from ssfbm import drive, preset, read_measurement, simulate
from ssfbm._cli.main import main

EXAMPLE = (Path(__file__).parents[2] / "assets/synthetic-example.csv").read_bytes()
MEASURED = read_measurement(EXAMPLE)


def test_upload_map_and_overlay(app):
    app.go("Data")
    app.upload("Choose files", "<b>test.csv", EXAMPLE.replace(b"Time,", b"<i>A,").replace(b"Strain", b"B"))
    expect(app["#read-messages"]).to_contain_text("no time column")
    app["#read-time_column"].select_option("<i>A [h]")
    expect(app["#file-panel h2"]).to_have_text("<b>test.csv: 360 rows over 287.2 h")
    app["#read-strain_column"].select_option("B [%]")
    expect(app["#fit-step"]).to_be_visible()
    app.type("drive-stress_scale", 30)
    app.type("drive-time_scale", 2)
    app.press("Show in Explore")

    driven = drive(preset("five-cycles"), MEASURED, stress_scale=30, time_scale=2).scenario
    app.shows(driven)
    expect(app["#misfit"]).to_be_visible()
    assert np.allclose(app.curve("Measured"), 100 * MEASURED.strain)
    expect(app["#misfit"]).to_contain_text(f"{100 * MEASURED.nrmse(simulate(driven)):.2g} %")
    expect(app["#steps [row-index='1'] [col-id=load]"]).to_have_text("9")
    app.press("Pin to compare")
    app["#preset"].select_option("fatigue")
    expect(app["#misfit"]).to_be_hidden()
    app.press("Go back to run A")
    expect(app["#misfit"]).to_be_visible()
    app.has_link_to(driven.replace(name="<b>test.csv"))
    app.page.reload()
    expect(app["#misfit"]).to_be_visible()


def test_pasted_cells_drive_the_model_with_a_typed_load(app):
    app.go("Data")
    app.paste("Datum\tFeuchte\n01.02.2024\t40,5\n02.02.2024\t95\n")
    expect(app["#read-messages .warning"]).to_contain_text("ambiguous")
    app["#read-date_order"].select_option("dmy")
    expect(app["#read-messages .warning"]).to_have_count(0)
    app.type("drive-load", 0.2)
    app.type("drive-humidity_wet", 90)
    expect(app["#drive-messages"]).to_contain_text("leaves the dry–wet range")
    app.press("Show in Explore")
    expect(app["#when"]).to_contain_text("24 h")
    expect(app["#load"]).to_have_value("0.2")


def test_open_takes_a_lab_file_to_data_and_a_reload_keeps_it_however_large(app):
    log = "Time [min],Inside [%RH],Outside [%RH]\n" + "".join(
        f"{t},{40 + t % 7},{60 + t % 5}\n" for t in range(40_000)
    )
    app.upload("Open", "log.csv", log.encode())
    expect(app.page).to_have_url(re.compile("/data"))
    app["#read-humidity_column"].select_option("Outside [%RH]")
    app.type("drive-load", 0.2)
    app.until(lambda: app.curve("Humidity", "series").min(initial=99) == 60)
    app.page.reload()
    expect(app["#file-panel h2"]).to_contain_text("log.csv: 40,000 rows")
    expect(app["#read-humidity_column"]).to_have_value("Outside [%RH]")
    expect(app["#drive-load"]).to_have_value("0.2")


def test_one_of_several_series_is_picked_and_its_moisture_content_drives_the_model(app):
    app.open(preset("five-cycles").replace(diffusion_time=3))
    app.go("Data")
    rows = [
        f"{name},{hour},{8 + rise * hour}" for name, rise in (("oak", 1), ("<fir>", 2)) for hour in range(6)
    ]
    app.paste("\n".join(["Specimen,Time [h],Moisture content [%]", *rows]))
    expect(app["#read-messages"]).to_contain_text("Not read")
    app["#read-series"].select_option("<fir>")
    app.until(lambda: app.curve("Moisture", "series").tolist() == [8, 10, 12, 14, 16, 18])
    expect(app.page.get_by_label("Role of Moisture content [%]")).to_have_value("moisture_content")
    app.press("Show in Explore")
    expect(app["#when"]).to_contain_text("5 h")
    expect(app["#diffusion_time"]).to_have_value("0")


RIG = "Rig 4\nA;F;<b>C\nleft;middle;right\n" + "".join(f"{n};{80 + n};{n / 10}\n" for n in range(21))


def test_a_refused_file_is_put_right_on_its_lines_and_the_choices_are_used_again(app, visit, tmp_path):
    title = app["#file-panel h2"]
    app.go("Data")
    app.upload("Choose files", "rig 1.csv", RIG.encode())
    expect(app["#read-messages"]).to_contain_text("Give a time step")
    expect(app["#preview tbody tr"].first).to_contain_text("Rig 4")
    app.press("Pick line 2")
    expect(app["#preview .names"]).to_contain_text("<b>C")
    app.type("read-time_step", "30 min")
    app.page.get_by_label("Role of F").select_option("load")
    expect(title).to_contain_text("21 rows over 36000 s")
    app["#read-load_unit"].select_option("N")
    app.type("read-cross_section", "4 x 10 mm")
    app.until(lambda: app.curve("Load", "series").min(initial=99) == 2)
    app["#line-part"].select_option("drop_lines")
    app.press("Pick line 5")
    expect(title).to_contain_text("20 rows")

    app["#series-plot"].scroll_into_view_if_needed()
    box = app["#series-plot .nsewdrag"].bounding_box()
    middle = box["y"] + box["height"] / 2
    app.page.mouse.move(box["x"] + 0.225 * box["width"], middle)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + 0.725 * box["width"], middle, steps=4)
    app.page.mouse.up()
    expect(title).to_contain_text("10 rows over 16200 s")

    (tmp_path / "rig 1.csv").write_text(RIG)
    _, command, name, *options = shlex.split(app["#read-command"].inner_text())
    printed = CliRunner().invoke(main, [command, str(tmp_path / name), *options]).stdout
    assert "10 rows over 16200 s (270 min)\n  load     2.125 to 2.35" in printed

    app.upload("Choose files", "rig 2.csv", RIG.replace(";80;", ";79;").encode())
    app.press("Use the choices of rig 1.csv")
    expect(title).to_have_text("rig 2.csv: 21 rows over 36000 s (600 min)")
    app.type("read-missing", "79; 100")
    expect(title).to_contain_text("19 rows")

    other = visit(alone=True)
    other.upload("Open", "work.json", app.download("Save my work")[1])
    other.go("Data")
    expect(other["#file-panel h2"]).to_have_text("rig 1.csv: 10 rows over 16200 s (270 min)")
    other.press("Keep the whole record")
    expect(other["#file-panel h2"]).to_contain_text("20 rows")
    other.press("rig 2.csv")
    expect(other["#file-panel h2"]).to_contain_text("rig 2.csv: 19 rows")


def test_a_force_and_a_length_point_to_the_specimens_fields_and_on_to_the_fit(app):
    app.open(preset("spruce-radial").replace(fibers=500))
    app.go("Data")
    app.paste("Zeit [h];Kraft [N];Weg [mm]\n0;0;0\n1;40;0,05\n2;40;0,06\n")
    expect(app["#drive-messages"]).to_contain_text("Give the specimen's cross-section")
    for name in "gauge_length", "cross_section":
        expect(app[f".helps #read-{name}"]).to_be_visible()
    expect(app["#to-fit"]).to_be_hidden()
    app.type("read-gauge_length", 50)
    app.type("read-cross_section", 40)
    expect(app["#read-choices .helps"]).to_have_count(0)

    expect(app["#drive-isotherm"]).to_be_checked()  # as in the lab units that are kept from spruce
    app["#drive-isotherm"].uncheck()
    app.press("Go to the fit")
    expect(app["#fit"]).to_be_in_viewport()
    app.press("Show in Explore")
    expect(app["#isotherm"]).to_have_value("linear")
