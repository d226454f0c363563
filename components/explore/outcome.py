"""A run's headline numbers: `Outcome` in assets/explore/runs.mjs."""

import numpy as np

from ssfbm import Result
from ssfbm._model import scales as library
from ssfbm._model.doubts import is_overloaded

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


def _broken(result: Result, sample: int) -> str:
    """Where no fiber can break, the slips are counted."""
    if not result.scenario.material.weakens:
        return f"{result.slip_count[sample]:,}"
    broken = int(result.broken[sample])
    return f"{broken:,} ({100 * broken / result.scenario.bundle.fibers:.1f} %)"


def outcome_so_far(result: Result, time: float, sample: int) -> Json:
    """What changes in the outcome if the run is looked at only up to a time, and the sample before it."""
    strain = np.append(result.strain[: sample + 1], np.interp(time, result.time, result.strain))
    return {
        "failed": False,
        "verdict": "Holding",
        "end": time,
        "peak": float(strain[np.abs(strain).argmax()]),
        "frozen": float(result.slip[sample]),
        "broken": _broken(result, sample),
    }


def outcome_of(result: Result) -> Json:
    """Times and strains are in model units, so that the page can put several runs on one scale."""
    scales, failure = Scales.of(result.scenario), result.failure
    scenario, compliance = result.scenario, library.Scales.of(result.scenario).compliance
    is_untested = failure.untested if failure else is_overloaded(scenario)
    verdict = str(failure or "Survived" + " (untested)" * is_untested)
    if failure and _is_strength_test(result):
        verdict = f"Strength {scales.load.spell(result.load[-1])}" + " (untested)" * failure.untested
    return {
        "failed": bool(failure),
        "untested": is_untested,
        "start": f"{scenario.units.humidity(result.mean_moisture[0]):.3g} % RH" if scenario.units else "",
        "verdict": verdict,
        "end": float(result.time[-1]),
        "peak": result.peak_strain,
        "frozen": float(result.slip[-1]),
        "weakens": scenario.material.weakens,
        "broken": _broken(result, -1),
        "scales": {
            name: {"size": 1 / scale.factor, "unit": scale.unit}
            for name, scale in (("time", scales.time), ("strain", scales.strain), ("compliance", compliance))
        },
    }
