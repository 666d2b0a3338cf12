import numpy as np

from mipheur import Model
from mipheur.problems.warm_start import warm_started
from mipheur.search.run import Bounded
from tests.support import Clock, RecordedRun


def test_a_native_start_ends_when_its_gains_stop_and_leaves_the_rest_of_the_time():
    clock, seen = Clock(), []
    run = RecordedRun(Model([1], integer=True), seconds=100, clock=clock)

    def heuristic(problem, run):
        while run.active:
            clock.now += 0.5
            run.submit(np.array([max(100 - 2 * clock.now, 96)]), "test")

    warm_started(None, run, heuristic, lambda model, run: seen.append((run.active, run.budget.remaining)))
    assert seen == [(True, 100 - (2 * 2 + 1.5))]


def test_another_workers_bound_steers_but_settles_nothing():
    run = RecordedRun(Model([1], integer=True))
    run.submit(np.array([9.0]), "test")
    run.receive(Bounded(12.0))
    assert (run.leading_bound, run.bound, run.active) == (9, 0, True)
