import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

import mipheur
from mipheur.core.solution import Solution
from mipheur.core.status import NearestMiss, Status, StopReason
from tests.support import seeds, workshop

FORMULAS = [
    lambda x, y, a: a * x - 2 * y + 1,
    lambda x, y, a: (5 - x / 2).sum(axis=0) - y,
    lambda x, y, a: (x + a).sum(axis=-1)[::-1, np.newaxis] * a,
    lambda x, y, a: -x.T[1:, [0, 0]].sum() + sum(y),
    lambda x, y, a: a @ (y + 1) + (x + 1) @ a[0],
    lambda x, y, a: a.T @ (x - 3) + a[:, 0] @ x,
    lambda x, y, a: sparse.csr_array(a) @ y + y @ a.T + (x @ a.T)[0],
    lambda x, y, a: a[0] @ y - x[a > 0].sum() + y[2],
]


@pytest.mark.parametrize("formula", FORMULAS)
@given(seeds)
def test_expressions_take_the_values_that_numpy_gives(formula, seed):
    rng, builder = np.random.default_rng(seed), mipheur.ModelBuilder()
    x, y = builder.variables("x", 2, 3), builder.variables("y", 3)
    a, point = rng.normal(size=(2, 3)), rng.normal(size=9)
    assert formula(x, y, a).value(point) == pytest.approx(formula(point[:6].reshape(2, 3), point[6:], a))


def test_previous_starts_with_what_is_given():
    stock = mipheur.ModelBuilder().variables("stock", 2, 3)
    assert stock.previous([7, 8]).value(np.arange(6)).tolist() == [[7, 0, 1], [8, 3, 4]]


def test_a_built_model_has_the_rows_names_and_constant_that_were_written():
    builder = mipheur.ModelBuilder("shop")
    made = builder.variables("made", ["chairs", "tables"], upper=10, integer=True)
    builder.require("use", np.array([6, 45]) >= np.array([[1, 1], [5, 9]]) @ made)
    builder.maximize([5, 8] @ made + 3)
    spare = builder.variables("spare", lower=-1)
    builder.require("tie", spare + 1 == made[0])
    model = builder.build()
    assert (model.column_names, model.row_names) == (
        ("made_chairs", "made_tables", "spare"),
        ("use_0", "use_1", "tie"),
    )
    assert np.array_equal(model.matrix.toarray()[:2, :2], workshop().matrix.toarray())
    assert (model.row_lower.tolist(), model.row_upper.tolist()) == ([-np.inf, -np.inf, -1], [6, 45, -1])
    assert (model.cost.tolist(), model.offset, model.sense) == ([5, 8, 0], 3, "max")


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda builder, x: x / x, "not linear"),
        (lambda builder, x: 0 <= x <= 1, "as two"),
        (lambda builder, x: x + np.ones(3), r"\(2,\) and \(3,\)"),
        (lambda builder, x: builder.minimize(x), r"\.sum\(\) missing"),
        (lambda builder, x: builder.require("row", True), "must compare"),
        (lambda builder, x: builder.variables("x"), "already"),
        (lambda builder, x: builder.variables("y", 2, upper=[1, 2, 3]), "fit its shape"),
        (lambda builder, x: x + mipheur.ModelBuilder().variables("x", 2), "different builders"),
    ],
)
def test_slips_are_named(slip, cause):
    builder = mipheur.ModelBuilder()
    with pytest.raises(mipheur.InputError, match=cause):
        slip(builder, builder.variables("x", 2))


def test_special_constraints_reach_the_model():
    plan = mipheur.ModelBuilder()
    x, z = plan.variables("x", 2, 2, lower=1, upper=5, semi=[True, False]), plan.binaries("z", 2)
    plan.require("total", x.sum(0) <= 9)
    plan.require("on", x <= 3, when=z)
    plan.require("off", x.sum() >= 1, when=1 - z[1])
    plan.sos("pick", x.T[:, ::-1], 2)
    model = plan.build()
    assert model.semi.tolist() == [True, False, True, False, False, False]
    assert model.indicators == ((2, 4, 1), (3, 5, 1), (4, 4, 1), (5, 5, 1), (6, 5, 0))
    assert model.sos == ((2, (2, 0), "pick_0"), (2, (3, 1), "pick_1"))


def test_piecewise_interpolates_each_entry():
    plan = mipheur.ModelBuilder()
    x = plan.variables("x", 2)
    f = plan.piecewise("f", 2 * x + 1, [1, 3, 7], [[0, 10, 12], [5, 1, 9]])
    model, point = plan.build(), np.array([0.5, 2, 0.5, 0.5, 0, 0, 0.5, 0.5])
    assert f.value(point).tolist() == [5, 5]
    assert mipheur.check(model, point).feasible
    assert model.matrix[[0]].toarray().tolist() == [[0, 0, 1, 1, 1, 0, 0, 0]]
    assert not mipheur.check(model, np.array([1.5, 2, 0.5, 0, 0.5, 0, 0.5, 0.5])).feasible
    assert not mipheur.check(model, point + np.eye(8)[0]).feasible


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (lambda plan, x, z: plan.require("r", x <= 1, when=x), "must be z or 1 - z"),
        (lambda plan, x, z: plan.require("r", x <= 1, when=2 * z), "must be z or 1 - z"),
        (lambda plan, x, z: plan.require("r", x.sum() <= 1, when=z), "has the shape"),
        (lambda plan, x, z: plan.sos("s", x + z), "each as it is"),
        (lambda plan, x, z: plan.sos("s", 1 - z), "each as it is"),
        (lambda plan, x, z: plan.piecewise("f", x, [2, 1], [0, 0]), "rising order"),
        (lambda plan, x, z: plan.piecewise("f", x, [1, 2], [0]), "a value for each"),
    ],
)
def test_bad_special_constraint_is_refused_and_leaves_nothing_behind(step, message):
    plan = mipheur.ModelBuilder()
    with pytest.raises(mipheur.InputError, match=message):
        step(plan, plan.variables("x", 2), plan.binaries("z", 2))
    model = plan.build()
    assert (model.is_linear, model.num_rows, model.num_columns) == (True, 0, 4)


def window(days):
    """One variable for each day, whose optimal values are 10, 11, ..."""
    plan = mipheur.ModelBuilder()
    x = plan.variables("x", days, integer=True)
    plan.require("need", x >= np.arange(10, 10 + len(days)))
    plan.minimize(x.sum())
    return plan, x


def result_with(names, x, **more):
    point = np.array(x, float)
    settings = {"seconds": 0.0, "method": "auto", "solver": "highs", "seed": 0, "threads": 1}
    fields = {"x": point, "column_names": tuple(names), "pool": (Solution(point, 0.0),)} | more
    return mipheur.Result(status=Status.FEASIBLE, stop_reason=StopReason.FINISHED, **settings, **fields)


YESTERDAY = result_with(["x_10", "x_11", "x_12"], [10, 11, 12])
MISSED = result_with(YESTERDAY.column_names, [0, 0, 0], nearest_miss=NearestMiss(YESTERDAY.x, ()))


@pytest.mark.parametrize(
    "solution",
    [
        YESTERDAY,
        YESTERDAY.pool[0],
        YESTERDAY.values,
        MISSED.nearest_miss,
        mipheur.Result.from_json(YESTERDAY.to_json()).pool[0],
    ],
    ids=["result", "pool", "mapping", "nearest miss", "stored"],
)
def test_another_models_solution_is_matched_by_name(solution):
    _, x = window([11, 12, 13])
    assert x[:2].value(solution).tolist() == [11, 12]
    assert x.previous(first=5).value(solution).tolist() == [5, 11, 12]
    assert (x @ [2, 1, 0] + 1).value(solution) == 35
    with pytest.raises(mipheur.InputError, match="no value for x_13"):
        x.value(solution)


def test_an_incumbent_is_matched_by_name():
    seen = []
    mipheur.solve(window([10, 11, 12])[0].build(), threads=1, method="highs", on_solution=seen.append)
    assert window([12, 11])[1].value(seen[-1]).tolist() == [12, 11]


def test_variables_added_after_the_solve_have_no_value():
    plan, x = window([10, 11, 12])
    later = plan.variables("later")
    assert x.value(YESTERDAY).tolist() == x.value(YESTERDAY.x).tolist() == [10, 11, 12]
    with pytest.raises(mipheur.InputError, match="no value for later"):
        later.value(YESTERDAY)
    with pytest.raises(mipheur.InputError, match="the point has 3 values"):
        later.value(YESTERDAY.x)


def test_a_model_without_names_is_read_by_position():
    assert window([7, 8])[1].value(result_with(["x0", "x1"], [3, 4])).tolist() == [3, 4]


def test_own_names_that_look_like_the_defaults_are_matched_by_name():
    plan = mipheur.ModelBuilder()
    first, second = plan.variables("x1"), plan.variables("x2")
    assert first.value(result_with(["x0", "x1"], [3, 4])) == 4
    with pytest.raises(mipheur.InputError, match="no value for x2"):
        second.value(result_with(["x0", "x1"], [3, 4]))


@pytest.mark.filterwarnings("ignore::mipheur.core.errors.ReadWarning")
@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_names_that_a_file_changed_still_match(tmp_path, name):
    plan, x = window(["New York", "a[1]", "b-c"])
    mipheur.write(plan.build(), tmp_path / name)
    result = result_with(mipheur.read(tmp_path / name).column_names, [1, 2, 3])
    assert x.value(result).tolist() == [1, 2, 3]
    with pytest.raises(mipheur.InputError, match="no value"):
        window(["Old York"])[1].value(result)
