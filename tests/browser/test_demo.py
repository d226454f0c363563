"""The open-day screen, on a clock that the tests wind on."""

import pytest
from playwright.sync_api import expect

from components.demo.page import STORY


@pytest.fixture
def demo(browser, server):
    page, faults = browser.new_page(reduced_motion="reduce"), []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.clock.install()
    page.goto(f"{server.url}demo")
    expect(page.locator("h1")).to_have_text(STORY[0].caption)
    yield page
    page.close()
    assert faults == []


def wind_until(page, caption):
    for _ in range(300):
        if caption in page.locator("h1").inner_text():
            return
        page.clock.fast_forward(1000)
    raise AssertionError(f"the demo never said: {caption}")


def test_it_loops_without_the_server_and_does_not_grow(demo):
    expect(demo).to_have_title("Demo · SS-FBM")
    demo.route("**/api/*", lambda route: route.abort())
    ends = []
    for _ in range(2):
        for scene in STORY:
            wind_until(demo, scene.caption)
        expect(demo.locator("#demo-bundle")).to_have_attribute("aria-busy", "false")
        ends.append((demo.locator("*").count(), demo.locator("#demo-curve .strain").get_attribute("d")))
    assert ends[0] == ends[1]


def test_a_visitor_takes_over_outlasts_the_servers_absence_and_leaves_nothing(demo):
    demo.mouse.click(200, 200)
    expect(demo.get_by_role("slider")).to_have_count(2)
    expect(demo.locator("#demo-bundle")).to_have_attribute("aria-label", "Of 24 fibers: 24 pulled.")
    demo.route("**/api/*", lambda route: route.abort())
    demo.get_by_label("Humidity").fill("100")
    expect(demo.locator("h1")).to_contain_text("waiting for the server")
    demo.unroute_all()
    expect(demo.locator("h1")).to_contain_text("Now dry them")
    demo.get_by_label("Humidity").fill("0")
    expect(demo.locator("h1")).to_contain_text("Longer than before")
    demo.get_by_label("Load").fill("100")
    demo.get_by_label("Humidity").fill("100")
    expect(demo.locator("h1")).to_contain_text("given way")
    demo.clock.fast_forward(60_000)
    expect(demo.locator("h1")).to_have_text(STORY[0].caption)
    expect(demo.get_by_role("slider")).to_have_count(0)
    kept = "async () => [localStorage.length, sessionStorage.length, (await indexedDB.databases()).length]"
    assert demo.evaluate(kept) == [0, 0, 0]
