"""What may stand for a scenario: itself, a preset's name or a file's path."""

from os import PathLike
from pathlib import Path

from ._model.scenario import Scenario
from ._presets import PRESETS, preset
from ._remark import Remark
from ._validation import InputError, suggestion, wrong_type

ScenarioLike = Scenario | str | PathLike[str]


def as_scenario(source: ScenarioLike) -> Scenario:
    if isinstance(source, Scenario):
        return source
    if not isinstance(source, str | PathLike):
        hint = ": pass its .scenario" if hasattr(source, "scenario") else ""
        raise wrong_type(source, "a Scenario, a preset's name or a path", hint)
    if isinstance(source, str) and source in PRESETS:
        return preset(source)
    try:
        exists = Path(source).exists()
    except OSError:  # too long for a name, as a file's text would be
        exists = False
    if not exists:
        hint = "" if Path(source).suffix else f": {suggestion(str(source), PRESETS)}"
        raise InputError(Remark(f"there is no file or preset {str(source)[:300]!r}{hint}", "not_found"))
    return Scenario.load(source)
