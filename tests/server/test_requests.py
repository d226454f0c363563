"""The server checks every request itself, whatever the page sent."""

import base64
import re

import pytest
import requests
from serving import serving
from wire import Tab

from components.hosting.tasks import Task, answer
from ssfbm import Scenario, cycling

LARGE = {"bundle": {"fibers": 2_000_000}}
LOGIN = "anyone", "gehëim"


@pytest.fixture(scope="module")
def tab():
    with serving(max_fibers=2_000_000, max_upload_mb=1, password=LOGIN[1]) as server:
        yield Tab(server.url, auth=(LOGIN[0], LOGIN[1].encode()))


@pytest.mark.parametrize(
    "path",
    [
        "",
        "data",
        "_dash-layout",
        "_dash-dependencies",
        "_dash-update-component",
        "api/draw",
        "assets/main.mjs",
        "plotly/plotly.min.js",
        "healthz/x",
    ],
)
def test_every_route_but_the_health_check_needs_the_password(tab, path):
    for auth in None, ("anyone", "wrong"):
        for method in "GET", "POST":
            assert requests.request(method, tab.url + path, auth=auth, timeout=60).status_code == 401
    assert requests.get(f"{tab.url}healthz", timeout=60).text == "OK"


@pytest.mark.parametrize(
    ("channel", "asked"),
    [
        ("draw", {"scenario": LARGE, "plots": ["lattice"], "view": {"cursor": 3}}),
        (
            "draw",
            {
                "scenario": Scenario(protocol=cycling(0.3, under=1500)).replace(fibers=1).model_dump(),
                "plots": [],
            },
        ),
        ("export", {"scenario": {"bundle": {"fibers": 200_000}}, "plot": "lattice"}),
        ("export", {"scenario": {}, "plot": "strain", "pins": [{"name": "", "scenario": LARGE}]}),
        (
            "build",
            {
                "load": 1,
                "wet_time": 1,
                "dry_time": 1,
                "before": 0,
                "under": "9000",
                "after": 0,
                "ramp_time": 0,
            },
        ),
        ("open", {"file": base64.b64encode(b" " * 500_000).decode()}),
        (
            "read",
            {"file": base64.b64encode(b"PK\x03\x04").decode(), "choices": {}, "driving": {}, "scenario": {}},
        ),
        ("fit", {"scenario": {}, "tests": [{"name": "", "file": "", "choices": {}, "driving": {}}]}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_no_quick_call_does_long_work(tab, channel, asked):
    assert tab.ask(channel, asked)["deferred"]


def test_work_that_outlasts_its_estimate_is_deferred_too():
    def endless(report):
        while True:
            report(0.5, dict)

    assert answer(lambda _request: Task(0, endless), {})["deferred"]


def test_the_servers_limits_hold_for_jobs_too(tab):
    too_large = {"scenario": {"bundle": {"fibers": 2_000_001}}, "plots": []}
    many_fibers = {"scenario": {}, "study": "map", "spans": [{"parameter": "fibers", "start": 1, "end": 3e6}]}
    for reply in (
        tab.ask("draw", too_large),
        tab.start("draw", too_large).finish(),
        tab.start("study", many_fibers).finish(),
    ):
        assert "at most 2,000,000 on this server" in reply["error"]
    with pytest.raises(requests.HTTPError, match="413"):
        tab.start("open", {"file": "A" * 3_000_000})


@pytest.mark.parametrize(
    "asked", [None, [1], {}, {"scenario": {"protocol": 3}, "plots": [], "study": "map", "kind": "python"}]
)
def test_a_malformed_request_gets_a_message_on_every_channel(tab, asked):
    channels = re.findall(r'"(\w+)-job"', tab.http.get(f"{tab.url}_dash-layout", timeout=60).text)
    assert {"draw", "open", "fit"} <= set(channels)
    for channel in channels:
        assert "Something went wrong" not in tab.ask(channel, asked)["error"], channel
