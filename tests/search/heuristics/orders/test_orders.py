from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings

import mipheur
from mipheur.core.budget import WorkClock
from mipheur.core.transform import Row, with_rows
from mipheur.search.heuristics.lns.neighbourhoods import tasks
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.heuristics.orders.heuristic import OrdersHeuristic
from mipheur.search.heuristics.orders.search import OrdersSearch
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.table import LnsParameters
from mipheur.search.run import Found
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from mipheur.search.structure.recovery import RecoveredStructure, recover
from tests.search.support import optimum, repeatable_run, set_cover
from tests.search.textbook import (
    damaged,
    flexible_shop,
    job_shop,
    parallel_machines,
    strip_packing,
    with_rule,
)
from tests.support import SOLVERS, RecordedRun, seeds, workshop

FAMILIES = {
    "job shop": job_shop,
    "two binaries for a pair": partial(job_shop, two_binaries=True),
    "starts and ends": partial(job_shop, ends=True),
    "flexible shop": flexible_shop,
    "parallel machines": parallel_machines,
    "strip packing": strip_packing,
    "with rotation": partial(strip_packing, items=4, turns=True),
}


def search_for(model, seed=0):
    return OrdersSearch(recover(model).orders, np.random.default_rng(seed))


def best_of(search, advances, **work):
    return [x for x in (search.advance(**work) for _ in range(advances)) if x is not None][-1]


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("family", FAMILIES)
def test_a_shuffled_textbook_model_is_recovered_and_searched_to_the_solvers_optimum(family, seed):
    model = FAMILIES[family](seed)
    assert recover(model).is_whole
    verdict = mipheur.check(model, best_of(search_for(model), 3))
    assert verdict.feasible
    assert verdict.objective == pytest.approx(optimum(model).objective, abs=1e-3)


@pytest.mark.parametrize("family", ["parallel machines", "starts and ends"])
def test_a_search_goes_on_from_the_solution_that_it_is_given(family):
    model = FAMILIES[family](0)
    best, told = optimum(model), search_for(model)
    told.move_to(best.x)
    values = [model.objective(best_of(each, 2, work=0)) for each in (search_for(model), told)]
    assert values[1] == pytest.approx(best.objective, abs=1e-3) and values[1] < values[0]


@pytest.mark.parametrize("seed", [0, 1, 2])
@pytest.mark.parametrize(
    "family", ["job shop", "two binaries for a pair", "starts and ends", "flexible shop"]
)
def test_the_tabu_search_alone_reaches_a_shops_optimum(family, seed):
    model = FAMILIES[family](seed, jobs=5)
    search = search_for(model)
    first = search.advance(work=0)  # places one random list, and leaves the next advances to the tabu search
    verdict = mipheur.check(model, best_of(search, 5, work=500_000))
    assert verdict.feasible
    assert model.objective(first) > verdict.objective == pytest.approx(optimum(model).objective, abs=1e-3)


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("family", ["job shop", "two binaries for a pair"])
def test_a_budget_on_the_order_binaries_is_heeded(family, seed):
    plain = FAMILIES[family](seed)
    model = with_rule(plain, best_of(search_for(plain), 12))
    verdict = mipheur.check(model, best_of(search_for(model), 12))
    assert verdict.feasible
    assert verdict.objective == pytest.approx(optimum(model).objective, abs=1e-3)


def test_costs_of_order_binaries_and_a_limit_on_a_sum_of_times_are_heeded():
    plain = job_shop(0)
    priced = plain.replace(
        cost=plain.cost + plain.binary * np.random.default_rng(0).integers(-3, 4, plain.num_columns)
    )
    times = 1.0 * (~plain.integer & (plain.cost == 0))
    model = with_rows(priced, [Row(times, upper=times @ best_of(search_for(priced), 12) - 1)])
    verdict = mipheur.check(model, best_of(search_for(model), 30))
    assert verdict.feasible
    assert verdict.objective == pytest.approx(optimum(model).objective, abs=1e-3)


@pytest.mark.parametrize("model", [set_cover(), workshop()])
def test_other_models_show_no_structure(model):
    assert recover(model) == RecoveredStructure()


def test_the_portfolio_opens_with_the_structure():
    run = repeatable_run(job_shop(0))
    Portfolio(run, LnsParameters(step_time=0.02)).step()
    assert {message.source for message in run.messages if isinstance(message, Found)} == {"orders"}


def test_a_row_that_the_structure_does_not_see_is_still_kept():
    plain = job_shop(0)
    times = (~plain.integer & (plain.cost == 0)).astype(float)
    model = with_rows(plain, [Row(times, lower=2000)])  # far later than any list would place them
    assert recover(model).orders and not recover(model).is_whole
    state = SearchState(RecordedRun(model, clock=WorkClock()), Effort(0.05))
    OrdersHeuristic(state, "orders").step()
    assert times @ state.incumbent.x >= 2000 - 1e-6


@pytest.mark.parametrize("solver", SOLVERS)
def test_freeing_tasks_improves_a_poor_schedule(solver):
    state = SearchState(repeatable_run(job_shop(0), solver), Effort(0.5))
    random_list = OrdersSearch(state.structure.orders, np.random.default_rng(1))
    poor = state.offer(random_list.advance(work=0), "test")
    search = NeighbourhoodSearch(state, "tasks", tasks, first_share=0.6)
    for _ in range(3):
        search.step()
    assert state.value < poor.objective


@settings(max_examples=60)
@given(seeds)
def test_a_damaged_model_gives_no_structure_or_one_that_can_be_searched(seed):
    rng = np.random.default_rng(seed)
    model = damaged(list(FAMILIES.values())[seed % len(FAMILIES)](seed), rng)
    if recover(model).orders:
        search = search_for(model)
        x = best_of(search, 3, work=100_000)
        assert x.shape == (model.num_columns,) and np.isfinite(x).all()
        search.move_to(x)
        search.advance(work=0)
        search.advance(work=0)
