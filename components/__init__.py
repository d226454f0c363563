"""The dashboard, installed as `ssfbm_dashboard`.

Its public interface is `plot`, the `ssfbm-dashboard` command, the page, and what docs/deploy.md names:
the settings, the health check, and `gunicorn_config` and `worker` as arguments. All else is private.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from ssfbm import Fit, FittedTest, Measurement, Result, Study

__all__ = ["plot"]


def plot(
    result: "Result | Fit | FittedTest | Measurement | Study",
    view: str = "strain",
    *,
    at: float | str | None = None,
    fiber: int | None = None,
) -> "Figure":
    """One of the dashboard's plots as a Plotly figure, in the scenario's lab units if it has any.

    For a result, `view` is "strain"; a quantity on the lattice: "stress" (or "lattice"), "moisture",
    "slip_count", "slip", "threshold" or "own_swelling"; or "avalanches", "sizes", "causes", "stress-strain",
    "thresholds", "depth" or "fiber". `at` is the cursor's time, as for `Result.fibers`, and `fiber` the one
    that "fiber" follows.

    A measurement shows its series, and a fit each of its tests. A study shows its first plot. For a map or an
    ensemble, `view` may name an outcome, such as "final_strain"; for a study of strength, it may be "strength".
    """
    from .notebook import page_figure  # gunicorn's master imports this package, and should stay small

    return page_figure(result, view, at, fiber)
