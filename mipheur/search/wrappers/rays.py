"""What follows when the solver finds that the objective falls without end along a ray."""

import math

import numpy as np

from mipheur.backends.protocol import Call, ImprovingRay, Verdict
from mipheur.core.transform import SubMip
from mipheur.numerics.bounds import stand_in_bound
from mipheur.search.run import RayFound, Run
from mipheur.search.sub_mip import solve_sub_mip
from mipheur.search.wrappers import Wrapped

_REACHES = (10.0, 1e4)  # times the model's largest limit: how far out lazy constraints are looked for
_NODES = 500


def settling_rays(method: Wrapped, run: Run, source: str) -> None:
    """A model with a ray is unbounded if it has any solution, and else infeasible."""
    try:
        method(run)
    except ImprovingRay:
        run.send(RayFound())
        _settle_feasibility(run, source)


def cutting_off_rays(method: Wrapped, run: Run, source: str) -> None:
    """A lazy constraint that is not known yet may cut a ray off, so under those a ray proves nothing."""
    while run.active:
        known = _count_lazy_constraints(run)
        try:
            method(run)
            return
        except ImprovingRay:
            if _count_lazy_constraints(run) == known and not _finds_constraints_far_out(run, source):
                _settle_feasibility(run, source)
                if run.bound < math.inf:
                    run.warn(
                        "no lazy constraint was found that keeps the model bounded: give its columns bounds"
                    )
                return


def _count_lazy_constraints(run: Run) -> int:
    run.lazy.fetch()
    return run.lazy.count


def _finds_constraints_far_out(run: Run, source: str) -> bool:
    """Show the callback the best points within wide bounds, which lie far along the ray."""
    model, known = run.model, run.lazy.count
    for reach in (stand_in_bound(model, times) for times in _REACHES):
        boxed = model.replace(
            lower=np.where(model.lower == -np.inf, -reach, model.lower),
            upper=np.where(model.upper == np.inf, reach, model.upper),
        )
        solve_sub_mip(run, SubMip.of_all(boxed, model.num_columns), Call(nodes=_NODES, gap=run.gap), source)
        if run.lazy.count > known:
            return True
    return False


def _settle_feasibility(run: Run, source: str) -> None:
    if run.incumbent is None:
        model = run.model.replace(cost=0 * run.model.cost, quadratic=None)
        outcome = solve_sub_mip(
            run, SubMip.of_all(model, model.num_columns), Call(first=True), source
        ).outcome
        if outcome.verdict is Verdict.INFEASIBLE:
            run.prove_bound(outcome.bound)
