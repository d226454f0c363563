import pytest
from chromium import launch
from driving import Dashboard
from playwright.sync_api import expect, sync_playwright
from serving import serving

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    return launch(playwright)


@pytest.fixture(scope="session")
def returning(playwright, tmp_path_factory):
    """A browser that keeps the scripts compiled, which saves a third of each visit."""
    return launch(playwright, tmp_path_factory.mktemp("profile"))


@pytest.fixture(scope="session")
def server():
    with serving() as process:
        yield process


@pytest.fixture
def visit(request, returning, server):
    """Opens the dashboard, each time as another user. Any console error or request elsewhere fails the test."""
    opened = []

    def visit(path="", url=server.url, size=(1440, 900), theme="light", alone=False, **more):
        if alone or opened or more or url != server.url:
            page = request.getfixturevalue("browser").new_page(**more)
        else:
            page = returning.new_page()
            forget = {"origin": url.rstrip("/"), "storageTypes": "local_storage,indexeddb"}
            returning.new_cdp_session(page).send("Storage.clearDataForOrigin", forget)
        request.addfinalizer(page.close)
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.emulate_media(color_scheme=theme)
        opened.append(Dashboard(page, url, path))
        return opened[-1]

    yield visit
    assert [fault for dashboard in opened for fault in dashboard.faults] == []


@pytest.fixture
def app(visit):
    return visit()
