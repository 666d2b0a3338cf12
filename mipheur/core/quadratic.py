"""The matrix Q of a quadratic objective, ``x @ Q @ x / 2``. It is kept sparse and symmetric, with both triangles."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.errors import InputError
from mipheur.core.validation import as_finite

QUADRATIC_AMONG_SEVERAL = (
    "a quadratic objective cannot be one of several objectives: state their weighted sum"
)


class Products(NamedTuple):
    """The sum of ``weights * x[first] * x[second]``."""

    first: Indices
    second: Indices
    weights: Floats

    @classmethod
    def of(cls, quadratic: sparse.csr_array) -> "Products":
        """Each product once, with ``first <= second``."""
        upper = sparse.triu(quadratic, format="csr").tocoo()
        return cls(upper.row, upper.col, np.where(upper.row == upper.col, upper.data / 2, upper.data))

    def where(self, kept: Mask) -> "Products":
        return Products(self.first[kept], self.second[kept], self.weights[kept])

    def matrix(self, columns: int) -> sparse.csr_array:
        half = sparse.csr_array((self.weights, (self.first, self.second)), (columns, columns), np.float64)
        return half + half.T


def as_quadratic(values: Any, columns: int) -> sparse.csr_array | None:
    """The symmetric part of a user's matrix, which gives the same objective; or None if that is zero."""
    if values is None:
        return None
    try:
        given = sparse.csr_array(values, dtype=np.float64) if sparse.issparse(values) else _dense(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"quadratic must hold numbers: {error}") from None
    if given.shape != (columns, columns):
        raise InputError(f"quadratic has shape {given.shape}, but cost has {columns} columns")
    doubled: Any = given + given.T
    matrix = doubled if sparse.issparse(doubled) else _compressed(doubled)
    matrix.data /= 2
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if matrix.nnz == 0:
        return None
    as_finite("quadratic", np.array([matrix.data.min(), matrix.data.max()]))
    matrix.indices = matrix.indices.astype(np.int32, copy=False)
    matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix


def widened(quadratic: sparse.csr_array, columns: int) -> sparse.csr_array:
    """For a model with more columns at its end. The entries are shared."""
    added = columns - quadratic.shape[0]
    if added < 0:
        raise InputError(f"the quadratic objective has {quadratic.shape[0]} columns, so replace it too")
    starts = np.pad(quadratic.indptr, (0, added), mode="edge")
    return sparse.csr_array((quadratic.data, quadratic.indices, starts), (columns, columns))


def among(quadratic: sparse.csr_array | None, columns: Indices) -> sparse.csr_array | None:
    """The part in which both factors are among these columns."""
    return None if quadratic is None else quadratic[columns][:, columns]


def largest_entries(quadratic: sparse.csr_array) -> Floats:
    """The largest size of an entry in each column, which is 0 for a column that is in no product."""
    sizes, is_used = np.zeros(quadratic.shape[0]), np.diff(quadratic.indptr) > 0
    starts = quadratic.indptr[:-1][is_used]
    most, least = np.maximum.reduceat(quadratic.data, starts), np.minimum.reduceat(quadratic.data, starts)
    sizes[is_used] = np.maximum(most, -least)
    return sizes


def _dense(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def _compressed(dense: Floats) -> sparse.csr_array:
    """scipy's own conversion takes three times the time and the memory."""
    is_entry = dense != 0
    indices = np.broadcast_to(np.arange(len(dense), dtype=np.int32), dense.shape)[is_entry]
    starts = np.append(0, np.cumsum(np.count_nonzero(is_entry, axis=1))).astype(np.int32)
    return sparse.csr_array((dense[is_entry], indices, starts), dense.shape)
