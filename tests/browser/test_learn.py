"""The bundle, the lessons, and what a lecture needs."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from components.figures.bundle import frames_of, small
from components.learn.lessons import LESSONS
from components.learn.playground import Move, scenario_of
from ssfbm import preset, simulate

_NOTE_MARKED = """(picture) => {
    window.marked = new Set();
    const marks = [...picture.querySelectorAll(".mark")];
    const note = () => marks.forEach((mark, place) => mark.getAttribute("opacity") > 0 && marked.add(place));
    new MutationObserver(note).observe(picture, {subtree: true, attributeFilter: ["opacity"]});
}"""


def drawn(app, name, part, attribute):
    shapes = app[f"#{name}-bundle .{part}"]
    return shapes.evaluate_all("(all, name) => all.map((each) => each.getAttribute(name))", attribute)


def shows(app, name, fibers, strain):
    """Whether the slips are drawn to the scale of the plate's travel, and each spring as pulled or pushed."""
    slips = np.array(drawn(app, name, "slip", "height"), float)
    if not len(slips):
        return False
    rest = float(drawn(app, name, "rest", "d")[0].split()[1])
    travel = float(drawn(app, name, "plate", "y")[0]) - rest
    pushed = [stroke == "var(--blue)" for stroke in drawn(app, name, "spring", "stroke")]
    expected = np.abs(fibers.slip) * ~fibers.broken
    scale = slips.max() / expected.max()
    to_scale = np.allclose([*slips, travel], scale * np.append(expected, strain), rtol=0.02, atol=0.2)
    return scale > 0 and to_scale and pushed == (fibers.stress < -1e-6).tolist()


def test_the_drawn_bundle_is_the_librarys(app):
    app.page.emulate_media(reduced_motion="reduce")
    app.go("Learn")
    moves = []
    expect(app["#play-news"]).to_have_text("Of 24 fibers: 24 pulled.")
    for load, moisture in (50, 0), (50, 100), (0, 100):
        app["#play-load"].fill(str(load))
        app["#play-moisture"].fill(str(moisture))
        moves.append(Move(load=load / 100, moisture=moisture / 100))
        result = simulate(scenario_of(moves))
        app.until(lambda run=result: shows(app, "play", run.fibers(), run.strain[-1]))
    expect(app["#play-news"]).to_contain_text(f"{np.sum(result.fibers().stress < 0)} pushed")
    app["#play-load"].press("End")
    expect(app["#play-news"]).to_contain_text("collapsed")
    app.press("New bundle")
    expect(app["#play-news"]).to_have_text("Of 24 fibers: 24 pulled.")


def test_cycling_the_humidity_ratchets_the_uneven_bundle_and_brings_it_back(app):
    app.page.emulate_media(reduced_motion="reduce")
    app.go("Learn")
    expect(app["#lessons a"].last).to_be_in_viewport()
    app.press("Cycle the humidity")
    expect(app["#play-news"]).to_contain_text("try fibers that swell unevenly")
    app.press("Fibers that swell unevenly")
    app.press("Cycle the humidity")
    result = simulate(scenario_of([Move(load=0.5, moisture=wet) for wet in [0, *[1, 0] * 4]], "uneven"))
    strains = " → ".join(f"{strain:.1f}" for strain in result.strain[result.step_ends[::20]])
    expect(app["#play-news"]).to_contain_text(f"{strains}. It builds up")
    app["#play-load"].fill("0")
    app.press("Cycle the humidity")
    expect(app["#play-news"]).to_contain_text("Strain has come back")
    app.press("Fibers that weaken")  # it is not in the document, so the next test would find it


def test_a_lessons_bundle_is_on_its_plots_clock_and_both_enlarge_with_the_question(app):
    app.take_lesson("first-wetting")
    expect(app["#lesson-film"]).to_be_hidden()
    app.press("Much longer")
    expect(app["#film-caveat"]).to_contain_text("24 fibers")
    app["#film-clock"].fill("500")
    result = simulate(small(LESSONS["first-wetting"].at(0.45)))

    def moment():
        return result.time[-1] * float(
            app["#first-plot"].evaluate("plot => plot.style.getPropertyValue('--clock')")
        )

    app.until(lambda: 0.4 < moment() / result.time[-1] <= 0.5)
    app.until(
        lambda: shows(app, "film", result.fibers(moment()), np.interp(moment(), result.time, result.strain))
    )
    app.press("Fill the screen")
    app.press("Next")
    expect(app["#lesson-screen.enlarged #lesson-question"]).to_contain_text("Which fails?")
    app.page.get_by_role("link", name="All lessons").click()
    expect(app[".enlarged, [inert]"]).to_have_count(0)


def test_a_finger_pulls_the_weight_and_the_slips_play_one_by_one(app):
    app.page.set_viewport_size({"width": 390, "height": 844})
    touch = app.page.context.new_cdp_session(app.page)
    touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True})  # until it is detached
    app.go("Learn")
    expect(app["#play-news"]).to_have_text("Of 24 fibers: 24 pulled.")
    app["#play-bundle"].evaluate(_NOTE_MARKED)
    box = app["#play-bundle .weight"].bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + 5
    for kind, points in ("Start", [{"x": x, "y": y}]), ("Move", [{"x": x, "y": y + 55}]), ("End", []):
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(app["#play-news"]).to_contain_text("slips, one after another")
    load = float(app["#play-load"].input_value()) / 100
    slipped = simulate(scenario_of([Move(load=load, moisture=0)])).fibers().slip_count
    assert sorted(app.page.evaluate("[...marked]")) == np.flatnonzero(slipped).tolist()
    assert app.page.evaluate("scrollY") == 0
    touch.detach()
    app.press("New bundle")  # it is not in the document, so the next test would find it


def test_explore_shows_a_small_bundle_and_the_numbers_at_the_cursor(app):
    scenario = preset("single-cycle").replace(fibers=400, load=0.35)
    result = simulate(small(scenario))
    app.open(scenario)
    app.press("Bundle")
    expect(app["#detail-guide"]).to_contain_text("only 24 fibers")
    app.until(lambda: shows(app, "detail", result.fibers(), result.strain[-1]))
    app["#cursor"].fill("100")
    expect(app["#when"]).to_have_text("So far, at t = 8")
    whole = simulate(scenario)
    frozen = np.interp(8, whole.time, whole.slip) / scenario.material.strain_unit
    assert float(app["#frozen"].inner_text().split()[0]) == pytest.approx(frozen, rel=0.01)
    moment = max(frame.time for frame in frames_of(scenario) if frame.time <= 8)
    strain = np.interp(moment, result.time, result.strain)
    app.until(lambda: shows(app, "detail", result.fibers(moment), strain))


def test_a_lesson_asks_first_and_leads_on_to_explore(visit):
    app = visit("learn/ratchet")
    expect(app["#first-plot .xtick"].first).to_be_attached()
    assert not app.curve("Cycled", "first").size
    app.press("The one that stays wet")
    expect(app["#lesson-verdict"]).to_contain_text("You predicted “The one that stays wet”, but no.")
    expect(app["#first-plot"]).to_contain_text("Cycled: fails in cycle 10")
    app["#lesson-control"].fill("480")
    expect(app["#first-plot"]).to_contain_text("Cycled: fails in cycle 8")
    app["#lesson-control"].fill("460")
    expect(app["#lesson-finding"]).to_contain_text("Now, at 0.46: The cycled bundle survives")
    expect(app["#lesson-case"]).to_contain_text("“Load” at 0.477")
    app["#lesson-control"].fill("480")
    expect(app["#lesson-finding"]).to_contain_text("fails in cycle 8")
    app.press("Open in Explore")
    app.shows(preset("fatigue").replace(load=0.48))
    expect(app["#preset-help"]).to_have_text("Lesson: The ratchet, and fatigue")
    app.until(lambda: app.curve("Stays wet").size)
    app.press("End the lesson")
    expect(app["#strain-legend"]).not_to_contain_text("Stays wet")
    app.shows(preset("five-cycles"))
    app.take_lesson("ratchet")
    app.press("Next")
    expect(app.page).to_have_url(re.compile("/learn/frozen"))
    app.page.get_by_role("link", name="All lessons").click()
    expect(app["#equations mjx-container"].first).to_be_visible()
    expect(app["[data-diagram] svg"]).to_have_count(2)
    expect(app["#lessons .taken"]).to_have_count(1)
    app.press("Forget my predictions")
    expect(app["#lessons .taken"]).to_have_count(0)


@pytest.mark.parametrize("size", [(1024, 768), (1366, 768)])
def test_every_lesson_fits_a_projector(app, size):
    app.page.set_viewport_size({"width": size[0], "height": size[1]})
    app.take_lesson(next(iter(LESSONS)))
    for lesson in LESSONS.values():
        expect(app["#lesson-title"]).to_contain_text(lesson.title)
        app.press(lesson.choices[lesson.right - 1])
        expect(app["#first-plot .annotation"].first).to_be_attached()
        for part in "html", ".asking", ".showing":
            assert app[part].evaluate(
                "e => e.scrollHeight <= e.clientHeight && e.scrollWidth <= e.clientWidth"
            )
        app["#next-lesson"].click()
    expect(app["#playground"]).to_be_visible()


def test_a_plot_fills_the_screen_with_larger_type(app):
    heading = app["#strain-panel h2"]
    before = heading.bounding_box()["height"]
    app.press("Fill the screen")
    app.until(lambda: heading.bounding_box()["height"] > 1.5 * before)
    app.until(lambda: app["#strain-plot .main-svg"].first.bounding_box()["width"] > 1350)
    app.page.keyboard.press("Escape")
    app.until(lambda: heading.bounding_box()["height"] == pytest.approx(before))
    expect(app["[inert]"]).to_have_count(0)

    app["#lattice-panel [data-click=enlarge]"].click()
    app["#lattice-panel #cursor"].fill("250")
    expect(app["#cursor-row"]).to_have_attribute("data-time", "t = 60")
    app.page.keyboard.press("Escape")
    expect(app["#strain-panel #cursor"]).to_be_visible()
