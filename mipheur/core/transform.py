"""Models made from other models."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.check import broken_rows
from mipheur.core.entries import activity_range
from mipheur.core.model import Model, gradient
from mipheur.core.quadratic import among
from mipheur.core.units import NOISE


class Row(NamedTuple):
    """The constraint ``lower <= coefficients @ x <= upper``, with a coefficient for every column."""

    coefficients: Floats
    lower: float = -math.inf
    upper: float = math.inf


class Block(NamedTuple):
    """The constraints ``lower <= matrix @ x <= upper``."""

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, model: Model) -> "Block":
        return cls(model.matrix, model.row_lower, model.row_upper)


def movable(model: Model) -> Mask:
    """The integer columns that their bounds do not fix."""
    return model.integer & (model.lower < model.upper)


def has_empty_range(model: Model) -> bool:
    """Whether some column or row has limits that no number meets."""
    return any(
        ((lower > upper) | (lower == np.inf) | (upper == -np.inf)).any()
        for lower, upper in ((model.lower, model.upper), (model.row_lower, model.row_upper))
    )


def with_rows(model: Model, rows: Sequence[Row]) -> Model:
    """The model with more rows at its end."""
    if not rows:
        return model
    coefficients, lower, upper = map(np.array, zip(*rows, strict=True))
    return with_blocks(model, [Block(sparse.csr_array(coefficients), lower, upper)])


def with_blocks(model: Model, blocks: Sequence[Block]) -> Model:
    """The model with more hard rows at its end. A block may lack the model's last columns."""
    matrices, lower, upper = zip(*blocks, strict=True)
    wide = [
        sparse.csr_array((m.data, m.indices, m.indptr), (m.shape[0], model.num_columns)) for m in matrices
    ]
    added = sum(map(len, lower))
    return model.replace(
        matrix=sparse.vstack([model.matrix, *wide], format="csr"),
        row_lower=np.concatenate([model.row_lower, *lower]),
        row_upper=np.concatenate([model.row_upper, *upper]),
        row_names=None,
        row_penalty=np.append(model.row_penalty, np.full(added, np.inf)) if model.has_soft_rows else None,
    )


def one_sided_rows(model: Model) -> tuple[sparse.csr_array, Floats]:
    """The rows in the form ``matrix @ x <= limits``, with one for each finite side."""
    limits = np.concatenate([model.row_upper, -model.row_lower])
    finite = np.isfinite(limits)
    return sparse.vstack([model.matrix, -model.matrix], format="csr")[finite], limits[finite]


class SubMip(NamedTuple):
    """A model in some of the columns, the others being fixed. Objective values carry over."""

    model: Model
    columns: Indices
    fixed: Floats

    @classmethod
    def of_all(cls, model: Model, columns: int) -> "SubMip":
        """A model that has all the columns of the whole one, and may have more after them."""
        return cls(model, np.arange(columns), np.zeros(columns))

    def lift(self, x: Floats) -> Floats:
        """A point of the sub-MIP as a point of the whole model."""
        whole = self.fixed.copy()
        whole[self.columns] = x[: len(self.columns)]
        return whole

    def with_row(self, row: Row) -> "SubMip":
        return self._replace(model=with_rows(self.model, [row]))

    def under(self, row: Row) -> "SubMip":
        """The sub-MIP with a row that is given in the whole model's columns."""
        used = float(row.coefficients @ self.fixed)
        return self.with_row(Row(row.coefficients[self.columns], row.lower - used, row.upper - used))


def sub_mip_of(model: Model, free: Mask, values: Floats) -> SubMip:
    """Fix the columns outside ``free`` at ``values``, and drop the rows that cannot be broken. All must be linear."""
    columns = np.flatnonzero(free)
    fixed = np.where(free, 0.0, values)
    used = model.matrix @ fixed
    row_lower, row_upper = model.row_lower - used, model.row_upper - used
    lower, upper = model.lower[columns], model.upper[columns]
    matrix = model.matrix[:, columns]
    least, most = activity_range(matrix, lower, upper)
    slack = NOISE * np.minimum(most - least, 1.0)
    matters = (least < row_lower - slack) | (most > row_upper + slack)
    # An emptied row stays only if the fixed values break it by more than the check forgives.
    if (emptied := matters & (np.diff(matrix.indptr) == 0)).any():
        emptied[broken_rows(model, fixed)] = False
    rows = np.flatnonzero(matters & ~emptied)
    sub_mip = Model(
        gradient(model, fixed)[columns],
        matrix[rows],
        row_lower=row_lower[rows],
        row_upper=row_upper[rows],
        lower=lower,
        upper=upper,
        integer=model.integer[columns],
        sense=model.sense,
        offset=model.objective(fixed),
        quadratic=among(model.quadratic, columns),
    )
    return SubMip(sub_mip, columns, fixed)
