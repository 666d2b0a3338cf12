"""Models that count the columns in which a point differs from a reference: Hamming distances, for any integers.

A column with two values needs nothing more. Any other gets binary switches, each of which enforces a condition on it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.levels import Level
from mipheur.core.model import Model
from mipheur.core.pieces import hull
from mipheur.core.special_constraints import Indicator
from mipheur.core.transform import Block, with_blocks

_LARGEST_M = 1e4  # times the solvers' tolerance for integrality, this is still far from a whole unit


class ChangeCount:
    """``model`` has the original's rows and columns first. ``level`` is the number of changes from the ``reference``.

    The count is never too low, so it may be capped or minimised. It is exact at a projected point.
    """

    factor = 1.0
    keeps_bounds = True

    def __init__(self, original: Model, reference: Floats, counted: Mask) -> None:
        lower, upper = _ranges(original)
        can_stay = counted & (lower <= reference) & (reference <= upper)
        is_two_valued = can_stay & original.integer & (upper - lower == 1)
        flips, constant = _flips(reference, is_two_valued, lower)
        self._columns = columns = np.flatnonzero(can_stay & ~is_two_valued & (lower < upper))
        self._values, self._width = reference[columns], original.num_columns
        # A switch that is on holds its column at the reference, from both sides.
        stays = _Switches(
            switch=np.tile(np.arange(len(columns)), 2),
            column=np.tile(columns, 2),
            sign=np.repeat([1.0, -1.0], len(columns)),
            side=np.append(self._values, -self._values),
        )
        self.model = _with_switches(original, stays, len(columns))
        self.level = Level(
            np.append(flips, -np.ones(len(columns))),
            float(constant + len(columns) + (counted & ~can_stay).sum()),
        )

    def lift(self, y: Floats) -> Floats:
        return y[: self._width]

    def project(self, x: Floats) -> Floats:
        return np.append(x, x[self._columns] == self._values)


class Separation:
    """``model`` has the original's rows and columns first. ``level`` is the total by which a point falls short of
    being ``least`` changes from each of the ``references``, which are solutions.

    Each reference gives a reversed local branching cut with a slack. The shortfall is never too low, and is exact at a
    projected point.
    """

    factor = 1.0
    keeps_bounds = True

    def __init__(self, original: Model, references: Sequence[Floats], counted: Mask, least: int) -> None:
        lower, upper = _ranges(original)
        is_two_valued = counted & (upper - lower == 1)
        values, count = np.array(references), len(references)
        # A switch that is on moves its column up from a reference, or down.
        direction, owner, column = np.nonzero(counted & ~is_two_valued & [values < upper, values > lower])
        sign = 1.0 - 2.0 * direction
        self._moves = _Switches(np.arange(len(column)), column, sign, sign * values[owner, column] + 1)
        flips, constants = zip(*(_flips(each, is_two_valued, lower) for each in values), strict=True)
        moves = sparse.csr_array((np.ones(len(owner)), (owner, self._moves.switch)), (count, len(owner)))
        self._distances = sparse.hstack([sparse.csr_array(np.array(flips)), moves], format="csr")
        self._sides, self._width = least - np.array(constants), original.num_columns

        model = _with_columns(_with_switches(original, self._moves, len(owner)), count, least, integer=False)
        cuts = sparse.hstack([self._distances, sparse.eye_array(count)], format="csr")
        self.model = with_blocks(model, [Block(cuts, self._sides, np.full(count, np.inf))])
        self.level = Level(np.pad(np.ones(count), (model.num_columns - count, 0)), 0.0)

    def lift(self, y: Floats) -> Floats:
        return y[: self._width]

    def project(self, x: Floats) -> Floats:
        y = np.append(x, self._moves.sign * x[self._moves.column] >= self._moves.side)
        return np.append(y, np.maximum(self._sides - self._distances @ y, 0.0))


class _Switches(NamedTuple):
    """Conditions: where the new binary number ``switch`` is 1, ``sign * x[column] >= side``."""

    switch: Indices
    column: Indices
    sign: Floats
    side: Floats


def _ranges(model: Model) -> Floats:
    """The least and the greatest value of each column."""
    whole = hull(model)
    rounded = [np.ceil(whole.lower - 1e-6), np.floor(whole.upper + 1e-6)]
    return np.where(model.integer, rounded, [whole.lower, whole.upper])


def _flips(reference: Floats, is_two_valued: Mask, lower: Floats) -> tuple[Floats, float]:
    """The coefficients and the constant of the number of those columns that take their other value."""
    coefficients = np.where(reference == lower, 1.0, -1.0) * is_two_valued
    return coefficients + 0.0, -float(coefficients[is_two_valued] @ reference[is_two_valued])


def _with_switches(model: Model, conditions: _Switches, count: int) -> Model:
    """A condition becomes a row with a big M where its column's range is narrow, and else an indicator."""
    if count == 0:
        return model
    lower, upper = _ranges(model)[:, conditions.column]
    reach = conditions.side - np.where(conditions.sign > 0, lower, -upper)
    switch, column, sign, side, reach = (each[reach > 0] for each in (*conditions, reach))
    switch, rows, is_wide = model.num_columns + switch, np.arange(len(switch)), reach > _LARGEST_M
    big_m = np.where(is_wide, 0.0, reach)
    matrix = sparse.csr_array(
        (np.append(sign, -big_m), (np.tile(rows, 2), np.append(column, switch))),
        shape=(len(rows), model.num_columns + count),
    )
    widened = _with_columns(model, count, 1.0, integer=True)
    indicators = [Indicator(model.num_rows + row, switch[row], 1) for row in rows[is_wide].tolist()]
    return with_blocks(widened, [Block(matrix, side - big_m, np.full(len(rows), np.inf))]).replace(
        indicators=[*model.indicators, *indicators]
    )


def _with_columns(model: Model, count: int, upper: float, integer: bool) -> Model:
    """The new ones are in no row yet, cost nothing, and range from 0."""
    more = (0, count)
    return model.replace(
        cost=np.pad(model.cost, more),
        matrix=sparse.hstack([model.matrix, sparse.csr_array((model.num_rows, count))], format="csr"),
        lower=np.pad(model.lower, more),
        upper=np.pad(model.upper, more, constant_values=upper),
        integer=np.pad(model.integer, more, constant_values=integer),
        semi=np.pad(model.semi, more),
        column_names=None,
    )
