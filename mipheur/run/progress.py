"""What a run has to show at any moment."""

import logging
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.check import count_violations, is_feasible, rounded, snapped
from mipheur.core.model import Model
from mipheur.core.pieces import in_sets
from mipheur.core.problem import Problem
from mipheur.core.result import Result
from mipheur.core.solution import Incumbent, Solution
from mipheur.core.status import NO_PROOF, Improvement, NearestMiss, StartReport, Status, StopReason
from mipheur.reformulations.hard_part import hard_part
from mipheur.reformulations.minimisation import Minimisation
from mipheur.run.lazy_callback import LazyCallback
from mipheur.run.settings import Settings

logger = logging.getLogger("mipheur")

_MOST_VIOLATIONS = 50_000  # a point with more is no near miss, and naming them would hold up the deadline


class Progress(ABC):
    """The records of a run, in the user's terms. A subclass decides which solution is the best, and what is proved.

    If there is a ``problem``, the model has the columns of its program.
    """

    def __init__(self, model: Model, problem: Problem | None, settings: Settings, budget: Budget) -> None:
        self.model, self.problem, self.settings, self.budget = model, problem, settings, budget
        self.form = Minimisation(hard_part(model))
        self.lazy: LazyCallback | None = None
        self.start: StartReport | None = None
        self.nearest_miss: NearestMiss | None = None
        self.trace: list[Improvement] = []
        self.warnings: list[str] = []
        self.statistics: dict[str, dict[str, float]] = defaultdict(dict)
        self.attempts: dict[object, str] = {}  # what each worker tries, until there is a solution
        self.on_incumbent: Callable[[Incumbent], object] | None = None
        self._decisions = model.integer | model.semi | in_sets(model)  # distinct solutions differ in these

    @abstractmethod
    def offer(self, x: Floats, source: str) -> bool:
        """Make a point the incumbent, if it is better and passes the check on the user's own model."""

    @abstractmethod
    def is_beaten_by(self, x: Floats) -> bool:
        """Whether a solution of the model would be better than the incumbent."""

    @abstractmethod
    def objective_at(self, x: Floats) -> float: ...

    @property
    @abstractmethod
    def x(self) -> Floats | None:
        """The incumbent's."""

    @property
    @abstractmethod
    def pool(self) -> tuple[Solution, ...]: ...

    @property
    @abstractmethod
    def bound(self) -> float | None: ...

    @property
    @abstractmethod
    def gap(self) -> float | None: ...

    @property
    @abstractmethod
    def status(self) -> Status: ...

    @property
    def objective(self) -> float | None:
        return self.trace[-1].objective if self.trace else None

    @property
    def seconds(self) -> float:
        return self.budget.elapsed

    @property
    def is_settled(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)

    @property
    def is_unbounded(self) -> bool:
        """Or else infeasible. Either way it has no best solution."""
        return self.status in (Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED)

    def remark(self, step: int) -> str:
        """What else there is to say of that step of the trace."""
        return ""

    def point(self, x: Floats) -> Floats:
        """The form in which a point is checked and kept."""
        return snapped(self.model, x if self.problem is None else self.problem.point(x))

    def is_solution(self, x: Floats) -> bool:
        return is_feasible(self.model, x) and (self.lazy is None or self.lazy.accepts(x))

    def offer_miss(self, x: Floats) -> bool:
        """Whether it is the nearest miss so far."""
        model = self.model
        if self.x is not None or not np.isfinite(x).all():
            return False
        is_large = model.num_rows + model.num_columns > _MOST_VIOLATIONS
        if is_large and count_violations(model, rounded(model, x)) > _MOST_VIOLATIONS:
            return False
        miss = NearestMiss.at(model, x)
        if is_nearest := bool(miss.violations) and (
            self.nearest_miss is None or miss.total < self.nearest_miss.total
        ):
            self.nearest_miss = miss
        return is_nearest

    def count(self, source: str, amounts: dict[str, float], replace: bool) -> None:
        counters = self.statistics[source]
        for name, amount in amounts.items():
            counters[name] = amount if replace else counters.get(name, 0) + amount

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            logger.warning("%s", message)

    def result(self, stop_reason: StopReason) -> Result:
        result = self._result(stop_reason)
        return result if self.problem is None else self.problem.explain(result)

    def _result(self, stop_reason: StopReason) -> Result:
        x, is_proved = self.x, stop_reason is StopReason.PROVED
        result = replace(
            empty_result(self.settings, self.seconds, stop_reason),
            status=self.status,
            column_names=self.model.column_names,
            num_columns=self.model.num_columns,
            statistics={source: dict(counters) for source, counters in self.statistics.items()},
            start=self.start,
            nearest_miss=self.nearest_miss if x is None else None,
            warnings=tuple(each for each in self.warnings if not (is_proved and each.startswith(NO_PROOF))),
        )
        if self.is_unbounded:
            return result
        result = replace(result, objective=self.objective, bound=self.bound, gap=self.gap)
        return replace(result, x=None if x is None else x.copy(), trace=tuple(self.trace), pool=self.pool)

    def _step(self, x: Floats, source: str) -> Improvement:
        return Improvement(self.seconds, self.objective_at(x), source)

    def _announce(self, x: Floats, source: str) -> None:
        """A new incumbent."""
        self.trace.append(step := self._step(x, source))
        logger.info("%.2f s: %.10g from %s", *step)
        if self.on_incumbent is not None:
            shown = Incumbent(x.copy(), step.objective, step.seconds, source, self.bound)
            self.on_incumbent(replace(shown, column_names=self.model.column_names))


def empty_result(settings: Settings, seconds: float, stop_reason: StopReason) -> Result:
    return Result(
        status=Status.UNKNOWN,
        stop_reason=stop_reason,
        seconds=seconds,
        method=settings.method,
        solver=settings.solver,
        seed=settings.seed,
        threads=settings.threads,
    )
