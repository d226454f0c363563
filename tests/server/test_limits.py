"""What is too large, too deep or too wrong is refused before it costs much."""

import base64
import json
import zlib

import psutil
import pytest
from asking import assert_usable, family, is_alive
from serving import GUNICORN, serving
from wire import Tab

from components.hosting.bodies import QUICK_BYTES, is_one_long_string
from ssfbm import InputError, Scenario
from ssfbm._model.scenario import MAX_STEPS

EMPTY_LISTS = b"[" + b"[]," * 27_000_000 + b"[]]"  # 81 MB, and 2 GB once parsed


def allow_seconds(process, seconds):
    """Passing the soft limit ends a process too, and only that one may be raised again."""
    process.rlimit(psutil.RLIMIT_CPU, [int(sum(process.cpu_times()[:2])) + seconds, psutil.RLIM_INFINITY])


@pytest.fixture(scope="module")
def limited():
    """A server whose every process may take 700 MB and 20 s of the processor more than it has."""
    with serving(GUNICORN, workers=1) as server:
        assert_usable(Tab(server.url))
        processes = family(server)
        for process in filter(is_alive, processes):  # jobs inherit the limits from the fork server
            process.rlimit(psutil.RLIMIT_DATA, [process.memory_info().data + 700_000_000] * 2)
            allow_seconds(process, 20)
        [worker] = psutil.Process(server.pid).children()
        yield server, worker
        assert_usable(Tab(server.url))
        assert is_alive(worker)


@pytest.fixture
def tab(limited):
    """The web worker gets its seconds test by test, so that none pays for those before it."""
    server, worker = limited
    allow_seconds(worker, 10)
    return Tab(server.url)


def post(tab, path, body):
    return tab.http.post(tab.url + path, body, headers={"Content-Type": "application/json"}, timeout=60)


@pytest.mark.parametrize("chunked", [False, True])
def test_a_body_of_empty_lists_is_never_parsed(tab, chunked):
    body = b'{"inputs":' + EMPTY_LISTS + b"}"
    sent = [iter([body]) if chunked else body for _ in range(2)]
    assert post(tab, "_dash-update-component", sent[0]).status_code == 413
    assert post(tab, "api/draw", sent[1]).json() == {"deferred": True}


@pytest.mark.parametrize("channel", ["draw", "read"])
def test_nor_is_it_as_a_job(tab, channel):
    assert "more data than" in tab.start(channel, EMPTY_LISTS.decode()).finish()["error"]


def test_nor_as_a_scenario_file(tab):
    file = base64.b64encode(b'{"protocol":' + EMPTY_LISTS[:48_000_001] + b"[]]}").decode()
    assert "limit" in tab.start("open", {"file": file}).finish()["error"]


def test_only_uploads_may_be_large(tab):
    asked = {"file": base64.b64encode(b"{}" + b" " * 40_000_000).decode()}
    assert "more data than" in tab.start("draw", asked).finish()["error"]
    assert "error" not in tab.start("open", asked).finish()


def test_the_longest_protocol_still_passes(tab):
    step = {"duration": 1 / 3e5, "load": -1 / 3e5, "moisture": 1 / 3e5, "ramp": False}
    asked = {"scenario": {"protocol": [step] * MAX_STEPS}, "kind": "scenario"}
    assert tab.start("save", asked).finish()["file"]["text"].count("duration") == MAX_STEPS


@pytest.mark.parametrize("depth", [300, 900, 5000, 90_000])
def test_deep_nesting_gets_a_message(tab, depth):
    nested = "[" * depth + "]" * depth
    text = f'{{"scenario": {{"name": {nested}}}, "plots": [], "serial": {nested}}}'
    for reply in post(tab, "api/draw", text).json(), tab.start("draw", text).finish():
        assert "nested too deeply" in reply["error"] or "name must be text" in reply["error"]
    assert post(tab, "_dash-update-component", nested).status_code == 400


@pytest.mark.parametrize("body", [b"", b"{", b"\xff", b"1" * 5000])
def test_what_is_not_json_gets_a_message(tab, body):
    assert post(tab, "api/draw", body).json()["error"] == "the request is not valid JSON"
    assert post(tab, "_dash-update-component", body).status_code == 400


WRONG = {
    "steps": {"protocol": [{"duratio": 1}] * 25_000},
    "names": {"material": dict.fromkeys(map(str, range(25_000)), 1)},
    "names in steps": {"protocol": [dict.fromkeys(map(str, range(100)), 1)] * 500},
    "one name": {"x" * 400_000: 1},
}


@pytest.mark.parametrize("wrong", WRONG)
def test_checking_stops_after_the_first_few_problems(wrong, monkeypatch):
    lookups = []
    monkeypatch.setattr("difflib.get_close_matches", lambda name, *_, **__: lookups.append(name))
    with pytest.raises(InputError) as refusal:
        Scenario(**WRONG[wrong])
    assert len(refusal.value.problems) <= 20
    assert len("".join(lookups)) < 2000


@pytest.mark.parametrize("wrong", ["steps", "names in steps", "one name"])
def test_a_short_link_gets_a_short_reply(tab, wrong):
    text = json.dumps(WRONG[wrong], separators=(",", ":")).encode()
    link = "s=" + base64.urlsafe_b64encode(zlib.compress(text)).decode()
    reply = tab.ask("link", {"link": link})
    assert "is not a known field" in reply["error"]
    assert len(json.dumps(reply)) < 4000


def test_scattered_problems_keep_their_places():
    steps = [{"duration": -1 if index in (3, 77, 999) else 1} for index in range(1000)]
    with pytest.raises(InputError) as refusal:
        Scenario(protocol=steps)
    assert list(refusal.value.problems) == [("protocol", index, "duration") for index in (3, 77, 999)]
    with pytest.raises(InputError, match=r"and at least 17 more$"):
        Scenario(**WRONG["steps"])


LISTS = "[]," * QUICK_BYTES


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (json.dumps({"a": 'x"\\', "b": json.dumps({"c": LISTS})}).encode(), True),
        (f'{{"a": "\\\\", "b": [{LISTS}""]}}'.encode(), False),
        (f'{{"a": "\\"", "b": [{LISTS}""]}}'.encode(), False),
        (f'{{"a": "{LISTS}", "b": [{LISTS}0]}}'.encode(), False),
        (f'{{"a": ["∀", {LISTS}"∀"]}}'.encode("utf-16-le"), False),  # ∀ holds the byte of a quote
    ],
    ids=range(5),
)
def test_lists_cannot_pass_for_a_string(body, expected):
    assert is_one_long_string(body) == expected
