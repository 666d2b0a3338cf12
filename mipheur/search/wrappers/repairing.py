"""Making a solution of today's model out of solutions of an earlier one."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from mipheur.backends.protocol import Call, Emphasis
from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.check import broken_rows, rounded
from mipheur.core.model import Model
from mipheur.core.solution import Solution
from mipheur.search.run import Run
from mipheur.search.state.graph import ConstraintGraph
from mipheur.search.sub_mip import SubMipResult, solve_sub_mip
from mipheur.search.wrappers import Wrapped
from mipheur.search.wrappers.starts import submit_start, with_fixed

_SHARE, _MOST_SECONDS = 0.3, 60.0  # of the limit, for all of a repair
_STEP_SHARE = 0.25  # of that, for one sub-MIP
_FIRST_FREED, _WIDENING = 30, 3  # columns
_WALK = 6  # steps of the random walk that tells how near a column is to the damage


def after_repairing(method: Wrapped, run: Run, values: Floats) -> None:
    repair(run, values, lambda x: run.submit(x, "repair previous"))
    method(run)


def after_reusing(method: Wrapped, run: Run, starts: Sequence[Floats], worker: int, workers: int) -> None:
    """The workers share the starts, and complete the integer values of each. Then one searches where they disagree.

    That needs no start to be feasible today, and often beats them all. If the last has no completion, one repairs it.
    """
    model, timer = run.model, run.budget.part(run.budget.share(_SHARE, _MOST_SECONDS))
    seconds = _STEP_SHARE * timer.seconds
    centres = np.array([np.where(np.isnan(each), np.nan, _nearest_point(model, each)) for each in starts])

    hand_in, is_completed = partial(submit_start, run), False
    for centre in centres[::-1][worker::workers]:
        if timer.remaining > 0:
            solved = _solve_around(run, centre, np.isnan(centre), seconds, hand_in)
            is_completed |= solved is not None and solved.solution is not None
    if worker == workers - 1 and len(centres) > 1:
        _solve_around(run, centres[-1], (centres != centres[-1]).any(axis=0), seconds, hand_in)
    if worker == 0 and not is_completed:
        repair(run, starts[-1], hand_in)
    method(run)


def repair(run: Run, values: Floats, hand_in: Callable[[Floats], Solution | None]) -> None:
    """Free the integer columns that are nearest to what the values break, and more each time.

    It ends when a wider sub-MIP has nothing better, or is too hard. Open (NaN) values are always free.
    """
    model, is_open = run.model, np.isnan(values)
    timer, centre = run.budget.part(run.budget.share(_SHARE, _MOST_SECONDS)), _nearest_point(model, values)
    candidates = np.flatnonzero(model.integer & (model.lower < model.upper) & ~is_open)
    nearness = ConstraintGraph(model).diffuse(_damage(model, values, centre), _WALK)[candidates]
    candidates = candidates[np.lexsort((run.rng.random(len(candidates)), -nearness))]
    size, has_solution = 0, False
    while run.active and timer.remaining > 0 and size <= len(candidates):
        free = is_open.copy()
        free[candidates[:size]] = True
        solved = _solve_around(run, centre, free, min(_STEP_SHARE * timer.seconds, timer.remaining), hand_in)
        if solved is not None and (has_solution or run.incumbent) and not solved.proved:
            return
        if has_solution and not (solved and solved.solution):
            return
        has_solution |= solved is not None and solved.solution is not None and size > 0
        size = max(_FIRST_FREED, _WIDENING * size)


def _nearest_point(model: Model, values: Floats) -> Floats:
    return rounded(model, np.nan_to_num(values))


def _damage(model: Model, values: Floats, centre: Floats) -> Indices:
    """The columns that their bounds have moved, and those of the rows that are broken then."""
    is_open = np.isnan(values)
    in_broken_rows = model.matrix[broken_rows(model, np.where(is_open, np.nan, centre))].indices
    return np.union1d(np.flatnonzero(~is_open & ~np.isclose(values, centre)), in_broken_rows)


def _solve_around(
    run: Run, centre: Floats, free: Mask, seconds: float, hand_in: Callable[[Floats], Solution | None]
) -> SubMipResult | None:
    """The continuous columns are free too. None says that the fixed ones leave no point."""
    sub_mip = with_fixed(run.model, free | ~run.model.integer, centre)
    if sub_mip is None:
        return None
    call = Call(
        seconds=seconds, better_than=run.incumbent_value, gap=run.gap, emphasis=Emphasis.LEAN, proves=False
    )
    return solve_sub_mip(run, sub_mip, call, hand_in)
