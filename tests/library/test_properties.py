"""Random scenarios, held against the literal rules and the invariants."""

import threading
from concurrent.futures import Future

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from literal import LiteralBundle
from numpy.testing import assert_allclose, assert_array_equal

from ssfbm import Bundle, InputError, Material, Scenario, Step, Units, preset, simulate


def between(low, high):
    # On a grid, so that examples spread out instead of crowding at tiny numbers.
    return st.integers(0, 1000).map(lambda n: low + (high - low) * n / 1000)


materials = st.builds(
    Material,
    compliance_dry=between(0.5, 2),
    compliance_wet=between(0.5, 3),
    creep_dry=between(0, 1),
    creep_wet=between(0, 2),
    creep_time_dry=between(0.5, 3),
    creep_time_wet=between(0.5, 3),
    swelling=between(-0.5, 1.5),
    weibull_shape=between(0.8, 5),
    weibull_scale=between(5, 12),
    weakening_decay=between(1.1, 12),
    failure_limit=between(0.2, 1),
    wet_factor=between(0.4, 1),
    reverse_factor=between(0.2, 1),
    broken_fibers=st.sampled_from(["retained", "removed"]),
    swelling_drives_slip=st.booleans(),
    swelling_spread=st.just(0) | between(0, 2),
    threshold_floor=st.just(0) | between(0, 1),
)
# Their slips are grouped by sub-step, and a floor keeps the literal rules from slipping without end.
reforming = st.builds(
    lambda material, spread, floor: material.replace(
        weakens=False, swelling_spread=spread, threshold_floor=floor
    ),
    materials,
    between(0, 5),
    between(0.3, 1),
)


def with_time_scales(diffusion_times, elements, materials=materials):
    scales = {
        "diffusion_time": diffusion_times,
        "diffusivity_ratio": st.sampled_from([0.3, 1, 3]),
        "creep_elements": elements,
        "creep_growth": between(0.5, 5),
    }
    return st.builds(
        lambda material, more: material.replace(**more), materials, st.fixed_dictionaries(scales)
    )


def scenarios(fibers, durations, ramps, materials=materials, most_steps=5):
    steps = st.builds(Step, duration=durations, load=between(-0.5, 0.5), moisture=between(0, 1), ramp=ramps)
    bundles = st.builds(Bundle, fibers=fibers, seed=st.integers(0, 999), open_faces=st.sampled_from([2, 4]))
    return st.builds(
        Scenario,
        material=materials,
        bundle=bundles,
        protocol=st.lists(steps, min_size=1, max_size=most_steps),
    )


any_scenario = scenarios(
    st.integers(1, 3000),
    st.sampled_from([0, 0.01, 1, 10, 1e4]),
    st.booleans(),
    materials
    | reforming
    | with_time_scales(st.sampled_from([0, 1e-6, 0.1, 10, 1e6]), st.integers(1, 6), materials | reforming),
)


@pytest.mark.slow
@settings(max_examples=90)
@given(
    scenarios(st.integers(1, 100), between(0, 1.5), st.just(False))
    | scenarios(st.integers(1, 100), st.just(0), st.just(False), reforming)
)
def test_engine_follows_the_literal_rules(scenario):
    result, literal = simulate(scenario), LiteralBundle(scenario)
    for index, step in enumerate(scenario.protocol):
        if not literal.survives(step):
            assert result.failure.step == index
            return
        end = result.step_ends[index]
        assert result.slip_count[end] == literal.count.sum()
        assert_allclose(result.strain[end], literal.strain(literal.creep), rtol=0, atol=1e-5)
    fibers = result.fibers()
    assert result.failure is None
    assert_array_equal(fibers.slip_count, literal.count)
    assert_array_equal(fibers.broken, ~literal.intact)
    assert_allclose(fibers.slip, literal.slip, rtol=0, atol=1e-9)
    assert_allclose(fibers.stress, literal.stress(literal.creep) * literal.intact, rtol=0, atol=1e-4)


@settings(max_examples=15)
@given(scenarios(st.integers(1000, 2000), st.just(0), st.just(False)))
def test_slipping_together_changes_little(scenario):
    result, literal = simulate(scenario), LiteralBundle(scenario)
    for end, step in zip(result.step_ends, scenario.protocol, strict=False):
        assert literal.survives(step)
        assert_allclose(result.strain[end], literal.strain(literal.creep), rtol=0, atol=0.005)


@pytest.mark.slow
@settings(max_examples=25)
@given(
    scenarios(
        st.integers(300, 500),
        st.sampled_from([0, 0.1, 0.5]),
        st.booleans(),
        with_time_scales(st.sampled_from([0, 2, 10]), st.integers(1, 3)),
        most_steps=3,
    )
)
def test_diffusion_and_the_chain_follow_the_literal_rules(scenario):
    result, literal = simulate(scenario, resolution=8), LiteralBundle(scenario)
    for index, step in enumerate(scenario.protocol):
        if not literal.survives(step):
            assert result.failure.step == index
            return
        end = result.step_ends[index]
        parts = [getattr(result, name)[end] for name in ("elastic", "creep", "slip", "swelling")]
        # One slip more or less moves the strain of so few fibers by about 0.005.
        assert_allclose(parts, literal.parts(literal.creep), rtol=0, atol=0.01)
        assert_allclose(result.mean_moisture[end], literal.moisture.mean(), rtol=0, atol=0.002)
    fibers = result.fibers()
    alike = fibers.slip_count == literal.count
    assert alike.mean() > 0.98
    assert_allclose(fibers.moisture, literal.moisture, rtol=0, atol=0.01)
    errors = abs(fibers.stress - literal.stress(literal.creep) * literal.intact)
    assert np.quantile(errors[alike], 0.98) < 0.02


@pytest.mark.slow
@settings(max_examples=200)
@given(any_scenario, between(0, 1))
def test_invariants(scenario, share):
    result, material = simulate(scenario), scenario.material
    assert_allclose(result.elastic + result.creep + result.swelling + result.slip, result.strain, atol=1e-9)
    assert_allclose(sum(result.slip_by_cause.values()), result.slip, atol=1e-9)
    for running in result.time, result.slip_count, result.broken:
        assert (np.diff(running) >= 0).all()
    sizes = result.avalanches.forward + result.avalanches.reverse
    assert (sizes[:-1] if result.failure else sizes).sum() == result.slip_count[-1]
    assert len(result.step_ends) == (result.failure.step if result.failure else len(scenario.protocol))

    fibers = result.fibers()
    assert (fibers.slip_count.sum(), fibers.broken.sum()) == (result.slip_count[-1], result.broken[-1])
    assert_allclose(fibers.moisture.mean(), result.mean_moisture[-1], atol=1e-12)
    assert 0 <= fibers.moisture.min() <= fibers.moisture.max() <= 1
    x = (
        result.strain[-1]
        - fibers.slip
        - fibers.own_swelling
        - material.swelling * fibers.moisture * (not material.swelling_drives_slip)
    )
    factor = np.interp(fibers.moisture, [0, 1], [1, material.wet_factor])
    threshold = fibers.threshold * factor * np.where(x < 0, material.reverse_factor, 1)
    assert (abs(x) <= threshold + 1e-9)[~fibers.broken].all()
    if material.broken_fibers == "removed" or not material.weakens:
        assert_allclose(fibers.stress.mean(), result.load[-1] * 2.27, atol=1e-9)

    time = share * result.time[-1]
    sample = np.searchsorted(result.time, time, side="right") - 1
    assert result.slip_count[sample] <= result.fibers(at=time).slip_count.sum()
    assert result.fibers(at=time).slip_count.sum() <= result.slip_count[sample : sample + 2][-1]


@given(any_scenario)
def test_negating_the_load_negates_a_symmetric_material(scenario):
    scenario = scenario.replace(reverse_factor=1, swelling=0, swelling_spread=0)
    result, mirrored = simulate(scenario), simulate(scenario.replace(load=-scenario.peak_load))
    assert_allclose(mirrored.strain, -result.strain, atol=1e-9)
    assert_array_equal(mirrored.avalanches.forward, result.avalanches.reverse)


extreme = st.sampled_from([1e-15, 1e-6, 0.3, 1, 7, 1e6, 1e15])
signed = extreme | extreme.map(lambda size: -size) | st.sampled_from([0, 5e-324])
tiny = st.sampled_from([5e-324, 1e-300, 1e-17])
HANG_SECONDS = 120  # the kernel may have to be compiled first
# Shrinking a hang would leave a thread spinning for each try.
NO_SHRINKING = Phase.explicit, Phase.generate

extreme_materials = st.fixed_dictionaries(
    {
        "broken_fibers": st.sampled_from(["retained", "removed"]),
        "fibers": st.sampled_from([1, 33, 600]),
        "weakens": st.booleans(),
    },
    optional=dict.fromkeys([*list(Material.model_fields)[:6], "swelling_spread", "threshold_floor"], extreme)
    | {
        "swelling": signed,
        "weibull_shape": st.sampled_from([0.05, 1, 1e15]),
        "weibull_scale": extreme | st.just(1e30),
        "weakening_decay": extreme,
        "failure_limit": st.sampled_from([1e-15, 1]),
        "wet_factor": st.sampled_from([1e-6, 1e6]),
        "reverse_factor": st.sampled_from([1e-6, 1e6]),
        "reference_strength": extreme | st.none(),
        "diffusion_time": extreme | tiny,
        "diffusivity_ratio": st.sampled_from([1e-6, 1e6]),
        "creep_elements": st.sampled_from([2, 12]),
        "creep_growth": st.sampled_from([1e-6, 1e6]),
        "open_faces": st.just(2),
        "swelling_drives_slip": st.just(False),
    },
)
extreme_steps = st.builds(
    Step,
    duration=signed.map(abs) | tiny,
    load=signed,
    moisture=between(0, 1) | tiny | st.just(1 - 1e-16),
    ramp=st.booleans(),
)
# After many steps, each gets few samples, and so an instant can be all of a leg.
extreme_protocols = st.builds(
    lambda steps, more: steps + steps[-1:] * more,
    st.lists(extreme_steps, min_size=1, max_size=4),
    st.sampled_from([0, 0, 0, 200]),
)
extreme_units = st.builds(
    lambda humidities, **more: Units(humidity_dry=humidities[0], humidity_wet=humidities[1], **more),
    st.sampled_from([(30, 90), (0, 100), (0, 0.01), (99.98, 100)]),
    isotherm=st.sampled_from(["linear", "wood"]),
    temperature=st.sampled_from([-20, 20, 100]),
    time_scale=extreme,
    stress_scale=extreme,
    strain_scale=extreme,
)
extreme_what_ifs = st.fixed_dictionaries(
    {},
    optional={
        "load": signed,
        "duration_factor": extreme,
        "swing_factor": extreme | tiny | st.just(0),
        "thickness_factor": st.sampled_from([1e-6, 3, 1e6]),
    },
)


def unless_it_hangs(work):
    """No signal reaches the kernel, but it lets other threads run."""
    outcome = Future()

    def run():
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome.result(HANG_SECONDS)


def assert_stays_finite(scenario):
    result = unless_it_hangs(lambda: simulate(scenario))
    for values in *result.table().values(), *vars(result.fibers()).values(), result.avalanches.time:
        assert np.isfinite(values).all()
    assert (np.diff(result.slip_count) >= 0).all()
    return result


@pytest.mark.slow
@settings(max_examples=1200, phases=NO_SHRINKING)
@given(extreme_materials, extreme_protocols)
@example(
    {"creep_elements": 2, "fibers": 100},
    [Step(duration=5e-324, load=0.3, ramp=True), *[Step(duration=1, load=0.3)] * 200],
)
def test_extreme_input_is_refused_or_stays_finite(changes, protocol):
    try:
        scenario = Scenario(protocol=protocol).replace(**changes)
    except InputError as error:
        assert "kf" in str(error)  # noqa: PT017
        return
    assert_stays_finite(scenario)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*load:UserWarning")  # a bare load beside lab units
@settings(max_examples=300, phases=NO_SHRINKING)
@given(st.booleans(), extreme_protocols, extreme_units, extreme_what_ifs)
@example(False, [Step(duration=1), Step(duration=1, moisture=1e-17)], Units(), {"swing_factor": 0.5})
def test_extreme_what_ifs_in_lab_units_are_refused_or_stay_finite(is_fitted, protocol, units, what_ifs):
    start = preset("spruce-tangential-compression") if is_fitted else Scenario()
    try:
        scenario = start.replace(protocol=protocol, units=units, fibers=33).replace(**what_ifs)
    except InputError:
        return
    assert ("conventional_strain" in assert_stays_finite(scenario).table()) == is_fitted
