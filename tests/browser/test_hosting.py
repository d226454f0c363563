"""The page behind a real proxy, and through a restart of its server."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from programs import command
from serving import GUNICORN, free_port, is_healthy, running, serving, wait_until

from ssfbm import preset

DEPLOY = (Path(__file__).parents[2] / "docs/deploy.md").read_text("utf-8")


@pytest.fixture(scope="module")
def locked():
    with serving(GUNICORN, url_prefix="/ssfbm", password="secret") as server:
        yield server


@pytest.mark.parametrize("ending", ["", "/"], ids=["prefix passed on", "prefix taken off"])
def test_behind_nginx_under_a_prefix_with_a_password(ending, locked, tmp_path, visit):
    port = free_port()
    location = re.search(r"(?s)```nginx\n(.*?)```", DEPLOY)[1].replace(
        "http://127.0.0.1:8050", locked.url.rstrip("/") + ending
    )
    temporary = "".join(
        f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (tmp_path / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {} "
        f"http {{ access_log off; {temporary} server {{ listen 127.0.0.1:{port}; {location} }} }}"
    )
    with running([*command("nginx"), "-e", "stderr", "-p", tmp_path, "-c", "nginx.conf"]):
        url = f"http://127.0.0.1:{port}/ssfbm/"
        wait_until(lambda: is_healthy(url))
        app = visit("studies", url=url, http_credentials={"username": "student", "password": "secret"})
        expect(app["#study-summary"]).to_have_text("The bundle survives all 6 runs.")
        app.go("Learn")
        expect(app["#equations mjx-container"].first).to_be_visible()
        app.go("Data")
        app.press("Try an example")
        expect(app["#fit-step"]).to_be_visible()
        app.press("Share")
        expect(app["#share-link"]).to_have_value(re.compile(f"^{url}#d="))
        app.page.close()


def test_the_scenario_survives_a_restart_with_the_page_open(visit):
    port = free_port()
    with serving(port=port) as server:
        app = visit(url=server.url)
        app.type("swelling", 0.2)
        app.shows(preset("five-cycles").replace(swelling=0.2))
        app.go("Studies")
        app["[data-study=fatigue]"].click()
        expect(app["#study-words"]).to_have_text(re.compile("Running [1-9]"))
    expect(app["#study-problem"]).to_contain_text("Please try again")
    app.go("Explore")
    app.type("load", 0.3)
    expect(app["#notice"]).to_contain_text("does not answer")

    with serving(port=port):
        app.shows(preset("five-cycles").replace(swelling=0.2, load=0.3))
        expect(app["#notice"]).to_be_hidden()
        # Requests failed until now, and Chromium's name for that depends on how far each had got.
        app.faults = [fault for fault in app.faults if not re.search("net::ERR_|Callback failed", fault)]
        app.go("Studies")
        app["[data-study=ensemble]"].click()
        expect(app["#study-summary"]).to_contain_text("0 of 100 seeds")
        app.page.close()
