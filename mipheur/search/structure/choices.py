"""Recognising choices among binaries, and the grid that they lie on.

A *group* is a set of binaries, its *options*, of which so many are 1: a task's agents, or a nurse's shifts on one day.
A *place* is a set of options of different groups that compete: an agent, or a shift of that day. Groups may lie on a
*line*, as the days of one nurse or the positions of a sequence do.
"""

from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.structure.counting import (
    NONE,
    counts,
    disjoint,
    lengths,
    linked,
    membership,
    ones_where,
    set_of,
)
from mipheur.search.structure.dependents import Dependents
from mipheur.search.structure.differences import components

_MOST_COMPARISONS = 20_000_000
_WIDEST_WINDOW = 12  # a row over more groups says little about which are neighbours


class Choices(NamedTuple):
    """Each of the ``groups`` has exactly ``wanted`` ones, or at most one if it is ``optional``. A lone binary is such
    a group. Moves that keep this satisfy the ``kept_rows``.

    ``place`` is by column. The groups of one ``line`` are consecutive, in its order. A group has the same ``period`` as
    those with which it shares places.
    """

    groups: sparse.csr_array
    wanted: Indices
    optional: Mask
    kept_rows: Indices
    place: Indices
    line: Indices
    period: Indices


def find_choices(model: Model, is_option: Mask, dependents: Dependents) -> Choices:
    found, pattern = counts(model), ones_where(model.matrix)
    is_exact = (found.lower == found.upper) & (found.lower >= 1) & (found.lower < lengths(found.plus))
    is_group = found.is_sum & (found.plus @ ~is_option == 0) & (lengths(found.plus) > 1)
    rows: Indices = np.flatnonzero(is_group & (is_exact | ((found.upper == 1) & (found.lower <= 0))))
    # Where exact rows hold all the options, the other rows are no candidates.
    rows = rows[is_exact[rows] | (found.plus[rows] @ (set_of(found.plus[rows[is_exact[rows]]]) == NONE) > 0)]
    variety = _variety(found.plus[rows], pattern)
    ranked = np.lexsort((variety, found.upper[rows] > 1, ~is_exact[rows]))
    rows = _tiling(found.plus, rows[ranked], variety[ranked])
    lone = np.flatnonzero(is_option & (set_of(found.plus[rows]) == NONE))
    groups = sparse.vstack([found.plus[rows], membership(lone, model.num_columns)], format="csr")
    wanted = np.append(found.upper[rows], np.ones(len(lone))).astype(np.int64)
    optional = np.append(~is_exact[rows], np.ones(len(lone), dtype=bool))

    is_kept = np.isin(np.arange(model.num_rows), found.rows[rows])
    options = ones_where(model.matrix, is_option[model.matrix.indices])
    touched = sparse.csr_array(options @ groups.T)
    crosses = (lengths(touched) == lengths(options)) & (lengths(options) > 1)
    place, place_rows = _places(model, options, groups, np.flatnonzero(crosses))
    is_kept[place_rows] = True
    group, placed = set_of(groups), np.flatnonzero(place != NONE)
    period = components(group[placed], len(wanted) + place[placed], len(wanted) + place.max(initial=0) + 1)
    is_single = (wanted == 1) & (lengths(groups) > 1)
    neighbours = _neighbours(model, touched @ sparse.diags_array(1.0 * is_single), ~is_kept, dependents)
    order, line = _lines(neighbours, period[: len(wanted)])
    return Choices(
        groups[order], wanted[order], optional[order], found.rows[rows], place, line, period[order]
    )


def _tiling(sets: sparse.csr_array, rows: Indices, kind: Floats) -> Indices:
    """Disjoint rows, preferring the first. But where those overlap each other, as the teams' rounds in a tournament
    do, another kind fills the gaps between them. If that kind covers as much on its own, it is taken."""
    taken = disjoint(sets, rows)
    kinds, sizes = np.unique(kind[np.isin(rows, taken)], return_counts=True)
    alike = disjoint(sets, rows[kind == kinds[sizes.argmax()]]) if len(kinds) > 1 else taken
    return alike if sets[alike].nnz >= sets[taken].nnz else taken


def _variety(sets: sparse.csr_array, pattern: sparse.csr_array) -> Floats:
    """How many different rows a set's columns are in, for each of their entries. True alternatives share most rows."""
    if sets.sum(axis=0).max(initial=0) <= 1:
        return np.zeros(sets.shape[0])
    entries = sets @ pattern.sum(axis=0)
    if entries.sum() > _MOST_COMPARISONS:
        return 1 / lengths(sets)
    return lengths(sparse.csr_array(sets @ pattern.T)) / entries


def _places(
    model: Model, options: sparse.csr_array, groups: sparse.csr_array, rows: Indices
) -> tuple[Indices, Indices]:
    """Each column's place, and the rows that make the places. The ``rows`` have at most one option of any group."""
    # Many short rows may make one place between them, as the edges of a graph make each colour.
    place = linked(options[rows])
    most_in_place = (groups @ membership(place, model.num_columns)).data.max(initial=0)
    if most_in_place <= 1 and lengths(groups).max(initial=0) > 1:
        return place, rows
    has_penalty = abs(model.matrix[rows]) @ ((set_of(groups) == NONE) & (model.cost != 0)) > 0
    is_target = has_penalty | (model.row_lower == model.row_upper)[rows]
    size = lengths(options)[rows]
    rows = disjoint(options, rows[np.argsort(-size * (1 + 3 * is_target), kind="stable")])
    return set_of(options[rows]), rows


def _neighbours(model: Model, touched: sparse.csr_array, is_link: Mask, dependents: Dependents) -> Indices:
    """Two groups are neighbours if each is among the two with which the other shares the most short rows."""
    touched, row = ones_where(touched, touched.data > 0), dependents.side % max(model.num_rows, 1)
    drivers = dependents.drivers
    fed = ones_where(sparse.csr_array(drivers @ touched[row]))
    # A completion time that one position feeds stands for that position in the next one's rows.
    stands_for = sparse.diags_array(1.0 * (lengths(fed) == 1)) @ fed
    inputs = ones_where(dependents.terms + dependents.lazy_terms)
    links = sparse.vstack([touched[is_link], fed + drivers @ (inputs @ stands_for)], format="csr")
    links = ones_where(links, links.data > 0)
    links = links[(lengths(links) > 1) & (lengths(links) <= _WIDEST_WINDOW)]
    shared = Entries(sparse.csr_array(links.T @ sparse.diags_array(lengths(links) ** -2.0) @ links))
    strength = np.where(shared.rows == shared.columns, 0.0, shared.values)
    neighbours = np.full((touched.shape[1], 2), NONE)
    for side in range(2):
        best = np.flatnonzero((strength == shared.row_max(strength)[shared.rows]) & (strength > 0))
        best = best[np.unique(shared.rows[best], return_index=True)[1]]
        neighbours[shared.rows[best], side], strength[best] = shared.columns[best], 0.0
    is_mutual = (neighbours[neighbours] == np.arange(len(neighbours))[:, np.newaxis, np.newaxis]).any(axis=2)
    return np.where(is_mutual, neighbours, NONE)


def _lines(neighbours: Indices, period: Indices) -> tuple[Indices, Indices]:
    """The groups in the order of their lines, and each one's line. Lines through the same periods run the same way."""
    degree, around, periods = (neighbours != NONE).sum(axis=1), neighbours.tolist(), period.tolist()
    lines: list[list[int]] = []
    seen, steps = {NONE}, set[tuple[int, int]]()
    for group in np.append(np.flatnonzero(degree == 1), np.flatnonzero(degree == 2)).tolist():
        line = []
        while group not in seen:
            line.append(group)
            seen.add(group)
            group = around[group][around[group][0] in seen]
        lines.append(line)
    for line in sorted(lines, key=len, reverse=True):
        own = list(pairwise(periods[group] for group in line))
        if sum(step[::-1] in steps for step in own) > sum(step in steps for step in own):
            line.reverse()
        steps.update(pairwise(periods[group] for group in line))
    order = np.array([*chain(*lines), *np.flatnonzero(degree == 0)], np.int64)
    sizes = [*map(len, lines), *[1] * (degree == 0).sum()]
    return order, np.repeat(np.arange(len(sizes)), np.array(sizes, np.int64))
