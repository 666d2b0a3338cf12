"""A sparse matrix as a list of entries, with sums and extremes by row and by column."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Mask


class Entries:
    def __init__(self, matrix: sparse.csr_array) -> None:
        self.num_rows, self.num_columns = matrix.shape
        self.lengths = np.diff(matrix.indptr)
        self.rows = np.repeat(np.arange(self.num_rows), self.lengths)
        self.columns, self.values = matrix.indices, matrix.data
        self.sizes = np.abs(matrix.data)
        self._starts = matrix.indptr[:-1][self.lengths > 0]

    def row_sum(self, values: Floats | Mask) -> Floats:
        return self._by_row(np.add, values, 0.0)

    def row_max(self, values: Floats | Mask, empty: float = 0.0) -> Floats:
        return self._by_row(np.maximum, values, empty)

    def row_min(self, values: Floats) -> Floats:
        return self._by_row(np.minimum, values, np.inf)

    def column_max(self, values: Floats, empty: float = 0.0) -> Floats:
        most = np.full(self.num_columns, empty)
        np.maximum.at(most, self.columns, values)
        return most

    def column_min(self, values: Floats) -> Floats:
        return -self.column_max(-values, -np.inf)

    def _by_row(self, combine: np.ufunc, values: Floats | Mask, empty: float) -> Floats:
        combined = np.full(self.num_rows, empty)
        combined[self.lengths > 0] = combine.reduceat(values.astype(np.float64, copy=False), self._starts)
        return combined


def activity_range(matrix: sparse.sparray, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each row can add up to within the column bounds."""
    entries = matrix.tocoo(copy=False)
    at_lower, at_upper = entries.data * lower[entries.col], entries.data * upper[entries.col]
    least = np.bincount(entries.row, np.minimum(at_lower, at_upper), matrix.shape[0])
    most = np.bincount(entries.row, np.maximum(at_lower, at_upper), matrix.shape[0])
    return least.astype(np.float64), most.astype(np.float64)
