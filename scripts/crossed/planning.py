"""A case with wishes as plain cases, one for each level, by the textbook's formulations and in fractions."""

import copy
import itertools
import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from scripts.crossed.case import (
    ZERO,
    Case,
    Column,
    Disjunction,
    Piece,
    Point,
    Products,
    Row,
    Terms,
    Wishes,
    activity,
    sum_of_products,
)
from scripts.crossed.feasibility import breaks

ONE = Fraction(1)


class Rank(NamedTuple):
    """A level of priority. ``sign`` makes it one to minimise."""

    terms: Terms
    offset: Fraction
    sign: int
    abs_tol: Fraction = ZERO
    rel_tol: Fraction = ZERO
    products: Products | None = None

    def value(self, y: Point) -> Fraction:
        return activity(self.terms, y) + self.offset + sum_of_products(self.products or {}, y)

    def allowance(self, best: Fraction) -> Fraction:
        return max(self.abs_tol, self.rel_tol * abs(best))

    def no_worse_than(self, value: Fraction) -> Row:
        return Row({j: self.sign * a for j, a in self.terms.items()}, upper=self.sign * (value - self.offset))


class PlainForm:
    """``plain`` has the case's columns, then slacks for its soft rows, then a binary for each change.

    The cap on changes is not among its rows, but in ``cap``.
    """

    def __init__(self, case: Case) -> None:
        self._case, wishes = case, case.wishes
        self.plain = replace(copy.deepcopy(case), wishes=Wishes())
        self._slacks: list[tuple[Row, int]] = []
        prices = self._add_slacks()
        self._fix()
        self.without_changes = copy.deepcopy(self.plain)
        self.changes = Rank(self._add_changes(), ZERO, 1)
        self.cap = (
            [] if wishes.max_changes is None else [self.changes.no_worse_than(Fraction(wishes.max_changes))]
        )
        prices |= dict.fromkeys(self.changes.terms, wishes.change_cost or ZERO)
        highest, *lower = self._objectives()
        self.objective = highest._replace(terms=highest.terms | {j: case.sign * p for j, p in prices.items()})
        is_fewest_first = wishes.previous is not None and not self.cap and wishes.change_cost is None
        self.ranks = [*[self.changes] * is_fewest_first, self.objective, *lower]

    def extended(self, x: Point) -> list[Fraction]:
        """A plan with its least slacks, and its changes."""
        misses = [
            max(row.lower - activity(row.terms, x) if sign > 0 else activity(row.terms, x) - row.upper, ZERO)
            for row, sign in self._slacks
        ]
        slacks = [
            Fraction(miss) * self.misses(row, x) for miss, (row, _) in zip(misses, self._slacks, strict=True)
        ]
        return [*x, *slacks, *(Fraction(x[j] != value) for j, value in self.counted_values.items())]

    def misses(self, row: Row, x: Point) -> bool:
        is_on = row.indicator is None or x[row.indicator[0]] == row.indicator[1]
        return is_on and breaks(self._case, row, x)

    @property
    def counted_values(self) -> dict[int, Fraction]:
        previous = self._case.wishes.previous or {}
        return {j: previous[j] for j in self._case.wishes.counted if j in previous}

    def case_for(
        self,
        rank: Rank,
        rows: Iterable[Row] = (),
        apart_from: Iterable[Point] = (),
        plain: Case | None = None,
    ) -> Case:
        plain = plain or self.plain
        return replace(
            plain,
            columns=[replace(column, cost=rank.terms.get(j, ZERO)) for j, column in enumerate(plain.columns)],
            rows=[*plain.rows, *rows],
            offset=rank.offset,
            products=rank.products or {},
            maximise=rank.sign < 0,
            disjunctions=[*plain.disjunctions, *map(self._far_from, apart_from)],
        )

    def _add_slacks(self) -> Terms:
        prices = {}
        for stated, row in zip(self._case.rows, self.plain.rows, strict=True):
            for sign, side in ((1, row.lower), (-1, row.upper)):
                if stated.price is not None and math.isfinite(side):
                    slack = self.plain.add_column(Column(ZERO))
                    row.terms[slack], row.price, prices[slack] = Fraction(sign), None, stated.price
                    self._slacks.append((stated, sign))
        return prices

    def _fix(self) -> None:
        previous = self._case.wishes.previous or {}
        for j in self._case.wishes.fix:
            column, value = self.plain.columns[j], previous[j]
            is_off = column.semi and value == 0
            bounds = (ZERO, ZERO) if is_off else (max(column.lower, value), min(column.upper, value))
            column.lower, column.upper, column.semi = *bounds, False

    def _add_changes(self) -> Terms:
        terms = {}
        for j, value in self.counted_values.items():
            terms[moved := self.plain.add_column(Column(ZERO, ZERO, ONE, integer=True))] = ONE
            self.plain.rows.append(Row({j: ONE}, value, value, indicator=(moved, 0)))
        return terms

    def _objectives(self) -> list[Rank]:
        case, ranks = self._case, []
        for priority in sorted({goal.priority for goal in case.wishes.objectives}, reverse=True):
            goals = [goal for goal in case.wishes.objectives if goal.priority == priority]
            terms = {
                j: sum((g.weight * g.terms.get(j, ZERO) for g in goals), ZERO)
                for j in range(len(case.columns))
            }
            offset = sum((goal.weight * goal.offset for goal in goals), ZERO)
            ranks.append(
                Rank(terms, offset, case.sign, max(g.abs_tol for g in goals), max(g.rel_tol for g in goals))
            )
        return ranks or [Rank(case.cost, case.offset, case.sign, products=case.products)]

    def _far_from(self, x: Point) -> Disjunction:
        """A piece for each choice of enough columns, and of the way in which each moves."""
        wishes = self._case.wishes
        pieces = [
            Piece(
                {
                    j: (x[j] + 1, math.inf) if up else (-math.inf, x[j] - 1)
                    for j, up in zip(moved, ways, strict=True)
                }
            )
            for moved in itertools.combinations(wishes.counted, wishes.min_distance or 1)
            for ways in itertools.product((False, True), repeat=len(moved))
        ]
        return Disjunction("the distance", pieces)
