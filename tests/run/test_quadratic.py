import numpy as np
import pytest

import mipheur
from mipheur import InputError, Model
from mipheur.run.methods import METHODS
from tests.quadratic_models import optimum, random_quadratic, solutions, value_at

REFUSING = {"jump", "diving", "pivot-shift", "vnds", "locbra-integrated"}


@pytest.fixture(scope="module")
def model():
    """Its costs alone lead to another solution."""
    model = random_quadratic(5, integers=4, continuous=0).replace(sense="max")
    assert value_at(model, max(solutions(model), key=lambda x: model.cost @ x)) < optimum(model)
    return model


@pytest.mark.parametrize("method", METHODS["MIP"])
def test_each_method_reaches_the_optimum_or_refuses_by_name(method, model, brisk_workers):
    arguments = {"method": method, "threads": 1, "time_limit": 20, "workers": brisk_workers}
    if method in REFUSING:
        with pytest.raises(InputError, match=f"{method} takes no quadratic objective"):
            mipheur.solve(model, solver="scip", **arguments)
    else:
        result = mipheur.solve(model, target=optimum(model), **arguments)
        assert result.objective == value_at(model, result.x) == optimum(model)
        assert not any("worker" in warning for warning in result.warnings)


@pytest.mark.parametrize("seed", range(4))
def test_products_of_continuous_columns_are_solved_and_proved(seed, workers):
    model = random_quadratic(seed, convex=seed < 2)
    result = mipheur.solve(model, threads=1 + seed % 2, workers=workers)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(model), rel=1e-4))


def test_a_users_method_gets_sub_mips_with_their_products(model, workers):
    start = min(solutions(model), key=model.objective)
    result = mipheur.solve(
        model, method=lambda _, search: search.solve([0, 1, 2]), start=start, threads=1, workers=workers
    )
    assert result.objective == max(value_at(model, x) for x in solutions(model) if x[3] == start[3])


def test_duals_and_reduced_costs_are_those_of_the_qp(workers):
    model = Model([0, 0, 9], [[1, 1, 1]], row_lower=4, quadratic=np.diag([2, 6, 2]))
    result = mipheur.solve(model, duals=True, workers=workers)
    assert [*result.x, *result.duals, *result.reduced_costs] == pytest.approx([3, 1, 0, 6, 0, 0, 3])


def test_alternatives_are_ranked_and_limited_by_the_whole_objective(model, workers):
    best = sorted((value_at(model, x) for x in solutions(model)), reverse=True)
    within = 1 - (best[1] + best[2]) / 2 / best[0]
    result = mipheur.solve(model, alternatives=3, within=within, threads=1, workers=workers)
    assert [each.objective for each in result.alternatives] == best[:2]
    with pytest.raises(InputError, match="within cannot limit a quadratic objective"):
        mipheur.solve(model, alternatives=3, within=within, previous=result, workers=workers)


def test_an_infeasible_model_is_proved_and_explained_even_with_risky_numbers(workers):
    model = Model(
        [1, 1], [[1, 1], [1, 1]], row_lower=[3, 0], row_upper=[9, 2], upper=1e8, quadratic=-np.eye(2)
    )
    assert mipheur.solve(model, threads=1, workers=workers).status == "infeasible"
    assert mipheur.explain(model, workers=workers).conflict.row_names == ("r0", "r1")
