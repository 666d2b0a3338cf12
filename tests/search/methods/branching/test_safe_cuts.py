"""A cut that counts as safe removes no point that is better than the incumbent, however the nodes end."""

import math
from collections import Counter

import numpy as np
import pytest

from mipheur import Model
from mipheur.backends.protocol import Outcome, Verdict
from mipheur.core.objective import improves
from mipheur.search.methods.branching.cuts import CutStack
from mipheur.search.methods.branching.drt import DrtParameters, drt
from mipheur.search.methods.branching.locbra import LocbraParameters, locbra
from mipheur.search.methods.branching.soft_fixing import SoftFixingParameters, soft_fixing
from mipheur.search.methods.branching.tabu import TabuParameters, tabu_branching
from mipheur.search.methods.branching.vnds import VndsParameters, vnds
from mipheur.search.methods.branching.vnsbra import VnsbraParameters, vnsbra
from mipheur.search.run import Bounded
from tests.support import FATES, SOLVERS, RecordedRun, TimingOut, roomy_mip

DISTANCES = {
    "binary": {"distance": "binary"},
    "asymmetric": {"distance": "binary", "cut": "asymmetric"},
    "bounds": {"distance": "bounds"},
    "lower": {"distance": "lower"},
    "lower-range": {"distance": "lower", "weights": "range"},
    "bounds-range": {"distance": "bounds", "weights": "range"},
    "exact": {"distance": "exact"},
    "exact-range": {"distance": "exact", "weights": "range"},
}


def solutions_of(model):
    axes = [np.arange(low, high + 1) for low, high in zip(model.lower, model.upper, strict=True)]
    points = (
        np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))
        if axes
        else np.zeros((1, 0))
    )
    rows = points @ model.matrix.toarray().T
    return points[((rows >= model.row_lower - 1e-9) & (rows <= model.row_upper + 1e-9)).all(axis=1)]


class Enumerating:
    """Far quicker than a solver on a tiny integer model, and its first solution is the worst that counts."""

    def __init__(self, solver):
        self.solver = solver

    def __getattr__(self, name):
        return getattr(self.solver, name)

    def solve(self, model, call):
        if not model.integer.all():  # an exact distance has added columns
            return self.solver.solve(model, call)
        points = solutions_of(model)
        values = points @ model.cost + model.offset
        better = np.flatnonzero(improves(values, call.better_than))
        if len(better) == 0:
            return Outcome(Verdict.INFEASIBLE, bound=call.better_than)
        at = better[values[better].argmax() if call.first else values[better].argmin()]
        return Outcome(
            Verdict.FEASIBLE if call.first else Verdict.OPTIMAL, points[at], values[at], values.min()
        )


@pytest.fixture
def audited(monkeypatch):
    """Runs a method on a seed's model, and holds each safe cut against all the solutions at each node."""
    apply = CutStack.apply

    def audit(method, parameters, seed):
        rng = np.random.default_rng(seed)
        model, start = roomy_mip(seed, continuous=False)
        named = rng.random(model.num_columns) < 0.6
        run = RecordedRun(model, seed=seed, distance_columns=named if seed % 3 == 0 and named.any() else None)
        run.submit(start, "start")
        run.backend = Enumerating(run.backend)
        run.backend = TimingOut(run, rng.choice(FATES, 40, p=[0.45, 0.25, 0.3]))
        points, seen = solutions_of(run.model), Counter()
        values = points @ run.model.cost + run.model.offset

        def audited_apply(self, x, safe_only=False):
            better = points[improves(values, run.incumbent_value)]
            for cut in self.cuts:
                seen["safe" if cut.safe else "unsafe"] += 1
                if cut.safe:
                    distance = cut.distance
                    apart = better @ distance.coefficients + distance.constant
                    apart += (distance.inner * np.abs(better - distance.centre)).sum(axis=1)
                    assert (apart >= cut.least - 1e-9).all(), seed
                    assert cut.most == math.inf
            return apply(self, x, safe_only)

        monkeypatch.setattr(CutStack, "apply", audited_apply)
        method(run.model, run, parameters)
        assert all(
            message.bound <= values.min() + 1e-6 for message in run.messages if isinstance(message, Bounded)
        )
        assert (run.incumbent_value, run.bound) == pytest.approx((values.min(),) * 2, abs=1e-4)
        return seen

    return audit


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_optimal_node_does_not_settle_the_columns_that_only_the_old_reference_counted(solver):
    # The node's optimum (2, 0) leaves x uncounted, so its tabu cut y >= 1 would remove the optimum (10, 0).
    model = Model([-1, 1], [[1, 1]], row_upper=11, upper=10, integer=True)
    run = RecordedRun(model, solver)
    run.submit(np.zeros(2), "start")
    run.backend = TimingOut(run, ["solved", "solved", "nothing", "nothing"])
    locbra(run.model, run, LocbraParameters(paper=True, k=2, dv_max=0, distance="bounds"))
    assert run.statistics("locbra")["no_feasible_sol_found"] == 2
    assert run.incumbent_value == run.bound == -10


@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("name", DISTANCES)
def test_the_safe_cuts_of_locbra_are_safe(name, refine, audited):
    seen = Counter()
    for seed in range(3 if "exact" in name else 30):
        settings = {"k": 1 + seed % 2, "dv_max": seed % 4 // 2, "refine": refine} | DISTANCES[name]
        seen += audited(locbra, LocbraParameters(paper=True, **settings), seed)
    assert seen["safe"] > 0


@pytest.mark.parametrize("name", DISTANCES)
@pytest.mark.parametrize(
    ("method", "parameters", "settings"),
    [
        (vnsbra, VnsbraParameters, {"paper": True, "k_max": 3, "k_step": 1}),
        (vnsbra, VnsbraParameters, {"paper": True, "k_max": 0, "improvement": "first"}),
        (vnds, VndsParameters, {"warm_up": 0, "rhs_max": 1}),
        (tabu_branching, TabuParameters, {"warm_up": 0, "k": 2, "patience": 1}),
    ],
)
def test_the_other_methods_with_a_choice_of_distance_prove_nothing_false(
    name, method, parameters, settings, audited
):
    parameters = parameters(**settings | DISTANCES[name])
    seen = sum((audited(method, parameters, seed) for seed in range(2 if "exact" in name else 6)), Counter())
    assert seen["unsafe"] > 0


@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        (drt, DrtParameters(warm_up=0, k_refine=0, k_tight=1, k_step=1)),
        (soft_fixing, SoftFixingParameters(warm_up=0, keep="90,50")),
    ],
)
def test_cuts_that_only_steer_never_count_as_safe(method, parameters, audited):
    seen = sum((audited(method, parameters, seed) for seed in range(12)), Counter())
    assert seen["unsafe"] > seen["safe"] == 0
