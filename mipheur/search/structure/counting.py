"""Rows that count binaries, such as "exactly one of these" or "as many arcs out as in"."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.structure.differences import components

NONE = -1
_MOST_ROUNDS = 50


class Counts(NamedTuple):
    """``lower <= plus @ x - minus @ x <= upper``, where both matrices hold only ones, and ``plus`` has at least as
    many. ``rows`` are their numbers in the model."""

    rows: Indices
    plus: sparse.csr_array
    minus: sparse.csr_array
    lower: Floats
    upper: Floats

    @property
    def is_sum(self) -> Mask:
        return lengths(self.minus) == 0

    @property
    def is_one_hot(self) -> Mask:
        return self.is_sum & (self.lower == 1) & (self.upper == 1)

    @property
    def is_balance(self) -> Mask:
        return ~self.is_sum & (self.lower == 0) & (self.upper == 0)

    @property
    def in_equations(self) -> Mask:
        """The columns in rows that ask for exactly so many. None of them can change on its own."""
        return set_of(self.plus[self.is_sum & (self.lower == self.upper)]) != NONE


def counts(model: Model) -> Counts:
    entries = Entries(model.matrix)
    size = entries.row_max(entries.sizes)
    is_odd = ~model.binary[entries.columns] | (entries.sizes != size[entries.rows])
    rows = np.flatnonzero((entries.lengths > 0) & (entries.row_sum(is_odd) == 0))
    scale = (np.where(entries.row_sum(entries.values) < 0, -size, size))[rows]
    matrix = model.matrix[rows]
    is_plus = matrix.data * np.repeat(scale, lengths(matrix)) > 0
    lower, upper = np.sort([model.row_lower[rows] / scale, model.row_upper[rows] / scale], axis=0)
    sides = ones_where(matrix, is_plus), ones_where(matrix, ~is_plus)
    return Counts(rows, *sides, np.ceil(lower - 1e-9), np.floor(upper + 1e-9))


def lengths(matrix: sparse.csr_array) -> Indices:
    return np.diff(matrix.indptr)


def ones_where(matrix: sparse.csr_array, kept: Mask | bool = True) -> sparse.csr_array:
    """A one in place of each entry that is ``kept``."""
    data = np.broadcast_to(kept, matrix.nnz).astype(np.float64)
    ones = sparse.csr_array((data, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)
    ones.eliminate_zeros()
    return ones


def membership(labels: Indices, count: int) -> sparse.csr_array:
    """A row for each item, with a one in the column of its label, unless that is NONE."""
    has_label = labels != NONE
    starts = np.append(0, np.cumsum(has_label))
    return sparse.csr_array((np.ones(starts[-1]), labels[has_label], starts), shape=(len(labels), count))


def set_of(sets: sparse.csr_array) -> Indices:
    """For each column, a row of ``sets`` that holds it, or NONE."""
    found = np.full(sets.shape[1], NONE)
    found[sets.indices] = np.repeat(np.arange(sets.shape[0]), lengths(sets))
    return found


def linked(sets: sparse.csr_array) -> Indices:
    """For each column, a number from 0 that it shares with those that a chain of ``sets`` links it to, or NONE."""
    held, firsts = sets.tocoo(), sets.indices[sets.indptr[:-1]]
    lowest = np.where(set_of(sets) == NONE, NONE, components(held.col, firsts[held.row], sets.shape[1]))
    return np.unique(np.append(lowest, NONE), return_inverse=True)[1][:-1] - 1


def disjoint(sets: sparse.csr_array, order: Indices) -> Indices:
    """The rows that a greedy pass in this ``order`` takes, if it skips those that share a column with one taken."""
    taken, is_used = [order[:0]], np.zeros(sets.shape[1])
    for _ in range(_MOST_ROUNDS):
        if len(order) == 0:
            break
        entries = Entries(left := sets[order])
        turn = entries.rows.astype(np.float64)
        leads = entries.row_min(entries.column_min(turn)[entries.columns]) >= np.arange(len(order))
        is_used[entries.columns[leads[entries.rows]]] = 1.0
        taken.append(order[leads])
        order = order[~leads & (left @ is_used == 0)]
    return np.concatenate(taken)
