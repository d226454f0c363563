"""The default fit: uneven swelling, the bounds for wood, and the priors."""

import numpy as np
import pytest
from synthetic import TRUTH, measured

from ssfbm import Scenario, cycling, fit, preset, simulate
from ssfbm._fit.forward import STAND_IN
from ssfbm._fit.options import Options
from ssfbm._fit.priors import like_wood
from ssfbm._fit.specimens import Specimen

RATCHETING = preset("uneven-swelling").replace(
    units=TRUTH.units, weibull_scale=6, protocol=cycling(0.3, under=3, after=2, ramp_time=2)
)


def test_the_priors_object_to_a_material_that_drifts_goes_back_or_has_no_reserve():
    priors = like_wood(Specimen(measured(RATCHETING, every=20), RATCHETING), STAND_IN)

    def objections(**changes):
        return {name for name, prior in priors.items() if prior(RATCHETING.material.replace(**changes)).any()}

    assert objections(threshold_floor=1e6) == set()
    assert "in_proportion" in objections(reverse_factor=0.3)
    assert "no_going_back" in objections(
        wet_factor=0.5, threshold_floor=4, weibull_scale=1, weibull_shape=0.2
    )
    assert objections(**dict(TRUTH.material)) == {"in_proportion"}  # it breaks under twice the load


@pytest.mark.slow
def test_by_default_nothing_breaks_and_bounds_keep_the_wet_state_softer():
    """The test's own material is stiffer when wet, which the fit may not follow."""
    test = measured(RATCHETING.replace(compliance_wet=0.8, creep_wet=0.1, creep_time_wet=3), every=12)
    found = fit(Scenario(), [test], fixed={"diffusion_time": 0, "fibers": 2400})
    assert found.nrmse < 0.035 < 0.07 < found.nrmse_without_slip
    assert simulate(found.scenario).broken[-1] == 0
    for model in *found.scenario.calibration.good_fits, found.scenario.calibration.conventional:
        assert model.compliance_wet >= model.compliance_dry
        assert model.creep_wet >= model.creep_dry
        assert model.creep_time_wet <= model.creep_time_dry
    assert found.priors.keys() == {"in_proportion", "no_going_back"}
    assert found.misfit == pytest.approx(found.nrmse, rel=0.5)


@pytest.mark.parametrize(
    ("fixed", "failed", "weakens"),
    [({}, [], False), ({"weakens": True}, [], True), ({"failure_limit": 0.5}, [], True), ({}, [0], True)],
)
def test_the_papers_rules_are_one_option_away(fixed, failed, weakens):
    space = Options(RATCHETING, [measured(TRUTH)], None, fixed, {}, failed, None).bundle_space
    assert space.base.weakens == weakens
    assert ("weakening_decay" in space.names, "swelling_spread" in space.names) == (weakens, not weakens)
    assert not (weakens and space.base.swelling_spread)


def test_a_fixed_wet_value_bounds_the_dry_one():
    test = measured(TRUTH)
    space = Options(Scenario(), [test], None, {"creep_wet": 0.5}, {}, [], None).bundle_space
    assert space.fields_at(space.nearest({"creep_dry": np.inf}))["creep_dry"] == 0.5
