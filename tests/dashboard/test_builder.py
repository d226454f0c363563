"""The builder starts from the current protocol."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.explore.cycles import describe
from ssfbm import PRESETS, cycling, preset


@given(
    st.sampled_from([0.3, -2]),
    st.fixed_dictionaries(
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
    ),
)
def test_whatever_the_builder_builds_it_can_describe(load, fields):
    protocol = cycling(load, **fields)
    described = describe(protocol)
    assert described["exactly"]
    assert [step.model_dump() for step in cycling(**described["fields"])] == [
        pytest.approx(step.model_dump()) for step in protocol
    ]


@pytest.mark.parametrize("name", PRESETS)
def test_any_other_protocol_is_owned_up_to_and_still_gives_usable_fields(name):
    described = describe(preset(name).protocol)
    built = cycling(**described["fields"])
    assert described["exactly"] == (built == preset(name).protocol)
    assert max(step.load for step in built) == preset(name).peak_load
