"""The steps of ``explain``, and the time that each gets."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.pieces import hull
from mipheur.infeasibility.conflict import Conflict, Shrinker
from mipheur.infeasibility.members import Members, point_nearest_zero
from mipheur.infeasibility.oracle import Feasibility, Oracle
from mipheur.infeasibility.relaxing import Heuristics, NoRelaxation, RelaxationFound, Relaxer

_LEAST_PATIENCE, _PATIENCE = (
    0.5,
    2.0,
)  # for one feasibility test: in seconds, and in multiples of the first proof's time
# Shares of the time that is left.
_FIRST_ANSWER_SHARE, _FIRST_ANSWER_SECONDS = 0.4, 15.0
_SEEKING_SHARE, _SEEKING_SECONDS = 0.3, 60.0  # for the heuristics, if the solver has no answer by then
_SOLVER_FIRST_SHARE, _HEURISTICS_SHARE = 0.15, 0.7  # for the relaxation, once the conflict is small
_LP_SHARE = 0.5
_FIRST_RELAXATION_SHARE, _FIRST_RELAXATION_SECONDS = 0.1, 2.0
_PROPOSAL_SHARE = 0.25
_ROWS_SHARE = 0.75
_CONFLICT_SHARE = 0.8  # while the relaxation is not known to be the least
_HEURISTICS_FROM = 20_000  # nonzeros: on fewer, the solver has a first relaxation sooner
_MOST_IIS_ROWS = 300  # on more, HiGHS's search is slower than the filter


class SolutionFound(NamedTuple):
    x: Floats


Finding = SolutionFound | Conflict | RelaxationFound | NoRelaxation


def inquire(
    model: Model,
    budget: Budget,
    send: Callable[[Finding], object],
    *,
    solver: str,
    weights: Floats | None = None,
    heuristics: Heuristics | None = None,
) -> None:
    """Each finding replaces the last of its kind, and holds however soon after it the worker is ended."""
    members, oracle = Members(model), Oracle(solver, budget)
    heuristics = heuristics if model.integer.any() and not model.has_special_constraints else None
    answer, seconds = _first_answer(members.model_of(members.all), oracle, heuristics, budget)
    if answer.x is not None:
        x = point_nearest_zero(model)
        x[members.columns(members.all)] = answer.x
        send(SolutionFound(x))
    if not answer.infeasible:
        return
    shrinker = Shrinker(members, oracle, max(_LEAST_PATIENCE, _PATIENCE * seconds), send)
    relaxer = Relaxer(model, oracle, send, weights)

    lp_rows = relaxer.solve_lp(_part(budget, _LP_SHARE))
    if (
        lp_rows is None and weights is not None and np.isinf(weights).any()
    ):  # the protected rows may be to blame
        lp_rows = Relaxer(model, oracle, lambda finding: None).solve_lp(_part(budget, _LP_SHARE))
    is_lp_conflict = lp_rows is not None and shrinker.try_rows(lp_rows, _part(budget, _LP_SHARE))
    first_relaxation = budget.part(min(_FIRST_RELAXATION_SECONDS, _FIRST_RELAXATION_SHARE * budget.remaining))
    if heuristics is not None and model.num_nonzeros >= _HEURISTICS_FROM:
        relaxer.search(heuristics, first_relaxation)
    relaxer.improve(first_relaxation)
    if relaxer.best is not None and not relaxer.best.violations:
        return  # a solution, which refutes the proof

    shrinking = _part(budget, 1.0 if relaxer.is_done else _CONFLICT_SHARE)
    if is_lp_conflict:
        if solver == "highs":
            _try_highs_iis(members, shrinker, _part(shrinking, _PROPOSAL_SHARE))
        shrinker.filter_lp_rows(_part(shrinking, _ROWS_SHARE))
    else:
        shrinker.settle_integrality(shrinking)
        if relaxer.best is not None:
            shrinker.grow(relaxer.best.x, _part(shrinking, _PROPOSAL_SHARE))
    # Rows go first, under all the bounds: people read rows, and bounds keep the tests from running without end.
    shrinker.filter_rows(_part(shrinking, _ROWS_SHARE))
    shrinker.settle_integrality(shrinking)
    shrinker.filter_bounds(shrinking)
    shrinker.settle_integrality(budget)
    if heuristics is not None:
        relaxer.improve(_part(budget, _SOLVER_FIRST_SHARE))
        relaxer.search(heuristics, _part(budget, _HEURISTICS_SHARE))
    relaxer.improve(budget)
    shrinker.filter_rows(budget)
    shrinker.filter_bounds(budget)
    shrinker.settle_integrality(budget)


def _first_answer(
    whole: Model, oracle: Oracle, heuristics: Heuristics | None, budget: Budget
) -> tuple[Feasibility, float]:
    """Whether there is a solution, and the seconds that the solver needed. If it is slow, the heuristics get a turn."""
    timer = budget.part(math.inf)
    if heuristics is not None:
        answer = oracle.ask(whole, min(_FIRST_ANSWER_SECONDS, _FIRST_ANSWER_SHARE * budget.remaining))
        if answer.infeasible or answer.x is not None:
            return answer, timer.elapsed
        found: list[Floats] = []
        heuristics(
            whole, budget.part(min(_SEEKING_SECONDS, _SEEKING_SHARE * budget.remaining)), None, found.append
        )
        if found:
            return Feasibility(x=found[0]), timer.elapsed
        timer = budget.part(math.inf)
    return oracle.ask(whole, budget.remaining), timer.elapsed


def _try_highs_iis(members: Members, shrinker: Shrinker, budget: Budget) -> None:
    from mipheur.backends.highs_iis import conflicting_rows

    rows = members.rows(shrinker.kept)
    if 1 < len(rows) <= _MOST_IIS_ROWS:
        proposed = conflicting_rows(hull(members.model_of(shrinker.kept)), budget.remaining)
        if 0 < len(proposed) < len(rows):
            shrinker.try_rows(rows[proposed], budget)


def _part(budget: Budget, share: float) -> Budget:
    return budget.part(share * budget.remaining)
