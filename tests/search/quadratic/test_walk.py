import numpy as np
import pytest

from mipheur import Model
from mipheur.core.check import is_feasible
from mipheur.jit.compiling import lean_kernel
from mipheur.jit.references import by_reference
from mipheur.search.quadratic import walk as walks
from mipheur.search.quadratic.chains import price_of_option
from mipheur.search.quadratic.cooling import CoolingCycles
from mipheur.search.quadratic.metropolis import sweep
from mipheur.search.quadratic.orders import NO_ORDER, find_linear_orders
from tests.quadratic_models import assignment, ordering, random_quadratic, solutions, value_at


def with_solutions(model):
    return model, np.array(list(solutions(model)))


def binaries(**rows):
    rng = np.random.default_rng(0)
    return with_solutions(
        Model(np.zeros(12), upper=1, integer=True, quadratic=rng.integers(-9, 10, (12, 12)), **rows)
    )


FAMILIES = {
    "unconstrained": binaries,
    "cardinality": lambda: binaries(matrix=np.ones((1, 12)), row_lower=5, row_upper=5),
    "choices": lambda: binaries(matrix=np.kron(np.eye(3), np.ones(4)), row_lower=1, row_upper=1),
    "knapsack": lambda: binaries(matrix=[np.arange(3, 15)], row_upper=30),
    "assignment": lambda: assignment(6),
    "ordering": lambda: ordering(6),
    "integers": lambda: with_solutions(random_quadratic(1, integers=5, continuous=0)),
    "mixed": lambda: with_solutions(random_quadratic(3)),
}


@pytest.mark.parametrize("has_table", [True, False])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_walk_keeps_its_rows_its_gradient_and_its_values(family, has_table, monkeypatch):
    if not has_table:
        monkeypatch.setattr(walks, "_LARGEST_TABLE", 0)
        monkeypatch.setattr(walks, "_DENSE_SHARE", 1)
    model, points = FAMILIES[family]()
    walk = walks.new_walk(model, np.random.default_rng(0))
    walks.place(walk, model, points[0])
    for _ in range(5):
        sweep(walk, 100.0, 50_000)
        assert is_feasible(model, walk.x) and is_feasible(model, walk.best)
        assert walk.slopes == pytest.approx(model.cost + model.quadratic @ walk.x)
        assert walk.tally[["value", "best"]].item() == pytest.approx(
            [value_at(model, x) for x in (walk.x, walk.best)]
        )
    assert walk.tally["climbs"] > 0


@pytest.mark.parametrize("family", FAMILIES)
def test_cooling_gets_from_the_worst_solution_to_the_best(family):
    model, points = FAMILIES[family]()
    values = [model.objective(x) for x in points]
    cooling, met = CoolingCycles(model, np.random.default_rng(0)), []
    for _ in range(3):
        met += [cooling.best_value for _ in cooling.cycle(points[np.argmax(values)], 1.0)]
    assert min(met) == pytest.approx(min(values), abs=0.05)


@pytest.mark.parametrize("seed", range(5))
def test_an_order_is_recovered_whatever_its_columns_are_called(seed):
    model, points = ordering(6, seed)
    table = find_linear_orders(model).pairs.reshape(6, 6)
    for x in points[::50]:
        is_ahead = (x[table["column"]] == table["ahead"]) & ~np.eye(6, dtype=bool)
        assert sorted(is_ahead.sum(axis=1)) == list(range(6))


@lean_kernel
def priced_option(walk, column):
    return price_of_option(by_reference(walk), column)


def test_an_option_is_priced_as_its_swap():
    model, points = FAMILIES["choices"]()
    walk = walks.new_walk(model, np.random.default_rng(0))
    assert walk.columns["is_option"].all()
    for x in points[::9]:
        walks.place(walk, model, x)
        for y in points[np.abs(points - x).sum(axis=1) == 2]:
            assert priced_option(walk, int((y - x).argmax())) == value_at(model, y) - value_at(model, x)


def test_every_shift_in_an_order_is_a_solution():
    model, points = ordering(6)
    walk = walks.new_walk(model, np.random.default_rng(0))
    walks.place(walk, model, points[0])
    walk.rows["lower"], walk.rows["upper"] = -np.inf, np.inf  # so that nothing is mended
    for _ in range(20):
        sweep(walk, 1e9, 5000)
        assert is_feasible(model, walk.x)


def test_rows_of_three_that_forbid_no_cycles_are_no_order():
    model = ordering(6)[0]
    half = model.replace(row_upper=np.where(np.arange(model.num_rows) % 2, np.inf, model.row_upper))
    assert (find_linear_orders(half).places["first"] == NO_ORDER).all()


def test_a_row_that_rounding_has_left_broken_does_not_derail_a_chain():
    """Undoing a step of 1e9 leaves such an error. Mending that row makes the count of broken rows negative."""
    model = Model([-1, 0], [[1, 1]], row_lower=1, upper=1, integer=True, quadratic=[[0, -1], [-1, 0]])
    walk = walks.new_walk(model, np.random.default_rng(0))
    walks.place(walk, model, np.array([0.0, 1.0]))
    walk.rows["activity"] -= 1e-7
    walk.tally["cursor"] = 1
    sweep(walk, 0.0, 1000)
    assert walk.best.tolist() == [1, 1]
