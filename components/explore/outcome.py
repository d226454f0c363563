"""A run's headline numbers: `Outcome` in assets/explore/runs.mjs."""

import numpy as np

from ssfbm import Result, Scenario

from ..figures.scales import Scales
from ..hosting.tasks import Json


def _is_strength_test(result: Result) -> bool:
    """Whether the bundle gave way to a load that was being raised, and not to time or moisture."""
    if not result.failure or not result.scenario.protocol[result.failure.step].ramp:
        return False
    load = np.abs(result.load)
    step_start = result.step_ends[-1] if len(result.step_ends) else 0
    halfway = np.interp(result.failure.time / 2, result.time, load)
    return bool(load[-1] == load.max() > load[step_start] and halfway < 0.9 * load[-1])


def doubts_of(scenario: Scenario) -> list[str]:
    """What the tests behind a fitted material cannot vouch for."""
    advice = scenario.calibration.advice if scenario.calibration else ""
    return [doubt for doubt in (scenario.beyond_tests, advice) if doubt]


def outcome_of(result: Result) -> Json:
    """Times and strains are the model's, so that the page can put several runs on one scale."""
    scales, failure = Scales.of(result.scenario), result.failure
    broken, fibers = int(result.broken[-1]), result.scenario.bundle.fibers
    verdict = str(failure or "Survived")
    if failure and _is_strength_test(result):
        verdict = f"Strength {scales.load.spell(result.load[-1])}" + " (untested)" * failure.untested
    return {
        "failed": bool(failure),
        "verdict": verdict,
        "end": float(result.time[-1]),
        "peak": result.peak_strain,
        "frozen": float(result.slip[-1]),
        "broken": f"{broken:,} ({100 * broken / fibers:.1f} %)",
        "scales": {
            name: {"size": scale.size, "unit": scale.unit}
            for name, scale in (("time", scales.time), ("strain", scales.strain))
        },
    }
