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
    """Draw one of the dashboard's plots, in lab units if there are any.

    Parameters:
        result: What to draw. A `Result` or a `Study`; a `Measurement`, for its series; or a `Fit` or a
            `FittedTest`, for the measured strain beside both models.
        view: Which plot of a result: "strain", "avalanches", "sizes", "causes", "stress-strain", "thresholds",
            "depth", "fiber" or "bundle". These draw the lattice: "stress" (or "lattice"), "moisture",
            "slip_count", "slip", "threshold" and "own_swelling". For a map or an ensemble, it may name an
            outcome, such as "final_strain". For a study of strength, it may be "strength".
        at: The time at which to show a result, as for `Result.fibers`. By default, the end.
        fiber: The index of the fiber that the view "fiber" follows.

    Returns:
        A Plotly figure. Open it with `show()`, or save it with `write_html(path)`.

    Examples:
        >>> from ssfbm import preset, simulate
        >>> from ssfbm_dashboard import plot
        >>> figure = plot(simulate(preset("case-hardening")), "depth", at=5)
        >>> figure.layout.xaxis.title.text
        'Depth, from the surface to the core (%)'
    """
    from .notebook import page_figure  # gunicorn's master imports this package, and should stay small

    return page_figure(result, view, at, fiber)
