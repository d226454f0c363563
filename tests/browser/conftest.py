import pytest
from chromium import launch
from driving import Dashboard
from playwright.sync_api import expect, sync_playwright
from reusing import ReusedPage
from serving import serving

expect.set_options(timeout=30_000)
SIZE = 1440, 900


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    return launch(playwright, lean=True)


@pytest.fixture(scope="session")
def returning(playwright, tmp_path_factory):
    """A browser that keeps the scripts compiled, which saves a third of each visit."""
    return launch(playwright, tmp_path_factory.mktemp("profile"), lean=True)


@pytest.fixture(scope="session")
def server():
    with serving() as process:
        yield process


def load(page, url, path="", size=SIZE, theme="light", first_visit=False):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.emulate_media(color_scheme=theme)
    forget = {"origin": url.rstrip("/"), "storageTypes": "local_storage"}
    page.context.new_cdp_session(page).send("Storage.clearDataForOrigin", forget)
    if not first_visit:
        page.add_init_script("try { localStorage['ssfbm-door'] = 'closed' } catch {}")
    return Dashboard(page, url, path)


@pytest.fixture
def visit(request, returning):
    """Loads the dashboard, each time as another user. Any console error or request elsewhere fails the test."""
    opened = []

    def visit(path="", url=None, size=SIZE, theme="light", alone=False, first_visit=False, **more):
        page = request.getfixturevalue("browser").new_page(**more) if alone or more else returning.new_page()
        request.addfinalizer(page.close)
        opened.append(
            load(page, url or request.getfixturevalue("server").url, path, size, theme, first_visit)
        )
        return opened[-1]

    yield visit
    assert [fault for dashboard in opened for fault in dashboard.faults] == []


@pytest.fixture(scope="session")
def reused(returning, server):
    return ReusedPage(lambda: load(returning.new_page(), server.url))


@pytest.fixture
def app(request, reused):
    """Explore with a new document. A test of how a page starts, or that needs a new one, calls `visit`."""
    app, failed_before = reused.take(), request.session.testsfailed
    yield app
    if app.faults or request.session.testsfailed > failed_before:
        app.page.close()
    else:
        reused.give_back(app)
    assert app.faults == []
