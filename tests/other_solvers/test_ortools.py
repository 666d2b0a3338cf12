import datetime

import numpy as np
import pytest

from mipheur import InputError
from tests.support import brute_force, market_split, random_mip, workshop

pytest.importorskip("ortools")

from ortools.linear_solver import linear_solver_pb2
from ortools.linear_solver import pywraplp as wrap
from ortools.math_opt.python import mathopt as mo

from mipheur.integrations import mathopt, pywraplp


def columns_of(model):
    return zip(model.lower, model.upper, model.integer.tolist(), strict=True)


def rows_of(model):
    return zip(model.matrix.toarray().tolist(), model.row_lower, model.row_upper, strict=True)


def in_pywraplp(model, solver="SCIP"):
    solver = wrap.Solver.CreateSolver(solver)
    x = [solver.Var(*each, "") for each in columns_of(model)]
    for terms, lower, upper in rows_of(model):
        row = solver.Constraint(lower, upper)
        for variable, value in zip(x, terms, strict=True):
            row.SetCoefficient(variable, value)
    total = sum(c * each for c, each in zip(model.cost.tolist(), x, strict=True)) + model.offset
    (solver.Minimize if model.sense == "min" else solver.Maximize)(total)
    return solver, x


def in_mathopt(model):
    """With holes among its ids."""
    stated = mo.Model()
    gone, no_row = stated.add_variable(), stated.add_linear_constraint(lb=1, ub=0)
    x = [stated.add_variable(lb=lb, ub=ub, is_integer=whole) for lb, ub, whole in columns_of(model)]
    for terms, lower, upper in rows_of(model):
        stated.add_linear_constraint(lb=lower, ub=upper, expr=mo.fast_sum(np.multiply(terms, x)) + gone)
    stated.set_objective(mo.fast_sum(model.cost * x) + model.offset, is_maximize=model.sense == "max")
    stated.delete_variable(gone)
    stated.delete_linear_constraint(no_row)
    return stated, x


def mathopt_shop():
    shop = mo.Model()
    chairs, tables = (shop.add_integer_variable(lb=0, ub=10, name=name) for name in ("chairs", "tables"))
    shop.add_linear_constraint(chairs + tables <= 6)
    shop.add_linear_constraint(5 * chairs + 9 * tables <= 45)
    shop.maximize(5 * chairs + 8 * tables)
    return shop, chairs, tables


@pytest.mark.parametrize("seed", range(10))
def test_random_models_agree_with_brute_force(seed):
    model = random_mip(seed)
    truth, (solver, x), (stated, y) = brute_force(model), in_pywraplp(model), in_mathopt(model)
    result, answer = pywraplp.solve(solver, threads=1, gap=0), mathopt.solve(stated, threads=1, gap=0)
    if truth is None:
        assert result.status == "infeasible" and answer.termination.reason is mo.TerminationReason.INFEASIBLE
    else:
        values = [[each.solution_value() for each in x], answer.variable_values(y)]
        claimed = [solver.Objective().Value(), answer.objective_value(), answer.best_objective_bound()]
        assert [*map(model.objective, values), *claimed] == pytest.approx([truth] * 5, abs=1e-5)


def test_duals_have_the_signs_of_the_library():
    model = workshop(integer=False)
    (solver, _), (stated, _) = in_pywraplp(model, "GLOP"), in_mathopt(model)
    solver.Solve()
    theirs = [row.dual_value() for row in solver.constraints()]
    pywraplp.solve(solver)
    assert any(theirs) and [row.dual_value() for row in solver.constraints()] == pytest.approx(theirs)
    assert mathopt.solve(stated).dual_values(list(stated.linear_constraints())) == pytest.approx(theirs)


def test_pywraplp_gives_its_hint_and_its_indicators(solve_calls):
    stated = linear_solver_pb2.MPModelProto(maximize=True)
    for cost, upper in ((3, 1), (1, 9)):
        stated.variable.add(lower_bound=0, upper_bound=upper, objective_coefficient=cost, is_integer=True)
    row = {"var_index": [1], "coefficient": [1], "upper_bound": 7}
    stated.general_constraint.add(indicator_constraint={"var_index": 0, "var_value": 1, "constraint": row})
    solver = wrap.Solver.CreateSolver("SCIP")
    solver.LoadModelFromProto(stated)
    solver.SetHint([solver.variable(1)], [4.0])
    assert pywraplp.solve(solver).objective == 10
    assert np.array_equal(solve_calls[0]["start"], [np.nan, 4], equal_nan=True)


def test_mathopt_gives_its_parameters_and_hints(solve_calls):
    shop, _, tables = mathopt_shop()
    params = mo.SolveParameters(time_limit=datetime.timedelta(seconds=17), random_seed=4, solution_limit=3)
    hints = mo.ModelSolveParameters(solution_hints=[mo.SolutionHint({tables: 2})])
    answer = mathopt.solve(shop, params=params, model_params=hints, threads=1)
    assert (answer.termination.reason, answer.variable_values(tables)) == (mo.TerminationReason.OPTIMAL, 5)
    assert (solve_calls[0]["time_limit"], solve_calls[0]["seed"], solve_calls[0]["start"][0][1]) == (17, 4, 2)
    assert "solution_limit" in answer.mipheur.warnings[0]


def test_mathopt_says_that_a_solution_is_unproved():
    ending = mathopt.solve(in_mathopt(market_split())[0], time_limit=1, threads=1).termination
    assert (ending.reason, ending.limit) == (mo.TerminationReason.FEASIBLE, mo.Limit.TIME)


def test_mathopt_gives_products_and_indicators():
    shop, chairs, tables = mathopt_shop()
    shop.maximize(3 * chairs * tables - tables * tables + chairs + 2)
    assert mathopt.solve(shop, threads=1).objective_value() == 26
    late = shop.add_binary_variable()
    shop.add_indicator_constraint(indicator=late, activate_on_zero=True, implied_constraint=chairs <= 2)
    shop.objective.set_linear_coefficient(late, -1)
    assert mathopt.solve(shop, threads=1).mipheur.objective == 25


def test_in_mathopt_the_lowest_priority_goes_first():
    shop, chairs, tables = mathopt_shop()
    wood = shop.add_minimization_objective(9 * tables, priority=1)
    allowed = {shop.objective: mo.ObjectiveParameters(objective_degradation_absolute_tolerance=4)}
    answer = mathopt.solve(
        shop, model_params=mo.ModelSolveParameters(objective_parameters=allowed), threads=1
    )
    assert answer.variable_values([chairs, tables]) == [4, 2]
    assert answer.solutions[0].primal_solution.auxiliary_objective_values == {wood: 18}
    shop.objective.priority = 2
    assert mathopt.solve(shop, threads=1).objective_value() == 30


def test_what_mathopt_cannot_carry_over_is_refused_by_name():
    shop, chairs, tables = mathopt_shop()
    with pytest.raises(InputError, match="cutoff_limit"):
        mathopt.solve(shop, params=mo.SolveParameters(cutoff_limit=50))
    shop.add_quadratic_constraint(chairs * tables <= 3)
    with pytest.raises(InputError, match="quadratic constraints"):
        mathopt.solve(shop)
