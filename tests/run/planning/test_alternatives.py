import itertools

import numpy as np
import pytest

import mipheur
from tests.support import SOLVERS, knapsack, market_split, workshop


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_alternative_is_the_best_of_all_that_keep_their_distance(solver, workers):
    model = knapsack(8)
    result = mipheur.solve(model, alternatives=4, min_distance=3, solver=solver, threads=1, workers=workers)
    points = np.array(list(itertools.product([0, 1], repeat=8)))
    points = points[(points @ model.matrix.T <= model.row_upper).all(axis=1)]
    assert (len(result.alternatives), result.stop_reason, result.warnings) == (4, "proved", ())
    for each in result.alternatives:
        assert each.x.tolist() in points.tolist()
        assert each.objective == (points @ model.cost).min()
        assert len(each.changes) == (each.x != result.x).sum()
        points = points[(points != each.x).sum(axis=1) >= 3]


def test_it_says_when_no_more_exist(workers):
    result = mipheur.solve(workshop(), alternatives=5, within=0.1, workers=workers)
    assert [each.values for each in result.alternatives] == [
        {"chairs": 0, "tables": 5},
        {"chairs": 3, "tables": 3},
        {"chairs": 1, "tables": 4},
        {"chairs": 4, "tables": 2},
    ]
    assert result.warnings == (
        "only 4 of the 5 alternatives: no other solution exists within 10% of the best that differs from each of them",
    )


def test_it_says_when_no_more_were_found():
    result = mipheur.solve(knapsack(), start=np.zeros(12), alternatives=3, time_limit=0)
    assert (len(result.alternatives), result.stop_reason) == (1, "time_limit")
    assert result.warnings == ("only 1 of the 3 alternatives could be found: there may be more",)


def test_alternatives_are_sought_beside_a_best_that_is_not_proved(workers):
    model = market_split()
    result = mipheur.solve(model, alternatives=3, min_distance=10, work_limit=0.6, workers=workers)
    found = result.alternatives
    assert (result.status, len(found), found[0].objective) == ("feasible", 3, result.objective)
    assert all(((a.x != b.x) & model.integer).sum() >= 10 for a, b in itertools.combinations(found, 2))
    assert [each.objective for each in found] == sorted(each.objective for each in found)


def test_a_model_without_integers_has_none():
    with pytest.raises(mipheur.InputError, match="alternatives differ in integer columns"):
        mipheur.solve(workshop(integer=False), alternatives=2)
