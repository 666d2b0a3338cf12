"""Whether duals prove a plan optimal, in the LP that is left with its integers and its pieces fixed."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

from scripts.crossed.case import Case, Limit, Piece, Point, activity, largest_entry
from scripts.crossed.feasibility import lies_in
from scripts.crossed.pieces import common_piece, disjunctions, intersection

_TOLERANCE = 1e-6  # ten times the solvers' own, on duals


def fault_in_duals(
    case: Case, x: Point, duals: Sequence[float], reduced_costs: Sequence[float], resolution: float
) -> str | None:
    """``resolution`` is the difference up to which objective values count as equal."""
    case = case.tangent_at(x)
    if len(duals) != len(case.rows) or len(reduced_costs) != len(case.columns):
        return "they do not match the rows and columns"
    if not all(map(math.isfinite, [*duals, *reduced_costs])):
        return "they are not finite"
    for i, row in enumerate(case.rows):
        if duals[i] and row.indicator is not None and x[row.indicator[0]] != row.indicator[1]:
            return f"r{i} is switched off, and has the dual {duals[i]:g}"
    for j, column in enumerate(case.columns):
        terms = _reduced_cost_terms(case, j, column.cost, duals)
        if abs(sum(terms) - reduced_costs[j]) > 1e-9 * sum(map(abs, terms)):
            return f"the reduced cost of x{j} is {reduced_costs[j]:g}, and the duals give {sum(terms):g}"
    # A plan may lie in several pieces, as where a whole set is 0, and any of them will do.
    holding = ([piece for piece in each.pieces if lies_in(case, piece, x)] for each in disjunctions(case))
    gap = min(
        _duality_gap(case, intersection([common_piece(case), *choice], len(x)), x, duals)
        for choice in itertools.product(*holding)
    )
    size = sum(abs(cost * x[j]) for j, cost in case.cost.items())
    return f"they leave a duality gap of {gap:g}" if gap > resolution + _TOLERANCE * size else None


def _duality_gap(case: Case, piece: Piece, x: Point, duals: Sequence[float]) -> float:
    noise = _TOLERANCE * float(largest_entry(piece.cost) or 1)
    gap = 0.0
    for row, dual in zip(case.rows, duals, strict=True):
        if abs(dual) * min(float(largest_entry(row.terms)), 1.0) > noise:
            gap += _priced_slack(case.sign * dual, activity(row.terms, x), row.lower, row.upper)
    for j, column in enumerate(case.columns):
        terms = _reduced_cost_terms(case, j, piece.cost[j], duals)
        if not column.integer and abs(sum(terms)) > noise + _TOLERANCE * sum(map(abs, terms)):
            gap += _priced_slack(case.sign * sum(terms), x[j], *piece.bounds[j])
    return gap


def _reduced_cost_terms(case: Case, column: int, cost: Fraction, duals: Sequence[float]) -> list[float]:
    prices = (-dual * float(row.terms.get(column, 0)) for row, dual in zip(case.rows, duals, strict=True))
    return [float(cost), *prices]


def _priced_slack(price: float, value: Fraction, lower: Limit, upper: Limit) -> float:
    """It is infinite if the price is on a side without a limit."""
    return max(price * float(value - (lower if price > 0 else upper)), 0.0)
