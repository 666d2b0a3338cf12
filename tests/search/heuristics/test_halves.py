import numpy as np
import pytest

import mipheur
from mipheur.search.heuristics.halves import Halves
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import repeatable_run
from tests.support import knapsack, market_split

ITEMS = 17
SUBSETS = np.arange(2**ITEMS)[:, None] >> np.arange(ITEMS) & 1


def balance(seed, over_price=1.0, count=None, item_cost=0.0, unit=1.0):
    """Items whose three features should add up to half their totals. Also its optimum, from every subset."""
    rng = np.random.default_rng(seed)
    features = rng.integers(0, 100, (3, ITEMS)) * unit
    goals, costs = features.sum(axis=1) // 2, item_cost * rng.random(ITEMS)
    plan = mipheur.ModelBuilder()
    take, under = plan.binaries("take", ITEMS), plan.variables("under", 3)
    over = plan.variables("over", 3, upper=np.inf if over_price else 0)
    plan.require("goal", features @ take + under - over == goals)
    if count:
        plan.require("count", count[0] <= take.sum())
        plan.require("few", take.sum() <= count[1])
    plan.minimize(under.sum() + (over_price or 0) * over.sum() + costs @ take)

    misses = SUBSETS @ features.T - goals
    values = (
        np.where(misses > 0, (over_price or np.inf) * misses.clip(1e-9), -misses).sum(axis=1)
        + SUBSETS @ costs
    )
    if count:
        values = values[(count[0] <= SUBSETS.sum(axis=1)) & (SUBSETS.sum(axis=1) <= count[1])]
    return plan.build(), values.min()


def search_from(model, ones):
    search = Halves(SearchState(repeatable_run(model), Effort(0.05)), "halves")
    search.state.run.prove_bound(0.0)
    if search._form:
        search.state.offer(search._form.point(np.arange(len(search._form.columns)) < ones), "start")
    return search


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "kind",
    [{}, {"over_price": None}, {"over_price": 2}, {"count": (3, 8)}, {"item_cost": 0.1}, {"unit": 0.37}],
)
def test_it_finds_the_best_balance(seed, kind):
    model, optimum = balance(seed, **kind)
    search = search_from(model, 3)
    assert search.ready and search.state.value > optimum
    search.step()
    assert search.state.value == pytest.approx(optimum)


def test_it_keeps_a_goal_that_has_no_slack():
    features = np.random.default_rng(0).integers(0, [[100], [100], [3000]], (3, ITEMS))
    goals = features[:, :7].sum(axis=1) + np.array([150, 150, 0])
    plan = mipheur.ModelBuilder()
    take, under = plan.binaries("take", ITEMS), plan.variables("under", 3, upper=[np.inf, np.inf, 0])
    plan.require("goal", features @ take + under == goals)
    plan.minimize(under.sum())
    misses = goals - SUBSETS @ features.T
    optimum = misses[(misses >= 0).all(axis=1) & (misses[:, 2] == 0)].sum(axis=1).min()

    search = search_from(plan.build(), 7)
    assert search.ready and search.state.value > optimum
    search.step()
    assert search.state.value == optimum


def test_it_leaves_out_models_whose_cost_is_not_in_the_misses():
    costly = (plain := market_split()).replace(cost=plain.cost + 1e4 * plain.integer)
    assert search_from(plain, 3).ready
    assert not any(search_from(each, 3).ready for each in (costly, knapsack(20), market_split(12)))


def test_the_search_uses_it_unless_told_not_to():
    model = market_split()
    results = [
        mipheur.solve(model, method="lns", work_limit=2, params={"without": names})
        for names in ("", "halves")
    ]
    assert results[0].statistics["halves"]["gains"] and "halves" not in results[1].statistics
    assert results[0].objective < results[1].objective
