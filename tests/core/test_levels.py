import pickle

import numpy as np
import pytest

import mipheur
from mipheur import InputError, Model, Objective
from mipheur.core.levels import levels, on_level
from tests.support import workshop

AIMS = [
    Objective([1, 0], "few_chairs", weight=-1),
    Objective([5, 8], "profit", priority=2, weight=2, abs_tol=3, offset=10),
    Objective([1, 1], "pieces", priority=2, weight=-1, rel_tol=0.1, offset=1),
]


def test_the_cost_is_the_blend_of_the_highest_priority():
    model = workshop(objectives=AIMS)
    assert (model.cost.tolist(), model.offset) == ([9, 15], 19)


def test_levels_come_highest_first_with_their_widest_tolerances():
    model = workshop(objectives=AIMS)
    high, low = levels(model)
    assert (high.names, low.names, low.cost.tolist()) == (("profit", "pieces"), ("few_chairs",), [-1, 0])
    assert (high.allowance(20), high.allowance(-50), low.allowance(50)) == (3, 5, 1e-6)
    assert (on_level(model, low).objective([4, 1]), on_level(model, low).objectives) == (-4, ())


def test_an_ordinary_model_has_one_level():
    (level,) = levels(workshop(offset=2))
    assert level.value(np.array([1, 1])) == 15


def test_check_gives_the_highest_level_and_each_value():
    verdict = mipheur.check(workshop(objectives=AIMS), [1, 2])
    assert (verdict.objective, verdict.objectives) == (58, {"few_chairs": 1, "profit": 31, "pieces": 4})


def test_replace_keeps_swaps_and_removes_objectives():
    model = workshop(objectives=AIMS)
    assert model.replace(sense="min", upper=3).objectives == model.objectives
    assert model.replace(objectives=(each for each in AIMS[:1])).cost.tolist() == [-1, 0]
    assert model.replace(objectives=()).cost.tolist() == [9, 15]
    assert model.replace(objectives=(), cost=[1, 2]).cost.tolist() == [1, 2]
    assert workshop(objectives=[Objective([1, 2])]).objectives[0].name == "objective0"


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda: Objective([1], "a", priority=1.5), "priority of the objective 'a' must be a whole number"),
        (lambda: Objective([1], priority="high"), "must be a whole number"),
        (lambda: Objective([1], weight=np.inf), "weight of an objective must be finite"),
        (lambda: Objective([1], abs_tol=-1), "abs_tol of an objective must be at least 0"),
        (lambda: Objective([1], rel_tol=np.nan), "rel_tol of an objective must be a number"),
        (lambda: Objective([1], 2), "name of an objective must be text"),
        (lambda: Objective([[1]]), "must be a vector"),
        (lambda: Objective([np.nan]), "must be finite"),
        (lambda: workshop(objectives=[AIMS[0], AIMS[0]]), "2 objectives are called 'few_chairs'"),
        (lambda: workshop(objectives=[Objective([1], "a")]), "'a' has 1 costs, but the model has 2 columns"),
        (lambda: workshop(objectives=[[1, 2]]), "list of mipheur.Objective"),
        (lambda: workshop(objectives=AIMS[0]), "list of mipheur.Objective"),
        (lambda: workshop(objectives=AIMS).replace(cost=[0, 0]), r"pass objectives=\(\) too"),
        (lambda: Model([7, 7], objectives=AIMS), "would be lost"),
        (lambda: Model([0, 0], offset=7, objectives=AIMS), "would be lost"),
    ],
)
def test_slips_are_named(slip, cause):
    with pytest.raises(InputError, match=cause):
        slip()


def test_objectives_and_prices_survive_pickling():
    model = pickle.loads(pickle.dumps(workshop(objectives=AIMS, row_penalty=[2, np.inf])))
    assert list(map(repr, model.objectives)) == list(map(repr, AIMS))
    assert not model.objectives[0].cost.flags.writeable
    assert model.row_penalty.tolist() == [2, np.inf]


def test_a_model_pickled_by_an_earlier_release_has_neither():
    state, model = workshop().__getstate__(), Model.__new__(Model)
    del state["objectives"], state["_row_penalty"]
    model.__setstate__(state)
    assert (model.replace(upper=3).objectives, model.row_penalty.tolist()) == ((), [np.inf, np.inf])
