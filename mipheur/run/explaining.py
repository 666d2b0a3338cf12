"""One run of ``explain``, from checked settings to an explanation. The library and the command go through it."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Self, TypeVar

import numpy as np

from mipheur.backends import check_backend
from mipheur.backends.setup import SolverSetup
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import is_feasible
from mipheur.core.errors import InputError
from mipheur.core.explanation import Explanation
from mipheur.core.model import Model
from mipheur.core.selection import Rows, row_mask, with_row_values
from mipheur.core.status import Status, StopReason
from mipheur.core.validation import INFINITE
from mipheur.infeasibility.conflict import Conflict
from mipheur.infeasibility.inquiry import Finding, SolutionFound, inquire
from mipheur.infeasibility.members import Members
from mipheur.infeasibility.relaxing import NoRelaxation, RelaxationFound
from mipheur.processes.pool import ProcessPool
from mipheur.processes.protocol import ProcessSource
from mipheur.processes.signals import stop_signals
from mipheur.reformulations.hard_part import hard_part
from mipheur.reformulations.minimisation import Minimisation
from mipheur.run.job import KernelWarmUp
from mipheur.run.observer import Flag, Observer
from mipheur.run.settings import Settings
from mipheur.run.solver_work import SolverWork, failure_of
from mipheur.run.waiting import NOT_READ, within_limit
from mipheur.search.methods.auto import lns
from mipheur.search.run import Found, Run

T = TypeVar("T")

_HOPELESS = "there is no relaxation: the protected rows and the bounds conflict by themselves"
_LAST_MOMENT = 0.1  # seconds
# Naming a conflict that is still huge takes time: rows and columns a second, and the most of the limit.
_NAMING_PACE, _NAMING_SHARE = 3e5, 0.2


class Explainer:
    """Entering it starts the worker and takes over Ctrl-C. The time counts from the start of ``clock``."""

    def __init__(
        self,
        solver: str,
        time_limit: float | None,
        clock: Budget,
        source: ProcessSource,
        cancel: Flag | None = None,
    ) -> None:
        check_backend(solver, {})
        self.settings = Settings.choose(1, time_limit, None, None, solver=solver)
        self._budget = clock.with_limit(self.settings.time_limit)
        self._pool = ProcessPool[Finding, None](source)
        self._observer = Observer(cancel=cancel)

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as exits:
            exits.enter_context(stop_signals(self._observer.interrupt))
            exits.enter_context(self._pool).reserve(KernelWarmUp())
            self._exits = exits.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._exits.close()

    def load(self, read: Callable[[], T]) -> T | Explanation:
        """What ``read`` returns, or the explanation of a run that was over before it did."""
        loaded = within_limit(read, self._budget, lambda: self._observer.abort_reason)
        if isinstance(loaded, StopReason):
            return replace(self._explanation(Status.UNKNOWN, loaded), warnings=(NOT_READ,))
        return loaded

    def run(
        self,
        model: Model,
        protect: Rows | None = None,
        weights: Mapping[str, float] | None = None,
        on_conflict: Callable[[int], object] = lambda rows: None,
    ) -> Explanation:
        """Soft rows take no part. ``on_conflict`` hears the number of rows of each smaller conflict."""
        model, solver = hard_part(model), self.settings.solver
        row_weights = _row_weights(model, protect, weights)
        members, budget = Members(model), self._budget
        conflict, relaxed, is_hopeless = None, None, False
        budget.seconds -= budget.share(_NAMING_SHARE, (model.num_rows + model.num_columns) / _NAMING_PACE)
        inquiry = partial(
            inquire, solver=solver, weights=row_weights, heuristics=partial(search_heuristically, solver)
        )
        worker = self._pool.submit(SolverWork(inquiry, budget), model)
        findings = self._pool.follow(worker, lambda: self._observer.abort_reason or budget.remaining == 0)
        try:
            for finding in findings:
                match finding:
                    case SolutionFound(x) if is_feasible(model, x):
                        return self._explanation(Status.FEASIBLE, StopReason.PROVED)
                    case RelaxationFound(miss) if not miss.violations and is_feasible(model, miss.x):
                        refuted = (
                            "a checked solution refutes the solver's proof: the model may be badly scaled"
                        )
                        return replace(
                            self._explanation(Status.FEASIBLE, StopReason.PROVED), warnings=(refuted,)
                        )
                    case RelaxationFound(miss) if miss.violations:
                        relaxed = finding
                    case NoRelaxation():
                        is_hopeless = bool(np.isinf(row_weights).any())
                    case Conflict(kept):
                        conflict = finding
                        on_conflict(len(members.rows(kept)))
        except KeyboardInterrupt:  # the caller has a handler of their own that raises it
            self._observer.interrupt()
        failure = failure_of(worker.ending)
        is_least = relaxed is not None and relaxed.is_least
        complete = conflict is not None and conflict.irreducible and (is_least or is_hopeless)
        reason = StopReason.PROVED if complete else self._why_incomplete(failure)
        warnings = self._warnings(reason, conflict, failure) + (_HOPELESS,) * is_hopeless
        if conflict is None:
            return replace(self._explanation(Status.UNKNOWN, reason), warnings=warnings)
        return replace(
            self._explanation(Status.INFEASIBLE, reason),
            conflict=members.model_of(conflict.kept, named=True),
            irreducible=conflict.irreducible,
            rows_irreducible=conflict.rows_irreducible,
            needs_integrality=conflict.needs_integrality,
            relaxation=None if relaxed is None else relaxed.miss,
            relaxation_is_least=is_least,
            weighted_total=None if relaxed is None else relaxed.weighted_total,
            warnings=warnings,
        )

    def _why_incomplete(self, failure: str | None) -> StopReason:
        if reason := self._observer.abort_reason:
            return reason
        if failure:
            return StopReason.FAILED
        # A solver may stop a moment before its limit.
        return StopReason.TIME_LIMIT if self._budget.remaining < _LAST_MOMENT else StopReason.FINISHED

    def _warnings(
        self, reason: StopReason, conflict: Conflict | None, failure: str | None
    ) -> tuple[str, ...]:
        if reason is StopReason.FAILED:
            return (f"the search ended early: {failure}",)
        if reason is StopReason.FINISHED and not (conflict and conflict.irreducible):
            return ("the solvers fail or disagree on the model's numbers, so a proof is lacking",)
        return ()

    def _explanation(self, status: Status, reason: StopReason) -> Explanation:
        return Explanation(status=status, stop_reason=reason, seconds=self._budget.elapsed)


def _row_weights(model: Model, protect: Rows | None, weights: Mapping[str, float] | None) -> Floats:
    """What a unit by which each row is relaxed counts. A protected row has an infinite weight."""
    values = np.ones(model.num_rows)
    if weights is not None:
        values = with_row_values(model, values, weights, "weights", "weight")
    if not values.all():
        raise InputError(f"weights: the weight of {model.row_names[values.argmin()]} must be above 0")
    is_protected = row_mask(model, () if protect is None else protect, "protect") | (values >= INFINITE)
    return np.where(is_protected, np.inf, values)


def search_heuristically(
    solver: str, model: Model, budget: Budget, start: Floats | None, on_solution: Callable[[Floats], object]
) -> None:
    """The heuristics of ``lns``, in the worker of the inquiry."""
    model = Minimisation(model).model
    backend = SolverSetup.of(solver).for_model(model).open(model, budget, lambda warning: None)
    run = Run(
        model, budget, backend, send=lambda sent: isinstance(sent, Found) and on_solution(sent.solution.x)
    )
    if start is not None:
        run.submit(start, "start")
    lns(model, run)
