"""The least total change of the rows' limits that gives a model a solution."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mipheur.backends.protocol import Call, Verdict
from mipheur.core.arrays import Floats, Indices
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.pieces import hull
from mipheur.core.status import NearestMiss
from mipheur.core.transform import has_empty_range
from mipheur.infeasibility.elastic import Elastic
from mipheur.infeasibility.members import crossed_columns, point_nearest_zero
from mipheur.infeasibility.oracle import Oracle
from mipheur.numerics.risks import is_risky

_LP_SHARE = 0.5  # of the time
_LEAST_GAP = 1e-4  # relative; a total this near to its bound counts as the least
_LEAST_DUAL = 1e-12


class RelaxationFound(NamedTuple):
    """A point, and the limits that must move to it. With none, it is a solution."""

    miss: NearestMiss
    is_least: bool
    weighted_total: float


class NoRelaxation(NamedTuple):
    """The protected rows have no solution by themselves."""


# It searches a linear model for its time, from a start if there is one, and hands in each better solution.
Heuristics = Callable[[Model, Budget, Floats | None, Callable[[Floats], object]], object]


class Relaxer:
    """It sends each better relaxation. Bounds move only where they leave no point whatever the rows allow."""

    def __init__(
        self,
        model: Model,
        oracle: Oracle,
        send: Callable[[RelaxationFound | NoRelaxation], object],
        weights: Floats | None = None,
    ) -> None:
        self._model, self._oracle, self._send, self._weights = model, oracle, send, weights
        self._total, self._bound = math.inf, -math.inf
        self._soft = crossed_columns(model)
        self._elastic = Elastic(model, self._soft, weights)
        self.best: NearestMiss | None = None
        self.is_done = has_empty_range(
            hull(self._elastic.model)
        )  # no finite change mends a limit at infinity
        if not self.is_done:
            self._offer(point_nearest_zero(model))

    def solve_lp(self, budget: Budget) -> Indices | None:
        """Round the elastic LP's point. If it misses rows, this gives those that its duals blame."""
        if self.is_done:
            return None
        model = hull(self._elastic.model)
        lp = self._oracle.solve_lp(model, budget)
        if lp.x is not None:
            self._offer(lp.x)
            self._take_bound(0.0 if is_risky(model) else lp.bound)
        if lp.duals is None or lp.objective <= 0:
            return None
        return self._elastic.original_rows(np.abs(lp.duals) > _LEAST_DUAL)

    def search(self, heuristics: Heuristics, budget: Budget) -> None:
        if not self.is_done and budget.remaining > 0:
            start = None if self.best is None else self._elastic.extend(self.best.x)
            heuristics(
                self._elastic.model,
                budget.until(lambda: 0.0 if self.is_done else math.inf),
                start,
                self._offer,
            )

    def improve(self, budget: Budget) -> None:
        if self.is_done or budget.remaining == 0:
            return
        elastic = self._elastic
        start = None if self.best is None else elastic.extend(self.best.x)
        call = Call(seconds=budget.remaining, start=start, gap=_LEAST_GAP / 2, on_solution=self._offer)
        outcome = self._oracle.solve(elastic.model, call)
        if outcome.x is not None:
            self._offer(outcome.x)
        if outcome.verdict is Verdict.INFEASIBLE and self._soften_sets():
            self.improve(budget)
            return
        if outcome.verdict is Verdict.INFEASIBLE and outcome.bound == math.inf and self.best is None:
            self._send(NoRelaxation())
        self.is_done = self.is_done or outcome.proved
        self._take_bound(outcome.bound)

    def _take_bound(self, bound: float) -> None:
        """One that is far above a checked total is wrong, and proves nothing."""
        self._bound = bound
        if self.best is not None and abs(self._total - bound) <= _LEAST_GAP * self._total:
            self.is_done = True
            self._send(RelaxationFound(self.best, True, self._total))

    def _offer(self, point: Floats) -> None:
        found = self._elastic.miss_at(point)
        if found is not None and found[1] < self._total:
            self.best, self._total = found
            self.is_done = not self.best.violations
            self._send(RelaxationFound(self.best, False, self._total))
            if not self.is_done:
                self._take_bound(self._bound)

    def _soften_sets(self) -> bool:
        """A set has no point if too many of its members have bounds that exclude 0."""
        model, soft = self._model, self._soft.copy()
        for _, members, _ in model.sos:
            soft[list(members)] = True
        soft &= self._soft | (~model.semi & ((model.lower > 0) | (model.upper < 0)))
        if np.array_equal(soft, self._soft):
            return False
        self._soft, self._bound = soft, -math.inf
        self._elastic = Elastic(model, soft, self._weights)
        return True


def find_nearest_miss(
    model: Model, budget: Budget, send: Callable[[RelaxationFound | NoRelaxation], object], *, solver: str
) -> None:
    relaxer = Relaxer(model, Oracle(solver, budget), send)
    relaxer.solve_lp(budget.part(_LP_SHARE * budget.remaining))
    relaxer.improve(budget)
