"""Each library states min (x - 1.4)^2 + (y - 2)^2 + x y with x + y >= 2.5 and x whole. That is 1.91, at (1, 1.5)."""

import cvxpy as cp
import highspy
import linopy
import numpy as np
import pyomo.environ as pyo
import pyscipopt
import pytest
from pyscipopt.recipes.nonlinear import set_nonlinear_objective

import mipheur.integrations.pyomo  # noqa: F401
from mipheur import InputError
from mipheur.integrations import highs, scip
from mipheur.integrations.cvxpy import MipHeur
from mipheur.integrations.linopy import solve as solve_linopy

BEST = pytest.approx((1.91, 1, 1.5), abs=1e-4)


def loss(x, y):
    return (x - 1.4) * (x - 1.4) + (y - 2) * (y - 2) + x * y


def test_cvxpy():
    x, y = cp.Variable(integer=True), cp.Variable()
    objective = cp.quad_form(cp.hstack([x, y]), np.full((2, 2), 0.5)) - 2.8 * x - 4 * y + 5.96
    problem = cp.Problem(cp.Maximize(-objective - cp.sum_squares(cp.hstack([x, y])) / 2), [x + y >= 2.5])
    assert (-problem.solve(solver=MipHeur()), x.value, y.value) == BEST
    assert problem.status == "optimal"


def test_cvxpy_gets_the_duals_of_a_qp():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(cp.square(x - 1)), [floor := x >= 4])
    assert (problem.solve(solver=MipHeur()), floor.dual_value) == pytest.approx((9, 6))


def test_pyomo():
    model = pyo.ConcreteModel()
    model.x, model.y, model.one = pyo.Var(within=pyo.Integers), pyo.Var(), pyo.Var()
    model.one.fix(1)
    model.loss = pyo.Objective(expr=model.one * loss(model.x, model.y))
    model.floor = pyo.Constraint(expr=model.x + model.y >= 2.5)
    assert pyo.check_optimal_termination(pyo.SolverFactory("mipheur").solve(model))
    assert (model.loss(), model.x.value, model.y.value) == BEST
    model.loss.expr = model.x**3
    with pytest.raises(InputError, match="nonlinear terms other than squares"):
        pyo.SolverFactory("mipheur").solve(model)


def test_linopy_with_scaling():
    model = linopy.Model()
    x, y = model.add_variables(name="x", integer=True), model.add_variables(name="y", scaling=100)
    model.add_constraints(x + y >= 2.5)
    model.add_objective(x * x + y * y + x * y - 2.8 * x - 4 * y, scaling=10)
    assert solve_linopy(model) == ("ok", "optimal")
    assert (model.objective.value + 5.96, x.solution.item(), y.solution.item()) == BEST


def test_live_highs():
    solver = highspy.Highs()
    solver.silent()
    x, y = solver.addIntegral(obj=-2.8), solver.addVariable(obj=-4)
    solver.addConstr(x + y >= 2.5)
    solver.passHessian(2, 3, 1, [0, 2, 3], [0, 1, 1], [2.0, 1.0, 2.0])
    assert (highs.solve(solver).objective + 5.96, *solver.getSolution().col_value) == BEST


def scip_model():
    model = pyscipopt.Model()
    model.hideOutput()
    x, y = model.addVar(vtype="I"), model.addVar()
    model.addCons(x + y >= 2.5)
    return model, x, y


@pytest.mark.parametrize(("sense", "sign"), [("minimize", 1), ("maximize", -1)])
def test_live_scip(sense, sign):
    model, x, y = scip_model()
    set_nonlinear_objective(model, sign * loss(x, y), sense)
    result, best = scip.solve(model), model.getSols()[0]
    assert (sign * result.objective, best[x], best[y]) == BEST
    assert model.checkSol(best, original=True) and model.getSolObjVal(best) == pytest.approx(result.objective)


@pytest.mark.parametrize(
    "row",
    [
        lambda x, y, t: x * y <= 3,
        lambda x, y, t: x * y >= t,
        lambda x, y, t: x * t <= y,
        lambda x, y, t: x * y * y <= t,
        lambda x, y, t: pyscipopt.scip.buildGenExprObj(x * y + 7 - t) <= 0,  # whose constant cannot be read
    ],
)
def test_other_nonlinear_constraints_of_scip_are_refused(row):
    model, x, y = scip_model()
    model.addCons(row(x, y, model.addVar(lb=None, obj=1)), name="curved")
    with pytest.raises(InputError, match="nonlinear constraints, such as curved"):
        scip.to_model(model)
