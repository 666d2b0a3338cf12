import numpy as np
import pytest

from mipheur import Model
from mipheur.core.solution import Solution
from mipheur.search.portfolio import table
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.roles import ALONE
from mipheur.search.portfolio.table import Entry, LnsParameters
from mipheur.search.run import Found, Missed
from mipheur.search.subsolver import Subsolver
from tests.support import Clock, RecordedRun


@pytest.fixture
def portfolio_of(monkeypatch):
    """A portfolio whose table holds only the given steps. Each takes a second."""

    def make(model, first=(), seeking={}, **steps):  # noqa: B006
        clock = Clock()

        class Scripted(Subsolver):
            def step(self):
                clock.now += 1
                steps[self.name](self.state)

        entries = [
            Entry(name, Scripted, seeking=seeking.get(name, 1), first=1e3 * (name in first)) for name in steps
        ]
        monkeypatch.setattr(table, "HEURISTICS", entries)
        monkeypatch.setattr(table, "ON_ORIGINAL", ())
        monkeypatch.setattr(table, "_NAMES", (*table._NAMES, *steps))
        run = RecordedRun(model, seconds=1e4, clock=clock)
        return run, Portfolio(run, LnsParameters(without="presolve,kick"), ALONE)

    return make


@pytest.mark.parametrize(("room", "best", "source"), [(2, [1, 1], "merge"), (1, [1, 0], "ours")])
def test_two_gains_at_once_are_merged_where_they_fit(portfolio_of, room, best, source):
    def ours(state):
        state.offer(np.array([1.0, 0.0]), "ours")
        state.run.receive(Solution(np.array([0.0, 1.0]), -1.0))

    run, portfolio = portfolio_of(Model([-2, -1], [[1, 1]], row_upper=room, upper=1, integer=True), ours=ours)
    run.submit(np.zeros(2), "start")
    portfolio.step()
    assert run.incumbent.x.tolist() == best
    assert [message.source for message in run.messages if isinstance(message, Found)][-1] == source


def test_two_gains_that_clash_are_recombined(portfolio_of):
    def ours(state):
        state.offer(np.array([1.0, 0, 1, 0]), "ours")
        state.run.receive(Solution(np.array([0.0, 1, 0, 1]), -2.0))

    model = Model([-2, -1, -1, -1], [[1, 1, 0, 0]], row_upper=1, upper=1, integer=True)
    run, portfolio = portfolio_of(model, ours=ours)
    run.submit(np.zeros(4), "start")
    portfolio.step()
    assert run.incumbent.x.tolist() == [1, 0, 1, 1]


def test_without_a_solution_first_steps_come_first_and_then_time_goes_by_weights(portfolio_of):
    order = []
    steps = {name: lambda state, name=name: order.append(name) for name in "ab"}
    _, portfolio = portfolio_of(Model([1], integer=True), ("b",), {"a": 3}, **steps)
    for _ in range(40):
        portfolio.step()
    assert (order[0], order.count("a")) == ("b", 29)


def test_with_a_solution_time_goes_to_what_gains_until_that_stalls(portfolio_of):
    def gains(state):
        state.offer(np.maximum(state.incumbent.x - 1, 100), "gains")

    run, portfolio = portfolio_of(Model([1], integer=True), gains=gains, idle=lambda state: None)
    run.submit(np.array([200.0]), "start")
    portfolio.improve(1e4)
    assert run.incumbent_value == 100
    assert run.statistics("gains")["gains"] == 100
    assert 110 <= run.budget.elapsed < 130


def test_another_workers_near_miss_reaches_the_heuristics_once(portfolio_of):
    seen = []
    run, portfolio = portfolio_of(
        Model([1], integer=True), a=lambda state: seen.append(list(state.near_misses))
    )
    portfolio.step()
    run.receive(Missed(miss := np.array([0.5])))
    portfolio.step()
    portfolio.step()
    assert seen == [[], [miss], [miss]]
    assert sum(isinstance(message, Missed) for message in run.messages) == 1


def test_a_heuristic_that_gains_much_takes_much_of_the_time_before_the_others_have_all_been_tried(
    portfolio_of,
):
    order = []

    def halves(state):
        order.append("halves")
        state.offer(np.maximum(state.incumbent.x // 2, 1), "halves")

    idlers = {f"idle{k}": lambda state: order.append("idle") for k in range(20)}
    run, portfolio = portfolio_of(Model([1], integer=True), ("halves",), halves=halves, **idlers)
    run.submit(np.array([1024.0]), "start")
    for _ in range(10):
        portfolio.step()
    assert order[0] == "halves" and order.count("halves") >= 4
