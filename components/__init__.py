"""The dashboard, installed as `ssfbm_dashboard`.

Its public interface is `plot`, the `ssfbm-dashboard` command, the page, and what docs/deploy.md names:
the settings, the health check, and `gunicorn_config` and `worker` as arguments. All else is private.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from ssfbm import Result

__all__ = ["plot"]


def plot(
    result: "Result", view: str = "strain", *, at: float | None = None, fiber: int | None = None
) -> "Figure":
    """One of the Explore page's plots as a Plotly figure, in the scenario's lab units if it has any.

    `view` is "strain"; a quantity on the lattice: "stress" (or "lattice"), "moisture", "slip_count", "slip",
    "threshold" or "own_swelling"; or "avalanches", "sizes", "causes", "stress-strain", "thresholds", "depth"
    or "fiber".
    `at` is the cursor's time, as for `Result.fibers`, and `fiber` the one that "fiber" follows.
    """
    from .notebook import page_figure  # gunicorn's master imports this package, and should stay small

    return page_figure(result, view, at, fiber)
