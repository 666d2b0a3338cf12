"""The nodes of a branching method as one more subsolver of the portfolio."""

import numpy as np
import pytest

from mipheur import Model
from mipheur.backends.protocol import Outcome, Verdict
from mipheur.search.methods.branching.brancher import Brancher, BranchingParameters
from mipheur.search.portfolio import table
from mipheur.search.subsolver import Subsolver
from tests.support import Clock, RecordedRun


def share_of_nodes(monkeypatch, node_seconds, gain):
    """Of the time, over 30 nodes beside ten heuristics that gain nothing."""
    clock = Clock()

    class Idle(Subsolver):
        def step(self):
            clock.now += 0.4

    class Nodes:
        def solve(self, model, call):
            clock.now += node_seconds
            run.submit(run.incumbent.x - [gain, 0], "node")
            return Outcome(Verdict.NO_SOLUTION)

        def presolve(self, *arguments):
            return None

    monkeypatch.setattr(table, "HEURISTICS", [table.Entry(f"idle{k}", Idle, 2) for k in range(10)])
    monkeypatch.setenv("MIPHEUR_TUNING", "kick=0")
    run = RecordedRun(Model([1, 1], upper=[1e4, 1], integer=True), Nodes(), seconds=1e4, clock=clock)
    run.submit(np.array([1e4, 0.0]), "start")
    brancher = Brancher(run.model, run, BranchingParameters(node_time=1.0), "locbra", takes_turns=True)
    brancher.first_solution()
    started = clock.now
    for _ in range(30):
        brancher.mip_solve(1.0, run.incumbent, first=False)
    return 30 * node_seconds / (clock.now - started)


def test_nodes_get_little_time_while_they_fail_and_most_while_they_gain(monkeypatch):
    assert share_of_nodes(monkeypatch, 1.0, gain=0) < 0.15
    assert share_of_nodes(monkeypatch, 1.0, gain=100) > 0.55


def test_quick_nodes_on_the_way_to_a_proof_are_not_interrupted(monkeypatch):
    assert share_of_nodes(monkeypatch, 0.01, gain=0) == pytest.approx(1)
