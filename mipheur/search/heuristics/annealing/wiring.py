"""Building the evaluation network of a model's decisions."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask, Records, records
from mipheur.core.entries import Entries, activity_range
from mipheur.jit.primitives import index_set
from mipheur.search.heuristics.annealing import network
from mipheur.search.heuristics.annealing.network import BROAD, HARD, NONE, ROUNDING, SHARP, SOFT, Network
from mipheur.search.structure.counting import lengths, membership
from mipheur.search.structure.decisions import Decisions

_MOST_SMOOTHED = 4  # more maxima than this guide the search well enough as they are
_SPARE_TRAIL = 20_000
_TOLL = 0.5  # of a row's usual coefficient


class Rows(NamedTuple):
    """Rows of the network, with the fields of its records. ``level`` is for when all columns are 0."""

    matrix: sparse.csr_array
    owner: Indices | int
    level: Floats | float
    lower: Floats | float
    upper: Floats | float
    weight: Floats | float = 0.0
    toll: Floats | float = 0.0

    def as_records(self) -> Records:
        fields = {name: value for name, value in self._asdict().items() if name != "matrix"}
        return records(network.ROW, self.matrix.shape[0], **fields)


class Wiring:
    """The network's columns are the model's times their signs, then so many ``faults``, each with a row that breaks
    unless it is 0, and then so many ``cells``.

    A dependent with one driver that only the objective reads is left out: its driver becomes a SOFT row.
    """

    def __init__(self, decisions: Decisions, faults: int, cells: int) -> None:
        self._decisions, model, dependents = decisions, decisions.model, decisions.dependents
        self._sign, self._count = dependents.sign, model.num_columns
        self._lower, self._upper = np.sort([self._sign * model.lower, self._sign * model.upper], axis=0)
        self._cost, self._width = self._sign * model.cost, self._count + faults + cells

        limits = self._limits()
        self._most = dependents.constant + activity_range(dependents.terms, self._lower, self._upper)[1]
        self._is_soft = soft = self._soft_drivers(limits.matrix)
        self._follows = dependents.columns & ~self._owns(soft)
        self._capped = np.flatnonzero(self._follows & np.isfinite(self._upper))
        is_maximum = self._follows & (self._cost > 0) & ~model.binary
        is_maximum &= np.bincount(dependents.owner, minlength=self._count) > 2
        self._smoothed = np.flatnonzero(is_maximum & (is_maximum.sum() <= _MOST_SMOOTHED))

        terms, owner, constant = dependents.terms, dependents.owner, dependents.constant
        twice, is_product = np.repeat(self._smoothed, 2), soft & self._is_product()
        pairs = terms[is_product]
        half = sparse.csr_array(
            (self._cost[owner[is_product]], pairs.indices.reshape(-1, 2).T), (self._width,) * 2
        )
        self._products, hinge = sparse.csr_array(half + half.T), soft & ~is_product
        is_fault = membership(self._count + np.arange(faults), self._width)
        parts = [
            Rows(terms[~soft], owner[~soft], constant[~soft], -np.inf, dependents.wakes_above[~soft]),
            self._caps(),
            Rows(
                self._no_entries(twice),
                np.tile([SHARP, BROAD], len(self._smoothed)),
                0.0,
                -np.inf,
                0.0,
                self._cost[twice],
            ),
            Rows(
                terms[hinge],
                SOFT,
                constant[hinge],
                -np.inf,
                self._lower[owner[hinge]],
                self._cost[owner[hinge]],
            ),
            limits,
            Rows(is_fault, HARD, 0.0, -np.inf, ROUNDING, 1.0, _TOLL),
        ]
        self.matrix = sparse.vstack([self._widened(part.matrix) for part in parts], format="csr")
        rows = np.concatenate([part.as_records() for part in parts])
        self._constants = rows["level"].copy()
        self.net = self._network(rows)

    def values_of(self, x: Floats) -> Floats:
        """The network's values for the decisions of ``x``, a point of the original model."""
        values = np.zeros(self._width)
        values[: self._count] = self._sign * self._decisions.project(x)
        is_dependent = np.flatnonzero(self._decisions.dependents.columns)
        values[is_dependent] = np.clip(np.nan_to_num(self._lower, neginf=-1e15), None, self._upper)[
            is_dependent
        ]
        return values

    def point(self, values: Floats) -> Floats:
        dependents, y = self._decisions.dependents, values[: self._count].copy()
        owner, demand = dependents.owner, dependents.constant + dependents.terms @ y
        y[owner[self._is_soft]] = np.maximum(self._lower[owner], demand)[self._is_soft]
        return self._decisions.lift(self._sign * y)

    def load(self, values: Floats) -> None:
        """Set the rows and the totals for these values. The dependents and the drivers' lists are left to be built."""
        net, rows = self.net, self.net.rows
        net.columns["value"], rows["level"] = values, self._constants + self.matrix @ values
        net.links["previous"] = net.links["next"] = np.arange(len(net.links))
        distance = np.maximum(rows["level"] - rows["upper"], rows["lower"] - rows["level"])
        paid, owner = np.where(distance > 0, rows["weight"] * (distance + rows["toll"]), 0.0), rows["owner"]
        net.broken[:], net.costly[:] = (index_set((owner == kind) & (distance > 0)) for kind in (HARD, SOFT))
        tally, columns = net.tally[0], net.columns
        tally["objective"] = (columns["cost"] * columns["value"]).sum() + paid[owner == SOFT].sum()
        tally["objective"] += values @ self._products @ values / 2
        tally["penalty"], tally["sharp"], tally["broad"] = paid[owner == HARD].sum(), 0.0, 0.0
        tally["broken"] = net.broken[0]

    def recount_penalty(self) -> None:
        """After the weights have changed."""
        rows = self.net.rows[self.net.broken[1 : 1 + self.net.broken[0]]]
        distance = np.maximum(rows["level"] - rows["upper"], rows["lower"] - rows["level"])
        self.net.tally["penalty"] = rows["weight"] @ (distance + rows["toll"])

    def _limits(self) -> Rows:
        """The sides of rows that no driver stands for, and that the moves may break."""
        decisions, model = self._decisions, self._decisions.model
        sides = np.append(model.row_upper, -model.row_lower)
        sides[decisions.dependents.side] = np.inf
        upper, negated_lower = sides.reshape(2, -1)
        least, most = activity_range(model.matrix, model.lower, model.upper)
        matters = (most > upper) | (-least > negated_lower)
        matters[decisions.kept_rows] = False
        matrix = sparse.csr_array(model.matrix[matters] @ sparse.diags_array(self._sign))
        usual = _usual_sizes(matrix)
        slip = ROUNDING * np.minimum(usual, 1.0)
        return Rows(
            matrix, HARD, 0.0, -negated_lower[matters] - slip, upper[matters] + slip, 1 / usual, _TOLL * usual
        )

    def _soft_drivers(self, limits: sparse.csr_array) -> Mask:
        dependents, model = self._decisions.dependents, self._decisions.model
        terms, owner = Entries(dependents.terms), dependents.owner
        read = np.concatenate([limits.indices, terms.columns, dependents.lazy_terms.indices])
        is_leaf = (np.bincount(read, minlength=self._count) == 0) & np.isfinite(self._lower)
        is_leaf &= np.bincount(owner, minlength=self._count) == 1
        is_whole = terms.row_sum(~model.integer[terms.columns] | (terms.values % 1 != 0)) == 0
        is_exact = ~model.integer[owner] | (is_whole & (dependents.constant % 1 == 0))
        return (
            is_leaf[owner]
            & is_exact
            & (self._most <= self._upper[owner])
            & (lengths(dependents.lazy_terms) == 0)
        )

    def _is_product(self) -> Mask:
        """The drivers ``y >= x + x' - 1``."""
        dependents = self._decisions.dependents
        terms = Entries(dependents.terms)
        factors = terms.row_sum(
            (terms.values == 1) & (self._decisions.model.binary & ~dependents.columns)[terms.columns]
        )
        return (
            (terms.lengths == 2)
            & (factors == 2)
            & (dependents.constant == -1)
            & (self._lower[dependents.owner] == 0)
        )

    def _caps(self) -> Rows:
        dependents, capped = self._decisions.dependents, self._capped
        usual = np.where(self._decisions.model.binary, 1.0, 0.1 * (self._upper - self._lower))
        np.minimum.at(usual, dependents.owner, _usual_sizes(dependents.terms, np.inf))
        usual, upper = np.nan_to_num(usual[capped], posinf=1.0), self._upper[capped]
        return Rows(
            self._no_entries(capped), HARD, upper, -np.inf, upper + ROUNDING, 1 / usual, _TOLL * usual
        )

    def _network(self, rows: Records) -> Network:
        dependents, by_column = self._decisions.dependents, self.matrix.tocsc()
        lazy, drivers = dependents.lazy_terms[~self._is_soft], (~self._is_soft).sum()
        columns = records(network.COLUMN, self._width, first=by_column.indptr[:-1], end=by_column.indptr[1:])
        columns["first_product"], columns["end_product"] = (
            self._products.indptr[:-1],
            self._products.indptr[1:],
        )
        columns["cap"] = columns["smoothing"] = NONE
        own = columns[: self._count]
        own["cost"], own["is_integer"] = (
            self._cost * ~self._owns(self._is_soft),
            self._decisions.model.integer,
        )
        own["lower"], own["upper"] = np.nan_to_num(self._lower, neginf=-1e15), self._upper
        own["is_dependent"], own["has_readers"][lazy.indices] = self._follows, True
        own["rank"][self._follows] = np.unique(dependents.rank[self._follows], return_inverse=True)[1]
        own["cap"][self._capped] = drivers + np.arange(len(self._capped))
        own["smoothing"][self._smoothed] = drivers + len(self._capped) + 2 * np.arange(len(self._smoothed))

        starts = 2 * self._count + lazy.indptr + np.arange(drivers + 1)
        rows["first_link"][:drivers], rows["end_link"][:drivers] = starts[:-1], starts[1:]
        links = np.zeros(starts[-1], network.LINK)
        links["row"][starts[0] :] = np.repeat(np.arange(drivers), np.diff(starts))
        links["head"][starts[:-1]] = 2 * rows["owner"][:drivers]
        inputs = Entries((dependents.terms + dependents.lazy_terms)[~self._is_soft])
        links["source"][starts[:-1]] = np.where(inputs.lengths == 1, inputs.row_max(inputs.columns), NONE)
        terms = starts[0] + np.arange(lazy.nnz) + Entries(lazy).rows + 1
        links["head"][terms], links["coefficient"][terms] = 2 * lazy.indices + 1, lazy.data
        return Network(
            columns,
            records(network.ENTRY, by_column.nnz, row=by_column.indices, coefficient=by_column.data),
            records(
                network.PRODUCT, self._products.nnz, cost=self._products.data, column=self._products.indices
            ),
            rows,
            links,
            records(network.QUEUE, columns["rank"].max() + 1, first=NONE),
            np.zeros(2 * self._width + _SPARE_TRAIL, network.SAVED),
            np.zeros(2 * len(rows) + 10 * _SPARE_TRAIL, network.SAVED),
            *np.zeros((2, 2 * len(rows) + 1), np.int32),
            np.zeros(1, network.TALLY),
        )

    @property
    def causes(self) -> sparse.csr_array:
        """The columns that move each row: its entries, or for a cap its dependent."""
        caps = self.net.columns["cap"][self._capped], self._capped
        return self.matrix + sparse.csr_array((np.ones(len(self._capped)), caps), self.matrix.shape)

    @property
    def followers(self) -> Indices:
        """The dependents that the network works out."""
        return np.flatnonzero(self._follows)

    def _owns(self, drivers: Mask) -> Mask:
        return np.bincount(self._decisions.dependents.owner[drivers], minlength=self._count) > 0

    def _no_entries(self, rows: Indices) -> sparse.csr_array:
        return sparse.csr_array((len(rows), self._width))

    def _widened(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], self._width))


def _usual_sizes(matrix: sparse.csr_array, empty: float = 1.0) -> Floats:
    """The geometric mean of each row's coefficients."""
    entries = Entries(matrix)
    logs = entries.row_sum(np.log(entries.sizes)) / np.maximum(entries.lengths, 1)
    return np.where(entries.lengths > 0, np.exp(logs), empty)
