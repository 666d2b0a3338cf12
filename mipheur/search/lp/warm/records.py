"""The state of the warm LP.

The *variables* are the model's columns, and then a slack for each row, so that every row sums to 0. The inverse of the
basis is a product of *etas*: each adds a sparse column, times the value in its own row, to a vector.
"""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Indices, Records, record
from mipheur.jit.primitives import Ints

NONE = -1
PERTURBATION = 1e-7  # of the costs, against ties in the ratio test
_SPARE = 500_000  # room for terms and for the trail, however small the LP is

# A basic variable has a ``place``, which is a row. ``alpha`` is its entry in the pivot row.
VARIABLE = record(
    value="f8", lower="f8", upper="f8", reduced_cost="f8", alpha="f8", cost="f8", place="i4", first="i4", end="i4",
    is_priced="?", is_suspect="?",
)  # fmt: skip
# ``value`` is the row's entry in the one work vector.
ROW = record(value="f8", basic="i4", last_eta="i4", last_term="i4", first="i4", end="i4", is_listed="?")
ENTRY = record(coefficient="f8", index="u4")
# Etas, and their terms, are linked to the ``previous`` one of the same row. An eta's first term is in its own row.
ETA = record(total="f8", row="u4", first="i4", end="i4", previous="i4", left="i4")
TERM = record(coefficient="f8", row="u4", eta="u4", previous="i4")
SAVED = record(value="f8", lower="f8", upper="f8", reduced_cost="f8", variable="u4")
# ``excess`` is how far the basic variable of the last pivot row was above its bounds, or below if negative.
# ``waste`` is the work since the last inversion that another would have saved.
TALLY = record(
    objective="f8", excess="f8", waste="f8", etas="i8", terms="i8", saved="i8", listed="i8", priced="i8", suspects="i8",
    inverted_terms="i8", work="i8", pivots="i8", is_unstable="?",
)  # fmt: skip

Mark = tuple[float, int, int]  # the objective, and the lengths of the trail and of the product


class PartLp(NamedTuple):
    variables: Records
    rows: Records
    by_column: Records
    by_row: Records
    etas: Records
    terms: Records
    due: Indices  # a bit for each eta that is still to be applied
    trail: Records
    listed: Ints  # the rows in which the work vector may be nonzero
    priced: Ints  # the variables in the pivot row
    suspects: Ints  # the basic variables that may be outside their bounds
    tally: Records


def room_for(columns: int, rows: int, entries: int) -> PartLp:
    """Arrays for any LP up to that size."""
    count, etas = columns + rows, 2 * rows + 2000
    return PartLp(
        np.zeros(count, VARIABLE),
        np.zeros(rows, ROW),
        np.zeros(entries + rows, ENTRY),
        np.zeros(entries + rows, ENTRY),
        np.zeros(etas, ETA),
        np.zeros(20 * rows + _SPARE, TERM),
        np.zeros(etas // 32 + 1, np.int64),
        np.zeros(5 * count + _SPARE, SAVED),
        np.zeros(rows, np.int32),
        np.zeros(count, np.int32),
        np.zeros(count, np.int32),
        np.zeros(1, TALLY),
    )
