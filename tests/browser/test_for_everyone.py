from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from driving import link_to
from playwright.sync_api import expect

from ssfbm import Scenario

FITTED = Scenario.from_json((Path(__file__).parents[1] / "samples/format-3.json").read_bytes()).replace(
    fibers=400
)
_SERIOUS_FINDINGS = """axe.run({resultTypes: ["violations"]}).then(({violations}) => violations
    .filter(({impact}) => ["serious", "critical"].includes(impact))
    .flatMap(({id, nodes}) => nodes.map((node) => [id, node.html.slice(0, 200)])))"""


def with_axe(page):
    """Returns a function that lists the page's serious findings.

    Axe has a world of its own, as in its browser extension: Dash's polyfills would slow it down.
    """
    browser = page.context.new_cdp_session(page)
    frame = browser.send("Page.getFrameTree")["frameTree"]["frame"]["id"]
    world = browser.send("Page.createIsolatedWorld", {"frameId": frame})["executionContextId"]

    def evaluate(script):
        options = {"expression": script, "contextId": world, "awaitPromise": True, "returnByValue": True}
        return browser.send("Runtime.evaluate", options)["result"].get("value")

    evaluate(Axe().axe_script)
    return lambda: evaluate(_SERIOUS_FINDINGS)


def tour(app):
    """Yields once on every page, with as much as possible on show."""
    app.press("Set baseline")
    expect(app["#verdict-spread"]).to_contain_text("good fits")
    app["#steps"].scroll_into_view_if_needed()  # or the grid draws no cells
    expect(app.cell(0, "load")).to_be_visible()
    yield
    app.go("Studies")
    app["[data-study=map]"].click()
    expect(app["#study-summary"]).to_contain_text("225 runs")
    yield
    app.go("Data")
    app.press("Try an example")
    app["#fit-choose"].check()  # though the file's MPa cannot drive a material in N
    expect(app["#drive-messages"]).to_contain_text("Untick")
    yield
    app.go("Learn")
    expect(app["#equations mjx-container"].first).to_be_visible()
    yield
    app["[data-topic=frozen]"].click()
    app.press("Waiting")
    expect(app["#first-plot"]).to_contain_text("comes back")
    yield
    app.press("Open in Explore")
    app.until(lambda: app.curve("Waits dry").size)
    app.press("Pin to compare")
    app.press("One fiber")
    app.type("seed", "x")
    expect(app["#stale"]).to_be_visible()
    app[".menu summary"].click()
    yield
    app.press("Share")
    yield


@pytest.mark.parametrize(("theme", "size"), [("light", (1280, 720)), ("dark", (390, 844))])
def test_axe_finds_nothing_serious_and_no_page_scrolls_sideways(visit, theme, size):
    app = visit(link_to(FITTED), theme=theme, size=size)
    serious_findings = with_axe(app.page)
    for _ in tour(app):
        assert serious_findings() == []
        assert app.page.evaluate("document.documentElement.scrollWidth") <= size[0]
    app["dialog[open]"].evaluate("dialog => dialog.append(document.createElement('button'))")
    assert serious_findings() == [["button-name", "<button></button>"]]


def test_the_theme_reaches_the_plots_and_is_remembered(app):
    app.until(lambda: app.curve("Forward", "detail").size)
    assert app.layout("strain")["paper_bgcolor"] == "#ffffff"
    app.press("Switch between light and dark")
    assert {app.layout(plot)["paper_bgcolor"] for plot in ("strain", "detail")} == {"#191f28"}
    assert "rgb(35, 40, 48)" in app[".colour-bar"].get_attribute("style")
    app.page.reload()
    expect(app["html"]).to_have_attribute("data-bs-theme", "dark")
    app.press("Switch between light and dark")
    expect(app["html"]).to_have_attribute("data-bs-theme", "light")


def test_the_tab_key_reaches_every_control(app):
    controls = "button, input, select, summary, a[href]"
    app.page.evaluate("document.addEventListener('focusin', (event) => (event.target.reached = true))")
    expect(app["#steps .ag-row"].first).to_be_visible()
    for _ in range(220):
        app.page.keyboard.press("Tab")
    missed = app[controls].evaluate_all(
        "all => all.filter((each) => each.checkVisibility() && !each.reached && !each.closest('#steps, .modebar'))"
        ".map((each) => each.outerHTML)"
    )
    assert missed == []
