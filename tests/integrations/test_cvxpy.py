import cvxpy as cp
import numpy as np
import pytest

from mipheur.integrations.cvxpy import MipHeur


def plan():
    made, on = cp.Variable((2, 2), integer=True), cp.Variable(2, boolean=True)
    rows = [made >= 0, made <= 4, cp.sum(made, axis=1) <= 6 * on, cp.sum(on) == 1]
    return (
        cp.Problem(cp.Maximize(cp.sum(cp.multiply(np.array([[1, 2], [5, 3]]), made)) + 100), rows),
        made,
        on,
    )


def test_the_optimum_comes_back_on_the_variables(workers):
    problem, made, on = plan()
    assert (problem.solve(solver=MipHeur(workers=workers), time_limit=30), problem.status) == (126, "optimal")
    assert (made.value.tolist(), on.value.tolist()) == ([[0, 0], [4, 2]], [0, 1])


def test_a_warm_start_under_a_time_limit_is_a_user_limit():
    problem, made, on = plan()
    with pytest.raises(cp.SolverError):
        problem.solve(solver=MipHeur(), time_limit=0)
    made.value, on.value = np.array([[1, 2], [0, 0]]), np.array([1, 0])
    with pytest.warns(UserWarning, match="inaccurate"):
        assert problem.solve(solver=MipHeur(), time_limit=0, warm_start=True) == 105
    assert problem.status == "user_limit"


def test_linearisable_infeasible_and_refused_problems(workers):
    x, solver = cp.Variable(integer=True), MipHeur(workers=workers)
    assert cp.Problem(cp.Minimize(cp.abs(x - 2.3))).solve(solver=solver) == pytest.approx(0.3)
    assert cp.Problem(cp.Minimize(x), [x >= 0.2, x <= 0.8]).solve(solver=solver) == np.inf
    with pytest.raises(cp.SolverError, match=r"quadratic constraints .* MIPHEUR"):
        cp.Problem(cp.Minimize(x), [cp.square(x) <= 2]).solve(solver=solver)


def test_bounds_and_signs_of_variables_hold(workers):
    lower, upper = np.array([[1, 2], [3, 4]]), np.array([[5, 6], [7, 8]])
    boxed, plus, minus = (
        cp.Variable((2, 2), bounds=[lower, upper]),
        cp.Variable(nonneg=True),
        cp.Variable(nonpos=True),
    )
    gain = cp.sum(cp.multiply(np.array([[1, 1], [-1, -1]]), boxed)) - plus + minus
    problem = cp.Problem(cp.Maximize(gain), [plus >= -9, minus <= 9, boxed <= 99, boxed >= -99])
    problem.solve(solver=(solver := MipHeur(workers=workers)))
    # CVXPY clips the values to their bounds afterwards, so its own objective would hide a lost bound.
    assert solver.result.objective == -4
    assert boxed.value.tolist() == [[5, 6], [3, 4]]


def test_nothing_of_an_earlier_solve_stays(workers):
    x, least = cp.Variable(), cp.Parameter(value=1)
    problem = cp.Problem(cp.Minimize(2 * x), [row := x >= least])
    problem.solve(solver="SCIPY")
    assert row.dual_value == 2
    least.value = 3
    assert (problem.solve(solver=MipHeur(workers=workers)), row.dual_value) == (6, 2)
    assert (problem.solve(solver=MipHeur(workers=workers), duals=False), row.dual_value) == (6, None)
    least.value, solver = 5, MipHeur()
    with pytest.raises(cp.SolverError):
        problem.solve(solver=solver, time_limit=0, warm_start=True)
    assert (solver.result.start.status, x.value, problem.value, problem.status) == (
        "rejected",
        None,
        None,
        None,
    )


def test_each_solver_and_call_has_its_own_options(solve_calls):
    x = cp.Variable(integer=True)
    problem, first = cp.Problem(cp.Minimize(x), [x >= 0]), MipHeur(seed=1)
    for solver, options in ((first, {"gap": 0}), (first, {}), (MipHeur(seed=2), {})):
        x.value = np.array(1.0)
        with pytest.warns(UserWarning, match="inaccurate"):
            problem.solve(solver=solver, time_limit=0, warm_start=True, **options)
    assert [(call["seed"], call.get("gap")) for call in solve_calls] == [(1, 0), (1, None), (2, None)]


@pytest.mark.parametrize("sense", [cp.Minimize, cp.Maximize])
def test_duals_are_those_of_cvxpys_own_solver(sense, workers):
    x = cp.Variable(3)
    rows = [x >= 0, x[:2] <= [3, 4], cp.sum(x) == 5]
    problem = cp.Problem(sense(x @ [1, 4, 2]), rows)
    problem.solve(solver="SCIPY")
    theirs = [row.dual_value for row in rows]
    problem.solve(solver=MipHeur(workers=workers))
    for row, dual in zip(rows, theirs, strict=True):
        assert row.dual_value == pytest.approx(dual)
