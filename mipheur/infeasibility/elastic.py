"""A model whose rows may be missed, and whose objective is the total by which they are."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.check import Violation, broken_rows, is_feasible, rounded
from mipheur.core.explanation import loosest_bounds
from mipheur.core.model import Model
from mipheur.core.pieces import indicator_arrays
from mipheur.core.special_constraints import Indicator
from mipheur.core.status import NearestMiss

STRICT_SHARE = 0.01  # of the check's tolerance: only a point within it refutes a solver's proof
_MOST_CHANGES = (
    20_000  # a longer list of changes explains nothing, and naming them would hold up the deadline
)


class Elastic:
    """``model`` has the original's columns and then the slacks. Its rows begin with the original's.

    The bounds of the ``soft`` columns become rows, so they may be missed too. A unit by which a row is missed costs its
    weight, and a row of infinite weight has no slack.
    """

    def __init__(self, original: Model, soft: Mask, weights: Floats | None = None) -> None:
        self._original = original
        switched = np.isin(np.arange(original.num_rows), indicator_arrays(original)[0])
        # These rows get a copy for each side. If the lower side is above the upper, a point misses both at once;
        # and an indicator's big M must not depend on the slack of its other side.
        split = (switched | (original.row_lower > original.row_upper)) & np.isfinite(original.row_lower)
        twins, columns = np.flatnonzero(split), np.flatnonzero(soft)
        self._rows = np.append(np.arange(original.num_rows), twins)
        self._columns = np.tile(columns, 2)
        unit = sparse.eye_array(original.num_columns, format="csr")[self._columns]
        twin_of = dict(zip(twins.tolist(), range(original.num_rows, len(self._rows)), strict=True))
        lower, upper = np.where(soft, loosest_bounds(original), [original.lower, original.upper])
        no_limits = np.full(len(columns), np.inf)
        self._rigid = rigid = Model(
            np.zeros(original.num_columns),
            sparse.vstack([original.matrix[self._rows], unit], format="csr"),
            row_lower=np.concatenate(
                [
                    np.where(split, -np.inf, original.row_lower),
                    original.row_lower[twins],
                    original.lower[columns],
                    -no_limits,
                ]
            ),
            row_upper=np.concatenate(
                [original.row_upper, np.full(len(twins), np.inf), no_limits, original.upper[columns]]
            ),
            lower=lower,
            upper=upper,
            integer=original.integer,
            semi=original.semi,
            sos=original.sos,
            indicators=[
                *original.indicators,
                *(Indicator(twin_of[row], *rest) for row, *rest in original.indicators if row in twin_of),
            ],
        )
        self._without_rows = rigid.replace(row_lower=-np.inf, row_upper=np.inf)
        limits = np.concatenate([rigid.row_lower, rigid.row_upper])
        of_rows = np.ones(len(self._rows)) if weights is None else weights[self._rows]
        self._weights = np.append(of_rows, np.ones(len(self._columns)))
        sides = np.flatnonzero(np.isfinite(limits) & np.isfinite(np.tile(self._weights, 2)))
        self._slack_rows, self._limits = sides % max(rigid.num_rows, 1), limits[sides]
        self._signs = np.where(sides < rigid.num_rows, 1.0, -1.0)
        count = len(sides)
        slacks = sparse.csr_array(
            (self._signs, (self._slack_rows, np.arange(count))), (rigid.num_rows, count)
        )
        self.model = rigid.replace(
            cost=np.append(rigid.cost, self._weights[self._slack_rows]),
            matrix=sparse.hstack([rigid.matrix, slacks], format="csr"),
            lower=np.pad(rigid.lower, (0, count)),
            upper=np.pad(rigid.upper, (0, count), constant_values=np.inf),
            integer=np.pad(rigid.integer, (0, count)),
            semi=np.pad(rigid.semi, (0, count)),
        )

    def extend(self, x: Floats) -> Floats:
        """A point of the original with the slacks that it needs, or more."""
        missing = self._signs * (self._limits - (self._rigid.matrix @ x)[self._slack_rows])
        return np.append(x, missing.clip(0.0))

    def original_rows(self, marked: Mask) -> Indices:
        """Those that the marked rows of ``model`` come from."""
        return np.unique(self._rows[marked[: len(self._rows)]])

    def miss_at(self, point: Floats) -> tuple[NearestMiss, float] | None:
        """The point rounded, with the limits that must move to it, and the weighted total of those moves.

        None if they are too many, or not enough, or protected.
        """
        rigid = self._rigid
        x = rounded(rigid, point[: rigid.num_columns])
        if not is_feasible(self._without_rows, x):
            return None
        rows = broken_rows(rigid, x)
        rows = rows if len(rows) else broken_rows(rigid, x, STRICT_SHARE)
        if len(rows) > _MOST_CHANGES or np.isinf(self._weights[rows]).any():
            return None
        values = rigid.matrix[rows] @ x
        limits = values.clip(rigid.row_lower[rows], rigid.row_upper[rows])
        violations = map(self._violation, rows.tolist(), values.tolist(), limits.tolist())
        miss = NearestMiss(x, tuple(sorted(violations, key=lambda violation: -violation.amount)))
        return miss, float(self._weights[rows] @ np.abs(values - limits))

    def _violation(self, row: int, value: float, limit: float) -> Violation:
        if row < len(self._rows):
            return Violation("row", self._original.row_names[self._rows[row]], value, limit)
        column = self._columns[row - len(self._rows)]
        return Violation("bound", self._original.column_names[column], value, limit)
