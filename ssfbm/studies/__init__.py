"""Many runs that answer one question.

Each study starts from a scenario's material and bundle, and its defaults are the paper's. All take:

- `executor`: any `concurrent.futures.Executor`; by default, one thread a core. Results do not depend on it.
- `progress(share, study_so_far)`: called as runs finish. An exception raised in it stops the study.
- `max_seconds`: a study estimated to take more core-seconds than this is refused.
"""

from ._ensemble import ensemble
from ._paper import fatigue, softening, strength
from ._runner import Study
from ._sweep import sweep

__all__ = ["Study", "ensemble", "fatigue", "softening", "strength", "sweep"]
