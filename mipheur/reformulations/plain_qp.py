"""A model with a quadratic objective, rid of the rows and columns that only get in the way of a numerical method."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices
from mipheur.core.entries import Entries
from mipheur.core.model import Model, gradient
from mipheur.core.transform import SubMip, sub_mip_of

_ROUNDS = 5
_NOISE = 1e-9
_MOST_FILL = 3e7  # entries of Q


class PlainQp:
    """Rows with one entry become bounds, and fixed columns go. So does a free column that an equation defines,
    such as the residual of a least-squares term: its products pass to the columns that it stands for.

    The original has no special constraints.
    """

    factor = 1.0
    keeps_bounds = False

    def __init__(self, original: Model) -> None:
        self._part = tidied(SubMip.of_all(original, original.num_columns))
        model = self._part.model
        self._kept = np.arange(model.num_columns)
        self._spread, self._shift = (
            sparse.eye_array(model.num_columns, format="csr"),
            np.zeros(model.num_columns),
        )
        self.model = self._without_defined(model)

    def lift(self, y: Floats) -> Floats:
        return self._part.lift(self._spread @ y + self._shift)

    def project(self, x: Floats) -> Floats:
        return x[self._part.columns[self._kept]].clip(self.model.lower, self.model.upper)

    def _without_defined(self, model: Model) -> Model:
        rows, columns = _definitions(model)
        fill = min(float((np.diff(model.matrix.indptr)[rows] ** 2.0).sum()), model.num_columns**2)
        if model.quadratic is None or not 0 < len(rows) < model.num_columns or fill > _MOST_FILL:
            return model
        self._kept = kept = np.delete(self._kept, columns)
        solved = sparse.csr_array(
            (1 / model.matrix[rows, columns], (columns, rows)), (model.num_columns, model.num_rows)
        )
        self._spread = spread = (self._spread - solved @ model.matrix)[:, kept]
        self._shift = solved[:, rows] @ model.row_lower[rows]
        others = np.delete(np.arange(model.num_rows), rows)
        return Model(
            spread.T @ gradient(model, self._shift),
            model.matrix[others][:, kept],
            row_lower=model.row_lower[others],
            row_upper=model.row_upper[others],
            lower=model.lower[kept],
            upper=model.upper[kept],
            integer=model.integer[kept],
            offset=model.objective(self._shift),
            quadratic=spread.T @ model.quadratic @ spread,
        )


def tidied(sub_mip: SubMip) -> SubMip:
    """Without the rows that have one entry, and the columns that these or their bounds fix."""
    for _ in range(_ROUNDS):
        model = sub_mip.model
        if not ((np.diff(model.matrix.indptr) == 1).any() or (model.lower >= model.upper).any()):
            break
        model = _with_singletons_as_bounds(model)
        rest = sub_mip_of(model, model.lower < model.upper, model.lower)
        sub_mip = SubMip(rest.model, sub_mip.columns[rest.columns], sub_mip.lift(rest.fixed))
    return sub_mip


def _with_singletons_as_bounds(model: Model) -> Model:
    """Bounds that nearly meet, or cross, fix their column. Whether that is a solution is for the check to say."""
    is_single = np.diff(model.matrix.indptr) == 1
    single = model.matrix[is_single]
    least, most = np.sort(
        [model.row_lower[is_single] / single.data, model.row_upper[is_single] / single.data], 0
    )
    lower, upper = model.lower.copy(), model.upper.copy()
    np.maximum.at(lower, single.indices, least)
    np.minimum.at(upper, single.indices, most)
    lower, upper = np.where(
        model.integer, [np.ceil(lower - _NOISE), np.floor(upper + _NOISE)], [lower, upper]
    )
    is_fixed = upper - lower <= _NOISE * np.minimum(np.abs(lower), 1.0)
    return model.replace(
        matrix=model.matrix[~is_single],
        row_lower=model.row_lower[~is_single],
        row_upper=model.row_upper[~is_single],
        row_names=None,
        lower=lower,
        upper=np.where(is_fixed, lower, upper),
    )


def _definitions(model: Model) -> tuple[Indices, Indices]:
    """Equations, and for each a free continuous column that is in no other row."""
    is_free = ~model.integer & np.isinf(model.lower) & np.isinf(model.upper)
    is_free &= np.bincount(model.matrix.indices, minlength=model.num_columns) == 1
    entries = Entries(model.matrix)
    fits = is_free[entries.columns] & (model.row_lower == model.row_upper)[entries.rows]
    rows, first = np.unique(entries.rows[fits], return_index=True)
    return rows, entries.columns[fits][first]
