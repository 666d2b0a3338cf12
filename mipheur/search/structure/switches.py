"""Switches: rows in which a binary that is 0 holds some columns at 0, as a set-up does production."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.transform import Block, with_blocks
from mipheur.numerics.bounds import propagated_box

_MUCH_TIGHTER = 0.9  # a column's own limit is worth a row if it is below this share of its switch's
_LEAST_BOUND = 1e-3  # a smaller one would be a risky coefficient
_MOST_ROWS = 0.5  # of the model's; more would make the LP far slower
_MOST_WANTED = 3  # times as many: of more, the few that there is room for would do little


class Switches(NamedTuple):
    """``flows @ x <= capacity * x[binary]``, with positive flows of columns whose lower bound is 0."""

    rows: Indices
    binary: Indices
    capacity: Floats
    flows: sparse.csr_array


@lru_cache(maxsize=2)
def find_switches(model: Model) -> Switches:
    is_upper = (model.row_upper == 0) & np.isinf(model.row_lower)
    rows = np.flatnonzero(is_upper | ((model.row_lower == 0) & np.isinf(model.row_upper)))
    matrix = sparse.csr_array(sparse.diags_array(np.where(is_upper[rows], 1.0, -1.0)) @ model.matrix[rows])
    entries = Entries(matrix)
    opens = entries.values < 0
    fits = np.where(opens, model.binary[entries.columns], model.lower[entries.columns] == 0)
    is_switch = (entries.row_sum(opens) == 1) & (entries.row_sum(~fits) == 0) & (entries.lengths > 1)
    opens &= is_switch[entries.rows]
    flows = sparse.csr_array(matrix[is_switch].maximum(0))
    flows.eliminate_zeros()
    return Switches(rows[is_switch], entries.columns[opens], -entries.values[opens], flows)


@lru_cache(maxsize=2)
def with_implied_bounds(model: Model) -> Model:
    """The same solutions with a stronger LP: a switched column is at most its own upper bound times the binary.

    Without that row, a switch that is barely on lets a column through in full.
    """
    switches = find_switches(model)
    entries = Entries(switches.flows)
    binaries = switches.binary[entries.rows]
    pairs, is_shared = (
        binaries.astype(np.int64) * model.num_columns + entries.columns,
        entries.lengths[entries.rows] > 1,
    )
    pairs, firsts = np.unique(
        np.where(is_shared & ~np.isin(pairs, pairs[~is_shared]), pairs, -1), return_index=True
    )
    new = firsts[pairs >= 0]
    if len(new) == 0 or (box := propagated_box(model, np.inf)) is None:
        return model
    most, room = box.upper[entries.columns[new]], int(_MOST_ROWS * model.num_rows)
    shares = np.where(
        most > _LEAST_BOUND, entries.values[new] * most / switches.capacity[entries.rows[new]], 1.0
    )
    if not 0 < (wanted := (shares < _MUCH_TIGHTER).sum()) <= _MOST_WANTED * room:
        return model
    new = new[np.argsort(shares, kind="stable")[: min(wanted, room)]]
    count, columns = len(new), entries.columns[new]
    terms = np.column_stack([np.ones(count), -box.upper[columns]]), np.column_stack([columns, binaries[new]])
    matrix = sparse.csr_array((*map(np.ravel, terms), 2 * np.arange(count + 1)), (count, model.num_columns))
    return with_blocks(model, [Block(matrix, np.full(count, -np.inf), np.zeros(count))])
