import math

import numpy as np
import pytest

from mipheur import Model, check
from mipheur.backends import load_backend
from mipheur.core.budget import Budget
from mipheur.search.heuristics.dive import Diver
from tests.support import SOLVERS


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_dive_rounds_down_where_up_is_infeasible_and_restores_the_bounds(solver):
    # The LP meets the odd cycle with halves, but the only solution is the dear last column.
    cycle = [[1, 1, 0, 1], [0, 1, 1, 1], [1, 0, 1, 1]]
    model = Model([1, 1, 1, 5], cycle, row_lower=1, row_upper=1, upper=1, integer=True)
    relaxation = load_backend(solver).relax(model)
    root = relaxation.solve(10)
    x = Diver(model, relaxation, root, np.random.default_rng(0)).dive(Budget(30), noise=0.0, cutoff=math.inf)
    assert check(model, x).feasible
    assert relaxation.solve(10).objective == pytest.approx(root.objective)
