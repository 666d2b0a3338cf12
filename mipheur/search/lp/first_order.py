"""An LP relaxation that has an answer at any moment, for models where simplex is too slow.

This is the primal-dual hybrid gradient method with Halpern's anchor and reflection (Lu and Yang 2024).
HiGHS has such solvers, but they cannot resume after a change of bounds. The answers guide the search and
prove nothing.
"""

import math

import numpy as np
from scipy import sparse

from mipheur.backends.protocol import ANY_NUMBER, LpStatus, Relaxed
from mipheur.core.arrays import Floats, Indices
from mipheur.core.budget import Budget
from mipheur.core.model import Model

_STEP = 0.99  # the scaling leaves the matrix a norm of at most 1
_SHORTEST_EPOCH = 40


class FirstOrderRelaxation:
    def __init__(self, model: Model, budget: Budget = Budget(math.inf)) -> None:
        self._model = model
        self._budget = budget
        row_scale, self._scale = _equilibrate(model.matrix)
        self._matrix = (
            sparse.diags_array(row_scale) @ model.matrix @ sparse.diags_array(self._scale)
        ).tocsr()
        self._transposed = self._matrix.T.tocsr()
        self._cost = model.cost * self._scale
        self._lower, self._upper = model.lower / self._scale, model.upper / self._scale
        self._row_lower, self._row_upper = model.row_lower * row_scale, model.row_upper * row_scale
        self._x = np.clip(0.0, self._lower, self._upper)
        self._y = np.zeros(model.num_rows)
        # Medians, since a few penalty costs or big right-hand sides would set a norm all by themselves.
        limits = np.concatenate([self._row_lower, self._row_upper])
        self._weight = self._first_weight = _typical(self._cost) / _typical(limits[np.isfinite(limits)])

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._lower[columns] = lower / self._scale[columns]
        self._upper[columns] = upper / self._scale[columns]

    def solve(self, seconds: float, iterations: int = ANY_NUMBER) -> Relaxed:
        """Go on from the last iterate for that long."""
        budget = self._budget.part(seconds)
        done = 0
        while True:
            length = max(_SHORTEST_EPOCH, done // 3)
            moved = self._epoch(length, budget)
            done += length
            if not moved or budget.remaining == 0 or done >= iterations:
                break
        x = self._x * self._scale
        if not np.isfinite(x).all():
            return Relaxed(LpStatus.UNSOLVED)
        reduced_costs = (self._cost + self._transposed @ self._y) / self._scale
        return Relaxed(LpStatus.APPROXIMATE, x, reduced_costs, self._model.objective(x), done)

    def basis(self) -> Indices:
        return np.zeros(0, np.int64)  # its points are no vertices

    def _epoch(self, length: int, budget: Budget) -> bool:
        """Iterate towards a fixed point from one anchor, then rebalance the primal and the dual step."""
        primal_step, dual_step = _STEP / self._weight, _STEP * self._weight
        x = anchor_x = self._x
        y = anchor_y = self._y
        for iteration in range(length):
            self._x = np.clip(x - primal_step * (self._cost + self._transposed @ y), self._lower, self._upper)
            reflected_x = 2 * self._x - x
            pushed = y / dual_step + self._matrix @ reflected_x
            self._y = dual_step * (pushed - np.clip(pushed, self._row_lower, self._row_upper))
            pull = 1 / (iteration + 2)
            x = (1 - pull) * reflected_x + pull * anchor_x
            y = (1 - pull) * (2 * self._y - y) + pull * anchor_y
            budget.spend(3e-9 * self._matrix.nnz)
            if budget.remaining == 0:
                return True
        primal_move, dual_move = np.linalg.norm(self._x - anchor_x), np.linalg.norm(self._y - anchor_y)
        if min(primal_move, dual_move) > 1e-9:
            balanced = np.clip(
                np.sqrt(self._weight * dual_move / primal_move), self._weight / 5, self._weight * 5
            )
            # On an infeasible model the dual never settles, and would drag the weight to infinity.
            self._weight = float(np.clip(balanced, 1e-5 * self._first_weight, 1e5 * self._first_weight))
        return bool(max(primal_move, dual_move) > 1e-9)


def _equilibrate(matrix: sparse.csr_array) -> tuple[Floats, Floats]:
    """Row and column scales: a few rounds of Ruiz's, then Pock and Chambolle's."""
    entries = abs(matrix).tocoo()
    row_scale, column_scale = np.ones(matrix.shape[0]), np.ones(matrix.shape[1])
    for combine in (np.maximum, np.maximum, np.maximum, np.add):
        sizes = entries.data * row_scale[entries.row] * column_scale[entries.col]
        for scale, lines in ((row_scale, entries.row), (column_scale, entries.col)):
            norms = np.zeros_like(scale)
            combine.at(norms, lines, sizes)
            scale /= np.sqrt(np.where(norms > 0, norms, 1.0))
    return row_scale, column_scale


def _typical(values: Floats) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if len(sizes) else 1.0
