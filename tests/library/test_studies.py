"""The studies, and the trends that docs/validation.md reports."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client
from numpy.testing import assert_allclose, assert_array_equal

from ssfbm import InputError, Scenario, Step, preset, simulate, studies

SMALL = Scenario().replace(fibers=2000)


def test_softer_when_wet_means_more_slip_but_the_same_dry_strain_without_it():
    study = studies.softening()
    assert (np.diff(study.runs["frozen_strain"]) > 0).all()
    dry_again = study.table["without_slip"][study.table["time"] == 25][::2]  # just before unloading
    assert len(dry_again) == 6
    assert_allclose(dry_again, dry_again[0], rtol=0.02)
    assert_array_equal(study.table["strain"][study.table["ratio"] == 1.3], simulate(Scenario()).strain)


def test_softer_when_wet_means_weaker():
    table = studies.strength(ratios=np.array([1.05, 1.3, 1.6, 2])).table
    assert_allclose(table["strength"][::12], [0.559, 0.464, 0.396, 0.329], rtol=0, atol=0.001)
    assert not table["failed"].any()
    slopes = np.diff(table["peak_strain"].reshape(4, 12)) / np.diff(table["load"].reshape(4, 12))
    assert (slopes[:, -1] > 2 * slopes[:, 0]).all()
    assert (np.diff(slopes[:, 0]) > 0).all()  # the low-load slope does depend on the ratio


@pytest.mark.slow
def test_fatigue_transitions():
    table = studies.fatigue(failure_limits=[0.027, 0.3]).table
    assert list(table) == ["weakening_decay", "failure_limit", "load", "cycles", "failed"]
    load, cycles, failed = (table[name].reshape(3, 2, 14) for name in ("load", "cycles", "failed"))
    assert not failed[..., 0].any()
    assert (cycles[..., 0] == 50).all()
    assert (cycles[..., -1] == 1).all()
    assert ((failed & (cycles > 1)).sum(axis=2) >= 8).all()
    assert_allclose(load[:, 1, [0, -1]], [[0.471, 0.505], [0.488, 0.510], [0.492, 0.511]], rtol=0, atol=0.001)
    assert (np.diff(load[..., -1] - load[..., 0], axis=0) < 0).all()  # more abrupt as d grows
    assert_allclose(load[:, 0, 0], load[:, 1, 0], rtol=0, atol=0.002)  # and κ hardly matters


def test_with_broken_fibers_removed_there_is_no_fatigue():
    table = studies.fatigue(
        Scenario().replace(broken_fibers="removed"), weakening_decays=[11], failure_limits=[0.3]
    ).table
    assert list(zip(table["cycles"], table["failed"], strict=True)) == [(50, False), (1, True)]


def test_studies_follow_the_materials_units():
    scaled = SMALL.replace(creep_time_dry=8, creep_time_wet=8, reference_strength=0.0227)
    strengths = [
        studies.strength(each, ratios=[1.3], cycles=3).table["strength"][0] for each in (SMALL, scaled)
    ]
    assert strengths[1] == pytest.approx(100 * strengths[0], rel=0.002)


def test_failed_runs_stay_in_the_ensemble():
    study = studies.ensemble(seeds=40)
    table = study.table
    assert (~study.runs["failed"]).sum() == 3
    last = [table[f"failed_{name}"][-1] for name in ("low", "share", "high")]
    assert_allclose(last, [0.8014, 0.925, 0.9742], atol=1e-4)
    assert_array_equal(np.isnan(table["strain_median"]), table["failed_share"] > 0.5)
    assert_array_equal(np.isnan(table["strain_95"]), table["failed_share"] > 0.05)
    survivors = study.runs["final_strain"][~study.runs["failed"]]
    assert table["strain_5"][-1] == np.sort(survivors)[1]  # the second of all 40


def test_an_ensemble_in_compression_mirrors_one_in_tension():
    jump = Scenario(protocol=[Step(duration=1, load=1.55)]).replace(fibers=300, creep_dry=0, reverse_factor=1)
    pulled, pushed = (studies.ensemble(jump.replace(load=load), seeds=41).table for load in (1.55, -1.55))
    assert 0.1 < pulled["failed_share"][-1] < 0.5
    assert_allclose(pushed["strain_median"], -pulled["strain_median"])
    assert_allclose(pushed["strain_95"], -pulled["strain_5"])


def test_ensemble_percentiles_are_those_of_the_runs():
    scenario = SMALL.replace(load=0.3)
    strains = np.sort([simulate(scenario.replace(seed=seed)).strain for seed in range(5, 26)], axis=0)
    table = studies.ensemble(scenario, seeds=21, first_seed=5).table
    assert_array_equal([table["strain_5"], table["strain_median"], table["strain_95"]], strains[[1, 10, 19]])


def test_five_cycles_fail_at_the_papers_load_and_survive_a_little_below():
    assert simulate(preset("five-cycles").replace(load=0.5)).failure
    assert not studies.ensemble(preset("five-cycles").replace(load=0.47), seeds=40).runs["failed"].any()


@pytest.mark.parametrize(
    ("load", "closure", "recovers"),
    [(0.35, "retained", True), (0.4, "removed", True), (0.45, "retained", False)],
)
def test_cycling_recovers_frozen_strain_only_after_light_loads(load, closure, recovers):
    result = simulate(preset("five-cycles").replace(load=load, broken_fibers=closure))
    unloaded, once, twice = result.strain[result.step_ends[7::2]]
    assert (once < 0.95 * unloaded) == recovers
    assert not recovers or unloaded - once > once - twice


def test_residual_stresses_lie_where_the_paper_says_but_are_smaller():
    fibers = simulate(preset("single-cycle")).fibers()
    stress, slips = fibers.stress[~fibers.broken] / 2.27, fibers.slip_count[~fibers.broken]
    assert (stress[slips == 0] > 0).all()
    assert (stress < 0).mean() < 0.5
    assert_allclose([stress.min(), stress.max()], [-0.988, 0.505], rtol=0, atol=0.001)


def test_the_first_wetting_and_the_collapse_are_the_largest_avalanches():
    avalanches = simulate(preset("fatigue")).avalanches
    assert avalanches.time[np.argsort(avalanches.forward)[-2:]].tolist() == [10, avalanches.time[-1]]
    between = (avalanches.time >= 30) & (avalanches.time < 190)
    assert 0.3 < avalanches.reverse[between].max() / avalanches.forward[between].max() < 3


def test_a_wet_start_counts_as_a_cycle_with_or_without_lab_units():
    wet = SMALL.replace(protocol=[Step(duration=1, load=0.1, moisture=1)])
    for scenario in wet, wet.replace(time_unit="h"):
        runs = studies.sweep(scenario, {"load": [0.1, 9]}).runs
        assert (runs["failed"].tolist(), runs["cycles"].tolist()) == ([False, True], [1, 1])


def test_a_row_of_runs_gives_its_run():
    study = studies.sweep(SMALL, {"load": ["0.3", 0.6], "broken_fibers": ["retained", "removed"]})
    assert study.runs["load"].tolist() == [0.3, 0.3, 0.6, 0.6]
    for row in range(4):
        result = simulate(
            study.scenario.replace(**{name: study.runs[name][row] for name in ("load", "broken_fibers")})
        )
        assert (study.runs["peak_strain"][row], study.runs["failed"][row]) == (
            result.peak_strain,
            bool(result.failure),
        )


@pytest.mark.slow
def test_results_do_not_depend_on_the_executor(tmp_path):
    def table(executor):
        return studies.fatigue(SMALL, failure_limits=[0.3], cycles=10, executor=executor).table

    expected = table(None)
    local = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(7) as seven, Client(**local) as cluster:
        for executor in one, seven, cluster.get_executor():
            np.testing.assert_equal(table(executor), expected)


def test_progress_brings_points_early_and_can_stop_the_study():
    def stop(share, so_far):
        assert share < 1
        assert 0 < len(so_far.table["load"]) < 18 * 14
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        studies.fatigue(SMALL, progress=stop)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: studies.ensemble(seeds=10**6), "needs 1,000,000 runs; the limit is 100,000"),
        (lambda: studies.ensemble(seeds=10**5), "100,000 seeds × 405 samples"),
        (lambda: studies.fatigue(max_seconds=1), "about 540 runs and up to"),
        (lambda: studies.sweep(SMALL, {"seed": range(1000), "load": range(1000)}), "1,000,000 runs"),
        (lambda: studies.strength(ratios=[1, -1]), "^ratios, value 2, must be greater than 0, not -1$"),
        (lambda: studies.strength(ratios=[]), "ratios needs at least one value"),
        (lambda: studies.sweep(SMALL, {"sweling": [1]}), "did you mean swelling"),
        (lambda: studies.sweep(SMALL, {"wet_factor": [1, 0]}), "wet_factor must be at least"),
        (lambda: studies.sweep(SMALL, {"load": 3}), "load needs a list"),
    ],
)
def test_refusals_name_the_size_or_the_field(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_an_ensemble_draws_random_bundles_from_a_quantile_scenario():
    study = studies.ensemble(SMALL.replace(sampling="quantile", load=0.3), seeds=5)
    assert len(set(study.runs["peak_strain"])) == 5
    assert study.scenario == SMALL.replace(load=0.3)


def test_lab_units_add_columns_and_change_none():
    lab = SMALL.replace(time_scale=3, stress_scale=20, strain_scale=0.004)
    plain, table = (studies.strength(each, ratios=[1.3], cycles=2).table for each in (SMALL, lab))
    assert list(table) == [*plain, "load_MPa", "peak_strain_percent", "strength_MPa"]
    np.testing.assert_equal({name: table[name] for name in plain}, plain)
    assert_allclose(table["strength_MPa"], 20 * plain["strength"])
    band = studies.ensemble(lab, seeds=2).table
    assert_allclose([band["time_h"], band["strain_5_percent"]], [3 * band["time"], 0.4 * band["strain_5"]])
