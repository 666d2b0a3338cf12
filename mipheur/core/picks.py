"""The binaries that make a maximum, a minimum or an absolute value exact.

``r = max(a, b)`` is ``r >= a`` and ``r >= b``, and a *pick* for each operand: an indicator that holds ``r`` down to it.
One row says that exactly one pick is set. Picks are known by their names, which last through files.
"""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.pieces import indicator_arrays

PICK = "~pick"


def pick_columns(model: Model) -> Mask:
    """They follow from the other columns, and are no decisions of their own."""
    is_pick = np.zeros(model.num_columns, dtype=bool)
    is_pick[[each.column for each in model.indicators if PICK in model.column_names[each.column]]] = True
    return is_pick


def choices(model: Model, among: Mask) -> sparse.csr_array:
    """The rows by which at least one of some indicators is on, if all of their binaries are ``among`` these."""
    rows, switches, values = indicator_arrays(model)
    turns_on = np.zeros(model.num_columns, dtype=bool)
    turns_on[switches[values == 1]] = True
    entries = Entries(model.matrix)
    fitting = entries.row_sum((turns_on & among)[entries.columns] & (entries.values == 1))
    is_choice = (fitting == entries.lengths) & (fitting > 0) & (model.row_lower >= 1)
    is_choice[rows] = False
    return model.matrix[np.flatnonzero(is_choice)]


def with_picks(model: Model, x: Floats) -> Floats:
    """The point with a pick set wherever it has none, as in a solution that knows only a file's own columns.

    A choice is left as it is while one of its operands is open (NaN).
    """
    if not model.indicators or not (is_pick := pick_columns(model)).any():
        return x
    groups = Entries(choices(model, is_pick))
    picks, misses = groups.columns, _misses(model, x)[groups.columns]
    is_unset = groups.row_sum(np.nan_to_num(x[picks]) != 0) == 0
    is_due = is_unset & (groups.row_sum(np.isnan(misses)) == 0)
    nearest = np.lexsort((misses, groups.rows))[np.cumsum(groups.lengths) - groups.lengths]
    filled = x.copy()
    filled[picks[is_due[groups.rows]]] = 0.0
    filled[picks[nearest[is_due]]] = 1.0
    return filled


def _misses(model: Model, x: Floats) -> Floats:
    """For each column, the most by which the point misses a row that this column switches."""
    rows, switches, _ = indicator_arrays(model)
    activity, misses = model.matrix[rows] @ x, np.zeros(model.num_columns)
    with np.errstate(invalid="ignore"):
        outside = np.maximum(model.row_lower[rows] - activity, activity - model.row_upper[rows])
        np.maximum.at(misses, switches, outside)
    return misses
