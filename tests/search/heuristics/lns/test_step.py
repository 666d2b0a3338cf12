import math
from types import SimpleNamespace

import numpy as np
import pytest

from mipheur import Model, check
from mipheur.backends.protocol import Outcome, Verdict
from mipheur.core.solution import Solution
from mipheur.search.heuristics.lns.neighbourhoods import Region
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.portfolio.table import HEURISTICS, LnsParameters
from tests.search.support import repeatable_state, scipy_optimum, set_cover
from tests.support import SOLVERS, brute_force, knapsack

NEIGHBOURHOODS = {
    each.name: each for each in HEURISTICS if getattr(each.make, "func", None) is NeighbourhoodSearch
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", sorted(NEIGHBOURHOODS.keys() - {"tasks"}))  # which needs a schedule
def test_each_neighbourhood_improves_a_poor_solution(name, solver):
    model = set_cover()
    state = repeatable_state(model, np.ones(80), solver, seconds=0.1)
    for column in (78, 79):  # for crossover
        state.run.submit(np.arange(80) != column, "test")
    search = NEIGHBOURHOODS[name].make(state, name)
    for _ in range(3):
        search.step()
    assert state.value < model.cost.sum()
    assert check(model, state.incumbent.x).feasible
    assert state.run.bound <= scipy_optimum(model, integer=True) + 1e-6


def test_a_neighbourhood_grows_until_it_proves_the_optimum():
    model = knapsack()
    state = repeatable_state(model, np.zeros(12))
    search = NEIGHBOURHOODS["mutation"].make(state, "mutation")
    while state.run.active:
        search.step()
    assert state.run.bound == state.value == brute_force(model)


def test_the_conflict_driven_search_of_a_sub_mip_calls_no_solver_and_proves_nothing():
    state = repeatable_state(knapsack(), np.zeros(12))
    state.run.backend, bound = None, state.run.bound
    search = NEIGHBOURHOODS["local-learn"].make(state, "local-learn")
    for _ in range(4):
        search.step()
    assert state.value == brute_force(knapsack()) and state.run.bound == bound


def test_a_box_moves_general_integers_only_a_little_and_proves_nothing():
    state = repeatable_state(
        Model(np.ones(12), np.ones((1, 12)), row_lower=1, upper=100, integer=True), np.full(12, 50)
    )
    search = NEIGHBOURHOODS["box"].make(state, "box")
    state.sizes.begin("box", state.seconds, 0.998, is_guess=False)  # every column is free
    assert search.ready
    search.step()
    assert 46 <= state.incumbent.x.min() == state.incumbent.x.max() < 50
    assert state.run.bound == pytest.approx(1)


def after_one_step(region):
    """Of six binaries and two continuous columns that all start at 1, and are best at 0."""
    model = Model(np.arange(1, 9), np.ones((1, 8)), row_upper=8, upper=1, integer=np.arange(8) < 6)
    state = repeatable_state(model, np.ones(8))
    state.run.bound = -math.inf
    NeighbourhoodSearch(state, "test", lambda *_: region).step()
    return state.incumbent.x.tolist(), state.run.bound


FIRST_TWO, INTEGERS = np.arange(8) < 2, np.arange(8) < 6


@pytest.mark.parametrize(
    ("region", "x"),
    [
        (Region(FIRST_TWO), [0, 0, 1, 1, 1, 1, 0, 0]),
        (Region(FIRST_TWO | (np.arange(8) == 6), closed=True), [0, 0, 1, 1, 1, 1, 0, 1]),
        (Region(FIRST_TWO, centre=np.arange(8.0) % 2), [0, 0, 0, 1, 0, 1, 0, 0]),
    ],
    ids=["plain", "closed", "centre"],
)
def test_a_step_finds_the_optimum_of_its_region_and_claims_no_bound(region, x):
    assert after_one_step(region) == (x, -math.inf)


def test_a_region_that_restricts_nothing_proves_the_optimum():
    assert after_one_step(Region(INTEGERS)) == ([0] * 8, 0)


@pytest.mark.parametrize(("theirs", "stops"), [(None, [False] * 2), (-900.0, [False, True])])
def test_a_sub_mip_ends_once_another_worker_has_passed_its_bound(theirs, stops):
    state, seen = repeatable_state(knapsack(), np.zeros(12)), []
    state.run.bound = -math.inf

    def solve(model, call):
        if theirs:
            state.run.receive(Solution(np.ones(12), theirs))
        seen.extend(map(call.on_bound, (-901.0, -899.0)))
        return Outcome(Verdict.NO_SOLUTION)

    state.run.backend = SimpleNamespace(solve=solve)
    NEIGHBOURHOODS["window"].make(state, "window").step()
    assert seen == stops


def test_the_names_of_heuristics_that_are_gone_are_still_accepted():
    parameters = LnsParameters(without="proximity,rins", also="communities,branching-lp,rens")
    assert not parameters.uses("rins") and parameters.uses("rens")


@pytest.mark.parametrize(
    ("name", "learnt"), [("rows", {"split", "strength"}), ("patch", {"strength"}), ("local-learn", set())]
)
def test_a_step_teaches_only_about_the_settings_that_it_used(monkeypatch, name, learnt):
    state, heard = repeatable_state(set_cover(), np.ones(80), seconds=0.05), set()
    for setting in ("split", "strength"):
        monkeypatch.setattr(state.setup, f"learn_{setting}", lambda *_, setting=setting: heard.add(setting))
    next(entry for entry in HEURISTICS if entry.name == name).make(state, name).step()
    assert heard == learnt
