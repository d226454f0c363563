"""The builder starts from the current protocol."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.explore.cycles import describe, plan_building
from components.hosting.tasks import answer_as_job
from ssfbm import PRESETS, Scenario, Step, Units, cycling, preset, seasons


def build(question, fields, **more):
    reply = answer_as_job(plan_building, lambda _: None, {"question": question, **fields, **more})
    return tuple(Step(**step) for step in reply["protocol"])


CYCLES = st.fixed_dictionaries(
    {
        "wet_time": st.sampled_from([2, 7.3]),
        "dry_time": st.sampled_from([2, 10]),
        "ramp_time": st.sampled_from([0, 0.1, 2]),
        "before": st.integers(0, 3),
        "under": st.integers(0, 3),
        "after": st.none() | st.integers(0, 3),
        "dry_moisture": st.sampled_from([0, 0.2]),
        "wet_moisture": st.sampled_from([0.4, 1]),
    }
)
CREEP = st.fixed_dictionaries(
    {
        "duration": st.sampled_from([2, 7.3]),
        "recovery": st.sampled_from([0, 2, 5]),
        "moisture": st.sampled_from([0, 0.3, 1]),
    }
)
SEASONS = st.fixed_dictionaries(
    {
        "years": st.integers(1, 3),
        "years_after": st.integers(0, 2),
        "year": st.sampled_from([7.3, 16, 2191.5]),
        "low": st.sampled_from([0, 0.2]),
        "high": st.sampled_from([0.4, 1]),
        "units": st.sampled_from([None, {"isotherm": "wood"}]),
    }
)


@pytest.mark.parametrize(("question", "forms"), [("cycles", CYCLES), ("creep", CREEP), ("seasons", SEASONS)])
@given(st.sampled_from([0.3, -2]), st.sampled_from([0, 0.1, 1.5, 2]), st.data())
def test_whatever_the_builder_builds_it_can_describe(question, forms, load, loading_time, data):
    fields = data.draw(forms)
    protocol = build(question, fields, load=load, loading_time=loading_time)
    described = describe(protocol)
    assert described["exactly"]
    again = build(described["question"], described["fields"], units=fields.get("units"))
    assert [step.model_dump() for step in again] == [pytest.approx(step.model_dump()) for step in protocol]


@given(CYCLES)
def test_without_a_loading_time_the_load_ramps_with_the_humidity(fields):
    assert build("cycles", fields, load=0.3) == cycling(0.3, **fields)


@pytest.mark.parametrize("name", PRESETS)
def test_any_other_protocol_is_owned_up_to_and_still_gives_usable_fields(name):
    protocol = preset(name).protocol
    described = describe(protocol)
    assert described["exactly"] == (build(described["question"], described["fields"]) == protocol)
    for question in "creep", "cycles", "seasons":
        assert Scenario(protocol=build(question, described["fields"])).peak_load == protocol.peak_load


STEPS = st.builds(
    Step,
    duration=st.sampled_from([0, 5e-324, 1, 1e15]),
    load=st.sampled_from([0, 0.3, -1]),
    moisture=st.sampled_from([0, 0.5, 1]),
    ramp=st.booleans(),
)


@given(st.lists(STEPS, min_size=1, max_size=12))
def test_any_steps_at_all_are_described_and_never_wrongly_as_exact(steps):
    described = describe(steps)
    assert described["fields"]["load"] == Scenario(protocol=steps).peak_load
    if described["exactly"]:
        built = build(described["question"], described["fields"])
        assert [step.model_dump() for step in built] == [pytest.approx(step.model_dump()) for step in steps]


def test_seasons_with_one_cell_changed_are_owned_up_to():
    steps = list(seasons(Scenario(units=Units()), 0.3, years=2, low=0, high=1).protocol)
    steps[4] = steps[4].replace(moisture=0.9)
    assert not describe(steps)["exactly"]
