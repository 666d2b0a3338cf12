"""Restating rows so that each column that follows from the decisions is the least value that its rows allow.

The restated models only guide a search, and need not have the same solutions as the original.
"""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries, activity_range
from mipheur.core.model import Model
from mipheur.core.transform import Block, SubMip, one_sided_rows, sub_mip_of
from mipheur.search.structure.counting import NONE, counts, lengths, ones_where
from mipheur.search.structure.differences import is_time


def without_fixed_columns(model: Model) -> SubMip:
    """Rows of one entry become bounds, and rows that leave their columns no choice fix them."""
    matrix, limits = one_sided_rows(model)
    entries, lower, upper = Entries(matrix), model.lower.copy(), model.upper.copy()
    rises, is_alone = entries.values > 0, (entries.lengths == 1)[entries.rows]
    is_forced = (activity_range(matrix, lower, upper)[0] == limits)[entries.rows]
    rest = np.where(rises, lower[entries.columns], upper[entries.columns])
    bound = np.where(is_alone, limits[entries.rows] / entries.values, rest)
    for narrow, bounds, side in ((np.minimum, upper, rises), (np.maximum, lower, ~rises)):
        taken = side & (is_alone | is_forced)
        narrow.at(bounds, entries.columns[taken], bound[taken])
    lower = np.where(model.integer, np.ceil(lower - 1e-9), lower)
    upper = np.maximum(np.where(model.integer, np.floor(upper + 1e-9), upper), lower)
    narrowed = model.replace(lower=lower, upper=upper)
    is_kept = (lower < upper) | (lower == upper).all()  # what follows needs some column
    return sub_mip_of(narrowed, is_kept, np.where(is_kept, 0.0, lower))


def with_twin_rows_merged(model: Model) -> Model:
    """Rows of binaries that are multiples of each other become one. Two inequalities may so make an equation."""
    entries = Entries(model.matrix)
    rows = np.flatnonzero((entries.lengths > 0) & (entries.row_sum(~model.binary[entries.columns]) == 0))
    first = model.matrix.data[model.matrix.indptr[rows]]
    signature = (model.matrix @ np.random.default_rng(0).random(model.num_columns))[rows] / first
    _, leaders, twin = np.unique(signature, return_index=True, return_inverse=True)
    if len(leaders) == len(rows):
        return model
    leader, factor = rows[leaders[twin]], first[leaders[twin]] / first
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    scaled = np.sort([factor * lower[rows], factor * upper[rows]], axis=0)
    np.maximum.at(lower, leader, scaled[0])
    np.minimum.at(upper, leader, scaled[1])
    is_dropped = np.isin(np.arange(model.num_rows), rows[leader != rows])
    return restated(model.replace(row_lower=lower, row_upper=np.maximum(lower, upper)), is_dropped)


def with_equal_binaries(model: Model) -> Model:
    """An equation ``x[1] + ... + x[k] = k * y`` of binaries becomes k equations ``x[i] = y``."""
    entries = Entries(model.matrix)
    largest, least = entries.row_max(entries.sizes), entries.row_min(entries.sizes)
    is_tie = (model.row_lower == 0) & (model.row_upper == 0) & (entries.row_sum(entries.values) == 0)
    is_tie &= (largest > least) & (entries.row_sum(entries.sizes) == 2 * largest)
    is_tie &= entries.row_sum(~model.binary[entries.columns]) == 0
    is_leader = entries.sizes == largest[entries.rows]
    if not is_tie.any():
        return model
    leader, taken = entries.row_max(entries.columns * is_leader), is_tie[entries.rows] & ~is_leader
    pairs = at_least(model, 0.0, (entries.columns[taken], 1.0), (leader[entries.rows[taken]], -1.0))
    return restated(model, is_tie, pairs._replace(upper=pairs.lower))


def with_products(model: Model) -> Model:
    """Equations ``sum(y) = x``, of the kind that multiplying a one-hot row by x gives, become ``y >= x + x' - 1``.

    That is the linearisation of Adams and Johnson. Each y is in such equations for exactly two binaries.
    """
    entries = Entries(model.matrix)
    size, total = entries.row_max(entries.sizes), entries.row_sum(entries.values)
    is_even = (entries.row_sum(entries.sizes) == size * entries.lengths) & (entries.lengths > 2)
    is_sum = is_even & (model.row_lower == 0) & (model.row_upper == 0)
    is_sum &= np.abs(total) == size * (entries.lengths - 2)
    is_factor = is_sum[entries.rows] & (entries.values * total[entries.rows] < 0)
    factor = entries.row_max(np.where(is_factor & model.binary[entries.columns], entries.columns, NONE), NONE)
    is_term = (factor != NONE)[entries.rows] & ~is_factor
    if not is_term.any():
        return model
    own = factor[entries.rows]
    first = entries.column_min(np.where(is_term, own, np.inf))
    second = entries.column_max(np.where(is_term, own, NONE), NONE)
    is_term &= (first < second)[entries.columns]
    columns = entries.columns[is_term]
    other = (first[columns] + second[columns] - own[is_term]).clip(0, model.num_columns - 1).astype(int)
    others = sparse.csr_array((np.ones(len(other)), (entries.rows[is_term], other)), model.matrix.shape)
    # The other factors of one equation must exclude each other. The arcs out of a stop fail this test.
    found = counts(model)
    shared = Entries(sparse.csr_array(others @ found.plus[found.is_sum & (found.upper == 1)].T))
    is_product_row = (factor != NONE) & (shared.row_max(shared.values) == entries.lengths - 1)
    if not is_product_row.any():
        return model
    y = np.unique(entries.columns[is_term & is_product_row[entries.rows]])
    return restated(
        model, is_product_row, at_least(model, -1.0, (y, 1.0), (first[y], -1.0), (second[y], -1.0))
    )


def with_slacks_apart(model: Model) -> Model:
    """An equation with a shortfall and a surplus becomes two inequalities, with one of them in each."""
    matrix, _ = one_sided_rows(model)
    is_held_up_once = np.bincount(matrix.indices[matrix.data < 0], minlength=model.num_columns) == 1
    is_slack = is_time(model) & is_held_up_once & (model.lower == 0) & (model.cost >= 0)
    entries = Entries(model.matrix)
    short, over = (is_slack[entries.columns] & (sign * entries.values > 0) for sign in (1, -1))
    has_pair = (model.row_lower == model.row_upper) & (entries.row_sum(short) == 1)
    has_pair &= entries.row_sum(over) == 1
    if not has_pair.any():
        return model
    limits, infinite = model.row_lower[has_pair], np.full(has_pair.sum(), np.inf)
    floors, ceilings = (
        model.matrix.multiply(ones_where(model.matrix, ~gone)).tocsr() for gone in (over, short)
    )
    return restated(
        model,
        has_pair,
        Block(floors[has_pair], limits, infinite),
        Block(ceilings[has_pair], -infinite, limits),
    )


def with_loads(model: Model) -> Model | None:
    """A flow that each stop of a route takes its demand from, as in the model of Gavish and Graves, becomes a load at
    each stop, in new columns. An arc's flow is then the load of the stop that it supplies. None without such a flow."""
    gate, room = _gates_of_flows(model)
    entries = Entries(model.matrix)
    is_flow, is_binary = (gate != NONE)[entries.columns], model.binary[entries.columns]
    size = entries.row_max(entries.sizes * is_flow)
    is_odd = ~is_binary & ~(is_flow & (entries.sizes == size[entries.rows]))
    is_balance = (model.row_lower == model.row_upper) & (size > 0) & (entries.row_sum(is_odd) == 0)
    # A demand is a constant, or the coefficient of the binaries that say whether the stop is visited.
    visits = np.maximum(entries.row_sum(is_binary), 1)
    demand = np.where(is_balance, model.row_upper - entries.row_sum(entries.values * is_binary) / visits, 0.0)
    supplies = is_flow & (entries.values * demand[entries.rows] > 0)
    amount = np.abs(demand) / np.where(size > 0, size, 1.0)
    # The depot's own row, if there is one, has the same flows as the stops' rows and the largest amount.
    least = entries.column_min(np.where(supplies, amount[entries.rows], np.inf))
    is_stop = (demand != 0) & (
        entries.row_sum(supplies & (amount[entries.rows] > least[entries.columns])) == 0
    )
    if not is_stop.any():
        return None

    stop_of = np.cumsum(is_stop) - 1
    head, tail = np.full((2, model.num_columns), NONE)
    for ends, side in ((head, supplies), (tail, is_flow & ~supplies)):
        taken = side & is_stop[entries.rows]
        ends[entries.columns[taken]] = stop_of[entries.rows[taken]]
    flows, inner = np.flatnonzero(head != NONE), np.flatnonzero((head != NONE) & (tail != NONE))
    amount, most = amount[is_stop], np.zeros(is_stop.sum())
    np.maximum.at(most, head[flows], room[flows])
    wide, load, big = with_columns(model, amount, np.maximum(most, amount)), model.num_columns, 2 * most.max()
    rises = (load + tail[inner], 1.0), (load + head[inner], -1.0), (gate[inner], -big)
    carries = (flows, 1.0), (load + head[flows], -1.0), (gate[flows], -big)
    return restated(
        wide, is_balance, at_least(wide, amount[tail[inner]] - big, *rises), at_least(wide, -big, *carries)
    )


def _gates_of_flows(model: Model) -> tuple[Indices, Floats]:
    """For each column in a row ``flow <= room * binary`` whose binary is counted by an equation: those two."""
    matrix, limits = one_sided_rows(model)
    pairs = matrix[(lengths(matrix) == 2) & (limits == 0)]
    order = np.argsort(pairs.data.reshape(-1, 2), axis=1)
    (binary, flow), (minus, plus) = (
        np.take_along_axis(part.reshape(-1, 2), order, axis=1).T for part in (pairs.indices, pairs.data)
    )
    found, is_counted = counts(model), np.zeros(model.num_columns, dtype=bool)
    is_counted[(found.plus + found.minus)[found.lower == found.upper].indices] = True
    fits = is_counted[binary] & is_time(model)[flow] & (minus < 0) & (plus > 0)
    gate, room = np.full(model.num_columns, NONE), np.zeros(model.num_columns)
    gate[flow[fits]], room[flow[fits]] = binary[fits], -minus[fits] / plus[fits]
    return gate, room


def with_columns(model: Model, lower: Floats, upper: Floats) -> Model:
    """The model with more continuous columns, which cost nothing and are in no row."""
    matrix, more = model.matrix, np.zeros(len(lower))
    shape = model.num_rows, model.num_columns + len(more)
    return model.replace(
        cost=np.append(model.cost, more),
        matrix=sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape),
        lower=np.append(model.lower, lower),
        upper=np.append(model.upper, upper),
        integer=np.append(model.integer, more),
        column_names=None,
    )


def at_least(model: Model, limits: Floats | float, *terms: tuple[Indices | Floats, float]) -> Block:
    """Rows of equal form. Each term has a column for each row, and one coefficient."""
    columns = np.column_stack([each for each, _ in terms]).astype(np.int64)
    count, values = len(columns), np.tile([value for _, value in terms], len(columns))
    starts = np.arange(count + 1) * len(terms)
    matrix = sparse.csr_array((values, columns.ravel(), starts), (count, model.num_columns))
    return Block(matrix, np.broadcast_to(limits, count), np.full(count, np.inf))


def restated(model: Model, dropped: Mask, *blocks: Block) -> Model:
    kept = Block(model.matrix[~dropped], model.row_lower[~dropped], model.row_upper[~dropped])
    matrices, lower, upper = zip(kept, *blocks, strict=True)
    return model.replace(
        matrix=sparse.vstack(matrices, format="csr"),
        row_lower=np.concatenate(lower),
        row_upper=np.concatenate(upper),
        row_names=None,
    )
