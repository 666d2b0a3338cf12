"""What follows a search: the duals of its solution, or its nearest miss if it has none."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np

from mipheur.backends.duals import Priced, price
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget, WorkClock
from mipheur.core.duality import are_complementary, fixed_lp, is_pure_lp, reduced_costs
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.status import Status, StopReason
from mipheur.infeasibility.relaxing import RelaxationFound, find_nearest_miss
from mipheur.processes.pool import ProcessPool
from mipheur.processes.protocol import ProcessSource
from mipheur.reformulations.hard_part import hard_part
from mipheur.reformulations.minimisation import Minimisation
from mipheur.reformulations.soft_rows import SoftRows
from mipheur.run.job import KernelWarmUp
from mipheur.run.observer import Observer
from mipheur.run.progress import Progress
from mipheur.run.scoreboard import Scoreboard
from mipheur.run.solver_work import SolverWork, failure_of

_GRACE = 0.4  # of the second by which a run may pass its limit, or a request to stop
_DUALS_SHARE = 0.1  # of the limit is the most that the search leaves for the duals
_DUALS_SECONDS, _DUALS_PACE = 2.0, 5e4  # what they may need: a start-up, and nonzeros a second
_MISS_SECONDS = 1.5  # start-up included
_MISS_OVERTIME = 0.2  # of the limit, and within the grace: the search keeps all of its own time
_LEAST_SECONDS, _MISS_PACE = 0.1, 5e5  # what a worker needs at least: seconds, and nonzeros a second
_CUT_SHORT = (StopReason.INTERRUPTED, StopReason.CANCELLED, StopReason.FAILED)


class FollowUp:
    """Enter it before the search, from which it may keep some time. What it finds is checked like any solution."""

    def __init__(self, board: Progress, observer: Observer, source: ProcessSource, wants_duals: bool) -> None:
        self._board, self._observer, self._wants_duals = board, observer, wants_duals
        self._pool = ProcessPool[Any, None](source)

    def __enter__(self) -> Self:
        model, budget = self._board.model, self._board.budget
        if self._wants_duals and not (is_pure_lp(model) or _has_no_lp(model)):
            budget.seconds -= budget.share(_DUALS_SHARE, _DUALS_SECONDS + model.num_nonzeros / _DUALS_PACE)
            self._pool.reserve(KernelWarmUp())  # it gets ready during the search
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.close()

    def complete(self, result: Result) -> Result:
        board, duals = self._board, None
        wants_miss = board.x is None and result.nearest_miss is None and result.stop_reason not in _CUT_SHORT
        if not wants_miss and not (self._wants_duals and result.x is not None):
            return result
        try:
            if wants_miss:
                self._find_miss()
            if self._wants_duals and board.x is not None and not board.is_unbounded:
                duals = self._duals(board.x)
        except KeyboardInterrupt:  # the caller has a handler of their own that raises it
            if board.x is not None:
                board.warn("there are no duals: the run was stopped before their LP was solved")
        self._observer.watch(board)
        unsettled = StopReason.FINISHED if result.stop_reason is StopReason.PROVED else result.stop_reason
        result = board.result(StopReason.PROVED if board.is_settled else unsettled)
        if duals is not None and result.x is not None:
            model = board.model
            result = replace(
                result,
                duals=duals,
                reduced_costs=reduced_costs(model, duals, result.x),
                row_names=model.row_names,
            )
        self._observer.raise_error(result)
        return result

    def _find_miss(self) -> None:
        """A short solve of the elastic model, whose rows may be missed at a price."""
        board, settings = self._board, self._board.settings
        deadline = board.budget.with_limit(
            settings.time_limit + min(_GRACE, _MISS_OVERTIME * settings.time_limit)
        )
        if settings.work_limit is None:
            budget = deadline = deadline.part(_MISS_SECONDS)
        else:
            budget = Budget(min(_MISS_SECONDS, settings.work_limit), WorkClock())
        if deadline.remaining < _LEAST_SECONDS + board.model.num_nonzeros / _MISS_PACE or budget.seconds == 0:
            return
        work = SolverWork(partial(find_nearest_miss, solver=settings.solver), budget)
        worker, stops = self._pool.submit(work, hard_part(board.model)), self._stops_after(0.0)
        findings = self._pool.follow(worker, lambda: stops() or deadline.remaining == 0)
        found = [each for each in findings if isinstance(each, RelaxationFound)]
        if not found:
            return
        miss = found[-1].miss
        if miss.violations:
            board.offer_miss(miss.x)
        elif board.lazy is not None:
            pass  # the model's own rows are not all that a solution must meet
        elif settings.method == "auto" or board.status is Status.INFEASIBLE:
            board.offer(miss.x, "elastic")
        else:  # the result is to show what the chosen method does
            board.warn(f"the model has a solution, which {settings.method} did not find: try the method auto")

    def _duals(self, x: Floats) -> Floats | None:
        board, settings = self._board, self._board.settings
        if _has_no_lp(board.model):
            return np.zeros(board.model.num_rows)
        link = SoftRows(board.model)
        x = link.project(x)
        lp = fixed_lp(hard_part(link.model), x)
        known = board.priced if isinstance(board, Scoreboard) else None
        if known and (duals := self._accepted(link, lp, known)) is not None:
            return duals
        budget = board.budget.with_limit(settings.time_limit + min(_GRACE, settings.time_limit))
        worker = self._pool.submit(SolverWork(partial(price, x=x, solver=settings.solver), budget), lp)
        stops = self._stops_after(_GRACE)
        for priced in list(self._pool.follow(worker, lambda: stops() or budget.remaining == 0)):
            if (duals := self._accepted(link, lp, priced)) is not None:
                return duals
        if stops():
            cause = "the run was stopped before their LP was solved"
        elif budget.remaining == 0:
            cause = "their LP was not solved within the time limit"
        else:
            cause = (
                failure_of(worker.ending) or "the solvers find no optimum of their LP that passes the check"
            )
        board.warn(f"there are no duals: {cause}")
        return None

    def _accepted(self, link: SoftRows, lp: Model, priced: Priced) -> Floats | None:
        """The duals in the user's terms, if they fit the incumbent. Their own point may become the incumbent first."""
        board, factor = self._board, Minimisation(lp).factor
        duals = priced.duals / factor + 0.0
        board.offer(link.lift(priced.x), "duals")
        assert board.x is not None
        return duals if are_complementary(lp, link.project(board.x), duals, factor) else None

    def _stops_after(self, seconds: float) -> Callable[[], bool]:
        """Whether Ctrl-C or a cancellation came that long ago."""
        budget, asked_at = self._board.budget, math.inf

        def stops() -> bool:
            nonlocal asked_at
            if self._observer.abort_reason:
                asked_at = min(asked_at, budget.elapsed)
            return budget.elapsed >= asked_at + seconds

        return stops


def _has_no_lp(model: Model) -> bool:
    return bool(model.integer.all()) and not model.has_soft_rows
