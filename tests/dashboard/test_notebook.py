import numpy as np
import plotly.graph_objects as go
import pytest

from components import plot
from components.explore.views import DETAILS, LATTICE_GUIDES
from ssfbm import InputError, Measurement, fit, preset, simulate, studies

RESULT = simulate(preset("sorption-cycles").replace(fibers=390, time_scale=2))


@pytest.mark.parametrize("view", ["strain", "lattice", *LATTICE_GUIDES, *DETAILS])
def test_every_view_is_a_figure_in_real_colours(view):
    figure = plot(RESULT, view)
    assert isinstance(figure, go.Figure)
    assert figure.data
    assert "var(" not in figure.to_json()
    assert figure.layout.paper_bgcolor == "#ffffff"


def test_the_figures_hold_the_runs_numbers_in_lab_units():
    total = plot(RESULT).data[0]
    assert (total.x[-1], total.y.max()) == pytest.approx((2 * RESULT.time[-1], 0.2 * RESULT.peak_strain))
    counts = plot(RESULT, "slip_count", at=20).data[0].z.ravel()
    assert np.nansum(counts) == RESULT.fibers(at=20).slip_count[:380][~np.isnan(counts)].sum() > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"view": "strian"}, "choose from strain"),
        ({"at": 1e9}, "at must be"),
        ({"fiber": 390}, "fiber must be"),
    ],
)
def test_a_wrong_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        plot(RESULT, **arguments)


def test_a_measurement_shows_its_series():
    figure = plot(Measurement(time=[0, 1], humidity=[40, 80], strain=[0, 0.01]))
    assert {trace.name: trace.y[-1] for trace in figure.data} == {"Humidity": 80, "Strain": 1}


def test_each_study_has_its_plot():
    small = preset("recovery").replace(fibers=100)
    assert plot(studies.softening(small, ratios=[1.2], load=0.3)).data[0].name == "Ratio 1.2"
    strength = studies.strength(small, ratios=[1.2], cycles=1, loads=2)
    assert plot(strength, "strength").data[0].y == pytest.approx(strength.table["strength"][0])
    fatigue = studies.fatigue(small, weakening_decays=[15], failure_limits=[0.3], cycles=2, loads=2)
    assert plot(fatigue).layout.xaxis.title.text == "Cycles"
    assert "Median" in [trace.name for trace in plot(studies.ensemble(small, seeds=3)).data]
    varied = {"load": [0.3, 0.1, 0.25], "broken_fibers": ["removed", "retained"]}
    swept = studies.sweep(small, varied, twins=True)
    cells = plot(swept, "creep_factor").data[0]
    assert cells.x == (0.1, 0.25, 0.3)
    assert cells.z[1, 2] == pytest.approx(swept.runs["creep_factor"][0])
    with pytest.raises(InputError, match="twins=True"):
        plot(studies.sweep(small, {"load": [0.1]}), "creep_factor")


@pytest.mark.parametrize("subject", ["recovery", preset("recovery"), None])
def test_a_wrong_type_is_refused(subject):
    with pytest.raises(InputError, match="expected a Result"):
        plot(subject)


def test_a_fit_shows_each_test_with_both_models():
    time = np.arange(20.0)
    drive = {"time": time, "time_unit": "h", "humidity": np.full(20, 50), "load_unit": "MPa"}
    tests = [
        Measurement(**drive, load=np.full(20, load), strain=load * (3 - np.exp(-time / 5)) / 1000)
        for load in (1, 2)
    ]
    found = fit(preset("recovery"), tests, ["creep_dry"], fixed={"fibers": 100})
    ends = [trace.y[-1] for trace in plot(found).data if trace.name == "Conventional model"]
    assert ends == pytest.approx([100 * test.conventional[-1] for test in found.tests])
    assert plot(found.tests[1]).data[0].y == pytest.approx(100 * found.tests[1].measured)
