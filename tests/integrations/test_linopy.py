import linopy
import pandas as pd
import pytest

from mipheur import InputError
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
    solve(model, workers=workers)
    assert (model.objective.value, x.solution.item()) == pytest.approx((6, 1.5))


def test_infeasible_and_refused_models(workers):
    model, made = shop()
    model.add_constraints(made.loc["tables"] == 6)
    assert solve(model, workers=workers) == ("warning", "infeasible")
    model.add_objective(made.loc["tables"] * made.loc["tables"], overwrite=True)
    with pytest.raises(InputError, match="quadratic"):
        solve(model)
    model, _ = shop()
    model.add_variables(1, 5, semi_continuous=True)
    with pytest.raises(InputError, match="semi-continuous"):
        solve(model)


def test_sos_and_indicator_constraints_are_refused_by_name():
    model = linopy.Model()
    x = model.add_variables(0, 1, [pd.RangeIndex(3, name="i")], name="x")
    model.add_objective(x.sum())
    on = model.add_variables(binary=True, name="on")
    model.add_indicator_constraints(on, 1, x.sum() <= 1, name="when")
    with pytest.raises(InputError, match="indicator constraints, such as when"):
        solve(model)
    model.add_sos_constraints(x, 1, "i")
    with pytest.raises(InputError, match="SOS constraints, such as that on x"):
        solve(model)


def test_nothing_of_an_earlier_solve_stays(workers):
    model = linopy.Model()
    x = model.add_variables(0, 7, name="x")
    model.add_constraints(x >= 3, name="least")
    model.add_objective(2 * x)
    model.solve("highs", io_api="direct", threads=1, output_flag=False)
    assert model.constraints["least"].dual == 2
    solve(model, workers=workers)
    assert ("dual" in model.constraints["least"].data, model.solver_model) == (False, None)
    model.add_constraints(x >= 5)  # which the start breaks
    assert solve(model, time_limit=0, warm_start=True) == ("warning", "time_limit")
    assert (model.objective.value, "solution" in x.data) == (None, False)
