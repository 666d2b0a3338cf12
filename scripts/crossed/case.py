"""A model in exact numbers, and the arguments that it is solved with."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

Limit = Fraction | float  # a float only where it is infinite
Terms = dict[int, Fraction]  # coefficients by column
Products = dict[
    tuple[int, int], Fraction
]  # weights by pair of columns; the first is an integer with few values
Point = Sequence[Fraction]

ZERO = Fraction(0)


def activity(terms: Mapping[int, Fraction], x: Point) -> Fraction:
    return sum((value * x[column] for column, value in terms.items()), ZERO)


def sum_of_products(products: Products, x: Point) -> Fraction:
    return sum((weight * x[i] * x[j] for (i, j), weight in products.items()), ZERO)


def largest_entry(terms: Terms) -> Fraction:
    return max((abs(value) for value in terms.values()), default=ZERO)


@dataclass
class Column:
    """``planted`` is its value in the point that the rows are drawn around, which keeps most models feasible."""

    cost: Fraction
    lower: Limit = ZERO
    upper: Limit = math.inf
    integer: bool = False
    semi: bool = False
    planted: Fraction = ZERO


@dataclass
class Row:
    """With an ``indicator``, it holds only where that binary column has that value. With a ``price`` it is soft."""

    terms: Terms
    lower: Limit = -math.inf
    upper: Limit = math.inf
    indicator: tuple[int, int] | None = None
    lazy: bool = False
    price: Fraction | None = None


@dataclass(frozen=True)
class Piece:
    """One way to meet a disjunction: further bounds and rows, and what it adds to the objective."""

    bounds: Mapping[int, tuple[Limit, Limit]] = field(default_factory=dict)
    rows: Sequence[Row] = ()
    cost: Terms = field(default_factory=dict)
    offset: Fraction = ZERO


@dataclass(frozen=True)
class Disjunction:
    """A solution lies in at least one of the pieces, and pays for the best of those."""

    name: str
    pieces: Sequence[Piece]


@dataclass(frozen=True)
class Goal:
    """One of several objectives, as ``mipheur.Objective`` takes it."""

    terms: Terms
    priority: int
    offset: Fraction = ZERO
    weight: Fraction = Fraction(1)
    abs_tol: Fraction = ZERO
    rel_tol: Fraction = ZERO


@dataclass
class Wishes:
    """What a planner asks beside the model. The names are those of ``solve``, and ``counted`` its distance columns."""

    objectives: list[Goal] = field(default_factory=list)
    counted: list[int] = field(default_factory=list)
    previous: dict[int, Fraction] | None = None
    max_changes: int | None = None
    change_cost: Fraction | None = None
    fix: list[int] = field(default_factory=list)
    alternatives: int | None = None
    min_distance: int | None = None
    within: Fraction | None = None


@dataclass
class Case:
    """What the features build.

    A feature that has no field here puts its meaning in ``disjunctions``, for the enumeration and the judge, and
    its spelling in ``model_arguments`` or ``solve_arguments``, for mipheur.
    """

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    sets: list[tuple[int, tuple[int, ...]]] = field(default_factory=list)  # each SOS's kind and members
    maximise: bool = False
    offset: Fraction = ZERO
    products: Products = field(default_factory=dict)
    disjunctions: list[Disjunction] = field(default_factory=list)
    model_arguments: dict[str, Any] = field(default_factory=dict)
    solve_arguments: dict[str, Any] = field(default_factory=dict)
    features: list[str] = field(default_factory=list)
    has_hard_numbers: bool = False
    wishes: Wishes = field(default_factory=Wishes)
    is_resumed: bool = False

    @property
    def is_planned(self) -> bool:
        """Whether more than the model's one objective decides which solution is the best."""
        return self.wishes != Wishes() or any(row.price is not None for row in self.rows)

    @property
    def sign(self) -> int:
        """The factor that makes the objective one to minimise."""
        return -1 if self.maximise else 1

    @property
    def method(self) -> str:
        return self.solve_arguments.get("method", "auto")

    @property
    def cost(self) -> Terms:
        return {j: column.cost for j, column in enumerate(self.columns)}

    @property
    def planted(self) -> list[Fraction]:
        return [column.planted for column in self.columns]

    def tangent_at(self, x: Point) -> "Case":
        """The case whose costs are the slopes of this one's objective at ``x``."""
        slopes = self.cost
        for (i, j), weight in self.products.items():
            slopes[i] += weight * x[j]
            slopes[j] += weight * x[i]
        columns = [replace(column, cost=slopes[j]) for j, column in enumerate(self.columns)]
        return replace(self, columns=columns, products={})

    def add_column(self, column: Column) -> int:
        self.columns.append(column)
        return len(self.columns) - 1
