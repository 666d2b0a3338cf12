"""Linear orders: a binary for each pair of items, and two rows for each triple that forbid its two cycles."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Indices, Records, record, records
from mipheur.core.model import Model
from mipheur.core.transform import one_sided_rows

NO_ORDER = -1
_MOST_TRIPLES = 1_000_000
_FEWEST_ITEMS = 5

PAIR = record(
    column="u4", ahead="f8"
)  # the row's item is ahead of the column's where that binary has this value
PLACE = record(
    first="i8", items="i8", one="i8", other="i8"
)  # of a binary: its order's table, and its two items

Triples = dict[int, dict[int, tuple[int, int, int]]]


class LinearOrders(NamedTuple):
    """``pairs`` has a square table for each order, and ``places`` an entry for each column."""

    pairs: Records
    places: Records


def find_linear_orders(model: Model) -> LinearOrders:
    """A walk checks the rows of every move, so a wrong guess here only wastes its time."""
    triples, places = _triples(model), records(PLACE, model.num_columns, first=NO_ORDER)
    tables, first, is_seen = [records(PAIR, 0)], 0, np.zeros(model.num_columns, dtype=bool)
    for seed, neighbours in triples.items():
        if is_seen[seed] or len(neighbours) < 2 * (_FEWEST_ITEMS - 2):
            continue
        is_seen[list(neighbours)] = True
        if (table := _order_around(seed, triples)) is not None:
            one, other = np.triu_indices(len(table), 1)
            columns = table["column"][one, other]
            places[columns] = records(PLACE, len(one), first=first, items=len(table), one=one, other=other)
            is_seen[columns], first = True, first + table.size
            tables.append(table.ravel())
    return LinearOrders(np.concatenate(tables, dtype=PAIR), places)


def _triples(model: Model) -> Triples:
    """For each two binaries of a row that forbids just one pattern of three: the third, and whether the second and the
    third differ from the first in that pattern."""
    is_short = np.diff(model.matrix.indptr) == 3
    triples: Triples = defaultdict(dict)
    if not 0 < is_short.sum() <= _MOST_TRIPLES:
        return triples
    matrix, limits = one_sided_rows(model)
    is_short = np.diff(matrix.indptr) == 3
    columns, values = matrix[is_short].indices.reshape(-1, 3), matrix[is_short].data.reshape(-1, 3)
    fits = (model.binary[columns] & (np.abs(values) == 1)).all(axis=1)
    fits &= limits[is_short] == (values > 0).sum(axis=1) - 1
    _, once, counts = np.unique(np.sort(columns[fits]), axis=0, return_index=True, return_counts=True)
    rows: Indices = np.flatnonzero(fits)[once[counts == 2]]
    for members, signs in zip(columns[rows].tolist(), values[rows].tolist(), strict=True):
        for a, b, c in ((0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)):
            triples[members[a]][members[b]] = members[c], signs[a] != signs[b], signs[a] != signs[c]
    return triples


def _order_around(seed: int, triples: Triples) -> Records | None:
    """Call the seed's items 0 and 1. The pairs with item 0 all share triples, and each two of them name a third."""
    second, *others = triples[seed]
    star = [
        seed,
        second,
        *(each for each in others if each in triples[second] and each != triples[seed][second][0]),
    ]
    table = np.zeros((len(star) + 1, len(star) + 1), PAIR)
    # In the cycle 0, j, k the item 0 is ahead of j, j of k, and k of 0.
    leads = [1, *(int(triples[seed][each][1]) for each in star[1:])]
    for j, (column, lead) in enumerate(zip(star, leads, strict=True), start=1):
        table[0, j], table[j, 0] = (column, lead), (column, 1 - lead)
        for k, other in enumerate(star[j:], start=j + 1):
            if other not in triples[column]:
                return None
            third, _, differs = triples[column][other]
            table[j, k], table[k, j] = (third, lead ^ differs), (third, 1 - (lead ^ differs))
    pairs = table["column"][np.triu_indices(len(table), 1)]
    return table if len(np.unique(pairs)) == len(pairs) and len(table) >= _FEWEST_ITEMS else None
