import base64
import csv
import io
import zlib
from pathlib import Path

import pytest

from components.exports import to_csv, to_python
from components.links import from_fragment, to_fragment
from ssfbm import InputError, Scenario

SAMPLES = Path(__file__).parents[1] / "samples"
SAMPLE = Scenario.from_json((SAMPLES / "format-1.json").read_bytes())


def packed(data):
    return "s=" + base64.urlsafe_b64encode(zlib.compress(data)).decode()


def test_the_format_1_link_opens_whole():
    assert from_fragment((SAMPLES / "format-1.link").read_text().strip()) == SAMPLE
    assert from_fragment(to_fragment(SAMPLE)) == SAMPLE


@pytest.mark.parametrize(
    ("fragment", "message"),
    [
        ("s=", "damaged"),
        ("s=ü", "damaged"),
        ("section-2", "damaged"),
        (to_fragment(SAMPLE)[:-3], "damaged"),
        ("s=" + "A" * 9000, "too long"),
        (packed(b" " * 5_000_000), "unpacks to more"),
        (packed(b'{"format": 99}'), "newer"),
    ],
    ids=lambda text: text[:12],
)
def test_bad_links_are_refused_by_cause(fragment, message):
    with pytest.raises(InputError, match=message):
        from_fragment(fragment)


def test_the_script_rebuilds_the_scenario_whatever_its_name():
    scenario, names = SAMPLE.replace(name='"""\nraise SystemExit # ü\\', stress_unit="σc"), {}
    exec(to_python(scenario), names)
    assert names["scenario"] == scenario


def test_a_table_too_large_for_a_browser_is_refused():
    with pytest.raises(InputError, match="10,000,001 rows are too many"):
        to_csv({"x": range(10_000_001)})


def test_text_cannot_become_a_formula_and_numbers_stay_numbers():
    text = to_csv({"@name": ["=1", " +1", "-1", "a;=1", "a-b"], "x": [-1.0, 1, 2, 3, float("nan")]})
    assert list(csv.reader(io.StringIO(text))) == [
        ["'@name", "x"],
        ["'=1", "-1.0"],
        ["' +1", "1.0"],
        ["'-1", "2.0"],
        ["a;'=1", "3.0"],
        ["a-b", ""],
    ]
