"""The rows that placing the items does not see to, such as a budget on the order binaries or on a sum of times.

They become penalties, and so do the order binaries' costs.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Mask, Records, records
from mipheur.core.entries import Entries
from mipheur.core.transform import one_sided_rows
from mipheur.search.heuristics.orders.kernels import SIDE, SIDE_TERM
from mipheur.search.structure.differences import is_time
from mipheur.search.structure.orders import NO_ROW, Orders


class SideRows(NamedTuple):
    """A row's excess is ``constant + modes @ x`` plus its ``terms``, whose times are the model's columns."""

    rows: Records
    constant: Floats
    modes: sparse.csr_array
    terms: Records


def side_rows(orders: Orders, penalty: float) -> SideRows:
    model, differences, gated = orders.form.model, orders.rows, np.flatnonzero(orders.literal >= 0)
    matrix, limits = _unseen_rows(orders)
    is_literal = np.isin(np.arange(model.num_columns), orders.literal)
    weights = np.append(penalty / Entries(matrix).row_max(np.abs(matrix.data), 1.0), 1.0)
    rows = records(SIDE, len(weights), weight=weights, least=np.append(0 * limits, -np.inf))
    matrix = sparse.vstack([matrix, sparse.csr_array([model.cost * is_literal])], format="csr")

    # A binary that chooses between two orders leaves its resting value once a row of that value is broken.
    resting, literal = orders.resting_point[:-1], orders.literal[gated]
    holds_at_rest = resting[literal] == orders.sense[gated]
    is_two_way = np.isin(literal, literal[holds_at_rest])
    watched = holds_at_rest | (~is_two_way & np.isin(gated, orders.clauses.ways))
    gated, steps = gated[watched], np.where(orders.sense[gated] == 1, 1.0, -1.0)[watched]
    switches, times = matrix[:, literal[watched]].tocoo(), matrix.multiply(is_time(model)).tocoo()
    coefficients, row = switches.data * steps[switches.col], gated[switches.col]
    constant = matrix @ resting - np.append(limits, 0.0)
    constant -= np.bincount(switches.row, coefficients * holds_at_rest[watched][switches.col], len(rows))
    terms = records(
        SIDE_TERM,
        switches.nnz + times.nnz,
        side=np.append(switches.row, times.row),
        coefficient=np.append(coefficients, times.data),
        row=np.append(row, np.full(times.nnz, NO_ROW)),
        earlier=np.append(differences.earlier[row], times.col),
        later=np.append(differences.later[row], times.col),
    )
    is_option = model.binary & ~is_literal & (model.lower < model.upper)
    return SideRows(rows, constant, sparse.csr_array(matrix.multiply(is_option)), terms)


def _unseen_rows(orders: Orders) -> tuple[sparse.csr_array, Floats]:
    """One-sided rows. Those that need a time to be later are left to the LP that repairs a point."""
    model = orders.form.model
    matrix, limits = one_sided_rows(model)
    entries = Entries(matrix)
    is_timed = is_time(model)[entries.columns]
    times, literals = entries.row_sum(is_timed), entries.row_sum(np.isin(entries.columns, orders.literal))
    is_unseen = (times > 1) & (entries.row_sum(is_timed & (entries.values < 0)) == 0)
    is_clause = np.zeros(len(limits), dtype=bool)
    is_clause[times == 0] = np.isin(np.flatnonzero(orders.rows.is_binary), orders.clauses.needs)
    is_unseen |= (times == 0) & (literals > 0) & ~is_clause & ~_is_clauses_ceiling(orders, entries, limits)
    return matrix[is_unseen], limits[is_unseen]


def _is_clauses_ceiling(orders: Orders, entries: Entries, limits: Floats) -> Mask:
    """The rows that allow at most one of a clause's literals, which is all that a point gets."""
    clause = np.full(orders.rows.origin, -1.0)
    number, axis, side = np.nonzero(orders.clauses.ways != NO_ROW)
    clause[orders.literal[orders.clauses.ways[number, axis, side]]] = number
    own = clause[entries.columns]
    is_one = (entries.row_min(own) == entries.row_max(own, -1.0)) & (entries.row_min(own) >= 0)
    return is_one & (entries.row_max(entries.values) <= limits)
