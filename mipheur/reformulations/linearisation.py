"""A linear model in place of one with a quadratic objective."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model, in_products, num_products
from mipheur.core.pieces import hull
from mipheur.core.quadratic import Products
from mipheur.core.transform import Block, one_sided_rows, with_blocks
from mipheur.numerics.bounds import Box, propagated_box, stand_in_bound

MOST_PRODUCTS = 20_000  # with more, no LP of the exact form is solved in good time
_MOST_SECANTS = 16
_REACH = 10.0  # times the model's largest limit stands in for a missing bound
_FEW_TANGENTS = 4
_NEAR = (-0.04, 0.0, 0.04)  # shares of a column's range: where the tangents around the centre touch


class _Epigraphs(NamedTuple):
    """New columns, each of which is at least all of its lines: ``x[column] >= lines @ x + constants``."""

    cost: Floats
    lower: Floats
    column: Indices
    lines: sparse.csr_array
    constants: Floats


class _Terms(NamedTuple):
    """The terms that are stated one by one: ``products`` with a binary first, and the weights of ``squares``."""

    products: Products
    squares: Floats
    with_secants: Mask
    with_tangents: Mask
    are_all: bool

    @classmethod
    def of(cls, model: Model, box: Box, most_products: int) -> "_Terms":
        assert model.quadratic is not None
        squares = model.quadratic.diagonal() / 2
        mixed = num_products(model) - np.count_nonzero(squares)
        products = Products.of(model.quadratic if mixed <= most_products else sparse.csr_array((1, 1)))
        products = _with_binary_first(products.where(products.first != products.second), model.binary, box)
        is_convex, is_concave = ~model.binary & (squares > 0), ~model.binary & (squares < 0)
        is_narrow = model.integer & (box.upper - box.lower <= _MOST_SECANTS)
        are_all = bool(len(products.weights) == mixed and not is_concave.any())
        return cls(products, squares * ~is_concave, is_convex & is_narrow, is_convex & ~is_narrow, are_all)

    def slopes(self, x: Floats) -> Floats:
        return self.products.matrix(len(x)) @ x + 2 * self.squares * x


class Linearisation:
    """``model`` has the columns of a minimisation, and after them one for each term that it states by rows.

    Three kinds of terms are exact: a binary's square; a binary times a bounded column, by McCormick's rows; and the
    convex square of an integer with few values, by its secants. Other convex squares get some ``tangents``. What is
    left, and all products beyond ``most_products``, become the tangent plane at ``centre``. Only a form that is
    exact throughout ``keeps_bounds``. One that ``keeps_solutions`` has all of the original's.
    """

    factor = 1.0

    def __init__(
        self,
        original: Model,
        centre: Floats | None = None,
        most_products: int = MOST_PRODUCTS,
        tangents: int = _FEW_TANGENTS,
    ) -> None:
        assert original.quadratic is not None and original.sense == "min"
        base, self._columns = hull(original), original.num_columns
        box = _finite_where_possible(base)
        terms = _Terms.of(base, box, most_products)
        self.has_plane = not terms.are_all
        self.keeps_bounds = terms.are_all and not terms.with_tangents.any()

        # Nothing else would keep an inexact form bounded, so a factor that lacks a bound gets a guessed one.
        centre, reach = np.clip(0.0 if centre is None else centre, *box), stand_in_bound(original, _REACH)
        is_boxed = in_products(original) & np.isinf(box.upper - box.lower)
        box = Box(*np.where(is_boxed & np.isinf(box), [centre - reach, centre + reach], box))
        self.keeps_solutions = not is_boxed.any()

        cost, offset = original.cost + terms.squares * base.binary, original.offset
        if self.has_plane:
            slopes = original.quadratic @ centre - terms.slopes(centre)
            cost, offset = cost + slopes, offset - slopes @ centre / 2
        self._epigraphs = [
            _mccormick(terms.products, box),
            _secants(np.flatnonzero(terms.with_secants), terms.squares, box),
            _tangents(base, np.flatnonzero(terms.with_tangents), terms.squares, box, centre, tangents),
        ]
        lower, upper = np.where(is_boxed, box, [original.lower, original.upper])
        self.model = self._extended(
            original.replace(quadratic=None, cost=cost, offset=offset, lower=lower, upper=upper)
        )

    def lift(self, y: Floats) -> Floats:
        return y[: self._columns]

    def project(self, x: Floats) -> Floats:
        parts = [x]
        for each in self._epigraphs:
            parts.append(each.lower.copy())
            np.maximum.at(parts[-1], each.column, each.lines @ x + each.constants)
        return np.concatenate(parts)

    def _extended(self, model: Model) -> Model:
        added = sum(len(each.cost) for each in self._epigraphs)
        blocks, first = [], 0
        for each in self._epigraphs:
            own = _rows(added, (first + each.column, 1.0))
            matrix = sparse.hstack([-each.lines, own], format="csr")
            blocks.append(Block(matrix, each.constants, np.full(len(each.constants), np.inf)))
            first += len(each.cost)
        wide = model.replace(
            cost=np.concatenate([model.cost, *(each.cost for each in self._epigraphs)]),
            matrix=sparse.hstack([model.matrix, sparse.csr_array((model.num_rows, added))], format="csr"),
            lower=np.concatenate([model.lower, *(each.lower for each in self._epigraphs)]),
            upper=np.pad(model.upper, (0, added), constant_values=np.inf),
            integer=np.pad(model.integer, (0, added)),
            semi=np.pad(model.semi, (0, added)),
            column_names=None,
        )
        return with_blocks(wide, blocks)


def exact_linearisation(model: Model) -> Linearisation | None:
    """None if some term has no exact form, or if there are too many."""
    if num_products(model) > MOST_PRODUCTS + model.num_columns:
        return None
    form = Linearisation(model)
    return form if form.keeps_bounds else None


def _finite_where_possible(model: Model) -> Box:
    """The stated bounds, and where a factor has none those that the rows imply, rounded outwards."""
    box = Box(model.lower, model.upper)
    if np.isinf(np.array(box)[:, in_products(model)]).any() and (implied := propagated_box(model, np.inf)):
        grid = 2.0 ** np.floor(np.log2(np.clip(implied.upper - implied.lower, 1e-9, 1e9)) - 6)
        grid = np.where(model.integer, 1.0, grid)
        outer = grid * np.floor(implied.lower / grid), grid * np.ceil(implied.upper / grid)
        return Box(*np.where(np.isinf(box), outer, box))
    return box


def _with_binary_first(products: Products, binary: Mask, box: Box) -> Products:
    """Those that multiply a binary by a bounded column."""
    first, second = np.where(binary[products.first], products[:2], products[1::-1])
    return Products(first, second, products.weights).where(
        binary[first] & np.isfinite(box.upper - box.lower)[second]
    )


def _mccormick(products: Products, box: Box) -> _Epigraphs:
    """For ``z * y``, with y turned to make the weight positive: ``w >= least * z`` and ``w >= y - most * (1 - z)``."""
    switch, other, weights = products
    signs, width = np.sign(weights), len(box.lower)
    least, most = np.sort([signs * box.lower[other], signs * box.upper[other]], axis=0)
    at = np.flatnonzero(least)
    lines = sparse.vstack(
        [_rows(width, (switch[at], least[at])), _rows(width, (other, signs), (switch, most))]
    )
    columns, constants = np.append(at, np.arange(len(weights))), np.append(np.zeros(len(at)), -most)
    return _Epigraphs(np.abs(weights), np.minimum(least, 0.0), columns, lines.tocsr(), constants)


def _secants(columns: Indices, weights: Floats, box: Box) -> _Epigraphs:
    """The line through the squares of a and a + 1 is below the square of every other integer."""
    owner, step = np.nonzero(
        np.arange(_MOST_SECANTS) < np.maximum(box.upper - box.lower, 1)[columns, np.newaxis]
    )
    left: Floats = np.ceil(box.lower[columns[owner]]) + step
    lines = _rows(len(weights), (columns[owner], 2 * left + 1))
    return _Epigraphs(weights[columns], np.zeros(len(columns)), owner, lines, -left * (left + 1))


def _tangents(
    model: Model, columns: Indices, weights: Floats, box: Box, centre: Floats, count: int
) -> _Epigraphs:
    """Tangents spread over the range, and with many of them a few more around the centre.

    Where a binary switches the column off, its constant goes with that binary. These perspective cuts make the LP
    pay for running a unit at part of its commitment.
    """
    lower, upper, middle = (each[columns, np.newaxis] for each in (*box, centre))
    points = lower + (upper - lower) * (np.arange(count) + 0.75) / count
    if count > _FEW_TANGENTS:
        points = np.hstack([points, middle + (upper - lower) * _NEAR])
    unit = np.maximum(np.abs(lower), np.abs(upper)).clip(1e-9)  # a new column is the square over this
    slopes, heights = (2 * points / unit).ravel(), (points**2 / unit).ravel()
    owner = np.repeat(np.arange(len(columns)), points.shape[1])
    is_flat = np.abs(slopes) < 1e-2  # the new column's bound of 0 is as good, and has no tiny entries
    slopes, heights, owner = slopes[~is_flat], heights[~is_flat], owner[~is_flat]
    switch = _switches(model)[columns[owner]] if len(columns) else owner
    lines = _rows(len(weights), (columns[owner], slopes), (switch.clip(0), -heights * (switch >= 0)))
    return _Epigraphs(
        weights[columns] * unit.ravel(), np.zeros(len(columns)), owner, lines, -heights * (switch < 0)
    )


def _switches(model: Model) -> Indices:
    """For each column a binary z of some row ``x <= M z``, or -1."""
    matrix, limits = one_sided_rows(model)
    entries = Entries(matrix[(np.diff(matrix.indptr) == 2) & (limits == 0)])
    columns, values = entries.columns.reshape(-1, 2), entries.values.reshape(-1, 2)
    switches = np.full(model.num_columns, -1)
    for own, other in ((0, 1), (1, 0)):
        fits = (values[:, own] > 0) & (values[:, other] < 0) & model.binary[columns[:, other]]
        switches[columns[fits, own]] = columns[fits, other]
    return switches


def _rows(width: int, *terms: tuple[Indices, Floats | float]) -> sparse.csr_array:
    """A matrix in which row i has entry i of each of the terms, which are columns with their values."""
    count = len(terms[0][0])
    columns = np.column_stack([columns for columns, _ in terms]).ravel()
    values = np.column_stack([np.broadcast_to(values, count) for _, values in terms]).ravel()
    return sparse.csr_array((values, columns, len(terms) * np.arange(count + 1)), (count, width))
