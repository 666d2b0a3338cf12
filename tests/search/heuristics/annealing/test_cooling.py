import math

import pytest

from mipheur.core.budget import Budget, WorkClock
from mipheur.search.heuristics.annealing.cooling import Cooling
from mipheur.search.heuristics.annealing.cycles import Cycles


def ends_of_cycles(limit, until):
    budget, ends = Budget(limit, WorkClock()), [0.0]
    cycles = Cycles(budget)
    while ends[-1] < until:
        cycles.begin()
        while cycles.progress < 1:
            budget.spend(0.01)
        ends.append(budget.elapsed)
    return ends[1:]


def test_cycles_triple_and_one_ends_just_before_the_limit():
    assert ends_of_cycles(30.0, 29.0)[-3:] == pytest.approx([29.4 / 9, 29.4 / 3, 29.4], abs=0.02)


def test_without_a_limit_each_cycle_is_twice_as_long_as_all_before():
    *_, earlier, later = ends_of_cycles(math.inf, 20.0)
    assert later == pytest.approx(3 * earlier, abs=0.02)


@pytest.mark.parametrize("scale", [0.1, 1.0, 100.0])
def test_the_range_is_learnt_whatever_the_scale_of_the_costs(scale):
    """Here a move goes uphill by the scale, and is accepted by the rule of Metropolis."""
    budget, agitations = Budget(30.0, WorkClock()), []
    cooling = Cooling(1.0, budget)
    while budget.elapsed < 29.3:
        budget.spend(0.01)
        agitations.append(math.exp(-scale / cooling.temperature))
        cooling.step(agitations[-1], steepest=100 * scale)
        if cooling.is_over:
            cooling.begin_cycle(is_gentle=False)
            agitations = []
    assert 0.005 < agitations[0] < 0.05 and agitations[-1] < 5e-4
