"""The data of the covering search."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipheur.core.arrays import Floats, Mask, Records, record
from mipheur.jit.primitives import Ints, RandomState

Places = NDArray[np.uint32]  # unsigned, so that indexing needs no test for a negative one

# A row's penalty is ``under`` or ``over`` for each unit by which it misses a limit, and ``multiplier`` for each unit of
# its activity. ``rise`` and ``fall`` are the changes of that penalty with a unit more and a unit less.
# ``holders`` counts its chosen columns, and ``owner`` is the exclusive or of their indices: the column, if it is alone.
# ``trial`` is the coefficient of the column that is being tried.
ROW = record(
    rise="f8", fall="f8", owner="i4", holders="i4", activity="f8", lower="f8", upper="f8", under="f8", over="f8",
    multiplier="f8", trial="f8",
)  # fmt: skip

# A weight grows in proportion to ``unit``, up to its price.
TERMS = record(under_price="f8", over_price="f8", unit="f8")

# ``guide`` is the cost that steers the search. ``dropping`` is the change of the score if a chosen column is dropped,
# and ``relief`` the part of that which the trial of the number ``tried_in`` would make up for.
COLUMN = record(guide="f8", dropping="f8", relief="f8", tried_in="i8", moved_at="i8", cost="f8", chosen="?")

# ``cost`` is that of the chosen columns, and ``best`` the least value so far, with its slacks.
# ``growth`` and ``decay`` are the weights' rates, and ``fading`` is the decay that has yet to be applied.
PROGRESS = record(
    moves="i8",
    trials="i8",
    work="i8",
    cost="f8",
    best="f8",
    growth="f8",
    decay="f8",
    fading="f8",
    is_stuck="?",
)


class Matrix(NamedTuple):
    """The entries by columns, and for each row the columns that raise it."""

    start: Places
    row: Places
    value: Floats
    row_start: Places
    raiser: Places


class CoverState(NamedTuple):
    """``chosen`` and ``missed`` are index sets of columns and of rows. ``kept`` is the best choice so far.

    ``open_rows`` is work space. The ``balances`` are the rows that a multiplier steers.
    """

    rows: Records
    terms: Records
    columns: Records
    progress: Records
    chosen: Ints
    missed: Ints
    open_rows: Ints
    balances: Ints
    kept: Mask
    random_state: RandomState
