import numpy as np
import plotly.graph_objects as go
import pytest

from components import plot
from components.explore.views import DETAILS, LATTICE_GUIDES
from ssfbm import InputError, preset, simulate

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
