import pytest
from chromium import launch
from driving import Dashboard
from playwright.sync_api import expect, sync_playwright
from serving import serving

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server():
    with serving() as process:
        yield process


@pytest.fixture
def visit(browser, server):
    """Opens the dashboard. Any console error or request to another server fails the test."""
    opened = []

    def visit(path="", url=server.url, size=(1440, 900), theme="light", **more):
        context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, color_scheme=theme, **more
        )
        opened.append(Dashboard(context.new_page(), url, path))
        return opened[-1]

    yield visit
    for dashboard in opened:
        dashboard.page.context.close()
    assert [fault for dashboard in opened for fault in dashboard.faults] == []


@pytest.fixture
def app(visit):
    return visit()
