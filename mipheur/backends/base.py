"""What both back ends share: turning a solver's own report into a verdict that can be relied on."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from mipheur.backends.protocol import Basis, Call, ImprovingRay, Outcome, Relaxation, Verdict
from mipheur.backends.rays import improving_ray
from mipheur.core.arrays import Floats
from mipheur.core.check import is_feasible, rounded
from mipheur.core.errors import SolverError
from mipheur.core.model import Model
from mipheur.core.objective import cutoff_below, improves, relative_gap, resolution
from mipheur.core.pieces import hull
from mipheur.core.transform import has_empty_range


class Ending(Enum):
    COMPLETE = auto()
    LIMIT = auto()
    TROUBLE = auto()
    MAYBE_UNBOUNDED = auto()


class Report(NamedTuple):
    """A solver's own account of a call. Its point may be no better than the cutoff."""

    ending: Ending
    x: Floats | None = None
    bound: float = -math.inf
    duals: Floats | None = None


class Hooks:
    """Both solvers swallow an exception in a callback, so it is kept here and raised after the solve."""

    def __init__(self) -> None:
        self.error: BaseException | None = None

    def guard(self, hook: Callable[..., Any] | None, *arguments: object) -> Any:
        if hook is not None and self.error is None:
            try:
                return hook(*arguments)
            except BaseException as error:
                self.error = error
        return None

    def raise_kept(self) -> None:
        if self.error is not None:
            raise self.error


class SolverBackend(ABC):
    _options: dict[str, object]  # the user's own

    @abstractmethod
    def optimize(self, model: Model, call: Call, cutoff: float) -> Report:
        """Look for the best solution with an objective value of at most ``cutoff``."""

    @abstractmethod
    def relax(self, model: Model, basis: Basis | None = None) -> Relaxation: ...

    @abstractmethod
    def alters(self, model: Model) -> bool:
        """Whether the solver would drop an entry of the model, or take one of its numbers for infinite."""

    def solve(self, model: Model, call: Call) -> Outcome:
        if self.alters(model):
            return self._unproved(model, call)
        return self._outcome(model, call).closed(call)

    def _unproved(self, model: Model, call: Call) -> Outcome:
        """The solver works on a changed model, so its solutions are passed on, and its proofs are not."""
        try:
            found = self._outcome(model, call.without_bounds())
        except ImprovingRay:
            return Outcome(Verdict.NO_SOLUTION, troubled=True)
        return replace(found.without_proof(), troubled=found.proved or found.troubled, duals=None)

    def _outcome(self, model: Model, call: Call) -> Outcome:
        if call.start is not None and not is_feasible(model, call.start):
            call = replace(call, start=None)
        cutoff = cutoff_below(model, call.better_than)
        ending, x, bound, duals = self._report(model, call, cutoff)
        objective = math.inf if x is None else model.objective(x)
        if x is not None and relative_gap(min(objective, cutoff), min(bound, cutoff)) > call.gap + 1e-7:
            # Only a user's option lets the solver call a wider gap optimal.
            ending = Ending.TROUBLE if ending is Ending.COMPLETE and not self._options else Ending.LIMIT
        # Both solvers hand out points that miss the cutoff, and HiGHS's row lets ties slip through.
        if x is not None and _beats(model, x, call.better_than):
            verdict = Verdict.OPTIMAL if ending is Ending.COMPLETE else Verdict.FEASIBLE
            return Outcome(verdict, x, objective, min(bound, objective), ending is Ending.TROUBLE, duals)
        if ending is Ending.COMPLETE:
            proved = bound if call.gap and x is not None else math.inf
            return Outcome(Verdict.INFEASIBLE, bound=min(proved, call.better_than))
        return Outcome(
            Verdict.NO_SOLUTION, bound=min(bound, call.better_than), troubled=ending is Ending.TROUBLE
        )

    def _report(self, model: Model, call: Call, cutoff: float) -> Report:
        if has_empty_range(hull(model)):
            return Report(Ending.COMPLETE)
        if model.num_columns == 0:
            point = np.zeros(0)
            return Report(Ending.COMPLETE, point if is_feasible(model, point) else None, model.offset)
        report = self.optimize(model, call, cutoff)
        if report.ending is not Ending.MAYBE_UNBOUNDED:
            return report
        if model.has_special_constraints:
            raise SolverError(
                "the solver cannot tell whether the model's special constraints keep it bounded"
            )
        if improving_ray(self.relax, model) is not None:
            raise ImprovingRay
        if report.x is not None or model.quadratic is not None:
            raise SolverError("the solver calls a model unbounded that is not: it may be badly scaled")
        return Report(Ending.COMPLETE)


def _beats(model: Model, x: Floats, value: float) -> bool:
    """A solver can reach a cutoff just below a solution's value by bending that solution's rows."""
    objective = model.objective(x)
    is_close = objective > value - 1.5 * resolution(value)
    return improves(objective, value) and (not is_close or is_feasible(model, rounded(model, x)))


def exceeds(model: Model, smallest_entry: float, largest_limit: float, largest_cost: float) -> bool:
    """Whether the model has a number that is not strictly within these."""
    limits = np.abs(np.concatenate([model.lower, model.upper, model.row_lower, model.row_upper]))
    return bool(
        np.abs(model.matrix.data).min(initial=np.inf) <= smallest_entry
        or limits[np.isfinite(limits)].max(initial=0.0) >= largest_limit
        or np.abs(model.cost).max(initial=0.0) >= largest_cost
    )
