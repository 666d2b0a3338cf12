"""What is known so far in one search, and what may be claimed from it."""

import math

from mipheur.backends.duals import Priced
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import snapped
from mipheur.core.model import Model
from mipheur.core.objective import box_bound, improves, relative_gap, resolution
from mipheur.core.pieces import hull
from mipheur.core.problem import Problem, model_of
from mipheur.core.solution import Solution
from mipheur.core.status import Improvement, Status, StopReason
from mipheur.core.transform import has_empty_range, with_blocks
from mipheur.numerics.risks import risks
from mipheur.run.progress import Progress
from mipheur.run.settings import Settings
from mipheur.search.lazy import CallbackResult, Candidate
from mipheur.search.pool import SolutionPool
from mipheur.search.run import Logged, SharedInfo
from mipheur.search.wrappers import closing_gap

_LOG_ROUNDING = 1e-5

REFUTED = "a bound from the solver is refuted by a checked solution: the model may be badly scaled"


class Scoreboard(Progress):
    """For an ordinary model. It keeps objective values in the terms of ``form``, which the workers minimise.

    The status follows from the checked incumbent and the bound alone: no method can just declare one.
    """

    def __init__(self, problem: Model | Problem, settings: Settings, budget: Budget) -> None:
        super().__init__(
            model_of(problem), problem if isinstance(problem, Problem) else None, settings, budget
        )
        self.incumbent: Solution | None = None
        self.has_ray = False
        self.is_for_objective = True  # its model's objective is the user's
        self.priced: Priced | None = None  # the optimum of a pure LP, with its duals
        self.risks = risks(self.model)
        self._pool = SolutionPool(self._decisions)
        self._bound = math.inf if has_empty_range(hull(self.form.model)) else box_bound(self.form.model)
        self._closing_ends_at: float | None = None

    def offer(self, x: Floats, source: str) -> bool:
        x = self.point(x)
        if not (self.is_beaten_by(x) and self.is_solution(x)):
            return False
        self.incumbent = Solution(x, self.form.model.objective(x))
        self._pool.add(self.incumbent)
        self._drop_refuted_bound()
        self._announce(x, source)
        return True

    def backdate(self, log: Logged) -> None:
        """A solver whose last solution has passed the check is believed about its way there."""
        if not self.trace or self.trace[-1].source != log.source:
            return
        last, factor = self.trace.pop(), self.form.factor
        for seconds, value in log.improvements:
            if value <= self._value + _LOG_ROUNDING * abs(self._value):
                last = last._replace(seconds=max([seconds, *(each.seconds for each in self.trace)]))
                break
            if not self.trace or (
                seconds > self.trace[-1].seconds and value < self.trace[-1].objective * factor
            ):
                self.trace.append(Improvement(seconds, value / factor, log.source))
        self.trace.append(last)

    def is_beaten_by(self, x: Floats) -> bool:
        return improves(self.form.model.objective(x), self._value)

    def objective_at(self, x: Floats) -> float:
        return self.model.objective(x)

    def reply_to(self, candidate: Candidate) -> CallbackResult:
        assert self.lazy is not None
        accepted = candidate.x is not None and self.is_solution(snapped(self.model, candidate.x))
        return CallbackResult(accepted, self.lazy.constraints.blocks[candidate.blocks :], self.incumbent)

    def raise_bound(self, bound: float) -> bool:
        """Whether it is the highest so far."""
        before, self._bound = self._bound, max(self._bound, bound)
        self._drop_refuted_bound()
        return self._bound > before

    def overhear(self, info: SharedInfo) -> None:
        """What one worker tells the others is of no use once a run's only search is over."""

    def in_user_terms(self, value: float) -> float | None:
        return value / self.form.factor + 0.0 if math.isfinite(value) else None

    @property
    def x(self) -> Floats | None:
        return None if self.incumbent is None else self.incumbent.x

    @property
    def pool(self) -> tuple[Solution, ...]:
        return tuple(Solution(each.x, self.objective_at(each.x)) for each in self._pool.solutions)

    @property
    def bound(self) -> float | None:
        return self.objective if self.gap == 0 else self.in_user_terms(self._bound)

    @property
    def gap(self) -> float | None:
        gap = relative_gap(self._value, self._bound)
        return gap if math.isfinite(gap) else None

    @property
    def status(self) -> Status:
        if self.incumbent is None and self._bound == math.inf:
            return Status.INFEASIBLE
        if self.has_ray:
            return Status.INFEASIBLE_OR_UNBOUNDED if self.incumbent is None else Status.UNBOUNDED
        if self.incumbent is None:
            return Status.UNKNOWN
        return Status.OPTIMAL if self.gap is not None and self.gap <= self.settings.gap else Status.FEASIBLE

    @property
    def stop_reason(self) -> StopReason | None:
        """Why the search should end now, if it should."""
        target, stall = self.settings.target, self.settings.stall
        if self.is_settled and not self._is_closing_gap():
            return StopReason.PROVED
        if self.incumbent and target is not None and not improves(target * self.form.factor, self._value):
            return StopReason.TARGET
        if self.budget.remaining == 0:
            return StopReason.TIME_LIMIT
        if self.trace and stall is not None and self.seconds - self.trace[-1].seconds >= stall:
            return StopReason.STALL
        return None

    @property
    def _value(self) -> float:
        return math.inf if self.incumbent is None else self.incumbent.objective

    def _is_closing_gap(self) -> bool:
        """Whether the workers still have time to close a gap that is within the user's, but hides whole units."""
        if not self.gap:
            return False
        if self._closing_ends_at is None:
            model, lazy_rows = self.form.model, self.lazy.constraints.blocks if self.lazy else []
            whole = with_blocks(model, lazy_rows) if lazy_rows else model
            seconds = math.inf if self.settings.repeatable else 2 * closing_gap.SECONDS
            is_wanted = closing_gap.is_worth_closing(whole, self.settings.gap)
            self._closing_ends_at = self.budget.elapsed + seconds if is_wanted else -math.inf
        return self.budget.elapsed < self._closing_ends_at

    def _drop_refuted_bound(self) -> None:
        if is_refuted(self._bound, self._value):
            self.warn(REFUTED)
            self._bound = box_bound(self.form.model)


def is_refuted(bound: float, value: float) -> bool:
    """Whether a solution of that value lies clearly below the bound."""
    return bound > value + max(10 * resolution(value), 1e-6 * abs(value))
