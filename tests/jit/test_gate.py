import numpy as np
import pytest

from mipheur.jit import gate
from mipheur.jit.gate import NOT_CACHED
from mipheur.search.portfolio import table
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.roles import ALONE, FOLLOWER
from mipheur.search.portfolio.table import Entry, LnsParameters
from mipheur.search.run import Warned
from mipheur.search.subsolver import Subsolver
from tests.search.support import set_cover
from tests.support import Clock, RecordedRun


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(gate, "preload", lambda load_kernels: False)
    return Clock()


def compiling_moments(clock, monkeypatch, limit, role=ALONE):
    """Three heuristics lack their kernels, each of which takes 4 s. One more needs none."""
    started = []

    def loader():
        def load():
            started.append(clock.now)
            clock.now += 4

        return load

    class Idle(Subsolver):
        def step(self):
            clock.now += 0.5

    lacking = [Entry(f"compiled{k}", Idle, first=100, load_kernels=loader()) for k in range(3)]
    monkeypatch.setattr(table, "HEURISTICS", [*lacking, Entry("plain", Idle, 20)])
    monkeypatch.setattr(table, "ON_ORIGINAL", ())
    run = RecordedRun(set_cover(), seconds=limit, clock=clock)
    run.submit(np.ones(80), "start")
    Portfolio(run, LnsParameters(without="presolve,kick"), role).search()
    return started


def test_a_short_run_compiles_as_soon_as_it_has_lasted_a_second(clock, monkeypatch):
    assert compiling_moments(clock, monkeypatch, 7) == [1.5, 5.5]


def test_a_longer_run_takes_turns_with_the_search(clock, monkeypatch):
    moments = compiling_moments(clock, monkeypatch, 100)
    assert len(moments) == 3 and moments[0] > 2 and min(np.diff(moments)) > 7


def test_only_one_worker_compiles(clock, monkeypatch):
    assert compiling_moments(clock, monkeypatch, 100, FOLLOWER) == []


def test_a_run_that_lacks_kernels_says_so_once_it_has_lasted(clock):
    run = RecordedRun(set_cover(), clock=clock)
    portfolio = Portfolio(run, role=FOLLOWER)
    portfolio.step()
    portfolio.step()
    assert Warned(NOT_CACHED) not in [message for message in run.messages if isinstance(message, Warned)]
    clock.now = 2.0
    portfolio.step()
    assert Warned(NOT_CACHED) in [message for message in run.messages if isinstance(message, Warned)]
