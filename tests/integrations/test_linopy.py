import linopy
import pandas as pd
import pytest

from mipheur.integrations.linopy import solve


def shop():
    model, goods = linopy.Model(), pd.Index(["chairs", "stools", "tables"], name="good")
    made = model.add_variables(
        0, 10, [goods], name="made", integer=True, mask=pd.Series([True, False, True], goods)
    )
    loan = model.add_variables(upper=2.5, name="loan")
    model.add_constraints(made.loc["chairs"] + made.loc["tables"] <= 6)
    model.add_constraints(-5 * made.loc["chairs"] - 9 * made.loc["tables"] >= -45)
    model.add_objective(5 * made.loc["chairs"] + 8 * made.loc["tables"] + loan, sense="max")
    return model, made


def test_values_come_back_by_label_and_warm_start_the_next_solve(workers):
    model, made = shop()
    assert solve(model, time_limit=0) == ("warning", "time_limit")
    assert solve(model, workers=workers) == ("ok", "optimal")
    assert (model.objective.value, made.solution.fillna(-1).values.tolist()) == (42.5, [0, -1, 5])
    assert solve(model, time_limit=0, warm_start=True) == ("ok", "time_limit")
    assert model.objective.value == 42.5


def test_scaling_does_not_show(workers):
    model = linopy.Model()
    x = model.add_variables(0, 7, name="x", scaling=100)
    model.add_constraints(2 * x >= 3, scaling=0.1)
    model.add_objective(4 * x, scaling=10)
    result = solve(model, workers=workers).result
    assert (model.objective.value, x.solution.item(), result.values["x"]) == pytest.approx((6, 1.5, 1.5))
    assert model.constraints["con0"].dual.item() == pytest.approx(2)


def test_an_infeasible_model(workers):
    model, made = shop()
    model.add_constraints(made.loc["tables"] == 6)
    assert solve(model, workers=workers) == ("warning", "infeasible")


def test_the_answer_is_a_pair_that_holds_the_result_by_name(workers):
    status, condition = answer = solve(shop()[0], workers=workers)
    assert (status, condition) == ("ok", "optimal")
    assert answer.result.values == {"made[chairs]": 0, "made[tables]": 5, "loan": 2.5}


def test_sets_indicators_and_semi_continuous_variables_carry_over(workers):
    model, axes = linopy.Model(), [pd.Index([1, 2, 3], name="i"), pd.RangeIndex(2, name="set")]
    on = model.add_variables(binary=True, name="on")
    x = model.add_variables(0, 1, axes, name="x")
    model.add_sos_constraints(x, 2, "i")
    y = model.add_variables(0, 1, name="y")
    model.add_indicator_constraints(on, 0, y <= 0.5, name="when")
    semi = model.add_variables(2, 5, name="semi", semi_continuous=True)
    model.add_constraints(y <= 0.9, name="top")
    gains = pd.DataFrame([[5, 4], [1, 1], [4, 5]], *axes)
    model.add_objective((x * gains).sum() + 8 * y - on - semi, sense="max")
    result = solve(model, workers=workers, duals=True).result
    assert x.solution.values.ravel() == pytest.approx([1, 0, 1, 1, 0, 1])
    assert [each.solution.item() for each in (on, y, semi)] == pytest.approx([1, 0.9, 0])
    assert (model.constraints["top"].dual.item(), result.row_names) == (pytest.approx(8), ("top", "when"))


@pytest.mark.parametrize("sense", ["min", "max"])
def test_duals_are_those_of_linopys_highs(sense, workers):
    model, axis = linopy.Model(), pd.RangeIndex(3, name="i")
    x = model.add_variables(0, 9, [axis], name="x")
    model.add_constraints(-x >= pd.Series([-3, -1, -4], axis), mask=pd.Series([True, False, True], axis))
    model.add_constraints(x.sum() == 5)
    model.add_objective((x * pd.Series([1, 2, 4], axis)).sum(), sense=sense)
    model.solve("highs", io_api="direct", threads=1, output_flag=False)
    theirs = model.matrices.dual
    solve(model, workers=workers)
    assert model.matrices.dual == pytest.approx(theirs)


def test_nothing_of_an_earlier_solve_stays(workers):
    model = linopy.Model()
    x = model.add_variables(0, 7, name="x")
    model.add_constraints(x >= 3, name="least")
    model.add_objective(2 * x)
    model.solve("highs", io_api="direct", threads=1, output_flag=False)
    assert model.constraints["least"].dual == 2
    solve(model, workers=workers, duals=False)
    assert ("dual" in model.constraints["least"].data, model.solver_model) == (False, None)
    model.add_constraints(x >= 5)  # which the start breaks
    assert solve(model, time_limit=0, warm_start=True) == ("warning", "time_limit")
    assert (model.objective.value, "solution" in x.data) == (None, False)


def test_a_row_without_a_limit_may_have_infinite_coefficients():
    model, axis = linopy.Model(), pd.RangeIndex(2, name="i")
    x, capacity = model.add_variables(0, 9, [axis], name="x"), pd.Series([4, float("inf")], axis)
    model.add_constraints(x * capacity <= 2 * capacity)
    model.add_objective(x.sum(), sense="max")
    solve(model)
    assert x.solution.values.tolist() == [2, 9]
