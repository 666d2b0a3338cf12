import math

import numpy as np
import pytest
from hypothesis import given, settings

import mipheur
from mipheur.backends import load_backend
from mipheur.core.problem import model_of
from mipheur.numerics.safe_bound import safe_bound
from mipheur.reformulations.minimisation import Minimisation
from scripts.hard_numbers import case
from tests.support import RecordedRun, brute_force, market_split, random_mip, seeds


@settings(max_examples=40)
@given(seeds)
def test_it_is_at_least_the_lps_value_for_its_duals_and_at_most_the_optimum_for_any(seed):
    model = Minimisation(random_mip(seed)).model
    if (optimum := brute_force(model)) is not None:
        lp, cutoff = load_backend("highs").relax(model).solve(10), optimum + 100
        assert (
            lp.objective - 1e-3 * max(1, np.abs(lp.duals).sum())
            <= safe_bound(model, lp.duals, cutoff)
            <= optimum + 1e-9
        )
        assert (
            safe_bound(model, np.random.default_rng(seed).normal(size=model.num_rows), cutoff)
            <= optimum + 1e-9
        )


def test_a_column_without_a_limit_leaves_no_bound():
    model = mipheur.Model([0, 1], [[1, 1]], row_lower=1, lower=[-np.inf, 0])
    assert safe_bound(model, np.array([0.5]), 9) == -math.inf


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_it_holds_on_hard_numbers(solver):
    bounded = 0
    for problem, optimum, _ in map(case, range(80)):
        run = RecordedRun(model_of(problem), solver, guarded=True)
        lp = run.backend.solve_lp(run.model, lambda _: False)
        if optimum is not None and lp.duals is not None:
            value = optimum * run.factor
            bound = safe_bound(run.model, lp.duals, value + abs(value) + 1)
            assert bound <= value + 1e-12 * abs(value)
            bounded += bound >= lp.objective - 0.01 * abs(lp.objective)
    assert bounded >= 40


def test_a_risky_model_has_a_bound_long_before_the_end(workers):
    split = market_split()
    odd = np.random.default_rng(0).integers(1e7, 2e7, split.matrix.shape) * split.integer + ~split.integer
    matrix = split.matrix.toarray() * odd
    halves = matrix.sum(axis=1) // 2
    risky = split.replace(
        cost=np.where(split.integer, 1e9, 1), matrix=matrix, row_lower=halves, row_upper=halves
    )
    lp = load_backend("highs").relax(risky).solve(10)
    result = mipheur.solve(
        risky, time_limit=60, threads=1, workers=workers, on_solution=lambda each: bool(each.bound), stall=3
    )
    assert "large coefficients" in result.warnings[0]
    assert result.bound == pytest.approx(lp.objective, rel=1e-6)
