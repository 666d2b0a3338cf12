"""Diving: round fractional columns in batches and solve the LP again, until its solution is integral."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mipheur.backends.protocol import LpStatus, Relaxation, Relaxed
from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.search.state.graph import ConstraintGraph

_ROUNDS = 40  # expected rounds in a dive; each approximate LP gets that fraction of the time
_FEWEST_ROUNDS = 3  # and an exact one at most this fraction
_DEAD_END_NOISE = 0.2  # log-normal noise on the order of rounding, after a dead end
_CEILING_SHARE = 0.7  # of the time; then the ceiling is lifted, so that the dive ends in a solution
# A round fixes about _HURRY / (rounds left) of the fractional columns, within these limits.
_SLOWEST, _FASTEST, _HURRY = 0.05, 0.5, 2.5
_LEAST_RISE = 1 / 8  # floor on the mean fractional part when a batch is sized
_NEARLY_UP = 0.9  # each column with a larger fractional part adds one to the batch
_MANY_ROWS = 20_000
_HEAVY = 10.0  # times the median number of rows
MOST_HEAVY = 100  # fractional ones: more would take too long one by one
_DEEPEST_BACKTRACK = 10  # a backtrack undoes at most 2 to this power rounds


class _Mark(NamedTuple):
    """What undoes one round: the rounded columns, their earlier bounds, and the earlier LP solution."""

    columns: Indices
    lower: Floats
    upper: Floats
    x: Floats


def heavy_columns(graph: ConstraintGraph, among: Mask) -> Mask:
    """Those with many times the usual number of rows, such as sites."""
    return among & (graph.column_lengths > _HEAVY * np.median(graph.column_lengths))


class Diver:
    """Dives from ``root``, a solution of ``relaxation``, and restores the relaxation's bounds afterwards.

    An LP whose value is above the ``ceiling`` counts as a dead end. If it has ``settled`` some heavy columns,
    ``late`` is the LP's solution at that moment.
    """

    def __init__(
        self,
        model: Model,
        relaxation: Relaxation,
        root: Relaxed,
        rng: np.random.Generator,
        ceiling: float = math.inf,
    ) -> None:
        assert root.x is not None
        self._model = model
        self._relaxation = relaxation
        self._rng = rng
        self._ceiling = ceiling
        self._exact = root.status is LpStatus.OPTIMAL
        self._precision = root.precision
        self._graph = ConstraintGraph(model)
        self._lower, self._upper = model.lower.copy(), model.upper.copy()
        self._x, self.late = root.x, root
        self.settled: Indices = np.zeros(0, np.int64)
        self._marks: list[_Mark] = []
        self._trouble = np.zeros(model.num_columns)  # dead ends met by each column, which move it forward

    def dive(
        self, budget: Budget, noise: float, cutoff: float, must_end: Callable[[], bool] = lambda: False
    ) -> Floats | None:
        """The dive's last LP point, which is fractional if time ran out; or None if it cannot beat ``cutoff``."""
        preference = self._rng.lognormal(sigma=noise, size=self._model.num_columns)
        rounds, caution, dead_ends = 0, 1.0, 0
        try:
            has_settled = self._exact and self._settle_heavy(budget, preference, must_end)
            at_first = len(self._fractional())
            while budget.remaining > 0 and len(fractional := self._fractional()) and not must_end():
                if has_settled and rounds > _ROUNDS and 2 * len(fractional) > at_first:
                    break  # in a tight packing, each rounding makes another column fractional
                rounds_left = rounds * budget.remaining / max(budget.elapsed, 1e-6) if rounds else _ROUNDS
                batch = self._choose(fractional, preference, rounds_left, caution)
                rounds += 1
                relaxed = self._round(batch, budget, up=True)
                while relaxed.status is LpStatus.INFEASIBLE and len(batch) > 1:
                    batch, caution = batch[: max(1, len(batch) // 4)], caution / 2
                    relaxed = self._round(batch, budget, up=True)
                if relaxed.status is LpStatus.INFEASIBLE:
                    relaxed = self._round(batch, budget, up=False)
                if relaxed.status is LpStatus.INFEASIBLE and self._marks:
                    self._trouble[batch] += 1
                    dead_ends += 1
                    # Draw a new order, or the dive could repeat the same dead end.
                    preference = self._rng.lognormal(sigma=max(noise, _DEAD_END_NOISE), size=len(preference))
                    self._back_to(
                        len(self._marks)
                        - int(self._rng.integers(1, 1 + 2 ** min(dead_ends, _DEEPEST_BACKTRACK)))
                    )
                elif relaxed.x is None:
                    break
                elif self._exact and relaxed.objective >= cutoff:
                    return None
            return self._x
        finally:
            self._back_to(0)

    def _settle_heavy(self, budget: Budget, preference: Floats, must_end: Callable[[], bool]) -> bool:
        """Round the heavy columns one by one, each the cheaper way, and then fix them all. False if there are none."""
        fractional = self._fractional()
        is_heavy = heavy_columns(self._graph, self._model.integer)
        if not 0 < is_heavy[fractional].sum() <= MOST_HEAVY:
            return False
        while budget.remaining > 0 and len(heavy := fractional[is_heavy[fractional]]) and not must_end():
            column = heavy[[np.argmax(self._x[heavy] % 1 * preference[heavy])]]
            down = Relaxed(LpStatus.UNSOLVED)
            if (
                self._x[column[0]] % 1 < _NEARLY_UP
                and (down := self._round(column, budget, up=False)).x is not None
            ):
                self._back_to(len(self._marks) - 1)
            if (up := self._round(column, budget, up=True)).objective > down.objective:
                self._back_to(len(self._marks) - (up.x is not None))
                up = self._round(column, budget, up=False)
            if up.x is None:
                return False
            self.late, fractional = up, self._fractional()
        settled = np.flatnonzero(is_heavy & (np.abs(self._x - np.round(self._x)) <= self._precision))
        self._marks.append(_Mark(settled, self._lower[settled], self._upper[settled], self._x))
        self._set(settled, np.round(self._x[settled]), np.round(self._x[settled]))
        self.settled = settled
        return True

    def _fractional(self) -> Indices:
        return np.flatnonzero(self._model.integer & (np.abs(self._x - np.round(self._x)) > self._precision))

    def _choose(self, fractional: Indices, preference: Floats, rounds_left: float, caution: float) -> Indices:
        """The next batch to round up. Rounding up has the most consequences: it opens a facility or covers rows."""
        rise = self._x[fractional] % 1
        pace = max(_SLOWEST, min(_FASTEST, _HURRY / max(rounds_left, 1.0)))
        wanted = 1 + int(
            caution * (pace * max(rise.sum(), _LEAST_RISE * len(rise)) + (rise > _NEARLY_UP).sum())
        )
        ranked = fractional[np.argsort(-rise * preference[fractional] - self._trouble[fractional])]
        batch = self._graph.apart(ranked, wanted)
        if self._exact and (self._marks or self._model.num_rows < _MANY_ROWS):
            return batch
        # Also fix the binaries that are at 1: an approximate LP would drift away from them, and a large one be slow.
        return np.union1d(
            batch, np.flatnonzero(self._model.binary & (self._x > 1 - self._precision) & (self._lower == 0))
        )

    def _round(self, columns: Indices, budget: Budget, up: bool) -> Relaxed:
        """Round the columns and solve the LP. The rounding is undone if the LP gives no solution."""
        lower, upper, values = self._lower[columns], self._upper[columns], self._x[columns]
        self._marks.append(_Mark(columns, lower, upper, self._x))
        if up:
            self._set(columns, np.minimum(np.ceil(values - self._precision), upper), upper)
        else:
            self._set(columns, lower, np.maximum(np.floor(values), lower))
        relaxed = self._relaxation.solve(
            min(budget.remaining, budget.seconds / (_FEWEST_ROUNDS if self._exact else _ROUNDS))
        )
        if (
            relaxed.x is not None
            and relaxed.objective > self._ceiling
            and budget.elapsed < _CEILING_SHARE * budget.seconds
        ):
            relaxed = Relaxed(LpStatus.INFEASIBLE)
        if relaxed.x is None:
            self._back_to(len(self._marks) - 1)
        else:
            self._x = relaxed.x
        return relaxed

    def _back_to(self, depth: int) -> None:
        while len(self._marks) > max(depth, 0):
            columns, lower, upper, self._x = self._marks.pop()
            self._set(columns, lower, upper)

    def _set(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._lower[columns], self._upper[columns] = lower, upper
        self._relaxation.set_bounds(columns, lower, upper)
