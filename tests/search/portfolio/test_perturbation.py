import math

from mipheur.backends import load_backend
from mipheur.backends.protocol import Call
from mipheur.search.portfolio.perturbation import Perturbation, kick
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import state_at
from tests.support import Clock, RecordedRun, brute_force, knapsack


def test_a_kick_leaves_the_optimum_without_losing_it():
    model = knapsack()
    state = state_at(model, load_backend("highs").solve(model, Call()).x)
    for _ in range(5):
        kick(state)
    assert state.value > state.run.best_value == brute_force(model)


def stagnating(enabled=True):
    """A search at the optimum, whose steps have grown from 1 s to 2 s."""
    model, clock = knapsack(), Clock()
    run = RecordedRun(model, seconds=1000, clock=clock)
    state = SearchState(run, Effort(1.0, fixed=False))
    state.offer(load_backend("highs").solve(model, Call()).x, "test")
    while state.seconds < 2:
        state.effort.learn(False, math.inf)
    perturbation = Perturbation(state, enabled)

    def wait(seconds, gains=False):
        clock.now += seconds
        perturbation.learn(gains, seconds)
        perturbation.escape_stagnation()
        return perturbation.on_excursion

    return state, wait


def test_an_excursion_takes_short_steps_from_a_worse_solution_and_comes_back():
    state, wait = stagnating()
    best, deep = state.current, state.seconds
    assert [wait(5), wait(2)] == [False, True]
    assert (state.seconds, state.value > best.objective) == (1, True)
    assert [wait(2), wait(2, gains=True), wait(2), wait(2)] == [True, True, True, False]
    assert (state.seconds, state.current) == (deep, best)
    assert state.run.statistics("kick") == {"calls": 1}


def test_patience_grows_with_the_run():
    _, wait = stagnating()
    assert [wait(500, gains=True), wait(50), wait(10)] == [False, False, True]


def test_it_can_be_turned_off():
    assert not stagnating(enabled=False)[1](100)
