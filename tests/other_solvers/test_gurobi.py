import numpy as np
import pytest

from mipheur import InputError
from tests.support import brute_force, random_mip

gp = pytest.importorskip("gurobipy")

from mipheur.integrations import gurobi  # noqa: E402


@pytest.fixture
def live():
    with gp.Env(params={"OutputFlag": 0}) as environment, gp.Model(env=environment) as model:
        yield model


def shop(live):
    chairs, tables = (live.addVar(ub=10, vtype="I", name=name) for name in ("chairs", "tables"))
    live.addConstr(chairs + tables <= 6)
    live.addConstr(45 - 5 * chairs >= 9 * tables)
    live.setObjective(5 * chairs + 8 * tables + 100, gp.GRB.MAXIMIZE)
    return chairs, tables


def agree(live):
    """Gurobi itself is the truth."""
    result = gurobi.solve(live, threads=1, gap=0)
    ours = live.getAttr("X", live.getVars())
    assert result.status == "optimal" and ours == pytest.approx(result.x[: len(ours)])
    live.reset(1)
    live.optimize()
    return result


def test_the_values_come_back_and_the_settings_stay(live, solve_calls):
    chairs, tables = shop(live)
    live.Params.TimeLimit, live.Params.MIPGap, live.Params.NodeLimit, tables.Start = 17, 1e-3, 99, 2
    result = gurobi.solve(live)
    assert (result.values, chairs.X, tables.X, live.ObjVal) == ({"chairs": 0, "tables": 5}, 0, 5, 140)
    assert (solve_calls[0]["time_limit"], solve_calls[0]["gap"]) == (17, 1e-3)
    assert np.array_equal(solve_calls[0]["start"], [np.nan, 2], equal_nan=True)
    assert (live.Params.TimeLimit, live.Params.NodeLimit) == (17, 99) and "NodeLimit" in result.warnings[0]


@pytest.mark.parametrize("seed", range(8))
def test_random_models_agree_with_brute_force(live, seed):
    model = random_mip(seed)
    x = live.addMVar(
        model.num_columns, model.lower, model.upper, model.cost, np.where(model.integer, "I", "C")
    )
    live.ModelSense, live.ObjCon = 1 if model.sense == "min" else -1, model.offset
    for terms, lower, upper in zip(model.matrix.toarray(), model.row_lower, model.row_upper, strict=True):
        if np.isfinite([lower, upper]).any():
            live.addRange(gp.LinExpr(terms, x.tolist()), lower, upper)
    assert gurobi.solve(live, threads=1, gap=0).objective == pytest.approx(brute_force(model), abs=1e-5)


def test_special_and_general_constraints_are_carried_over(live):
    chairs, tables = shop(live)
    most, least, size, stock = (live.addVar(-20, 20) for _ in range(4))
    batch, (night, day, both, either) = live.addVar(3, 8, vtype="N"), live.addVars(4, vtype="B").values()
    live.addConstr(most == gp.max_(chairs, tables, constant=4))
    live.addConstr(least == gp.min_(chairs, tables))
    live.addConstr(size == gp.abs_(stock))
    live.addConstr(both == gp.and_(night, day))
    live.addConstr(either == gp.or_(night, day))
    live.addConstr((night == 0) >> (tables <= 1))
    live.addConstr(batch >= chairs - 1)
    live.addSOS(2, [stock, batch, day], [3, 1, 2])
    live.update()
    gains = 2 * least - 3 * most + size - 0.1 * stock - batch - 9 * both + 4 * day - either
    live.setObjective(live.getObjective() + gains)
    assert agree(live).objective == pytest.approx(live.ObjVal)


def test_a_quadratic_objective_is_carried_over(live):
    chairs, tables = shop(live)
    live.setObjective(3 * chairs * tables - tables * tables + chairs + 2, gp.GRB.MAXIMIZE)
    assert agree(live).objective == pytest.approx(live.ObjVal) == 26


def test_several_objectives_keep_their_priorities_and_tolerances(live):
    chairs, tables = shop(live)
    live.setObjectiveN(chairs + 1, 0, priority=1, weight=2, name="seats")
    live.setObjectiveN(5 * chairs + 8 * tables, 1, priority=5, abstol=4, name="profit")
    result = gurobi.solve(live, threads=1)
    assert result.objectives == {"seats": 5, "profit": 36} and (chairs.X, tables.X) == (4, 2)


def test_without_a_solution_the_old_one_is_gone(live):
    chairs, _ = shop(live)
    live.optimize()
    live.addConstr(chairs >= 7)
    assert gurobi.solve(live).status == "infeasible" and live.SolCount == 0


def test_where_gurobi_cannot_hold_the_solution_it_is_in_the_start(live):
    amount = live.addVar(2, 5, obj=1)
    assert "not in its X" in gurobi.solve(live).warnings[-1] and amount.Start == 2


@pytest.mark.parametrize(
    ("spoil", "named"),
    [
        (lambda live, x, y: live.addConstr(x * y <= 3), "quadratic constraints"),
        (
            lambda live, x, y: live.addGenConstrPWL(x, y, [0, 9], [1, 2], "curve"),
            "PWL constraints, such as curve",
        ),
        (lambda live, x, y: live.addGenConstrNorm(x, [y], 1), "NORM constraints"),
        (lambda live, x, y: live.addConstr(x == gp.nlfunc.sin(y)), "NL constraints|nonlinear constraints"),
        (lambda live, x, y: live.setNLObj(gp.nlfunc.sin(y)), "nonlinear objectives"),
        (lambda live, x, y: live.setPWLObj(x, [0, 1, 9], [1, 0, 2]), "piecewise-linear objectives"),
        (lambda live, x, y: live.setAttr("NumScenarios", 2), "scenarios"),
        (lambda live, x, y: live.setParam("Cutoff", 3), "Cutoff"),
        (lambda live, x, y: live.setParam("LazyConstraints", 1), "LazyConstraints"),
    ],
)
def test_what_is_not_carried_over_is_refused_by_name(live, spoil, named):
    spoil(live, *shop(live))
    with pytest.raises(InputError, match=named):
        gurobi.solve(live)


def test_the_kinds_of_general_constraint_are_in_the_order_of_their_codes():
    known = {getattr(gp.GRB, f"GENCONSTR_{kind}"): kind for kind in gurobi._KINDS}
    assert known == dict(enumerate(gurobi._KINDS))
