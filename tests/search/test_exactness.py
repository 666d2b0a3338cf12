"""Every method against brute force, on both solvers."""

import math
from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given, settings

from mipheur import check
from mipheur.search.auto import exact_with_turns
from mipheur.search.exact import ExactParameters, exact
from mipheur.search.locbra import LocbraParameters, locbra
from mipheur.search.portfolio import LnsParameters, lns
from mipheur.search.run import Bounded, Found
from mipheur.search.vnsbra import VnsbraParameters, vnsbra
from tests.support import SOLVERS, RecordedRun, brute_force, random_mip, seeds

EXACT_MODES = {
    "locbra": partial(locbra, parameters=LocbraParameters(paper=True, k=1, dv_max=1)),
    "locbra-asymmetric": partial(
        locbra, parameters=LocbraParameters(paper=True, k=1, dv_max=2, cut="asymmetric")
    ),
    "locbra-unrefined": partial(locbra, parameters=LocbraParameters(paper=True, k=2, dv_max=1, refine=False)),
    "locbra-default": partial(locbra, parameters=LocbraParameters(warm_up=0)),
    "vnsbra": partial(vnsbra, parameters=VnsbraParameters(paper=True, k_step=1, k_max=3)),
    "vnsbra-first": partial(
        vnsbra, parameters=VnsbraParameters(paper=True, improvement="first", cut="asymmetric")
    ),
    "vnsbra-default": partial(vnsbra, parameters=VnsbraParameters(warm_up=0)),
    "exact-feasibility": partial(exact, parameters=ExactParameters("feasibility")),
    "auto": partial(exact_with_turns, parameters=LnsParameters(step_time=0.02), alone=True),
    "lns": partial(lns, parameters=LnsParameters(without="jump")),
}


class Impatient:
    """A real solver that often stops at its first solution, or gives up: as one does on a hard model."""

    def __init__(self, run):
        self.solver, self.rng, self.relax = run.backend, run.rng, run.backend.relax

    def solve(self, model, call):
        if call.seconds < 10:  # a node's limit, not the run's
            call = replace(call, **[{}, {"first": True}, {"seconds": 0}][self.rng.integers(3)])
        return self.solver.solve(model, call)


def assert_true_and_complete(model, run):
    optimum = brute_force(model)
    optimum = math.inf if optimum is None else run.factor * optimum
    for news in run.news:
        if isinstance(news, Found):
            assert check(model, news.solution.x).feasible
        if isinstance(news, Bounded):
            assert news.bound <= optimum + 2e-5
    assert (run.best_value, run.bound) == pytest.approx((optimum, optimum), abs=1e-4)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("mode", EXACT_MODES)
@settings(max_examples=20)
@given(seeds)
def test_the_optimum_is_proved_and_no_claim_on_the_way_is_false(mode, solver, seed):
    model = random_mip(seed)
    run = RecordedRun(model, solver, seed=seed)
    EXACT_MODES[mode](run.model, run)
    assert_true_and_complete(model, run)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "mode", ["locbra", "locbra-asymmetric", "locbra-unrefined", "vnsbra", "vnsbra-first"]
)
@settings(max_examples=20)
@given(seeds)
def test_unfinished_nodes_do_not_cost_the_optimum(mode, solver, seed):
    model = random_mip(seed)
    run = RecordedRun(model, solver, seed=seed)
    run.backend = Impatient(run)
    EXACT_MODES[mode](run.model, run)
    assert_true_and_complete(model, run)
