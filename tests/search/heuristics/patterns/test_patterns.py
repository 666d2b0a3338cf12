from itertools import product

import numpy as np
import pytest
from hypothesis import given

import mipheur
from mipheur.core.budget import Budget, WorkClock
from mipheur.search.heuristics.patterns.diagrams import DEAD, diagram
from mipheur.search.heuristics.patterns.search import PatternSearch
from mipheur.search.structure.blocks import find_blocks
from mipheur.search.structure.decisions import recover_decisions
from tests.search.formulations import roster
from tests.search.support import optimum
from tests.support import seeds


def penalty_along(layers, pattern):
    node, total = 0, 0.0
    for (child, penalty), choice in zip(layers, pattern, strict=True):
        if len(child) == 0 or child[node, choice] == DEAD:
            return np.inf
        node, total = child[node, choice], total + penalty[node, choice]
    return total


@given(seeds)
def test_a_diagram_has_exactly_the_patterns_that_obey_and_prices_the_soft_rules(seed):
    rng = np.random.default_rng(seed)
    stages = [1.0 * rng.integers(-2, 3, (3, 4)) * (rng.random(4) < 0.7) for _ in range(5)]
    limits, price = 1.0 * rng.integers(0, 3, 4), rng.choice([1.0, 3.0, np.inf], 4)
    layers = diagram(stages, limits, price, widest=1000)
    for pattern in product(range(3), repeat=5):
        excess = sum(stage[choice] for stage, choice in zip(stages, pattern, strict=True)) - limits
        found = penalty_along(layers, pattern) if layers else np.inf
        assert found == pytest.approx(price[excess > 0] @ excess[excess > 0])


def test_a_diagram_that_gets_too_wide_is_given_up():
    stages, limits, price = (
        [np.array([[0.0], [2.0**day]]) for day in range(8)][::-1],
        np.array([100.0]),
        np.ones(1),
    )
    assert diagram(stages, limits, price, widest=200) and not diagram(stages[::-1], limits, price, widest=20)


def best_roster(model, seed):
    budget, decisions, points = Budget(1.0, WorkClock()), recover_decisions(model), []
    search = PatternSearch(decisions, find_blocks(decisions), budget, np.random.default_rng(seed))
    while budget.remaining > 0:
        budget.spend(0.01)
        points.append(search.advance(work=50_000))
        if search.is_cold:
            search.reheat()
    return [x for x in points if x is not None][-1]


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_prices_lead_some_walk_to_a_rosters_optimum(seed):
    """With so few nurses, one line is a large step, and a single walk may settle beside the optimum."""
    model = roster(seed, nurses=5, days=10)
    verdicts = [mipheur.check(model, best_roster(model, walk)) for walk in range(6)]
    assert all(each.feasible for each in verdicts)
    assert min(each.objective for each in verdicts) == pytest.approx(optimum(model).objective)
