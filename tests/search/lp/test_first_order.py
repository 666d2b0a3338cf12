import numpy as np
import pytest

from mipheur import Model
from mipheur.search.lp.first_order import FirstOrderRelaxation
from tests.search.support import scipy_optimum, set_cover


def test_the_first_order_lp_approaches_the_optimum_and_follows_its_bounds():
    model = set_cover()
    relaxation = FirstOrderRelaxation(model)
    assert relaxation.solve(1.0).objective == pytest.approx(scipy_optimum(model, integer=False), rel=1e-3)
    relaxation.set_bounds(np.arange(5), np.ones(5), np.ones(5))
    fixed = model.replace(lower=np.arange(80) < 5)
    assert relaxation.solve(1.0).objective == pytest.approx(scipy_optimum(fixed, integer=False), rel=1e-3)


def test_the_first_order_lp_stays_finite_on_an_infeasible_model():
    with np.errstate(all="raise", under="ignore"):
        assert np.isfinite(FirstOrderRelaxation(Model([1], [[1]], row_lower=2, upper=1)).solve(0.2).x).all()
