"""Every method against brute force, on both solvers."""

import itertools
import math
from functools import partial

import numpy as np
import pytest

from mipheur import check
from mipheur.backends import load_backend
from mipheur.backends.protocol import Verdict
from mipheur.search.methods.auto import auto, lns
from mipheur.search.methods.branching.drt import DrtParameters, drt
from mipheur.search.methods.branching.integrated import IntegratedParameters, locbra_integrated
from mipheur.search.methods.branching.locbra import LocbraParameters, locbra
from mipheur.search.methods.branching.pivot_shift import PivotShiftParameters, pivot_shift
from mipheur.search.methods.branching.soft_fixing import SoftFixingParameters, soft_fixing
from mipheur.search.methods.branching.tabu import TabuParameters, tabu_branching
from mipheur.search.methods.branching.vnds import VndsParameters, vnds
from mipheur.search.methods.branching.vnsbra import VnsbraParameters, vnsbra
from mipheur.search.methods.exact import ExactParameters, exact
from mipheur.search.methods.hard_fixing import diving
from mipheur.search.portfolio.roles import ALONE_WITH_SOLVER
from mipheur.search.portfolio.table import LnsParameters
from mipheur.search.run import Bounded, Counted, Found
from tests.search.support import repeatable_run
from tests.short_steps import SHORT_STEPS
from tests.support import (
    FATES,
    SOLVERS,
    TimingOut,
    brute_force,
    knapsack,
    random_mip,
    roomy_mip,
    workshop,
)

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
    "auto": partial(auto, parameters=LnsParameters(step_time=0.02), role=ALONE_WITH_SOLVER),
    "lns": partial(lns, parameters=LnsParameters(without="jump")),
    "locbra-exact-distance": partial(
        locbra, parameters=LocbraParameters(paper=True, k=1, dv_max=3, distance="exact")
    ),
    "locbra-weighted": partial(
        locbra, parameters=LocbraParameters(paper=True, k=1, dv_max=3, distance="exact", weights="range")
    ),
    "locbra-bounds": partial(
        locbra, parameters=LocbraParameters(paper=True, k=1, dv_max=2, distance="bounds")
    ),
    "vnsbra-exact-distance": partial(
        vnsbra, parameters=VnsbraParameters(paper=True, k_max=4, distance="exact")
    ),
    "vnsbra-lower": partial(
        vnsbra, parameters=VnsbraParameters(paper=True, distance="lower", weights="range")
    ),
    "soft-fixing": partial(soft_fixing, parameters=SoftFixingParameters(warm_up=0)),
    "diving": diving,
    "tabu-branching": partial(tabu_branching, parameters=TabuParameters(warm_up=0, k=2, patience=2)),
    "drt": partial(drt, parameters=DrtParameters(warm_up=0, k_refine=0, k_tight=1, k_step=1)),
    "pivot-shift": partial(pivot_shift, parameters=PivotShiftParameters(k=1)),
    "vnds": partial(vnds, parameters=VndsParameters(warm_up=0, rhs_max=1)),
}


@pytest.fixture(autouse=True)
def short_steps(monkeypatch):
    """Steps of the usual length would only circle on models this small, until the solver's turn comes."""
    monkeypatch.setenv(*SHORT_STEPS)
    for module in ("jump_search", "compound_search"):
        monkeypatch.setattr(f"mipheur.search.heuristics.jump.{module}._WORK", 1e5)


def work_done(run, mode):
    """What the statistics show of the mode's own loop: nodes under a cut, cores, or steps of the portfolio."""
    if mode in ("auto", "lns"):
        sources = {message.source for message in run.messages if isinstance(message, Counted)} - {"presolve"}
        return sum(run.statistics(source).get("calls", 0) for source in sources)
    if mode == "diving":
        return run.statistics(mode).get("cores", 0)
    statistics = run.statistics(mode if run.statistics(mode) else mode.partition("-")[0])
    return sum(statistics.get(verdict.value, 0) for verdict in Verdict)


def assert_three_reach_the_loop(runs, mode):
    """It draws no more runs than that takes."""
    reaching = (run for run in runs if work_done(run, mode) > 0)
    assert len(list(itertools.islice(reaching, 3))) == 3


def run_from_a_poor_start(mode, solver, seed, fates):
    model, start = roomy_mip(seed)
    run = repeatable_run(model, solver, seed=seed)
    run.submit(start, "start")
    run.backend = TimingOut(run, fates)
    EXACT_MODES[mode](run.model, run)
    assert_true_and_complete(model, run)
    return run


def assert_true_and_complete(model, run):
    optimum = brute_force(model)
    optimum = math.inf if optimum is None else run.factor * optimum
    for message in run.messages:
        if isinstance(message, Found):
            assert check(model, message.solution.x).feasible
        if isinstance(message, Bounded):
            assert message.bound <= optimum + 2e-5
    assert (run.incumbent_value, run.bound) == pytest.approx((optimum, optimum), abs=1e-4)


def seeds_for(mode, solver, count):
    """Each mode and solver has models of its own, so that few for each are many in all."""
    first = 100 * list(EXACT_MODES).index(mode) + 50 * SOLVERS.index(solver)
    return range(first, first + count)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("mode", EXACT_MODES)
def test_from_nothing_the_optimum_or_infeasibility_is_proved(mode, solver):
    """The opening settles most of these models, so this says little about the mode's own loop."""
    for model in [
        workshop(row_lower=[7, 0], row_upper=[9, 34]),
        *map(random_mip, seeds_for(mode, solver, 3)),
    ]:
        run = repeatable_run(model, solver)
        EXACT_MODES[mode](run.model, run)
        assert_true_and_complete(model, run)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("mode", [mode for mode in EXACT_MODES if mode != "exact-feasibility"])
def test_the_modes_own_loop_leads_to_the_optimum_and_no_claim_on_the_way_is_false(mode, solver):
    fates = ["nothing"] * (mode == "auto")  # its first call would settle a model this small
    runs = (run_from_a_poor_start(mode, solver, seed, fates) for seed in seeds_for(mode, solver, 8))
    assert_three_reach_the_loop(runs, mode)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "mode",
    [
        "locbra",
        "locbra-asymmetric",
        "locbra-unrefined",
        "vnsbra",
        "vnsbra-first",
        "locbra-weighted",
        "tabu-branching",
        "drt",
        "vnds",
        "soft-fixing",
        "pivot-shift",
        "diving",
    ],
)
def test_unfinished_nodes_do_not_cost_the_optimum(mode, solver):
    runs = (
        run_from_a_poor_start(mode, solver, seed, np.random.default_rng(seed).choice(FATES, 30))
        for seed in seeds_for(mode, solver, 16)[8:]
    )
    assert_three_reach_the_loop(runs, mode)


@pytest.mark.parametrize("node_time", [0.001, 5])
def test_local_branching_inside_the_tree_splits_and_stays_exact(node_time):
    # Left to itself SCIP would settle models this small at the root.
    bare = {"presolving/maxrounds": 0, "separating/maxroundsroot": 0, "separating/maxrounds": 0}
    branchings = 0
    for seed in range(12):
        model = knapsack(16, 3, seed)
        run = repeatable_run(model, load_backend("scip", options=bare), seed=seed)
        run.submit(0 * model.cost, "start")
        locbra_integrated(run.model, run, IntegratedParameters(warm_up=0, k=2, node_time=node_time))
        assert_true_and_complete(model, run)
        branchings += run.statistics("locbra-integrated").get("branchings", 0)
    assert branchings > 12


@pytest.mark.parametrize("method", [locbra, vnsbra])
@pytest.mark.parametrize("seed", range(4))
def test_unbounded_integers_get_distance_cuts_and_a_proof(method, seed):
    model = knapsack(4, 2, seed).replace(upper=math.inf, row_upper=300)
    run = repeatable_run(model, seed=seed)
    run.submit(0 * model.cost + (seed % 2), "start")
    parameters = LocbraParameters if method is locbra else VnsbraParameters
    method(run.model, run, parameters(paper=True))
    assert_true_and_complete(model.replace(upper=300 // model.matrix.toarray().max(axis=0)), run)
    assert run.statistics(method.__name__)["proven_infeasible"] > 0
