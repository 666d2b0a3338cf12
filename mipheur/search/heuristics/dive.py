"""Diving: round fractional columns in batches, and solve the LP again, until it is whole."""

from typing import NamedTuple

import numpy as np

from mipheur.backends.protocol import Relaxation, Relaxed, Verdict
from mipheur.core.arrays import Floats, Indices
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.search.state.graph import ConstraintGraph

_ROUNDS = 40  # an approximate LP gets the time for about this many


class _Mark(NamedTuple):
    """The bounds that some columns had before a round, and the LP's point then."""

    columns: Indices
    lower: Floats
    upper: Floats
    x: Floats


class Diver:
    """Dives from the solution ``root`` of a relaxation, which it leaves with its bounds as they were."""

    def __init__(self, model: Model, relaxation: Relaxation, root: Relaxed, rng: np.random.Generator) -> None:
        assert root.x is not None
        self._model = model
        self._relaxation = relaxation
        self._rng = rng
        self._exact = root.verdict is Verdict.OPTIMAL
        self._graph = ConstraintGraph(model)
        self._lower, self._upper = model.lower.copy(), model.upper.copy()
        self._x = root.x
        self._marks: list[_Mark] = []
        self._trouble = np.zeros(model.num_columns)  # columns that met a dead end are decided earlier

    def dive(self, budget: Budget, noise: float, cutoff: float) -> Floats | None:
        """The dive's last LP point, which is fractional if time ran out; or None if it cannot beat ``cutoff``."""
        liking = self._rng.lognormal(sigma=noise, size=self._model.num_columns)
        rounds, caution, dead_ends = 0, 1.0, 0
        try:
            while budget.remaining > 0 and len(fractional := self._fractional()):
                rounds_left = rounds * budget.remaining / max(budget.elapsed, 1e-6) if rounds else _ROUNDS
                batch = self._choose(fractional, liking, rounds_left, caution)
                rounds += 1
                relaxed = self._round(batch, budget, up=True)
                while relaxed.verdict is Verdict.INFEASIBLE and len(batch) > 1:
                    batch, caution = batch[: max(1, len(batch) // 4)], caution / 2
                    relaxed = self._round(batch, budget, up=True)
                if relaxed.verdict is Verdict.INFEASIBLE:
                    relaxed = self._round(batch, budget, up=False)
                if relaxed.verdict is Verdict.INFEASIBLE and self._marks:
                    self._trouble[batch] += 1
                    dead_ends += 1
                    liking = self._rng.lognormal(sigma=max(noise, 0.2), size=len(liking))  # or it may cycle
                    self._back_to(len(self._marks) - int(self._rng.integers(1, 1 + 2 ** min(dead_ends, 10))))
                elif relaxed.x is None:
                    break
                elif self._exact and relaxed.objective >= cutoff:
                    return None
            return self._x
        finally:
            self._back_to(0)

    def _fractional(self) -> Indices:
        tolerance = 1e-6 if self._exact else 0.01
        return np.flatnonzero(self._model.integer & (np.abs(self._x - np.round(self._x)) > tolerance))

    def _choose(self, fractional: Indices, liking: Floats, rounds_left: float, caution: float) -> Indices:
        """Columns to round up, which decides the most: it opens a facility, covers rows, settles an assignment."""
        rise = self._x[fractional] % 1
        pace = max(0.05, min(0.5, 2.5 / max(rounds_left, 1.0)))
        wanted = 1 + int(caution * (pace * max(rise.sum(), len(rise) / 8) + (rise > 0.9).sum()))
        ranked = fractional[np.argsort(-rise * liking[fractional] - self._trouble[fractional])]
        batch = self._graph.apart(ranked, wanted)
        if self._exact:
            return batch
        # An approximate LP would otherwise drift away from what is settled.
        return np.union1d(batch, np.flatnonzero(self._model.binary & (self._x > 0.99) & (self._lower == 0)))

    def _round(self, columns: Indices, budget: Budget, up: bool) -> Relaxed:
        """Round the columns and solve. Without a point as the answer, the rounding is taken back."""
        lower, upper, values = self._lower[columns], self._upper[columns], self._x[columns]
        self._marks.append(_Mark(columns, lower, upper, self._x))
        if up:
            self._set(columns, np.minimum(np.ceil(values), upper), upper)
        else:
            self._set(columns, lower, np.maximum(np.floor(values), lower))
        relaxed = self._relaxation.solve(
            min(budget.remaining, budget.seconds / (1 if self._exact else _ROUNDS))
        )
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
