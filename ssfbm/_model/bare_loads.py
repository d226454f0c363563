"""Warns of a load without a unit where there are lab units: 0.6 is easily meant as 0.6 MPa, and is not."""

import sys
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .._remark import Remark
from .quantities import MODEL_UNIT, split_amount
from .scales import Scales

if TYPE_CHECKING:
    from .scenario import Scenario


def bare_load_warnings(scenario: "Scenario", loads: Iterable[Any]) -> list[Remark]:
    """A warning about the largest bare load, or none. The loads are valid, and as they were given."""
    scale = Scales.of(scenario).load
    load = max((float(load) for load in loads if not split_amount(load)), key=abs, default=0)
    if not load or scale.factor == 1 or scale.unit in ("", MODEL_UNIT):
        return []
    warning = (
        f"A load of {load:g} without a unit counts in {MODEL_UNIT}, so here it is {scale.spell(load)}. "
        f'Write "{load:g} {scale.unit}" if you mean that, or "{load:g} sigma_c" to keep it.'
    )
    return [Remark(warning, "bare_load", load=load)]


def warn_of_bare_loads(scenario: "Scenario", loads: Iterable[Any]) -> None:
    """For a public function to call. It is silent if SS-FBM itself, which means model units, called that."""
    if scenario.units and not sys._getframe(2).f_globals.get("__name__", "").startswith(_OWN_MODULES):
        for warning in bare_load_warnings(scenario, loads):
            warnings.warn(warning, stacklevel=3)


_OWN_MODULES = "ssfbm.", "ssfbm_dashboard.", "components."
