import math
from types import SimpleNamespace

import numpy as np
import pytest

from mipheur import Model, check
from mipheur.backends import load_backend
from mipheur.backends.protocol import Call
from mipheur.core.solution import Solution
from mipheur.core.transform import Row
from mipheur.search.portfolio import shake_and_descent
from mipheur.search.portfolio.arms import Arm
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.pace import Pace
from mipheur.search.portfolio.scheduler import Scheduler
from mipheur.search.portfolio.shake_and_descent import ShakeAndDescent
from mipheur.search.portfolio.shaking import Shaken, shake
from mipheur.search.portfolio.table import Entry, LnsParameters
from mipheur.search.portfolio.tuning import Tuning
from mipheur.search.run import SharedInfo
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import repeatable_run, set_cover, state_at
from tests.support import SOLVERS, Clock, RecordedRun


def optimum_of(model):
    return load_backend("highs").solve(model, Call()).x.round()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("radius", [1, 4])
def test_a_shake_reaches_its_ring_and_its_tabu_cut_excludes_the_solution_that_it_left(solver, radius):
    model = set_cover()
    state = state_at(model, best := optimum_of(model), solver)
    solution, tabu = shake(state, radius, 5.0)
    assert check(model, solution.x).feasible
    assert (solution.x < best).sum() >= radius
    assert tabu.coefficients @ solution.x <= tabu.upper < tabu.coefficients @ best
    assert state.run.incumbent_value == model.objective(best)


def test_a_shake_drops_other_nonzeros_where_some_are_indispensable():
    matrix = np.array([[1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 1, 1]])
    state = state_at(Model([1, 1, 1, 9], matrix, row_lower=1, upper=1, integer=True), [1, 1, 1, 0])
    assert [shake(state, 2, 5.0).solution.x.tolist() for _ in range(8)] == [[1, 0, 0, 1]] * 8


def test_a_shake_raises_a_negative_column_that_has_no_lower_bound():
    model = Model([1, 1], np.eye(2), row_lower=-5, lower=-math.inf, upper=9, integer=True)
    assert shake(state_at(model, [-5, -5]), 2, 5.0).solution.x.tolist() == [-4, -4]


PAIRS = 100


@pytest.fixture
def stagnating(monkeypatch):
    """A search that takes one column of each pair, the second being dearer. A shake swaps the first pairs."""
    model = Model(np.repeat([1, 2], PAIRS), np.tile(np.eye(PAIRS), 2), row_lower=1, upper=1, integer=True)
    clock, radii, descents = Clock(), [], []
    state = SearchState(RecordedRun(model, seconds=1e5, clock=clock), Effort(1.0, fixed=False))

    def swapped(pairs):
        dear = np.isin(np.arange(PAIRS), pairs)
        return Solution(np.append(~dear, dear).astype(float), float(PAIRS + dear.sum()))

    def scripted_shake(state, radius, seconds):
        radii.append(radius)
        return Shaken(swapped([*range(radius), PAIRS - 1]), Row(np.zeros(2 * PAIRS)))

    monkeypatch.setattr(shake_and_descent, "shake", scripted_shake)
    state.offer(swapped([PAIRS - 1]).x, "test")

    def descend(descent):
        clock.now += 1
        descents.append(descent)

    pace = Pace(state.run.budget, Tuning())
    idle = Entry(
        "idle",
        lambda descent, name: SimpleNamespace(
            ready=True, promise=1, least_seconds=0, step=lambda: descend(descent)
        ),
    )
    kick = ShakeAndDescent(
        state, "kick", pace, Scheduler(Tuning()), lambda descent: [Arm(idle, descent, None)]
    )

    def stall(seconds):
        pace.observe(state.value, 0.0)
        clock.now += seconds
        pace.observe(state.value, 0.0)

    return SimpleNamespace(
        state=state, kick=kick, stall=stall, radii=radii, descents=descents, swapped=swapped
    )


def test_shakes_wait_for_a_stall_and_leave_the_search_at_its_incumbent(stagnating):
    stagnating.stall(12)
    assert not stagnating.kick.ready
    stagnating.stall(2)
    assert stagnating.kick.ready
    for _ in range(3):
        stagnating.kick.step()
    assert stagnating.descents[-1].value > stagnating.state.value == PAIRS + 1


def test_rings_grow_and_begin_again(stagnating):
    for _ in range(70):
        stagnating.kick.step()
    assert stagnating.radii[:8] == [3, 5, 9, 15, 25, 43, 3, 5]


def test_a_worse_descent_hands_its_good_changes_to_the_incumbent_and_to_other_workers(stagnating):
    state, kick = stagnating.state, stagnating.kick
    kick.step()
    kick.step()
    stagnating.descents[-1].offer((end := stagnating.swapped(range(3))).x, "test")
    assert stagnating.descents[-1].value > state.run.incumbent_value == PAIRS + 1
    while len(stagnating.radii) < 2:
        kick.step()
    assert state.value == state.run.incumbent_value == PAIRS
    shared = [message.content for message in state.run.messages if isinstance(message, SharedInfo)]
    assert shared[-1].objective == end.objective


def test_a_descent_does_not_follow_another_workers_solution(stagnating):
    stagnating.kick.step()
    stagnating.kick.step()
    stagnating.state.run.receive(best := stagnating.swapped([]))
    for state in (stagnating.state, descent := stagnating.descents[-1]):
        state.acceptance.follow_incumbent()
    assert descent.value > PAIRS + 1 and stagnating.state.value == best.objective


def test_every_step_of_a_descent_keeps_to_its_tabu_cut_and_none_proves_anything(monkeypatch):
    model, descents = set_cover(), []
    run = repeatable_run(model)
    run.submit(optimum_of(model), "start")
    monkeypatch.setattr(shake_and_descent, "_DESCENT_STEPS", math.inf)
    monkeypatch.setattr(shake_and_descent, "shake", lambda state, radius, seconds: shake(state, 6, 5.0))
    for_descent = SearchState.for_descent
    monkeypatch.setattr(
        SearchState, "for_descent", lambda *given: descents.append(for_descent(*given)) or descents[0]
    )
    state, arms = Portfolio(run, LnsParameters(step_time=0.05, without="presolve"))._original
    state.acceptance.follow_incumbent()
    state.lp.solve(5.0, 5.0)
    kick, bound = next(arm for arm in arms if arm.name == "kick"), run.bound
    for _ in range(60):
        kick.step()
        (descent,) = descents
        assert descent.acceptance.tabu.coefficients @ descent.incumbent.x <= descent.acceptance.tabu.upper
    assert run.bound == bound
