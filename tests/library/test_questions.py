"""The protocols for the questions that people ask."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ssfbm import (
    InputError,
    Measurement,
    Scenario,
    Step,
    creep_and_recovery,
    cycling,
    drive,
    humidity_cycles,
    repeated,
    seasons,
    simulate,
)

LAB = Scenario().replace(time_scale=4, stress_scale=5, isotherm="wood", fibers=100)
YEAR = 8766  # hours


def course(scenario, times):
    """The load and the moisture at times between jumps, in lab units if there are any."""
    corners, time = [(0, 0, 0)], 0
    for step in scenario.protocol:
        if not step.ramp:
            corners.append((time, step.load, step.moisture))
        time += step.duration
        corners.append((time, step.load, step.moisture))
    when, load, moisture = np.array(corners).T
    if not (units := scenario.units):
        return np.interp(times, when, load), np.interp(times, when, moisture)
    load, moisture = (np.interp(times, when * units.time_scale, each) for each in (load, moisture))
    return load * units.stress_scale, units.humidity(moisture)


def test_a_month_under_load_is_a_month():
    asked = creep_and_recovery(
        LAB, "600 kPa", duration="1 month", recovery="2 weeks", moisture="65 %", loading_time="2 h"
    )
    month = YEAR / 12
    load, humidity = course(asked, [1, 2, month, month + 1, month + 2])
    assert load == pytest.approx([0.3, 0.6, 0.6, 0.3, 0])
    assert humidity == pytest.approx(65, abs=1e-3)
    assert 4 * asked.protocol.duration == pytest.approx(month + 336)
    assert asked.protocol.start_moisture == asked.protocol[-1].moisture
    assert asked.replace(protocol=LAB.protocol) == LAB


def test_creep_and_recovery_without_slip_is_the_exact_solution():
    elastic = Scenario().replace(weibull_scale=1e9, reference_strength=1, fibers=10)
    material, result = elastic.material, simulate(creep_and_recovery(elastic, 0.4, duration=3, recovery=2))
    crept = 0.4 * material.creep_dry * -np.expm1(-3 / material.creep_time_dry)
    assert result.peak_strain == pytest.approx(0.4 * material.compliance_dry + crept)
    assert result.strain[-1] == pytest.approx(crept * np.exp(-2 / material.creep_time_dry))


def test_in_ten_years_of_seasons_the_load_is_on_within_a_minute():
    asked = seasons(
        LAB, "0.6 MPa", years="10 years", years_after=1, low="40 %", high="85 %", loading_time="1 min"
    )
    assert course(asked, [1 / 120, 1 / 60, 10 * YEAR, 10 * YEAR + 1])[0] == pytest.approx([0.3, 0.6, 0.6, 0])
    eighths = np.arange(1, 89) / 8
    assert course(asked, eighths * YEAR)[1] == pytest.approx(
        62.5 + 22.5 * np.sin(2 * np.pi * eighths), abs=1e-3
    )
    assert LAB.units.humidity(asked.protocol.start_moisture) == pytest.approx(62.5, abs=1e-3)
    assert (4 * asked.protocol.duration, len(asked.protocol)) == pytest.approx((11 * YEAR, 91))


@given(
    st.sampled_from([0, 0.1, 2, 3]),
    st.fixed_dictionaries(
        {
            "ramp_time": st.sampled_from([0, 0.1, 2]),
            "before": st.integers(0, 2),
            "under": st.integers(0, 2),
            "after": st.none() | st.integers(0, 2),
            "dry_moisture": st.sampled_from([0, 0.2]),
        }
    ),
)
def test_cycles_keep_their_humidity_whatever_the_loading_time(loading_time, fields):
    fields |= {"wet_time": 2, "dry_time": 3}
    asked = humidity_cycles(Scenario(), 0.4, loading_time=loading_time, **fields)
    plain = Scenario(protocol=cycling(0.4, **fields))
    assert asked.protocol.duration == pytest.approx(plain.protocol.duration)
    assert asked.protocol.start_moisture == fields["dry_moisture"]
    times = np.arange(0.025, plain.protocol.duration, 0.05)
    on = 5 * fields["before"]
    off = np.inf if fields["after"] is None else on + 3 + 5 * fields["under"]
    risen, fallen = (np.clip((times - start) / (loading_time or 1e-9), 0, 1) for start in (on, off))
    load, moisture = course(asked, times)
    assert load == pytest.approx(0.4 * (risen - fallen))
    assert moisture == pytest.approx(course(plain, times)[1])
    if loading_time == fields["ramp_time"]:
        assert asked == plain


def test_a_log_is_repeated_under_a_load_that_goes_on_once():
    log = Measurement(time=[0, 6, 12, 24], time_unit="h", humidity=[50, 80, 60, 40])
    day = drive(LAB, log, load=0, start_humidity=65).scenario
    asked = repeated(day, 3, load="1 MPa", loading_time="9 h")
    hours = np.arange(0.5, 72)
    load, humidity = course(asked, hours)
    assert humidity == pytest.approx(course(day, hours % 24)[1])
    assert load == pytest.approx(np.minimum(hours / 9, 1))
    assert asked.protocol.start_moisture == day.protocol.start_moisture
    assert 4 * asked.protocol.duration == pytest.approx(72)


@pytest.mark.parametrize(
    "steps",
    [
        cycling(0.4, after=0, ramp_time=2),
        [Step(duration=4, load=0.4, moisture=1, ramp=True)],
        [Step(duration=0, load=0.4, moisture=0.5), Step(duration=4, load=0.4, moisture=1, ramp=True)],
    ],
    ids=["cycles", "one ramp", "constant"],
)
def test_each_repetition_has_the_course_of_the_first(steps):
    once = Scenario(protocol=steps)
    times = np.arange(0.25, 3 * once.protocol.duration, 0.5)
    load, moisture = course(once, times % once.protocol.duration)
    assert np.allclose(course(repeated(once, 3, load=0.2), times), [load / 2, moisture])


def test_a_log_too_long_to_repeat_is_thinned_with_a_warning():
    hours = np.arange(2401)
    humidity = 60 + 20 * np.sin(2 * np.pi * hours / 240) + np.random.default_rng(0).uniform(-1, 1, len(hours))
    log = drive(LAB, Measurement(time=hours, time_unit="h", humidity=humidity), load=1, tolerance=0).scenario
    with pytest.warns(UserWarning, match="thinned from 2,401 steps to .*, within 4 %"):
        asked = repeated(log, 500)
    assert 4 * asked.protocol.duration == pytest.approx(500 * 2400)
    last_time = LAB.units.moisture(course(asked, 499 * 2400 + hours[1:-1])[1])
    assert last_time == pytest.approx(LAB.units.moisture(humidity[1:-1]), abs=0.04)


def test_a_bare_load_gets_its_warning():
    with pytest.warns(UserWarning, match="here it is 3 MPa"):
        seasons(LAB, 0.6, years=1, low=0, high=1)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: creep_and_recovery(LAB, "1 h", duration=1), "load must be a stress"),
        (lambda: creep_and_recovery(LAB, 0, duration="-1 d"), "duration must be greater than 0 h, not -24 h"),
        (lambda: creep_and_recovery(Scenario(), 1, duration="1 d"), "duration .* no lab units"),
        (
            lambda: creep_and_recovery(Scenario(), 1, duration=1, loading_time=2),
            "loading_time must not be longer",
        ),
        (lambda: creep_and_recovery(Scenario(), 1, duration=1, recovery=5, loading_time=2), "loading_time"),
        (lambda: humidity_cycles(LAB, 0, wet_time="1 h", dry_time="1 h", ramp_time="2 h"), r"period \(1 h\)"),
        (lambda: seasons(LAB, 0, years=1, low="80 %", high="40 %"), "high must not be below"),
        (lambda: seasons(LAB, 0, years=1, low="10 %", high="40 %"), "low must be from 30 to 90 % RH"),
        (lambda: seasons(LAB, 0, years="18 months", low=0, high=1), "years must be a whole number"),
        (lambda: seasons(Scenario(), 0, years=1, low=0, high=1), "year must be given in model units"),
        (lambda: repeated(Scenario(), 10**9), "times would make 4,000,000,001 steps"),
        (lambda: repeated(Scenario(), 2, loading_time=1), "its own changes of load"),
        (lambda: repeated(Scenario(protocol=[Step(duration=0)]), 2), "nothing to repeat"),
        (lambda: repeated(3, 2), "a Scenario"),
    ],
)
def test_a_refusal_names_its_cause(ask, message):
    with pytest.raises(InputError, match=message):
        ask()
