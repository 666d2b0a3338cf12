"""The parts of the portfolio, each against plain recomputation or a known answer."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from mipheur import Model, check
from mipheur.backends import load_backend
from mipheur.backends.protocol import Call
from mipheur.core.budget import Budget
from mipheur.core.solution import Solution
from mipheur.core.transform import search_form
from mipheur.search.distance import hamming
from mipheur.search.heuristics.dive import Diver
from mipheur.search.heuristics.jump import kernels
from mipheur.search.heuristics.jump.walker import Walker
from mipheur.search.heuristics.lns.neighbourhoods import NEIGHBOURHOODS
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch, kick
from mipheur.search.heuristics.repair import Elastic, Repair
from mipheur.search.lp.first_order import FirstOrderRelaxation
from mipheur.search.pool import Pool
from mipheur.search.state.bandit import Scheduler
from mipheur.search.state.graph import ConstraintGraph
from mipheur.search.state.search_state import SearchState
from tests.support import SOLVERS, RecordedRun, brute_force, knapsack, random_mip, seeds


def set_cover(rows=40, columns=80, seed=0):
    rng = np.random.default_rng(seed)
    matrix = (rng.random((rows, columns)) < 0.08) | np.eye(rows, columns, dtype=bool)
    return Model(rng.integers(1, 9, columns), matrix, row_lower=1, upper=1, integer=True)


def scipy_optimum(model, integer):
    rows = LinearConstraint(model.matrix, model.row_lower, model.row_upper)
    return milp(model.cost, constraints=rows, bounds=(model.lower, model.upper), integrality=int(integer)).fun


def state_at(model, x, solver="highs"):
    run = RecordedRun(model, solver)
    state = SearchState(run.model, run, effort=5.0)
    state.offer(np.asarray(x, dtype=float), "test")
    state.solve_root(5.0)
    return state


@given(seeds)
def test_distances_equal_their_definitions(seed):
    model, rng = random_mip(seed), np.random.default_rng(seed)
    x, reference = rng.integers(0, 2, (2, model.num_columns)).astype(float)
    assert hamming(model, reference).of(x) == (x != reference)[model.binary].sum()
    assert hamming(model, reference, asymmetric=True).of(x) == (x < reference)[model.binary].sum()


@settings(max_examples=40)
@given(seeds)
def test_the_jump_search_keeps_its_invariants_and_finds_only_solutions(seed):
    model, _ = search_form(random_mip(seed))
    walker = Walker(model, np.random.default_rng(seed))
    found, walk = walker.advance(), walker.walk
    activity = model.matrix @ walk.x
    assert walk.activity == pytest.approx(activity, abs=1e-6)
    assert walk.numbers[kernels.OBJECTIVE] == pytest.approx(model.objective(walk.x), abs=1e-5)
    excess = np.maximum(model.row_lower - walk.activity, walk.activity - model.row_upper)
    assert set(walk.violated[1 : 1 + walk.violated[0]]) == set(np.flatnonzero(excess > kernels.TOLERANCE))
    assert not found or check(model, walker.kept).feasible


def test_the_jump_search_solves_a_small_set_cover():
    model = set_cover()
    walker = Walker(model, np.random.default_rng(0))
    for _ in range(5):
        walker.advance()
    assert check(model, walker.kept).feasible
    assert model.objective(walker.kept) == pytest.approx(scipy_optimum(model, integer=True))


def test_the_first_order_lp_approaches_the_optimum_and_follows_its_bounds():
    model = set_cover()
    relaxation = FirstOrderRelaxation(model)
    assert relaxation.solve(1.0).objective == pytest.approx(scipy_optimum(model, integer=False), rel=1e-3)
    relaxation.set_bounds(np.arange(5), np.ones(5), np.ones(5))
    fixed = model.replace(lower=np.arange(80) < 5)
    assert relaxation.solve(1.0).objective == pytest.approx(scipy_optimum(fixed, integer=False), rel=1e-3)


def test_the_first_order_lp_stays_finite_on_an_infeasible_model():
    with np.errstate(all="raise", under="ignore"):
        assert np.isfinite(FirstOrderRelaxation(Model([1], [[1]], row_lower=2, upper=1)).solve(0.2).x).all()


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_dive_rounds_down_where_up_is_infeasible_and_restores_the_bounds(solver):
    # The LP meets the odd cycle with halves, but the only solution is the dear last column.
    cycle = [[1, 1, 0, 1], [0, 1, 1, 1], [1, 0, 1, 1]]
    model = Model([1, 1, 1, 5], cycle, row_lower=1, row_upper=1, upper=1, integer=True)
    relaxation = load_backend(solver).relax(model)
    root = relaxation.solve(10)
    x = Diver(model, relaxation, root, np.random.default_rng(0)).dive(Budget(30), noise=0.0, cutoff=math.inf)
    assert check(model, x).feasible
    assert relaxation.solve(10).objective == pytest.approx(root.objective)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", NEIGHBOURHOODS)
def test_each_neighbourhood_improves_a_poor_solution(name, solver):
    model = set_cover()
    state = state_at(model, np.ones(80), solver)
    for column in (78, 79):  # for crossover
        state.run.submit(np.arange(80) != column, "test")
    search = NeighbourhoodSearch(state, name, NEIGHBOURHOODS[name])
    state.effort = 0.5
    for _ in range(3):
        search.step()
    assert state.value < model.cost.sum()
    assert check(model, state.current.x).feasible
    assert state.run.bound <= scipy_optimum(model, integer=True) + 1e-6


def test_a_neighbourhood_grows_until_it_proves_the_optimum():
    model = knapsack()
    state = state_at(model, np.zeros(12))
    search = NeighbourhoodSearch(state, "mutation", NEIGHBOURHOODS["mutation"])
    while state.run.active:
        search.step()
    assert state.run.bound == state.value == brute_force(model)


def test_a_kick_leaves_the_optimum_without_losing_it():
    model = knapsack()
    state = state_at(model, load_backend("highs").solve(model, Call()).x)
    for _ in range(5):
        kick(state)
    assert state.value > state.run.best_value == brute_force(model)


@pytest.mark.parametrize("solver", SOLVERS)
def test_repair_leads_from_an_infeasible_start_to_a_solution(solver):
    model = set_cover().replace(row_upper=2)
    run = RecordedRun(model, solver, hint=np.ones(80))
    repair = Repair(SearchState(run.model, run, effort=1.0))
    while repair.ready and run.active:
        repair.step()
    assert check(model, run.best.x).feasible


@given(seeds)
def test_the_elastic_model_prices_a_point_at_its_total_violation(seed):
    model = random_mip(seed)
    elastic, x = Elastic(model), np.ceil(model.lower)
    verdict = check(elastic.model, elastic.extend(x))
    assert verdict.feasible
    assert verdict.objective == pytest.approx(sum(v.amount for v in check(model, x).violations), abs=1e-5)


def test_growth_and_diffusion_stay_near_their_seed_on_a_chain():
    graph = ConstraintGraph(Model(np.zeros(50), sparse.eye_array(49, 50) + sparse.eye_array(49, 50, k=1)))
    reached = np.flatnonzero(
        np.isfinite(graph.grow(np.array([20]), np.ones(50, bool), 7, np.random.default_rng(0)))
    )
    assert 20 in reached
    assert reached.tolist() == list(range(reached[0], reached[0] + len(reached)))
    assert set(np.argsort(-graph.diffuse(np.array([20]), 5))[:5]) == set(range(18, 23))
    assert graph.apart(np.array([3, 4, 5, 9]), 3).tolist() == [3, 5, 9]


def test_the_scheduler_prefers_gain_per_second_and_forgets_nobody():
    scheduler, names, seconds = (
        Scheduler(np.random.default_rng(0)),
        ["quick", "slow", "useless"],
        [0.1, 1.0, 0.1],
    )
    calls = Counter()
    for _ in range(2000):
        at = scheduler.choose(names, 0.1)
        scheduler.learn(names[at], float(at < 2), seconds[at])
        calls[names[at]] += 1
    assert calls["quick"] > 1600
    assert min(calls["slow"], calls["useless"]) > 2


def test_the_pool_keeps_the_best_of_each_integer_pattern():
    pool = Pool(np.array([True, False]), capacity=2)
    for x, value in ([0, 5], 5), ([0, 3], 3), ([1, 9], 9), ([2, 4], 4), ([0, 7], 7):
        pool.add(Solution(np.array(x, dtype=float), value))
    assert [solution.objective for solution in pool.solutions] == [3, 4]
