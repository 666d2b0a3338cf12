"""Building the evaluation network of a model's decisions, and converting between its values and the model's points."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Records, records
from mipheur.core.entries import Entries
from mipheur.jit.primitives import index_set
from mipheur.search.heuristics.annealing import network
from mipheur.search.heuristics.annealing.network import HARD, NONE, ROUNDING, SOFT, Network
from mipheur.search.heuristics.annealing.rows import NetworkRows, Rows
from mipheur.search.structure.counting import membership
from mipheur.search.structure.decisions import Decisions

_SPARE_TRAIL = 20_000
_VISITS, _SPARE_VISITS = 4, 200  # that settling one move may pay to each dependent, and to all
_FAR = 1e15  # stands for a missing bound


class Wiring:
    """The network's columns are the model's times their signs, then so many ``faults``, each with a row that breaks
    unless it is 0, and then so many ``cells``."""

    def __init__(self, decisions: Decisions, faults: int, cells: int) -> None:
        self._decisions, self._plan = decisions, NetworkRows(decisions)
        self._count = decisions.model.num_columns
        self._width = width = self._count + faults + cells
        is_fault = membership(self._count + np.arange(faults), width)
        parts = [*self._plan.parts(), Rows.hard(is_fault, np.zeros(faults), np.ones(faults))]
        self.matrix = sparse.vstack([_widened(part.matrix, width) for part in parts], format="csr")
        self.followers = np.flatnonzero(self._plan.followers).astype(np.int32)
        self._products = products = self._plan.pairs.products.copy()
        products.resize(width, width)
        rows, by_column = np.concatenate([part.as_records() for part in parts]), self.matrix.tocsc()
        self._constants, columns = rows["level"].copy(), self._columns(by_column)
        self._costs = columns["cost"].copy()
        self.net = Network(
            columns,
            records(network.ENTRY, by_column.nnz, row=by_column.indices, coefficient=by_column.data),
            records(network.PRODUCT, products.nnz, cost=products.data, column=products.indices),
            rows,
            self._links(rows),
            records(network.QUEUE, int(columns["rank"].max()) + 1, first=NONE),
            np.zeros(2 * width + _SPARE_TRAIL, network.SAVED),
            np.zeros(_SPARE_TRAIL, network.SAVED),
            np.zeros(2 * len(rows) + 10 * _SPARE_TRAIL, network.SAVED),
            np.zeros(2 * len(rows) + 1, np.int32),
            np.zeros(2 * len(rows) + 1, np.int32),
            records(network.TALLY, 1, patience=_VISITS * len(self.followers) + _SPARE_VISITS),
        )

    @property
    def causes(self) -> sparse.csr_array:
        """The columns that move each row: its entries, or for a cap its dependent."""
        capped = self._plan.capped
        caps = self.net.columns["cap"][capped], capped
        return self.matrix + sparse.csr_array((np.ones(len(capped)), caps), self.matrix.shape)

    def values_of(self, x: Floats) -> Floats:
        """The network's values for the decisions of ``x``, a point of the original model."""
        decisions, values = self._decisions, np.zeros(self._width)
        lowest = self.net.columns["lower"][: self._count]
        values[: self._count] = np.where(decisions.dependents.columns, lowest, decisions.project(x))
        return values

    def point(self, values: Floats) -> Floats:
        dependents, plan, y = self._decisions.dependents, self._plan, values[: self._count].copy()
        leaves, demands = dependents.owner[plan.drives_leaf], dependents.constant + dependents.terms @ y
        np.maximum.at(y, leaves, demands[plan.drives_leaf])
        y[leaves] = np.where(self._decisions.model.integer[leaves], np.ceil(y[leaves] - ROUNDING), y[leaves])
        return self._decisions.lift(dependents.sign * y)

    def load(self, values: Floats) -> None:
        """Set the rows and the totals for these values. The dependents and the drivers' lists are left to be built."""
        net, rows, tally = self.net, self.net.rows, self.net.tally[0]
        net.columns["value"], rows["level"] = values, self._constants + self.matrix @ values
        net.links["previous"] = net.links["next"] = np.arange(len(net.links))
        is_off = (rows["level"] > rows["upper"]) | (rows["level"] < rows["lower"])
        net.broken[:], net.costly[:] = (index_set(is_off & (rows["owner"] == kind)) for kind in (HARD, SOFT))
        net.columns["committed"], net.columns["cost"] = values, self._costs + self._products @ values
        tally["objective"] = (self._costs + net.columns["cost"]) @ values / 2 + self._paid(net.costly)
        tally["broken"], tally["sharp"], tally["broad"] = net.broken[0], 0.0, 0.0
        self.recount_penalty()

    def recount_penalty(self) -> None:
        self.net.tally["penalty"] = self._paid(self.net.broken)

    def _paid(self, members: Records) -> float:
        rows = self.net.rows[members[1 : 1 + members[0]]]
        distance = np.maximum(rows["level"] - rows["upper"], rows["lower"] - rows["level"])
        return rows["weight"] @ (distance + rows["toll"])

    def _columns(self, by_column: sparse.csc_array) -> Records:
        plan, dependents, products = self._plan, self._decisions.dependents, self._products
        columns = records(
            network.COLUMN,
            self._width,
            first=by_column.indptr[:-1],
            end=by_column.indptr[1:],
            first_product=products.indptr[:-1],
            end_product=products.indptr[1:],
            cap=NONE,
            smoothing=NONE,
        )
        own, first_cap = columns[: self._count], (~plan.drives_leaf).sum()
        own["cost"] = plan.cost * (plan.followers | ~dependents.columns) + plan.pairs.linear
        own["lower"], own["upper"] = np.nan_to_num(plan.lower, neginf=-_FAR), plan.upper
        own["is_integer"], own["is_dependent"] = self._decisions.model.integer, plan.followers
        own["has_readers"][dependents.lazy_terms.indices] = True
        own["rank"][plan.followers] = np.unique(dependents.rank[plan.followers], return_inverse=True)[1]
        own["cap"][plan.capped] = first_cap + np.arange(len(plan.capped))
        own["smoothing"][plan.smoothed] = first_cap + len(plan.capped) + 2 * np.arange(len(plan.smoothed))
        return columns

    def _links(self, rows: Records) -> Records:
        """It also tells the drivers' ``rows`` where their links are."""
        dependents, drives = self._decisions.dependents, ~self._plan.drives_leaf
        lazy = Entries(dependents.lazy_terms[drives])
        inputs = Entries((dependents.terms + dependents.lazy_terms)[drives])
        starts, drivers = 2 * self._count + np.append(0, np.cumsum(1 + lazy.lengths)), rows[: drives.sum()]
        drivers["first_link"], drivers["end_link"] = starts[:-1], starts[1:]
        links = np.zeros(starts[-1], network.LINK)
        links["row"][starts[0] :] = np.repeat(np.arange(len(drivers)), 1 + lazy.lengths)
        links["head"][starts[:-1]] = 2 * drivers["owner"]
        links["source"][starts[:-1]] = np.where(inputs.lengths == 1, inputs.row_max(inputs.columns), NONE)
        terms = starts[0] + np.arange(len(lazy.rows)) + lazy.rows + 1
        links["head"][terms], links["coefficient"][terms] = 2 * lazy.columns + 1, lazy.values
        return links


def _widened(matrix: sparse.csr_array, width: int) -> sparse.csr_array:
    return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], width))
