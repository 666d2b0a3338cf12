"""Diving: fix fractional columns in batches, and solve the LP again, until it is whole."""

import numpy as np

from mipheur.backends.protocol import Relaxation, Verdict
from mipheur.core.arrays import Floats, Indices
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.search.state import SearchState

_ROUNDS = 40  # about this many LPs make a dive


class Dive:
    name = "dive"

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._dives = 0

    @property
    def ready(self) -> bool:
        return self._state.root.x is not None

    def step(self) -> None:
        state = self._state
        assert state.relaxation is not None
        noise = 0.3 if self._dives else 0.0
        self._dives += 1
        bounds = _Bounds(state.model, state.relaxation)
        x = self._descend(bounds, state.run.budget.part(max(4 * state.effort, 1.5)), noise)
        bounds.restore()
        if x is not None and state.offer(state.rounded(x), self.name) is None:
            state.near_miss = state.rounded(x)

    def _descend(self, bounds: "_Bounds", budget: Budget, noise: float) -> Floats | None:
        """The last LP point of the dive, or None if it cannot beat the current solution."""
        state = self._state
        exact = state.root.verdict is Verdict.OPTIMAL
        x, tolerance = state.root.x, 1e-6 if exact else 0.02
        assert x is not None
        rate, rounds = 0.1, 0
        while budget.remaining > 0:
            fractional = np.flatnonzero(state.movable & (np.abs(x - np.round(x)) > tolerance))
            if len(fractional) == 0:
                break
            # Rounding up decides the most: it opens a facility, covers rows, settles an assignment.
            rise = x[fractional] - np.floor(x[fractional])
            order = fractional[np.argsort(-rise * (1 + noise * state.rng.standard_normal(len(rise))))]
            rounds += 1
            if exact:  # keep pace with the clock
                rounds_left = budget.remaining / max(budget.elapsed, 1e-3) * rounds
                rate = min(0.5, max(rate * 0.5 + 0.03, 4 / max(rounds_left, 1.0)))
            batch = order[: 1 + int(rate * len(order))]
            while True:
                bounds.raise_lower(batch, np.ceil(x[batch]))
                relaxed = bounds.relaxation.solve(budget.remaining if exact else budget.seconds / _ROUNDS)
                if relaxed.verdict is not Verdict.INFEASIBLE:
                    break
                bounds.undo()
                if len(batch) == 1:
                    bounds.cut_upper(batch, np.floor(x[batch]))
                    relaxed = bounds.relaxation.solve(budget.remaining)
                    break
                batch, rate = batch[: 1 + len(batch) // 4 if len(batch) > 2 else 1], 0.0
            if relaxed.x is None:
                break
            if exact and relaxed.objective >= state.value:
                return None
            x = relaxed.x
        return x


class _Bounds:
    """The bounds of a relaxation during a dive."""

    def __init__(self, model: Model, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self._model = model
        self._lower, self._upper = model.lower.copy(), model.upper.copy()

    def raise_lower(self, columns: Indices, lower: Floats) -> None:
        self._before = columns, self._lower[columns], self._upper[columns]
        self._set(columns, lower, self._upper[columns])

    def undo(self) -> None:
        """Take back the last ``raise_lower``."""
        self._set(*self._before)

    def cut_upper(self, columns: Indices, upper: Floats) -> None:
        self._set(columns, self._lower[columns], upper)

    def restore(self) -> None:
        model = self._model
        changed = np.flatnonzero((self._lower != model.lower) | (self._upper != model.upper))
        self._set(changed, model.lower[changed], model.upper[changed])

    def _set(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._lower[columns], self._upper[columns] = lower, upper
        self.relaxation.set_bounds(columns, lower, upper)
