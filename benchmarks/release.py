"""`python -m benchmarks.release COMMIT`: the same scenarios in this tree and in that commit's, in turns."""

import json
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

_ROOT = Path(__file__).parents[1]
_WRITE = """
import json, ssfbm
from benchmarks.engine import hourly
scenarios = {name: ssfbm.preset(name) for name in ssfbm.PRESETS} | {"hourly ramps": hourly(8760, ramp=True)}
print(json.dumps({name: scenario.to_json() for name, scenario in scenarios.items()}))
"""
_RUN = """
import hashlib, json, sys, timeit, ssfbm
found = []
for text in json.load(sys.stdin):
    scenario = ssfbm.Scenario.from_json(text)
    result = ssfbm.simulate(scenario)
    arrays = result.strain, result.slip_count, result.avalanches.time, result.fibers().stress
    digest = hashlib.sha256(b"".join((values + 0).tobytes() for values in arrays)).hexdigest()
    found.append([min(timeit.repeat(lambda: ssfbm.simulate(scenario), number=1, repeat=9)), digest])
print(json.dumps(found))
"""


@contextmanager
def checked_out(commit: str | None) -> Iterator[Path]:
    """The files of a commit, or with None this tree."""
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            subprocess.run(["git", "archive", "-o", f"{folder}/tree.tar", commit], check=True)
            with tarfile.open(f"{folder}/tree.tar") as archive:
                archive.extraction_filter = getattr(tarfile, "data_filter", None)
                archive.extractall(folder)
        yield Path(folder) if commit else _ROOT


def _python(tree: Path, code: str, given: str = "") -> str:
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, cwd=tree, input=given, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def main(commit: str) -> None:
    with checked_out(commit) as released:
        scenarios = json.loads(_python(released, _WRITE))
        texts = json.dumps(list(scenarios.values()))
        rounds = np.array(
            [[json.loads(_python(tree, _RUN, texts)) for tree in (released, _ROOT)] for _ in range(4)]
        )
    before, now = rounds[..., 0].astype(float).min(axis=0)
    for name, then, today, digests in zip(scenarios, before, now, rounds[0, ..., 1].T, strict=True):
        verdict = "the same result" if digests[0] == digests[1] else "ANOTHER RESULT"
        print(f"{name}: {today * 1e3:.2f} ms against {then * 1e3:.2f} ms, {today / then - 1:+.0%}, {verdict}")


if __name__ == "__main__":
    main(sys.argv[1])
