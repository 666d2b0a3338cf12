import numpy as np
import pytest

from mipheur import Model, check
from mipheur.search.portfolio.merging import with_fitting_changes


def test_the_changes_that_fit_are_kept_beside_those_that_clash():
    """The last row holds every column, and has room for all."""
    rows = [[1, 1, 0, 0, 0], [0, 0, 1, 1, 0], [1, 1, 1, 1, 1]]
    model = Model([-1, -2, -1, -3, 1], rows, row_lower=[0, 1, 0], row_upper=[1, 1, 9], upper=1, integer=True)
    merged = with_fitting_changes(model, np.array([1.0, 0, 1, 0, 0]), np.array([0.0, 1, -1, 1, 1]))
    assert merged.tolist() == [1, 0, 0, 1, 0]


@pytest.mark.parametrize("seed", range(30))
def test_the_result_is_a_solution_and_no_worse(seed):
    rng = np.random.default_rng(seed)
    matrix, x = rng.integers(-3, 4, (12, 20)) * (rng.random((12, 20)) < 0.12), rng.integers(0, 3, 20)
    lower, upper = matrix @ x - rng.choice([0, 3, np.inf], 12), matrix @ x + rng.choice([0, 3, np.inf], 12)
    model = Model(rng.normal(size=20), matrix, row_lower=lower, row_upper=upper, upper=2, integer=True)
    merged = with_fitting_changes(model, 1.0 * x, 1.0 * rng.integers(-1, 2, 20))
    assert check(model, merged).feasible and model.objective(merged) <= model.objective(x)
