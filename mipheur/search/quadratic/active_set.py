"""Small dense QPs in the continuous columns of a model, each solved from the active set of a similar one."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model

_MOST_ITERATIONS = 12
_REGULARISATION = 1e-12
_NOISE = 1e-10


class Face(NamedTuple):
    """An optimum. ``at`` is -1 or 1 for a column at its lower or upper bound, and ``tight`` the same for a row."""

    x: Floats
    value: float
    at: Indices
    tight: Indices
    reduced_costs: Floats


class DenseQp:
    """The model's objective, and those of its ``rows`` that have a continuous column."""

    def __init__(self, model: Model, rows: Mask) -> None:
        assert model.quadratic is not None
        self.quadratic, self._cost, self._offset = model.quadratic.toarray(), model.cost, model.offset
        matrix = model.matrix[rows].toarray()
        scales = np.abs(matrix).max(axis=1)
        self.matrix = matrix / scales[:, np.newaxis]
        self._lower, self._upper = model.row_lower[rows] / scales, model.row_upper[rows] / scales
        self._size = float(np.abs(model.quadratic.data).max())

    def system(self, free: Indices, tight: Indices) -> Floats:
        """The KKT matrix of these free columns and tight rows."""
        count, rows = len(free), self.matrix[tight][:, free]
        system = np.diag(
            np.repeat(_REGULARISATION * np.array([self._size, -1 / self._size]), [count, len(tight)])
        )
        system[:count, :count] += self.quadratic[free[:, np.newaxis], free]
        system[count:, :count], system[:count, count:] = rows, rows.T
        return system

    def solve(self, lower: Floats, upper: Floats, at: Indices, tight: Indices) -> Face | None:
        """By the primal-dual active set method, from a guess. That is quick, but may fail on a feasible QP."""
        is_equation, is_fixed = self._lower == self._upper, lower == upper
        for _ in range(_MOST_ITERATIONS):
            at, tight = np.where(is_fixed, -1, at), np.where(is_equation, -1, tight)
            x, free, rows = (
                np.where(at < 0, lower, np.where(at > 0, upper, 0.0)),
                np.flatnonzero(at == 0),
                np.flatnonzero(tight),
            )
            sides, prices = np.where(tight < 0, self._lower, self._upper)[rows], np.zeros(len(tight))
            wanted = np.append(-self._gradient(x)[free], sides - self.matrix[rows] @ x)
            try:
                x[free], prices[rows] = np.split(
                    np.linalg.solve(self.system(free, rows), wanted), [len(free)]
                )
            except np.linalg.LinAlgError:
                return None
            slopes, activity = self._gradient(x), self.matrix @ x
            reduced = slopes + prices @ self.matrix
            new_at = _sides(at, x, lower, upper, (at * reduced > _NOISE * self._size) & ~is_fixed)
            new_tight = _sides(tight, activity, self._lower, self._upper, (tight * prices < 0) & ~is_equation)
            if (new_at == at).all() and (new_tight == tight).all():
                holds = np.abs(activity[rows] - sides).max(initial=0.0) <= _NOISE * (1 + np.abs(x).max())
                value = float((self._cost + slopes) @ x / 2 + self._offset)
                return Face(x, value, at, tight, reduced) if holds else None
            at, tight = new_at, new_tight
        return None

    def _gradient(self, x: Floats) -> Floats:
        used = np.flatnonzero(x)
        return self._cost + x[used] @ self.quadratic[used]


def _sides(sides: Indices, values: Floats, lower: Floats, upper: Floats, is_released: Mask) -> Indices:
    """What has passed a limit is held there, and what pulls away from its limit is let go."""
    passed = (values > upper + _NOISE).astype(np.int64) - (values < lower - _NOISE)
    return np.where(sides == 0, passed, np.where(is_released, 0, sides))
