"""The front door: who sees it, and where its three ways lead."""

from driving import link_to
from playwright.sync_api import expect

from ssfbm import preset


def reload(app):
    app.page.reload()
    expect(app["#verdict"]).not_to_be_empty()


def test_it_leaves_the_plots_in_sight_and_stays_until_it_is_closed(visit):
    app = visit(first_visit=True, size=(1366, 768))
    expect(app["#door"]).to_contain_text("stick-slip fiber bundle model shows why wood")
    app.fits_the_screen()
    app.page.set_viewport_size({"width": 390, "height": 844})
    for part in "#door", "#strain-plot", "#load-slider":
        expect(app[part]).to_be_in_viewport(ratio=1)

    app.has_link_to(preset("five-cycles"))
    reload(app)
    app.press("Close the welcome")
    expect(app["#door"]).to_be_hidden()
    app.page.evaluate("sessionStorage.clear()")  # as in a new tab
    app.page.goto(app.url)
    expect(app["#verdict"]).not_to_be_empty()
    expect(app["#door"]).to_be_hidden()


def test_a_shared_link_does_not_show_it(visit):
    app = visit(link_to(preset("fatigue")), first_visit=True)
    expect(app["#door"]).to_be_hidden()
    app.has_link_to(preset("fatigue"))
    reload(app)
    expect(app["#door"]).to_be_hidden()

    app.page.goto(app.url)
    expect(app["#door"]).to_be_visible()
    app.open(preset("recovery"))
    expect(app["#door"]).to_be_hidden()


def test_each_way_leads_somewhere_in_one_click_and_closes_it(visit):
    app = visit(first_visit=True)

    def take(way):
        app.go("Explore")
        app["#door"].evaluate("door => { door.hidden = false; localStorage.clear() }")  # saves two visits
        app.press(way)
        assert app.page.evaluate("[door.hidden, localStorage['ssfbm-door']]") == [True, "closed"]

    take("Learn why wood creeps")
    expect(app["#play-bundle .weight"]).to_be_in_viewport()
    take("Fit my own tests")
    expect(app["#tests"]).to_contain_text("synthetic-example.csv")
    app.until(lambda: app.curve("Conventional model", "fitted").size)
    expect(app["#fitted-plot"]).to_be_in_viewport(ratio=0.9)
    app.press("Cancel")
    take("Ask a what-if about spruce")
    expect(app["#material"]).to_have_value("spruce-tangential")
    expect(app["#load-slider"]).to_be_focused()
    app.until(lambda: 0 < int(app["#cursor"].input_value()) < 500)
