"""An instance of budgeted maximum coverage, and its integer linear program."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mipheur.core.arrays import Floats, Mask
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.problem import Problem
from mipheur.core.result import BmcpResult, Result
from mipheur.core.validation import as_finite, as_names, as_numbers, as_vector


class Bmcp(Problem):
    """Choose items whose costs fit the budget, so that the elements they cover weigh the most.

    ``covers`` has a row for each item and a column for each element, dense or sparse, with 1 where the item
    covers the element. A scalar stands for the same cost or weight everywhere.
    """

    kind = "BMCP"

    def __init__(
        self,
        covers: Any,
        *,
        budget: float,
        costs: ArrayLike = 1.0,
        weights: ArrayLike = 1.0,
        item_names: Sequence[str] | None = None,
        element_names: Sequence[str] | None = None,
        name: str = "",
    ) -> None:
        self.covers = _incidence(covers)
        items, elements = self.covers.shape
        self.budget: float = _amounts("budget", budget, 1).item()
        self.costs = _amounts("costs", costs, items)
        self.weights = _amounts("weights", weights, elements)
        self.item_names = as_names("item_names", item_names, items) or tuple(f"item{i}" for i in range(items))
        self.element_names = as_names("element_names", element_names, elements) or tuple(
            f"element{e}" for e in range(elements)
        )
        self.name = name

    @classmethod
    def from_sets(
        cls,
        sets: Mapping[Any, Iterable[Hashable]],
        *,
        budget: float,
        costs: Mapping[Any, float] | float = 1.0,
        weights: Mapping[Any, float] | float = 1.0,
        name: str = "",
    ) -> "Bmcp":
        """From the elements of each named item. Items keep the order of ``sets``."""
        places = {element: at for at, element in enumerate(weights)} if isinstance(weights, Mapping) else {}
        rows = []
        for item, elements in sets.items():
            if isinstance(elements, str):
                raise InputError(f"item {item!r} needs a collection of elements, not the text {elements!r}")
            rows.append(sorted({places.setdefault(element, len(places)) for element in elements}))
        starts = np.cumsum([0, *map(len, rows)])
        indices = np.fromiter((at for row in rows for at in row), np.int32)
        return cls(
            sparse.csr_array((np.ones(len(indices)), indices, starts), shape=(len(rows), len(places))),
            budget=budget,
            costs=_looked_up("cost", costs, sets),
            weights=_looked_up("weight", weights, places),
            item_names=list(sets),
            element_names=list(map(str, places)),
            name=name,
        )

    @classmethod
    def from_graph(
        cls, graph: Any, *, budget: float, cost: str | None = None, weight: str | None = None
    ) -> "Bmcp":
        """Place monitors on the nodes of a networkx graph. Each covers its node and that node's neighbours,
        or its successors in a directed graph. ``cost`` and ``weight`` name node attributes; without them all are 1."""

        def attribute(key: str | None) -> Mapping[Any, float] | float:
            return (
                1.0
                if key is None
                else {node: data[key] for node, data in graph.nodes(data=True) if key in data}
            )

        sets = {node: [node, *graph.neighbors(node)] for node in graph}
        return cls.from_sets(
            sets, budget=budget, costs=attribute(cost), weights=attribute(weight), name=graph.name
        )

    @property
    def num_items(self) -> int:
        return len(self.costs)

    @property
    def num_elements(self) -> int:
        return len(self.weights)

    @property
    def size(self) -> int:
        return self.covers.nnz + self.num_elements + self.num_items

    @cached_property
    def model(self) -> Model:
        """A binary for each item, then for each element the share of it that is covered.

        The shares are whole at an optimum without being integer columns, so distances count the items only.
        """
        items, elements = self.num_items, self.num_elements
        coverage = sparse.hstack([-self.covers.T, sparse.identity(elements)])
        spending = sparse.csr_array(np.append(self.costs, np.zeros(elements))[np.newaxis])
        return Model(
            np.append(np.zeros(items), self.weights),
            sparse.vstack([coverage, spending]),
            row_upper=np.append(np.zeros(elements), self.budget),
            upper=1.0,
            integer=np.arange(items + elements) < items,
            sense="max",
            column_names=[*self.item_names, *(f"covered({name})" for name in self.element_names)],
            row_names=[*(f"cover({name})" for name in self.element_names), "budget"],
            name=self.name,
        )

    def point(self, solution: Any) -> Floats:
        """The model's point for a set of items (by name, or by number from 0), for values by item name, for a
        0 or 1 for each item, or for a point of the model, of which only the items count."""
        if isinstance(solution, Set):
            solution = dict.fromkeys(solution, 1.0)
        if isinstance(solution, Mapping):
            taken = np.zeros(self.num_items)
            places = {name: at for at, name in enumerate(self.model.column_names)}
            for item, value in solution.items():
                at = (
                    item
                    if isinstance(item, int | np.integer) and 0 <= item < self.num_items
                    else places.get(item)
                )
                if at is None:
                    raise InputError(f"there is no item {item!r}")
                taken[at : at + 1] = as_numbers("a solution", value)
        else:
            taken = as_numbers("a solution", solution)
            if taken.shape not in ((self.num_items,), (self.num_items + self.num_elements,)):
                raise InputError(
                    f"a solution needs a 0 or 1 for each of the {self.num_items} items, or is a set of items; "
                    f"this has shape {taken.shape}"
                )
        taken = np.nan_to_num(taken[: self.num_items], posinf=np.inf, neginf=-np.inf)
        return np.append(taken, self.covered(taken > 0.5))

    def covered(self, chosen: Mask) -> Mask:
        return self.covers.T @ chosen.astype(np.float64) > 0

    def explain(self, result: Result) -> BmcpResult:
        if result.x is None:
            return result.extend(BmcpResult)
        items = np.flatnonzero(result.x[: self.num_items] > 0.5)
        return result.extend(
            BmcpResult,
            items=tuple(items.tolist()),
            item_names=tuple(self.item_names[i] for i in items),
            cost=float(self.costs[items].sum()),
            covered_weight=self.model.objective(result.x),
        )

    def facts(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "problem": self.kind,
            "sense": "max",
            "items": self.num_items,
            "elements": self.num_elements,
            "links": int(self.covers.nnz),
            "density": self.covers.nnz / max(1, self.num_items * self.num_elements),
            "budget": self.budget,
            "total_cost": float(self.costs.sum()),
            "total_weight": float(self.weights.sum()),
            "uncoverable": int((~self.covered(self.costs <= self.budget)).sum()),
        }

    def __str__(self) -> str:
        size = f"{self.num_items:,} items, {self.num_elements:,} elements"
        return f"{self.name or 'coverage'}: max, {size}, budget {self.budget:.12g}"

    def __repr__(self) -> str:
        return f"<Bmcp {self}>"


def _incidence(covers: Any) -> sparse.csr_array:
    if not sparse.issparse(covers):
        covers = as_numbers("covers", covers)
    if covers.ndim != 2:
        raise InputError(
            f"covers must have a row for each item and a column for each element, not shape {covers.shape}"
        )
    matrix = sparse.csr_array(covers, copy=True).astype(np.float64)
    if not np.isin(matrix.data, (0, 1)).all() and not (
        sparse.issparse(covers) and np.isin(covers.tocoo().data, (0, 1)).all()
    ):
        raise InputError("covers must hold only 0 and 1")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    parts = np.ones(matrix.nnz), matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return sparse.csr_array(parts, shape=matrix.shape)


def _amounts(field: str, values: ArrayLike, size: int) -> Floats:
    amounts = as_finite(field, as_vector(field, values, size))
    if (amounts < 0).any():
        raise InputError(f"{field} must not be negative, but has {amounts.min():g}")
    amounts.flags.writeable = False
    return amounts


def _looked_up(what: str, table: Mapping[Any, float] | float, keys: Iterable[Hashable]) -> ArrayLike:
    if not isinstance(table, Mapping):
        return table
    try:
        return [table[key] for key in keys]
    except KeyError as missing:
        raise InputError(f"{missing.args[0]!r} has no {what}") from None
