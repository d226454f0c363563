"""The studies that the page offers: their words, their fields and their figures."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

from ssfbm import studies
from ssfbm._answers.numbers import NUMBERS

from ..figures import studies as figures
from ..figures.style import Figure

_RATIOS = "Ratios of wet to dry compliance"


@dataclass(frozen=True)
class Entry:
    title: str
    question: str
    guides: tuple[str, ...]  # how to read each of its plots
    fields: dict[str, str]  # the function's ranges, with their labels
    run: Callable[..., studies.Study]
    figures: Callable[[studies.Study], list[Figure]] | None = None  # unless they depend on the chosen outcome

    def default(self, field: str) -> object:
        return inspect.signature(self.run).parameters[field].default


CATALOGUE = {
    "softening": Entry(
        "Softening",
        "How much more does a bundle slip when water softens it more?",
        (
            "The paper's single cycle: loaded for 25 creep times, wet from 5 to 15. The dashed strains without slip "
            "meet again once dry; the dotted slip strains do not. Click a curve to open its run.",
        ),
        {"ratios": _RATIOS, "load": "Load"},
        studies.softening,
        figures.softening_figures,
    ),
    "strength": Entry(
        "Strength",
        "What load does it bear through many moisture cycles?",
        (
            "The highest strain over all cycles. It rises steadily at first, and steeply just before the "
            "curve ends at the strength. Click a point to open its run.",
            "The highest load that outlasts all cycles, found by bisection. The softer when wet, the weaker.",
        ),
        {"ratios": _RATIOS, "cycles": "Cycles", "loads": "Loads a curve"},
        studies.strength,
        figures.strength_figures,
    ),
    "fatigue": Entry(
        "Fatigue",
        "How many cycles does it last, and how does weakening change that?",
        (
            "Each point is the cycle in which a run failed; a run-out survived them all. The flatter the curve, "
            "the more abrupt the change from lasting to failing at once. Click a point to open its run.",
        ),
        {
            "weakening_decays": "Slips to weaken d",
            "failure_limits": "Failure limits κ",
            "cycles": "Most cycles",
            "loads": "Loads in the transition",
        },
        studies.fatigue,
        figures.fatigue_figures,
    ),
    "ensemble": Entry(
        "Ensemble",
        "How much of this run is the luck of one random bundle?",
        (
            "Each seed draws a random bundle, and nine in ten lie in the band. Failed runs count as strained "
            "beyond all others, so the band runs off the plot once over 5 % have failed, and the median ends once "
            "half have.",
            "One point for each seed that has this outcome; a cross marks a run that failed. Click a point to open "
            "its run.",
        ),
        {"seeds": "Seeds", "first_seed": "First seed"},
        studies.ensemble,
    ),
    "map": Entry(
        "Map",
        "How does an outcome depend on one or two parameters?",
        (
            "The scenario from Explore, run once for each point. A cross marks a run that failed; on a curve, it "
            "stands at its last stable state. Click a point to open its run.",
        ),
        {},
        studies.sweep,
    ),
}

OUTCOMES = {
    "peak_strain": "Peak strain",
    **{name: about.title for name, about in NUMBERS.items()},
    "frozen_strain": "Frozen strain",
    "final_strain": "Final strain",
    "broken_share": "Fraction of fibers broken",
    "cycles": "Cycles reached",
    "end_time": "Time reached",
    "failed": "Failure (1) or survival (0)",
}
