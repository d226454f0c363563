import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from ssfbm import PRESETS, Bundle, InputError, Material, Scenario, Step, cycling, preset, simulate

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"material": {"swelling": NaN}}', "material.swelling must be a finite number, not nan"),
        ('{"material": {"compliance_wet": -1}}', "material.compliance_wet must be greater than 0, not -1"),
        (
            '{"protocol": [{"duration": 1}, {"duration": 1, "moisture": 1.4}]}',
            "step 2: moisture must be at most 1",
        ),
        ('{"protocol": []}', "protocol is empty"),
        ('{"protocol": [{"load": 1}]}', "protocol step 1: duration is missing"),
        ('{"protocol": [{"duration": true}]}', "duration must be a number, not True"),
        ('{"protocol": [3]}', "protocol step 1: must be an object"),
        ('{"protocol": "wet"}', "protocol must be a list"),
        ('{"material": {"sweling": 1}}', "material.sweling is not a known field: did you mean swelling?"),
        ('{"swelling": 1}', "did you mean material.swelling?"),
        ('{"material": {"broken_fibers": "gone"}}', "must be 'retained' or 'removed', not 'gone'"),
        ('{"bundle": {"open_faces": 3}}', "bundle.open_faces must be 2 or 4, not 3"),
        ('{"material": {"creep_elements": 2.5}}', "creep_elements must be a whole number"),
        ('{"material": {"diffusion_time": -1}}', "diffusion_time must be at least 0"),
        ('{"format": 99, "future": 1}', "format 99 is newer"),
        ('{"format": "one"}', "format must be a whole number"),
        ('{"format": NaN}', "format must be a whole number"),
        ('{"bundle": {"fibers": 1e9}}', "bundle.fibers must be at most 10,000,000"),
        ('{"bundle": {"fibers": 2.5}}', "bundle.fibers must be a whole number"),
        ('{"material": {"weakening_decay": 1e6}}', "kf = 1,203,972 slips a fiber; the limit is 10,000"),
        ('{"material": {"weakening_decay": 1000}, "bundle": {"fibers": 1000000}}', "slips in all"),
        ('{"bundle": {"seed": 1, "seed": 2}}', "seed is given twice"),
        ('{"bundle": ', "not valid JSON: expecting value (line 1, column 12)"),
        ("[]", "a scenario is a JSON object"),
        (" ", "is empty"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_bad_files_get_one_line_that_names_the_cause(text, message):
    with pytest.raises(InputError) as refusal:
        Scenario.from_json(text)
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


def test_problems_give_each_fields_path_and_survive_pickling():
    with pytest.raises(InputError) as refusal:
        Scenario(material={"creep_dry": -1}, protocol=[{"duration": "x", "moisture": 2}])
    paths = [("material", "creep_dry"), ("protocol", 0, "duration"), ("protocol", 0, "moisture")]
    assert list(pickle.loads(pickle.dumps(refusal.value)).problems) == paths


def test_too_many_steps_are_refused():
    with pytest.raises(InputError, match="200,001 steps; the limit is 200,000"):
        Scenario(protocol=[Step(duration=1)] * 200_001)


@pytest.mark.parametrize("name", PRESETS)
def test_presets_round_trip(name):
    assert Scenario.from_json(preset(name).to_json()) == preset(name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_files_open_in_any_common_encoding(encoding):
    assert Scenario.from_json('{"name": "Föhre"}'.encode(encoding)) == Scenario(name="Föhre")


def test_choices_ignore_case_and_spaces():
    assert Material(broken_fibers=" Removed").broken_fibers == "removed"


def holds(opened, saved):
    if isinstance(saved, dict):
        return all(holds(opened[name], value) for name, value in saved.items())
    if isinstance(saved, list):
        return len(opened) == len(saved) and all(map(holds, opened, saved))
    return opened == saved


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("format-*.json")), ids=lambda path: path.name)
def test_the_sample_of_each_format_opens_whole(sample):
    saved = json.loads(sample.read_text())
    assert sample.name.startswith(f"format-{saved.pop('format')}")
    assert holds(json.loads(Scenario.from_json(sample.read_text()).to_json()), saved)


@pytest.mark.parametrize(
    ("sample", "strain", "slips", "avalanches", "sum_of_their_times"),
    [
        ("format-1.json", 0.4743755383882027, 404, 121, 347.4226382634766),
        ("format-1-with-units.json", 1.2537609859429841, 2995, 761, 575.9653135292274),
        ("format-3-spruce.json", 2.4799072096432697, 57_911, 630, 13353.780839849453),
    ],
)
def test_an_older_format_gives_the_results_of_its_release(
    sample, strain, slips, avalanches, sum_of_their_times
):
    result = simulate(Scenario.from_json((SAMPLES / sample).read_text()))
    assert (result.slip_count[-1], len(result.avalanches.time)) == (slips, avalanches)
    assert result.strain[-1] == pytest.approx(strain, rel=1e-12)
    assert result.avalanches.time.sum() == pytest.approx(sum_of_their_times, rel=1e-10)


def test_todays_format_has_a_sample_with_every_field():
    """A new field needs a new format. An older release then says to upgrade, and not that the file is wrong."""
    text = (SAMPLES / f"format-{json.loads(Scenario().to_json())['format']}.json").read_text()
    assert json.loads(Scenario.from_json(text).to_json()) == json.loads(text), (
        "raise FORMAT, and add a sample"
    )


def test_replace_validates_and_rescales():
    scenario = Scenario(protocol=[Step(duration=1, load=-0.5), Step(duration=1, load=0.25)])
    changed = scenario.replace(load=-1, swelling=np.float32(1), fibers=np.int64(9))
    assert [step.load for step in changed.protocol] == [-1, 0.5]
    assert (changed.material, changed.bundle) == (Material(swelling=1), Bundle(fibers=9))
    assert hash(changed) == hash(changed.replace())
    with pytest.raises(InputError, match="did you mean fibers"):
        scenario.replace(fibres=9)
    with pytest.raises(InputError, match="every step has load 0"):
        scenario.replace(load=0).replace(load=1)
    with pytest.raises(InputError, match="swelling must be a finite number"):
        Material().model_copy(update={"swelling": np.inf})


def test_ramps_take_up_the_start_of_each_period():
    steps = cycling(0.4, wet_time=5, dry_time=2, ramp_time=2)
    assert [(step.duration, step.moisture, step.ramp) for step in steps] == [
        (2, 0, True),
        (2, 1, True),
        (3, 1, False),
        (2, 0, True),
    ]
    with pytest.raises(InputError, match="ramp_time must not be longer"):
        cycling(0.4, ramp_time=11)
