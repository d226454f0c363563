"""Studies: many runs that answer one question.

Each starts from a scenario's material and bundle, and its default ranges are the paper's. docs/studies.md
has their protocols and methods. Every study also takes these options.

Other Parameters:
    executor: Any `concurrent.futures.Executor`. By default, a thread for each core. The result is the same.
    progress: A function `progress(done, study_so_far)`, where `done` runs from 0 to 1. It is called as runs
        finish. An exception that it raises stops the study.
    max_seconds: A study that would take more core-seconds than this is refused.
"""

from ._ensemble import ensemble
from ._paper import fatigue, softening, strength
from ._runner import Study
from ._sweep import sweep

__all__ = ["Study", "ensemble", "fatigue", "softening", "strength", "sweep"]
