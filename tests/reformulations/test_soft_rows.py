import itertools

import numpy as np
import pytest

import mipheur
from mipheur import Indicator, InputError, Model, Objective
from mipheur.core.check import is_feasible
from mipheur.core.levels import levels
from mipheur.core.transform import Row, with_rows
from mipheur.reformulations.soft_rows import SoftRows
from tests.support import workshop


def softened(seed):
    rng = np.random.default_rng(seed)
    sides = rng.integers(-2, 5, 4)
    return Model(
        rng.integers(-5, 6, 4),
        rng.integers(-3, 4, (4, 4)),
        row_lower=sides - rng.choice([0, 2, np.inf], 4),
        row_upper=sides + rng.choice([0, 2, np.inf], 4),
        upper=1,
        integer=True,
        sense=rng.choice(["min", "max"]).item(),
        indicators=[Indicator(0, 3, seed % 2)],
        row_penalty=[2.5, 0.5, *rng.choice([0, 7, np.inf], 2)],
    )


def by_hand(model, x):
    """Whether the hard rows hold, the priced objective, and the misses of the soft rows."""
    misses = {}
    for i, activity in enumerate(model.matrix.toarray() @ x):
        miss = max(model.row_lower[i] - activity, activity - model.row_upper[i])
        if miss > 0 and (i > 0 or x[3] == model.indicators[0].value):
            misses[i] = miss
    soft = {i: miss for i, miss in misses.items() if model.row_penalty[i] < np.inf}
    price = sum(model.row_penalty[i] * miss for i, miss in soft.items())
    value = model.cost @ x + (price if model.sense == "min" else -price)
    return soft == misses, value, {f"r{i}": miss for i, miss in soft.items()}


@pytest.mark.parametrize("seed", range(8))
def test_the_check_and_the_slack_model_agree_with_plain_arithmetic(seed):
    model = softened(seed)
    link = SoftRows(model)
    assert not link.model.has_soft_rows
    for x in map(np.array, itertools.product([0.0, 1.0], repeat=4)):
        feasible, value, misses = by_hand(model, x)
        verdict, y = mipheur.check(model, x), link.project(x)
        assert verdict.feasible == is_feasible(model, x) == is_feasible(link.model, y) == feasible
        assert verdict.objective == model.objective(x) == link.model.objective(y) == value
        assert {each.name: each.amount for each in link.missed(x)} == misses
        assert verdict.missed == link.missed(x)
        assert link.lift(y).tolist() == x.tolist()


def test_the_dearest_miss_comes_first():
    missed = mipheur.check(workshop(row_penalty=[100, 1]), [0, 7]).missed
    assert [(each.name, each.amount) for each in missed] == [("hours", 1), ("wood", 18)]


def test_a_miss_within_the_tolerance_costs_nothing():
    model = Model([0, 0], [[0.1, 0.2]], row_upper=0.3, row_penalty=1e9)
    assert SoftRows(model).project(np.ones(2)).tolist() == [1, 1, 0]
    verdict = mipheur.check(model, [1, 1])
    assert (verdict.objective, verdict.missed) == (0, ())


def test_prices_count_in_the_highest_level_only():
    aims = [Objective([1, 0], "soft_rows"), Objective([0, 1], "tables", priority=1, weight=2, abs_tol=0)]
    link = SoftRows(workshop(objectives=aims, row_penalty=[3, np.inf]))
    y = link.project(np.array([7.0, 1.0]))
    assert [(level.value(y), level.abs_tol) for level in levels(link.model)] == [(2 - 3 * 2, 0), (7, 1e-6)]


def test_slacks_take_unused_names_and_stay_open_with_their_row():
    link = SoftRows(workshop(column_names=["hours_over", "tables"], row_penalty=[3, np.inf]))
    assert link.model.column_names == ("hours_over", "tables", "hours_over_")
    assert np.isnan(link.project(np.array([np.nan, 1.0]))).tolist() == [True, False, True]


def test_a_model_without_soft_rows_is_left_alone():
    model = workshop(row_penalty=np.inf)
    assert SoftRows(model).model is model
    assert SoftRows(model).project(np.ones(2)).tolist() == [1, 1]


def test_added_rows_are_hard():
    model = with_rows(workshop(row_penalty=2), [Row(np.ones(2), upper=3)])
    assert model.row_penalty.tolist() == [2, 2, np.inf]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"row_penalty": [1, -2]}, r"row_penalty\[1\] is -2, but a price cannot be negative"),
        ({"row_penalty": [1, np.nan]}, "not a number"),
        ({"row_penalty": [1, 2, 3]}, "one number or 2 of them"),
        ({"row_penalty": 1, "row_lower": 7}, "the row hours cannot be soft"),
    ],
)
def test_bad_prices_are_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        workshop(**changes)
