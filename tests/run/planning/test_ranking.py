import numpy as np

from mipheur import Model, Objective
from mipheur.run.planning.formulation import Formulation
from mipheur.run.planning.ranking import Proof, Ranking


def ranking_of(*points, abs_tol=0.0):
    """Each of three columns is the objective of a level."""
    objectives = [Objective(np.eye(3)[at], priority=-at, abs_tol=abs_tol * (at == 0)) for at in range(3)]
    ranking = Ranking(Formulation.of(Model(np.zeros(3), objectives=objectives)), gap=0.0)
    add(ranking, *points)
    return ranking


def add(ranking, *points):
    return [ranking.add(ranking.scored(np.array(x, dtype=float))) for x in points]


def test_a_gain_at_a_higher_level_is_taken_whatever_it_costs_below():
    ranking = ranking_of([5, 1, 1])
    assert add(ranking, [5, 2, 0], [5, 1, 0], [4, 9, 9], [5, 0, 0]) == [False, True, True, False]
    assert ranking.limits(2) == (4, 9)


def test_a_tolerance_counts_from_the_best_value_and_not_from_the_leader():
    ranking = ranking_of([10, 9, 0], [12, 5, 0], [14, 1, 0], abs_tol=2)
    assert ranking.best.values == (12, 5, 0)


def test_an_earlier_point_leads_again_when_the_limit_above_it_falls():
    ranking = ranking_of([10, 7, 0], [12, 5, 0], abs_tol=2)
    assert add(ranking, [9, 8, 0]) == [True]
    assert ranking.best.values == (10, 7, 0)


def test_the_least_value_of_a_level_outlasts_many_later_points():
    ranking = ranking_of([10, 99, 0], *([12, 90 - step, 0] for step in range(50)), [13, 0, 0], abs_tol=2)
    assert (ranking.best.values, ranking.limits(1)) == ((12, 41, 0), (12,))


def test_a_proof_is_dropped_when_a_limit_that_it_rests_on_widens():
    ranking = ranking_of([5, 3, 7])
    ranking.proofs = {0: Proof((), 4), 1: Proof((5,), 3), 2: Proof((5, 3), 7)}
    assert ranking.status == "feasible"
    add(ranking, [4, 6, 7])
    assert [ranking.proof(level).bound for level in range(3)] == [4, 3, 0]
    ranking.proofs[1] = Proof((4,), 6)
    assert ranking.status == "feasible"
    ranking.proofs[2] = Proof((4, 6), 7)
    assert ranking.status == "optimal"
