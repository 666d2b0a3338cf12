"""The solver's tree under the scheduler, with a scripted solver and heuristic that move the clock."""

import math
import threading
from types import SimpleNamespace

import numpy as np
import pytest

from mipheur import Model
from mipheur.backends.protocol import LpStatus, Outcome, Relaxed, Verdict
from mipheur.search.lp.root import Guide
from mipheur.search.portfolio import table
from mipheur.search.portfolio.lending import Borrower, Lease, Lending, Lent
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.roles import PROVER
from mipheur.search.portfolio.table import Entry, LnsParameters
from mipheur.search.run import SharedInfo
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver
from tests.support import Clock, RecordedRun


class Scene:
    """A run of 100 s on the solver's worker. Its one heuristic gains ``gain`` in each second."""

    def __init__(
        self,
        monkeypatch,
        gain=0.0,
        bound_pace=0.0,
        root_seconds=0.0,
        lp_seconds=0.0,
        our_lp_at=math.inf,
        has_start=True,
    ):
        self.calls, self.solver_times, self.parallel_times, self.patiences = [], [], [], []
        self._script = bound_pace, root_seconds, lp_seconds
        self.clock = clock = Clock()
        self.run = run = RecordedRun(Model([1], upper=1000), self, seconds=100, clock=clock, cores=2)
        if has_start:
            run.submit(np.array([1000.0]), "start")

        class Gaining(Subsolver):
            def step(self):
                clock.now += 0.4
                if has_start:
                    self.state.offer(run.incumbent.x - 0.4 * gain, self.name)
                if clock.now > our_lp_at:
                    solution = Relaxed(LpStatus.OPTIMAL, np.zeros(1), np.ones(1), 0.0)
                    self.state.lp.adopt(Guide(solution, 3.0, by_interior_point=True))

        monkeypatch.setattr(table, "HEURISTICS", [Entry("gaining", Gaining, 15)])
        Portfolio(run, LnsParameters(without="presolve,kick"), PROVER._replace(lenders=1)).search()

    def solve(self, model, call):
        bound_pace, root_seconds, lp_seconds = self._script
        self.calls.append((self.clock.now, call))
        lp_seconds = 3.0 if call.interior_point else lp_seconds
        self.patiences.append(patience := call.lp_patience)
        self.clock.now += min(lp_seconds, patience)
        while lp_seconds < patience:
            self.clock.now += 0.1
            self.solver_times.append(self.clock.now)
            call.on_nodes(int((seconds := 0.1 * len(self.solver_times)) > root_seconds))
            if call.on_bound(bound_pace * seconds):
                break
            if call.spare_cores.are_free():
                self.parallel_times.append(self.clock.now)
            for message in self.run.messages[-1:]:  # a lender that answers at once
                if isinstance(message, SharedInfo) and isinstance(message.content, Lease):
                    self.run.receive(SharedInfo(1, Lent(message.content.number)))
        return Outcome(Verdict.NO_SOLUTION)

    def solvers_share(self, start, end):
        return 0.1 * sum(start < time <= end for time in self.solver_times) / (end - start)


def test_the_solver_starts_at_once_gets_through_its_root_and_then_yields_to_gains(monkeypatch):
    scene = Scene(monkeypatch, gain=8, root_seconds=20)
    assert [started for started, _ in scene.calls] == [0]
    assert scene.solvers_share(0, 20) > 0.85 and scene.solvers_share(30, 80) < 0.5


@pytest.mark.parametrize("gain", [0, 0.02])
def test_gains_that_would_close_little_of_the_gap_leave_the_solver_its_core(monkeypatch, gain):
    assert Scene(monkeypatch, gain).solvers_share(30, 100) > 0.85


def test_the_solver_keeps_its_core_while_a_proof_is_near(monkeypatch):
    scene = Scene(monkeypatch, gain=8, bound_pace=14)
    proved_at = scene.clock.now
    assert proved_at < 100 and scene.solvers_share(
        proved_at - 20, proved_at
    ) > 0.75 > 0.5 > scene.solvers_share(1, 11)


@pytest.mark.parametrize(("gain", "bound_pace", "borrows"), [(0, 12, True), (0, 1, False), (8, 12, False)])
def test_it_gets_the_other_cores_if_the_search_has_stalled_and_a_proof_is_in_reach(
    monkeypatch, gain, bound_pace, borrows
):
    assert bool(Scene(monkeypatch, gain, bound_pace).parallel_times) == borrows


def test_a_hopeless_first_lp_is_given_up_and_tried_again_only_by_the_method_that_solved_ours(monkeypatch):
    assert len(Scene(monkeypatch, lp_seconds=500).calls) == 1
    (_, first), (started, second) = Scene(monkeypatch, lp_seconds=500, our_lp_at=50).calls
    assert (first.interior_point, second.interior_point) == (False, True)
    assert 50 < started < 60


@pytest.mark.parametrize(("has_start", "patience"), [(False, 40), (True, 6)])
def test_its_first_lp_has_less_time_where_the_core_could_improve_a_solution(monkeypatch, has_start, patience):
    assert Scene(monkeypatch, lp_seconds=500, has_start=has_start).patiences == [patience]


def test_no_paused_solver_outlives_the_search(monkeypatch):
    threads = threading.active_count()
    Scene(monkeypatch, gain=8)
    for thread in threading.enumerate()[threads:]:
        thread.join(5)
    assert threading.active_count() <= threads


def test_cores_are_used_only_once_every_lender_has_stopped_for_this_lease(monkeypatch):
    clock, wanted = Clock(), [True]
    solver, *others = (RecordedRun(Model([1]), seconds=100, clock=clock) for _ in range(3))
    borrower = Borrower(solver, 2, lambda: wanted[0])
    lenders = [Lending(SearchState(run, Effort(1.0)), "lend", number) for number, run in enumerate(others, 1)]
    for run in others:
        run.send = solver.receive
    solver.send = lambda message: [run.receive(message) for run in others]
    monkeypatch.setattr("mipheur.search.portfolio.lending.time", SimpleNamespace(sleep=lambda _: 1 / 0))

    def stop(lender):
        """It gets as far as its wait."""
        with pytest.raises(ZeroDivisionError):
            lender.step()

    assert not lenders[0].ready and not borrower.are_free()
    stop(lenders[1])
    assert not borrower.are_free()
    stop(lenders[0])
    assert borrower.are_free()
    clock.now = 50  # the lease has lapsed, so the lenders have gone on
    assert not lenders[1].ready and not borrower.are_free()
    wanted[0] = False
    assert not borrower.are_free() and not lenders[1].ready
