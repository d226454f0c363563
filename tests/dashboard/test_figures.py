import json
from itertools import cycle, islice
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.common.choices import ViewChoices
from components.common.overlay import Overlay
from components.explore.drawing import plan_drawing
from components.explore.export import plan_export
from components.explore.outcome import outcome_of
from components.explore.views import DETAILS, LATTICE_GUIDES
from components.figures.avalanches import size_distribution
from components.figures.depth import profile_of
from components.figures.fibers import thresholds_figure
from components.figures.lattice import representatives
from components.hosting.tasks import answer, answer_as_job
from ssfbm import Measurement, Scenario, Step, cycling, preset, simulate
from ssfbm._thinning import MOST_POINTS, thin

VIEWS = list(islice(zip(cycle(DETAILS), cycle(LATTICE_GUIDES)), max(len(DETAILS), len(LATTICE_GUIDES))))
AWKWARD = {
    "one fiber": Scenario().replace(fibers=1),
    "nothing happens": Scenario(protocol=[Step(duration=0)]).replace(fibers=7),
    "fails at once": Scenario().replace(load=9, fibers=100),
    "classical": preset("tensile-test").replace(failure_limit=1, fibers=500),
    "compression": Scenario().replace(load=-0.3, fibers=70_001),
    "wild": Scenario().replace(weibull_shape=0.05, weibull_scale=1e30, fibers=100),
    "lab units": Scenario(protocol=[Step(duration=9, load=0.3, moisture=0.5)]).replace(isotherm="wood"),
    "a short last row that dries": preset("case-hardening").replace(fibers=11),
    "a stick in lab units": preset("sorption-cycles").replace(fibers=2, isotherm="wood"),
    "uneven": preset("uneven-swelling").replace(fibers=600, protocol=cycling(0.3), threshold_floor=0),
    "flows": preset("uneven-swelling").replace(fibers=30, load=50, isotherm="wood"),
    "alike": Scenario().replace(weibull_shape=1e15, fibers=100),
}


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize(("detail", "lattice"), VIEWS)
def test_every_view_copes_with_awkward_runs(name, detail, lattice):
    request = {
        "scenario": AWKWARD[name].model_dump(),
        "view": {"detail": detail, "lattice": lattice, "cursor": 3},
    }
    reply = answer_as_job(plan_drawing, lambda _: None, request | {"plots": ["strain", "lattice", "detail"]})
    assert len(reply["figures"]) == 3
    json.dumps(reply, allow_nan=False)
    assert (
        answer_as_job(plan_export, lambda _: None, request | {"plot": "detail"})["file"]["text"].count(",")
        > 1
    )


def test_every_view_can_be_asked_for():
    for field, views in ("detail", DETAILS), ("lattice", LATTICE_GUIDES):
        assert set(get_args(ViewChoices.model_fields[field].annotation)) == set(views)


@pytest.mark.parametrize("faces", [2, 4])
def test_the_depth_profile_runs_from_the_open_faces_to_the_core(faces):
    result = simulate(preset("case-hardening").replace(open_faces=faces))
    drying, dry = (profile_of(result, result.fibers(at=at)) for at in (4, None))
    assert (np.diff(drying.moisture) > 0).all()
    assert drying.moisture.mean() == pytest.approx(np.interp(4, result.time, result.mean_moisture), abs=0.01)
    assert dry.stress[0] < 0 < dry.stress[-1]
    assert abs(dry.stress.mean()) < 0.05 * np.abs(dry.stress).max()  # layers of equal area balance


@pytest.mark.parametrize(
    ("scenario", "verdict"),
    [
        (
            preset("tensile-test").replace(failure_limit=1, creep_dry=0, stress_scale=2.27),
            "Strength 3.02 MPa",
        ),
        (Scenario(protocol=[Step(duration=9), *preset("tensile-test").protocol]), "Strength"),
        (Scenario(protocol=cycling(0.52, under=9, ramp_time=9)), "Failed in cycle"),
        (Scenario().replace(load=2), "Failed in step 1"),
    ],
    ids=["classical", "late ramp", "ramped cycles", "jump"],
)
def test_only_a_rising_load_gives_a_strength(scenario, verdict):
    assert outcome_of(simulate(scenario))["verdict"].startswith(verdict)


def test_released_csv_columns_keep_their_place_and_meaning():
    scenario = Scenario().replace(creep_time_dry=2, load=0.3)
    text = answer(plan_export, {"scenario": scenario.model_dump(), "plot": "strain"})["file"]["text"]
    header, *_, last = (line.split(",") for line in text.splitlines())
    assert header[:4] == ["time_over_tau", "load_over_sigma_c", "moisture", "strain_over_eps_c"]
    assert (last[0], last[header.index("time")]) == ("20.0", "40.0")


def test_only_short_runs_are_answered_at_once():
    def reply(scenario):
        return answer(
            plan_drawing, {"scenario": scenario.model_dump(), "plots": ["strain", "lattice", "detail"]}
        )

    assert "figures" in reply(Scenario(protocol=cycling(0.4, under=50)))
    assert "figures" in reply(Scenario().replace(load=0.6, weakening_decay=55, failure_limit=0.0055))
    assert reply(Scenario().replace(fibers=2_000_000))["deferred"]


@given(st.integers(0, 99), st.integers(1, 30_000))
def test_thinning_keeps_peaks_ends_and_jumps(seed, length):
    random = np.random.default_rng(seed)
    time, values, jump = np.sort(random.random(length)), random.random(length), length // 2
    time[jump] = time[jump - 1]
    values[jump:] += 100
    kept = thin(time, values)
    assert len(kept) <= MOST_POINTS
    assert {0, length - 1, values.argmin(), values.argmax()} <= set(kept)
    if length > 2:
        assert {jump - 1, jump} <= set(kept)


def test_a_reduced_lattice_keeps_the_extremes_and_the_broken_share():
    fibers = simulate(preset("five-cycles").replace(fibers=500_000)).fibers()
    cells = representatives(fibers.stress, fibers.broken, step=3)
    shown = cells[cells >= 0]
    assert {fibers.stress.argmin(), fibers.stress.argmax()} <= set(shown)
    assert fibers.broken[shown].mean() == pytest.approx(fibers.broken.mean(), rel=0.1)
    assert len(set(shown)) == len(shown) > 500_000 / 9


def test_an_overlay_invents_no_point_where_the_first_strain_is_missing():
    measurement = Measurement(time=[0, 1, 2], strain=[np.nan, 0.2, 0.3], load=[1, 1, 1])
    sent = json.loads(Overlay.of(measurement, Scenario()).model_dump_json())
    np.testing.assert_array_equal(Overlay(**sent).measurement().strain, measurement.strain)


def test_the_size_distribution_counts_every_avalanche():
    result = simulate(preset("fatigue"))
    size, densities = size_distribution(result)
    for cause, density in densities.items():
        assert density @ 2.0 ** np.arange(len(size)) == np.count_nonzero(result.avalanches.cause == cause)


def test_the_void_ends_at_the_wet_strain_marker():
    result = simulate(preset("five-cycles"))
    figure = thresholds_figure(result, result.fibers(), len(result.time) - 1)
    [void] = figure["layout"]["shapes"]
    reach = result.peak_strain / 0.7 / result.scenario.material.strain_unit
    assert (void["x0"], void["x1"]) == pytest.approx((reach * np.exp(-1 / 11), reach), rel=1e-3)
