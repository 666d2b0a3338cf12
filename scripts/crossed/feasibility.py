"""Whether a plan is a solution, by the tolerances of docs/numbers.md.

Where that page needs the rest of the model to say how small a tolerance is, the larger one is taken.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from scripts.crossed.case import (
    ZERO,
    Case,
    Limit,
    Piece,
    Point,
    Row,
    activity,
    largest_entry,
    sum_of_products,
)
from scripts.crossed.pieces import common_piece, disjunctions

_USUAL = Fraction("1e-6")
_SMALL_DATUM = Fraction("0.01")
_NOISE = Fraction("1e-9")  # a datum this far below the row's coefficients is a rounded 0
_CONTINUOUS_ERROR = Fraction("2e-13")
_INTEGER_ERROR = Fraction("1e-15")  # of the sum, and of the decimal data as floats


def excess(row: Row, x: Point) -> Fraction:
    value = activity(row.terms, x)
    return Fraction(max(row.lower - value, value - row.upper, ZERO))


def summing_error(case: Case, row: Row, x: Point) -> Fraction:
    whole = [a * x[j] for j, a in row.terms.items() if case.columns[j].integer]
    others = [a * x[j] for j, a in row.terms.items() if not case.columns[j].integer]
    size = sum(map(abs, whole))
    is_exact = size < 2**53 and all(term.denominator == 1 for term in whole)
    return _CONTINUOUS_ERROR * sum(map(abs, others)) + (0 if is_exact else _INTEGER_ERROR * size)


def breaks(case: Case, row: Row, x: Point) -> bool:
    if not (missed := excess(row, x)):
        return False
    side = Fraction(row.upper if activity(row.terms, x) > row.upper else row.lower)
    error = summing_error(case, row, x)
    continuous = {j: a for j, a in row.terms.items() if not case.columns[j].integer}
    if continuous:
        datum = abs(side - activity(row.terms, x) + activity(continuous, x))
        if datum <= _NOISE * largest_entry(continuous) + error:
            return missed > _USUAL + error
    else:
        noise = _NOISE * min(largest_entry(row.terms), Fraction(1))
        datum = min((abs(a) for a in row.terms.values() if abs(a) >= noise), default=_SMALL_DATUM)
    if datum >= _SMALL_DATUM:
        return missed > _USUAL + error
    largest = max(datum, *(abs(a * x[j]) for j, a in row.terms.items()))
    return missed > min(_USUAL, _USUAL * largest, datum / 1000) + error


def lies_in(case: Case, piece: Piece, x: Point) -> bool:
    within_bounds = not any(_is_outside(x[j], *limits) for j, limits in piece.bounds.items())
    return within_bounds and not any(breaks(case, row, x) for row in piece.rows)


def violations(case: Case, x: Point) -> Iterator[str]:
    for j, column in enumerate(case.columns):
        if column.integer and x[j].denominator > 1:
            yield f"the integrality of x{j}"
        if not column.semi and _is_outside(x[j], column.lower, column.upper):
            yield f"a bound of x{j}"
    for i, row in enumerate(case.rows):
        if row.indicator is None and breaks(case, row, x):
            yield f"the {'lazy ' * row.lazy}row r{i}, by {float(excess(row, x)):.3g}"
    for disjunction in disjunctions(case):
        if not any(lies_in(case, piece, x) for piece in disjunction.pieces):
            yield disjunction.name


def objective_at(case: Case, x: Point) -> Fraction:
    """The objective value of a plan without violations."""
    common = common_piece(case)
    total = activity(common.cost, x) + common.offset + sum_of_products(case.products, x)
    for disjunction in case.disjunctions:
        prices = (activity(p.cost, x) + p.offset for p in disjunction.pieces if lies_in(case, p, x))
        total += max(prices) if case.maximise else min(prices)
    return total


def widened(case: Case) -> Case:
    """The case with each row loosened by what it may be missed by, at values of ordinary size."""

    def loosened(row: Row) -> Row:
        room = _USUAL * min(1000 * largest_entry(row.terms), Fraction(1))
        return replace(row, lower=row.lower - room, upper=row.upper + room)

    return replace(case, rows=[loosened(row) for row in case.rows])


def _is_outside(value: Fraction, lower: Limit, upper: Limit) -> bool:
    room = _USUAL + _CONTINUOUS_ERROR * abs(value)
    return not lower - room <= value <= upper + room
