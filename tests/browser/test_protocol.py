"""The protocol editor, and undo."""

from playwright.sync_api import expect

from ssfbm import Scenario, Step, cycling, preset

FIVE = preset("five-cycles")
_COPY = """() => {
    const clipboardData = new DataTransfer();
    document.activeElement.dispatchEvent(new ClipboardEvent("copy", {clipboardData, bubbles: true}));
    return clipboardData.getData("text/plain");
}"""


def test_the_protocol_can_be_edited(app):
    app.open(preset("creep-recovery"))
    loaded, resting = preset("creep-recovery").protocol
    app.edit(0, "moisture", "1.4")
    expect(app["#steps .bad-cell"]).to_have_text("1.4")
    expect(app["#steps-problem"]).to_contain_text("Step 1: moisture must be at most 1")
    app.shows(preset("creep-recovery"))

    app.edit(0, "moisture", "0,5")
    damp = loaded.replace(moisture=0.5)
    app.shows(Scenario(protocol=[damp, resting]))
    expect(app["#steps .bad-cell"]).to_have_count(0)
    app.press("Duplicate")
    app.press("Move down")
    app.shows(Scenario(protocol=[damp, resting, damp]))
    app.press("Add")
    app.press("Move up")
    app.shows(Scenario(protocol=[damp, resting, Step(duration=10), damp]))
    app.press("Delete")
    app.cell(0, "ramp").locator("input").click()
    app.shows(Scenario(protocol=[damp.replace(ramp=True), resting, damp]))


def test_several_rows_are_copied_duplicated_and_deleted(app):
    steps = FIVE.protocol
    app.cell(2, "load").click()
    app.page.keyboard.press("Shift+ArrowDown")
    expect(app["#steps .chosen-cell[col-id=load]"]).to_have_count(2)
    assert (
        app.page.evaluate(_COPY) == "Duration\tLoad\tMoisture\tRamp\n10\t0.45\t0\tfalse\n10\t0.45\t1\tfalse\n"
    )
    app.press("Duplicate")
    app.shows(Scenario(protocol=[*steps[:4], *steps[2:]]))
    app.cell(0, "load").click()
    app.cell(3, "load").click(modifiers=["Shift"])
    app.cell(1, "load").click(modifiers=["ControlOrMeta"])
    app.page.keyboard.press("Delete")
    app.shows(Scenario(protocol=steps[1:]))


def test_a_block_from_a_spreadsheet_is_pasted(app):
    app.paste("Load\tDuration\tNote\n0,25\t2,5\tfirst\n0,3\t4\t\n")
    steps = [Step(duration=2.5, load=0.25), Step(duration=4, load=0.3)]
    app.shows(Scenario(protocol=steps))
    expect(app["#notice"]).to_contain_text("without “Note”")
    app.cell(1, "load").click()
    app.paste("0.1\t1\n0.2\t0.5\n")
    pasted = Scenario(
        protocol=[steps[0], Step(duration=4, load=0.1, moisture=1), Step(duration=10, load=0.2, moisture=0.5)]
    )
    app.shows(pasted)
    app.paste("Duration (h)\tLoad (MPa)\n12\t5\n")
    expect(app["#notice"]).to_contain_text("Nothing was pasted. “Duration (h)” is in lab units")
    assert app.saved() == pasted


def test_the_builder_starts_from_the_current_protocol(app):
    app["#preset"].select_option("fatigue")
    expect(app["#builder-under"]).to_have_value("15")
    expect(app["#builder-unload"]).not_to_be_checked()
    app.type("builder-wet_time", 12)
    app.shows(Scenario(protocol=cycling(0.477, under=15, wet_time=12)))
    expect(app["#verdict"]).to_contain_text("Failed in cycle")
    expect(app["#builder-mismatch"]).to_be_hidden()

    app.type("builder-ramp_time", 99)
    expect(app["#builder-ramp_time-problem"]).to_contain_text("not be longer")
    for field, text in ("ramp_time", "2"), ("under", "2"), ("dry_moisture", "0.2"), ("wet_moisture", "0.8"):
        app[f"#builder-{field}"].fill(text)
    app["#builder-loading_time"].fill("2")
    app["#builder-unload"].check()
    app.press("Fill the table")
    levels = {"dry_moisture": 0.2, "wet_moisture": 0.8}
    app.shows(Scenario(protocol=cycling(0.477, under=2, after=0, wet_time=12, ramp_time=2, **levels)))

    app["#preset"].select_option("single-cycle")
    expect(app["#builder-mismatch"]).to_be_visible()


def test_undo_and_redo_take_a_drag_as_one_step_and_cover_every_change(app):
    box = app["#load-slider"].bounding_box()
    app.page.mouse.move(box["x"] + 0.45 * box["width"], box["y"] + 9)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + 9, steps=10)
    app.page.mouse.up()
    dragged = FIVE.replace(load=float(app["#load"].input_value()))
    app["#preset"].select_option("fatigue")
    app.edit(0, "duration", "3")
    app.type("swelling", "oops")
    expect(app["#stale"]).to_be_visible()

    app.page.keyboard.press("ControlOrMeta+z")
    expect(app["#swelling"]).to_have_value("0.5")
    expect(app["#stale"]).to_be_hidden()
    app.page.keyboard.press("ControlOrMeta+z")
    expect(app.cell(0, "duration")).to_have_text("10")
    app.press("Undo")
    app.shows(dragged)
    app.press("Undo")
    app.shows(FIVE)
    expect(app["#load-slider"]).to_have_value("450")
    expect(app["#swelling"]).to_have_value("0.5")
    expect(app["[data-click=undo]"].first).to_be_disabled()
    app.press("Redo")
    app.page.keyboard.press("ControlOrMeta+Shift+z")
    app.shows(preset("fatigue"))
