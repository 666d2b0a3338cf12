"""A case as a union of linear pieces."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from scripts.crossed.case import ZERO, Case, Disjunction, Limit, Piece, Terms


def common_piece(case: Case) -> Piece:
    """What every solution meets, lazy rows included."""
    bounds = {j: (c.lower, c.upper) for j, c in enumerate(case.columns) if not c.semi}
    return Piece(bounds, [row for row in case.rows if row.indicator is None], case.cost, case.offset)


def disjunctions(case: Case) -> Iterator[Disjunction]:
    for j, column in enumerate(case.columns):
        if column.semi:
            pieces = [Piece({j: (ZERO, ZERO)}), Piece({j: (column.lower, column.upper)})]
            yield Disjunction(f"the semi-continuous x{j}", pieces)
    for kind, members in case.sets:
        windows = [members[first : first + kind] for first in range(max(len(members) - kind + 1, 1))]
        pieces = [Piece({j: (ZERO, ZERO) for j in members if j not in window}) for window in windows]
        yield Disjunction(f"the SOS{kind} {members}", pieces)
    for i, row in enumerate(case.rows):
        if row.indicator is not None:
            switch, value = row.indicator
            on, off = Fraction(value), Fraction(1 - value)
            pieces = [Piece({switch: (off, off)}), Piece({switch: (on, on)}, [row])]
            yield Disjunction(f"the indicator row r{i}", pieces)
    for i in sorted({i for i, _ in case.products}):  # once it is fixed, its products are linear
        column, weights = case.columns[i], {j: w for (first, j), w in case.products.items() if first == i}
        values = map(Fraction, {*range(int(column.lower), int(column.upper) + 1), *[0] * column.semi})
        pieces = [Piece({i: (v, v)}, cost={j: v * w for j, w in weights.items()}) for v in values]
        yield Disjunction(f"the values of x{i}", pieces or [Piece()])
    yield from case.disjunctions


def intersection(pieces: Iterable[Piece], columns: int) -> Piece:
    """The piece that is all of these at once. It has bounds and a cost for every column."""
    bounds: dict[int, tuple[Limit, Limit]] = dict.fromkeys(range(columns), (-math.inf, math.inf))
    cost: Terms = dict.fromkeys(range(columns), ZERO)
    pieces = list(pieces)
    for piece in pieces:
        for j, (lower, upper) in piece.bounds.items():
            bounds[j] = max(bounds[j][0], lower), min(bounds[j][1], upper)
        for j, value in piece.cost.items():
            cost[j] += value
    rows = [row for piece in pieces for row in piece.rows]
    return Piece(bounds, rows, cost, sum((piece.offset for piece in pieces), ZERO))
