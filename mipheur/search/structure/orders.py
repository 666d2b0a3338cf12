"""Recognising items that may not overlap: tasks on machines, or rectangles in a strip.

A *literal* is a value of a binary that puts one time after another. A *clause* is a disjunction: one of the literals
that keep two items apart must hold. Every other binary is an option of a *mode*, such as the choice of a task's
machine, and only changes lags.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.structure.definitions import Substitution
from mipheur.search.structure.differences import Differences, components, differences, is_time

NO_ROW = -1
_FEWEST_ITEMS, _MOST_WAYS = 4, 4
_LONGEST_CHAIN = 500  # of items that must follow each other


class Clauses(NamedTuple):
    """For each clause, its two ``items``, and in ``needs`` the row of binaries that asks for it.

    A clause is active while that row has a positive lag, and always if it is NO_ROW. ``ways[clause, axis, k]`` is the
    row that puts item k before the other one along that axis, or NO_ROW.
    """

    items: Indices
    ways: Indices
    needs: Indices


class Orders(NamedTuple):
    """A schedule or packing. ``rows`` are the difference constraints of ``form.model``, followed by its bounds.

    A row with a ``literal`` is switched on when that binary equals ``sense``, and its lag is for that case. A row of
    binaries alone has the lag for when all literals are false.

    ``columns`` has each item's time on the main axis and on the second, where the origin stands for none. ``modes``
    has a row of binaries for each mode: exactly one of several is 1, and a single one is free. ``checks`` are the
    rows that contain only mode binaries.
    """

    form: Substitution
    rows: Differences
    literal: Indices
    sense: Floats
    columns: Indices
    clauses: Clauses
    modes: sparse.csr_array
    checks: Indices

    @property
    def fixed_rows(self) -> Mask:
        """The rows on times that no literal switches off: precedences and bounds."""
        return (self.literal < 0) & ~self.rows.is_binary

    @property
    def resting_point(self) -> Floats:
        """With the origin. Each literal that may be is false, and every other column that may be is 0."""
        model, gated = self.form.model, self.literal >= 0
        x = np.append(np.where(model.lower == model.upper, model.lower, 0.0), 0.0)
        x[self.literal[gated]] = 1 - self.sense[gated]
        return x


def find_orders(model: Model, rows: Differences) -> Orders | None:
    form = _without_twins(model)
    rows = _with_bounds(form.model, rows if form.model is model else differences(form.model))
    literal, sense = _literals(rows)
    is_literal = np.isin(np.arange(model.num_columns), literal)
    owners, members, needs = _clause_members(rows, literal, sense)
    if len(owners) == 0 or (columns := _items(form.model, rows, owners, members)) is None:
        return None
    clauses = _clauses(rows, columns, owners, members, needs)
    if clauses is None or len(np.unique(clauses.items)) < _FEWEST_ITEMS:
        return None

    false_values = np.zeros(model.num_columns)
    false_values[literal[literal >= 0]] = 1 - sense[literal >= 0]
    literal_terms = rows.terms @ sparse.diags_array(is_literal.astype(float))
    when_true = np.maximum(literal_terms.sum(axis=1), 0.0)
    lag = rows.lag + np.where(literal >= 0, when_true, literal_terms @ false_values)
    checks = np.flatnonzero(rows.is_binary & (abs(literal_terms).sum(axis=1) == 0))
    rows = rows._replace(lag=lag, terms=sparse.csr_array(rows.terms - literal_terms))
    orders = Orders(form, rows, literal, sense, columns, clauses, _modes(form.model, is_literal), checks)
    return orders if _is_acyclic(orders) else None


def item_of(columns: Indices, origin: int) -> Indices:
    """Each time's item, and -1 for the origin."""
    items = np.full(origin + 1, -1)
    items[columns] = np.arange(len(columns))[:, np.newaxis]
    items[origin] = -1
    return items


def _without_twins(model: Model) -> Substitution:
    """Where an equation ties two times, such as a start and an end, substitute one of them out."""
    count, entries = model.num_columns, Entries(model.matrix)
    timed = is_time(model)[entries.columns]
    ties = (model.row_lower == model.row_upper) & (entries.row_sum(timed) == 2)
    ties &= entries.row_sum(entries.values * timed) == 0
    uses = np.bincount(entries.columns, timed & ties[entries.rows], count)
    ties &= entries.row_max(uses[entries.columns] * timed) == 1
    first = np.flatnonzero(timed & ties[entries.rows])[::2]
    form = Substitution.of_nothing(model)
    return form.without(first) if len(first) else form


def _with_bounds(model: Model, rows: Differences) -> Differences:
    floors, ceilings = (
        np.flatnonzero(is_time(model) & np.isfinite(side)) for side in (model.lower, model.upper)
    )
    empty = sparse.csr_array((len(floors) + len(ceilings), rows.origin))
    return rows._replace(
        earlier=np.concatenate([rows.earlier, np.full(len(floors), rows.origin), ceilings]),
        later=np.concatenate([rows.later, floors, np.full(len(ceilings), rows.origin)]),
        lag=np.concatenate([rows.lag, model.lower[floors], -model.upper[ceilings]]),
        terms=sparse.vstack([rows.terms, empty], format="csr"),
    )


def _literals(rows: Differences) -> tuple[Indices, Floats]:
    """For each row, the binary that gates it, or -1, and the value that switches it on.

    A binary qualifies only if all the rows that one of its values switches on order the same two times.
    """
    entries = Entries(rows.terms)
    timed, gates, rises = ~rows.is_binary[entries.rows], rows.gates(), entries.values > 0
    pair = (rows.earlier * (rows.origin + 1.0) + rows.later)[entries.rows]
    is_literal = entries.column_max(timed & ~gates) == 0
    for side in (gates & rises, gates & ~rises):
        is_literal &= entries.column_max(pair * side) <= entries.column_min(np.where(side, pair, np.inf))
    taken = gates & is_literal[entries.columns]
    taken &= entries.row_sum(taken)[entries.rows] == 1
    literal, sense = np.full(len(rows.lag), -1), np.zeros(len(rows.lag))
    literal[entries.rows[taken]], sense[entries.rows[taken]] = entries.columns[taken], rises[taken]
    return literal, sense


def _clause_members(rows: Differences, literal: Indices, sense: Floats) -> tuple[Indices, Indices, Indices]:
    """The clauses, as (owners, members, needs): gated row ``members[i]`` belongs to clause ``owners[i]``.

    ``needs`` is each clause's row of binaries, or NO_ROW if one binary gates both orders. A literal that gates one
    row for each machine gives one clause for each machine, made of the rows that have the same gates.
    """
    entries, count = Entries(rows.terms), 2 * rows.origin
    gated = np.flatnonzero(literal >= 0)
    numbers = 2 * literal[gated] + sense[gated].astype(int)
    gates_rows = np.bincount(numbers, minlength=count) > 0
    two_way = gates_rows[::2] & gates_rows[1::2]
    helps = 2 * entries.columns + (entries.values < 0)
    taken = rows.is_binary[entries.rows] & gates_rows[helps] & ~two_way[entries.columns]
    taken &= entries.row_sum(taken)[entries.rows] <= _MOST_WAYS  # a longer row is a rule on the side
    plain = len(rows.lag)  # numbers from here on stand for clauses without a row
    asking = np.append(entries.rows[taken], plain + np.repeat(np.flatnonzero(two_way), 2))
    asked = np.append(helps[taken], np.flatnonzero(np.repeat(two_way, 2)))

    signature = entries.row_sum(rows.gates() * np.sqrt(entries.columns + 2.0))[gated]
    order = np.lexsort((signature, numbers))
    gated, starts = gated[order], np.searchsorted(numbers[order], np.arange(count + 1))
    copies = np.diff(starts)[asked]
    rank = np.arange(copies.sum()) - np.repeat(copies.cumsum() - copies, copies)
    keys, owners = np.unique(np.repeat(asking, copies) * plain + rank, return_inverse=True)
    return (
        owners,
        gated[np.repeat(starts[asked], copies) + rank],
        np.where(keys < plain**2, keys // plain, NO_ROW),
    )


def _items(model: Model, rows: Differences, owners: Indices, members: Indices) -> Indices | None:
    """Each item's times on the two axes, or None if the clauses do not fit one or two axes.

    Two times belong to one item if they are on different axes and occur in the same clauses.
    """
    earlier, later, times = rows.earlier[members], rows.later[members], np.flatnonzero(is_time(model))
    pairs = np.unique(np.tile(owners, 2) * rows.origin + np.append(earlier, later))
    clause, column = np.divmod(pairs, rows.origin)
    if np.bincount(clause).max() <= 2:
        return np.column_stack([times, np.full(len(times), rows.origin)])
    placed = np.unique(column)
    axes, axis = np.unique(components(earlier, later, rows.origin)[placed], return_inverse=True)
    if len(axes) != 2:
        return None
    signature = np.bincount(column, np.random.default_rng(0).random(owners.max() + 1)[clause])
    sides = [placed[axis == k][np.argsort(signature[placed[axis == k]])] for k in (0, 1)]
    if not np.array_equal(*(signature[side] for side in sides)):
        return None
    # The main axis is the one with costs: on its own times, or on a time that must follow them.
    costly = np.append(model.cost > 0, False)
    costly[rows.earlier[rows.joins_times & costly[rows.later]]] = True
    sides.sort(key=lambda side: not costly[side].any())
    others = np.setdiff1d(times, placed)
    return np.column_stack(
        [np.append(sides[0], others), np.append(sides[1], np.full(len(others), rows.origin))]
    )


def _clauses(
    rows: Differences, columns: Indices, owners: Indices, members: Indices, needs: Indices
) -> Clauses | None:
    """The table of clauses, or None unless each involves exactly two items."""
    items = item_of(columns, rows.origin)
    earlier, later = items[rows.earlier[members]], items[rows.later[members]]
    ends = np.sort([earlier, later], axis=0).T
    pairs = np.zeros((len(needs), 2), np.int64)
    pairs[owners] = ends
    if (pairs[owners] != ends).any() or (earlier == later).any():
        return None
    ways = np.full((len(needs), 2, 2), NO_ROW)
    ways[
        owners, (columns[earlier, 1] == rows.earlier[members]).astype(int), (earlier > later).astype(int)
    ] = members
    return Clauses(pairs, ways, needs)


def _modes(model: Model, is_literal: Mask) -> sparse.csr_array:
    entries = Entries(model.matrix)
    is_option = model.binary & ~is_literal & (model.lower < model.upper)
    odd = ~is_option[entries.columns] | (entries.values != model.row_upper[entries.rows])
    picks = (model.row_lower == model.row_upper) & (entries.row_sum(odd) == 0) & (entries.lengths > 1)
    uses = np.bincount(entries.columns, picks[entries.rows], model.num_columns)
    groups = model.matrix[picks & (entries.row_max(uses[entries.columns]) == 1)]
    is_option[groups.indices] = False
    return sparse.vstack([groups, sparse.eye_array(model.num_columns, format="csr")[is_option]], format="csr")


def _is_acyclic(orders: Orders) -> bool:
    """Whether the precedences between items have no cycle, and no chain longer than ``_LONGEST_CHAIN``.

    Like ``components``, it avoids the import of networkx.
    """
    rows, items = orders.rows, item_of(orders.columns, orders.rows.origin)
    fixed = orders.fixed_rows & rows.joins_times
    earlier, later = items[rows.earlier[fixed]], items[rows.later[fixed]]
    for _ in range(_LONGEST_CHAIN):
        waits = np.bincount(later, minlength=len(orders.columns))[earlier] > 0
        if waits.all():
            break
        earlier, later = earlier[waits], later[waits]
    return len(earlier) == 0
