"""Convex QPs, by Mehrotra's primal-dual method. Its points are checked like any other, and prove nothing."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model

_MOST_ITERATIONS = 60
_PRECISION, _ROUGH = 1e-10, 1e-6  # relative errors: the one sought, and the most that is of any use
_REGULARISATION = 1e-10
_TO_BOUNDARY = 0.995
_LARGEST_DENSE, _DENSE_SHARE = 150, 0.1  # a system is dense if it is this small, or this full


class _StandardForm(NamedTuple):
    """Minimise ``cost @ x + x @ quadratic @ x / 2`` with ``matrix @ x == sides``, within the bounds."""

    quadratic: sparse.csr_array
    cost: Floats
    matrix: sparse.csr_array
    sides: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, model: Model) -> "_StandardForm":
        """The rows and the objective are scaled, and each inequality gets a column for its activity."""
        assert model.quadratic is not None
        entries = Entries(model.matrix)
        scales = 1 / np.where(entries.lengths > 0, entries.row_max(entries.sizes), 1.0)
        lower, upper = scales * model.row_lower, scales * model.row_upper
        ranged = np.flatnonzero(lower < upper)
        activities = sparse.eye_array(model.num_rows, format="csc")[:, ranged]
        size = max(np.abs(model.cost).max(), np.abs(model.quadratic.data).max())
        return cls(
            sparse.block_diag([model.quadratic / size, sparse.csr_array((len(ranged),) * 2)], format="csr"),
            np.pad(model.cost / size, (0, len(ranged))),
            sparse.hstack([sparse.diags_array(scales) @ model.matrix, -activities], format="csr"),
            np.where(lower < upper, 0.0, lower),
            np.append(model.lower, lower[ranged]),
            np.append(model.upper, upper[ranged]),
        )

    def value(self, x: Floats) -> float:
        return float(x @ (self.cost + self.quadratic @ x / 2))


class _Kkt:
    """The system ``[[Q + D, A'], [A, 0]]``, for any diagonal D."""

    def __init__(self, form: _StandardForm) -> None:
        self._columns = len(form.cost)
        system = sparse.block_array([[form.quadratic, form.matrix.T], [form.matrix, None]], format="csc")
        is_dense = system.shape[0] <= _LARGEST_DENSE or system.nnz > _DENSE_SHARE * system.shape[0] ** 2
        self.matrix = system.toarray() if is_dense else system

    def solver(self, diagonal: Floats) -> Callable[[Floats], Floats]:
        from scipy.linalg import lu_factor, lu_solve  # these are slow to import
        from scipy.sparse.linalg import splu

        added = np.full(self.matrix.shape[0], -_REGULARISATION)
        added[: self._columns] = diagonal + _REGULARISATION
        if sparse.issparse(self.matrix):
            return splu((self.matrix + sparse.diags_array(added)).tocsc(), diag_pivot_thresh=0.1).solve
        factors = lu_factor(self.matrix + np.diag(added), check_finite=False)
        return lambda sides: lu_solve(factors, sides, check_finite=False)


class _Path:
    """The iterates. ``point`` is x, and then the rows' multipliers. Each finite bound has a slack and a price."""

    def __init__(self, form: _StandardForm) -> None:
        self.form, self.kkt, self.columns = form, _Kkt(form), len(form.cost)
        limits = np.append(form.lower, form.upper)
        finite = np.flatnonzero(np.isfinite(limits))
        self.bounded, self.limits = finite % self.columns, limits[finite]
        self.signs = np.where(finite < self.columns, 1.0, -1.0)
        self.target = np.append(-form.cost, form.sides)
        inside = np.clip(0.0, form.lower, form.upper)
        self.point = self.kkt.solver(np.ones(self.columns))(np.append(inside - form.cost, form.sides))
        room = self._room(self.point)
        self.slacks = np.maximum(room, 0.0) + max(np.abs(room).mean() if len(room) else 0.0, 1e-2)
        slopes = form.cost + form.quadratic @ self.point[: self.columns]
        self.prices = np.full(len(room), max(np.abs(slopes).max(), 1e-2))

    @property
    def error(self) -> float:
        residual, x = np.abs(self._residual()), self.point[: self.columns]
        primal = np.append(residual[self.columns :], np.abs(self._room(self.point) - self.slacks))
        return max(
            primal.max(initial=0.0) / (1 + np.abs(x).max()),
            residual[: self.columns].max() / (1 + self.prices.max(initial=0.0)),
            self.slacks @ self.prices / (1e-3 + abs(self.form.value(x))),
        )

    def step(self) -> None:
        slacks, prices = self.slacks, self.prices
        solve = self.kkt.solver(self._by_column(prices / slacks)[: self.columns])
        residual, lag = self._residual(), self._room(self.point) - slacks

        def direction(products: Floats | float) -> tuple[Floats, Floats, Floats, float]:
            """Newton's step towards these products of slack and price, and the length that keeps them positive."""
            pull = (products - prices * (slacks + lag)) / slacks
            move = solve(residual + self._by_column(self.signs * pull))
            along = self.signs * move[self.bounded]
            of_slacks, of_prices = along + lag, pull - prices / slacks * along
            steepest = max((-of_slacks / slacks).max(initial=0.0), (-of_prices / prices).max(initial=0.0))
            return move, of_slacks, of_prices, min(1.0, _TO_BOUNDARY / max(steepest, 1e-9))

        move, of_slacks, of_prices, length = direction(0.0)
        if gap := slacks @ prices:
            kept = (slacks + length * of_slacks) @ (prices + length * of_prices) / gap
            move, of_slacks, of_prices, length = direction(
                kept**3 * gap / len(slacks) - length * of_slacks * of_prices
            )
        self.point = self.point + length * move
        self.slacks, self.prices = slacks + length * of_slacks, prices + length * of_prices

    def on_face(self) -> Floats | None:
        """The exact optimum with the bounds that seem to be active, unless that passes another bound."""
        is_active, point = self.prices > self.slacks, self.point.copy()
        held = self.bounded[is_active]
        point[held] = self.limits[is_active]
        solve = self.kkt.solver(1e30 * self._by_column(is_active)[: self.columns])
        for _ in range(3):
            point += solve(self.target - self.kkt.matrix @ point)
        point[held], x = self.limits[is_active], point[: self.columns]
        noise = 1e-11 * (1 + np.abs(x).max())
        misses = np.append(-self._room(point), np.abs(self.form.matrix @ x - self.form.sides))
        rough = self.form.value(self.point[: self.columns])
        return (
            x
            if misses.max(initial=0.0) <= noise and self.form.value(x) <= rough + _ROUGH * abs(rough) + noise
            else None
        )

    def _room(self, point: Floats) -> Floats:
        return self.signs * (point[self.bounded] - self.limits)

    def _residual(self) -> Floats:
        return self.target - self.kkt.matrix @ self.point + self._by_column(self.signs * self.prices)

    def _by_column(self, values: Floats | Mask) -> Floats:
        return np.bincount(self.bounded, values, len(self.target)).astype(np.float64, copy=False)


def solve_convex_qp(model: Model) -> Floats | None:
    """The optimum of a convex minimisation without integrality and fixed columns, or None if none is found."""
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # of singular systems
        try:
            path = _Path(_StandardForm.of(model))
            for _ in range(_MOST_ITERATIONS):
                if not _PRECISION < path.error < 1e30:
                    break
                path.step()
            if not path.error <= _ROUGH:
                return None
            x = path.on_face()
        except RuntimeError:
            return None
    return (path.point if x is None else x)[: model.num_columns].clip(model.lower, model.upper)
