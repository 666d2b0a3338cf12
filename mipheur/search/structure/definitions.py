"""Substituting out the columns that an equation defines, such as a start time that is a sum over binaries."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.budget import Budget
from mipheur.core.entries import Entries
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.search.structure.differences import is_time

_MOST_GROWTH, _SPARE_NONZEROS = 2, 200_000  # the matrix may grow to this multiple plus these nonzeros
_MOST_ROUNDS = 20
_LARGEST_FACTOR = 1e7  # cap on a definition's coefficients, which a chain of equations multiplies
_SMALLEST_PIVOT = 1e-4  # of its row's largest entry


class Substitution(NamedTuple):
    """``model`` has the original's columns, with the defined ones fixed at 0 and their bounds turned into rows.

    A point ``x`` of it stands for ``matrix @ x + shift`` in the original.
    """

    model: Model
    matrix: sparse.csr_array
    shift: Floats

    @classmethod
    def of_nothing(cls, model: Model) -> "Substitution":
        return cls(model, sparse.eye_array(model.num_columns, format="csr"), np.zeros(model.num_columns))

    def lift(self, x: Floats) -> Floats:
        return self.matrix @ x + self.shift

    def project(self, x: Floats) -> Floats:
        return np.clip(x, self.model.lower, self.model.upper)

    def without(self, pivots: Indices) -> "Substitution":
        """Eliminate the columns of the matrix entries ``pivots`` by their rows. No pivot row may contain another
        pivot's column."""
        model, entries = self.model, Entries(self.model.matrix)
        gone, rows = entries.columns[pivots], entries.rows[pivots]
        spread = sparse.csr_array((1 / entries.values[pivots], (gone, rows)), shape=model.matrix.T.shape)
        stays = np.ones(model.num_columns)
        stays[gone] = 0.0
        matrix = (sparse.eye_array(model.num_columns) - spread @ model.matrix) @ sparse.diags_array(stays)
        shift = spread @ np.nan_to_num(model.row_upper)
        # Each defining row is replaced by the bounds of the column that it defines.
        picked = np.arange(model.num_rows)
        picked[rows] = model.num_rows + gone
        lines = sparse.vstack([model.matrix, sparse.eye_array(model.num_columns)], format="csr")[picked]
        used, product = lines @ shift, sparse.csr_array(lines @ matrix)
        product.data[np.abs(product.data) < 1e-11] = 0.0
        reduced = Model(
            model.cost @ matrix,
            product,
            row_lower=np.append(model.row_lower, model.lower)[picked] - used,
            row_upper=np.append(model.row_upper, model.upper)[picked] - used,
            lower=np.where(stays, model.lower, 0.0),
            upper=np.where(stays, model.upper, 0.0),
            integer=model.integer,
            offset=model.objective(shift),
        )
        return Substitution(reduced, sparse.csr_array(self.matrix @ matrix), self.lift(shift))


def without_definitions(model: Model, budget: Budget, among: Mask | None = None) -> Substitution:
    """Substitute out columns that occur in equations, for as long as the matrix stays small: those ``among``, or by
    default any that is not binary."""
    among = is_time(model) if among is None else among
    form, room = Substitution.of_nothing(model), _MOST_GROWTH * model.num_nonzeros + _SPARE_NONZEROS
    for _ in range(_MOST_ROUNDS):
        pivots = _pivots(form.model, among, room - form.model.num_nonzeros)
        budget.spend(1e-7 * form.model.num_nonzeros)
        if len(pivots) == 0 or budget.remaining == 0:
            break
        try:
            following = form.without(pivots)
        except InputError:  # products of large entries have outgrown what a model may hold
            break
        if np.abs(following.matrix.data).max(initial=0.0) > _LARGEST_FACTOR:
            break
        form = following
    return form


def _pivots(model: Model, among: Mask, room: int) -> Indices:
    """Pivots that can be eliminated at once, preferring low fill-in, and adding at most ``room`` nonzeros."""
    entries = Entries(model.matrix)
    rows, columns = entries.rows, entries.columns
    fill = (entries.lengths[rows] - 1) * (np.bincount(columns)[columns] - 1)
    candidates = np.flatnonzero(among[columns] & _defines(model, entries))
    # Noise breaks ties. It lets about a third of a chain of similar rows go in one round, instead of only the first.
    noise = np.random.default_rng(0).uniform(1, 1.5, len(candidates))
    candidates = candidates[np.argsort((1 + fill[candidates]) * noise)]
    candidates = candidates[np.sort(np.unique(rows[candidates], return_index=True)[1])]

    row_rank, column_rank = np.full(model.num_rows, np.inf), np.full(model.num_columns, np.inf)
    row_rank[rows[candidates]] = rank = np.arange(len(candidates))
    np.minimum.at(column_rank, columns[candidates], rank)
    leads_row = entries.row_min(column_rank[columns])[rows[candidates]] == rank
    leads_column = entries.column_min(row_rank[rows])[columns[candidates]] == rank
    taken = candidates[leads_row & leads_column]
    return taken[fill[taken].cumsum() <= room]


def _defines(model: Model, entries: Entries) -> Mask:
    """For each entry, whether it can be a pivot. An integer column needs a row that implies its integrality."""
    rows, columns, sizes = entries.rows, entries.columns, entries.sizes
    is_equation, is_integer = model.row_lower == model.row_upper, model.integer[columns]
    least = entries.row_min(sizes)
    is_whole = entries.row_sum(~is_integer | (sizes % least[rows] != 0)) == 0
    is_whole &= np.where(is_equation, model.row_upper, 0.0) % least == 0
    keeps_whole = is_whole[rows] & (sizes == least[rows])
    is_stable = sizes >= _SMALLEST_PIVOT * entries.row_max(sizes)[rows]
    # A binary must be the sum of the others. One option of a one-hot row is no more defined than the rest.
    is_sum = (model.row_upper == 0)[rows] & (
        entries.row_sum(entries.values < 0)[rows]
        == np.where(entries.values < 0, 1, entries.lengths[rows] - 1)
    )
    is_open = is_time(model)[columns] | (model.binary[columns] & is_sum)
    return is_equation[rows] & is_open & np.where(is_integer, keeps_whole, is_stable)
