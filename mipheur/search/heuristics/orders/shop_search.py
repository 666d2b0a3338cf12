"""The Python side of the tabu search: it builds the graph, and restarts walks that have stalled."""

import numpy as np

from mipheur.core.arrays import Floats, records
from mipheur.jit.primitives import Ints
from mipheur.search.heuristics.orders import tabu
from mipheur.search.heuristics.orders.graph import HEAD, MOVE, NONE, WALK, Graph
from mipheur.search.heuristics.orders.kernels import OrdersState, OrdersTables
from mipheur.search.structure.orders import NO_ROW, Orders, item_of

_MOST_ITEMS = 2000  # two tables are dense
_PATIENCE = 15  # iterations without a gain that end a walk, for each item
_TOLERATED = 0.01  # the next walk starts from this one's best, if that is so near the best of all


def is_shop(orders: Orders) -> bool:
    """Whether there is one axis and one time with a cost, and each pair of rivals may go either way."""
    costs, ways = orders.form.model.cost[orders.columns[:, 0]], orders.clauses.ways
    has_one_axis = (orders.columns[:, 1] == orders.rows.origin).all()
    has_makespan = (costs > 0).sum() == np.count_nonzero(costs) == 1
    return bool(has_one_axis and has_makespan and (ways[:, 0] != NO_ROW).all() and len(costs) <= _MOST_ITEMS)


class ShopSearch:
    def __init__(self, orders: Orders, tables: OrdersTables) -> None:
        count, modes = len(orders.columns), len(tables.option_start) - 1
        widest = np.diff(tables.rival_start).max()
        self._graph = Graph(
            *_links(orders),
            mode_of=_modes_of_items(orders),
            order=np.zeros(count, np.int32),
            position=np.full(count + 1, NONE, np.int32),
            ready=np.zeros((2, count)),
            reach=np.zeros((2, count + 1)),
            counts=np.zeros(count, np.int32),
            rivals=np.zeros((count, widest), np.uint32),
            lags=np.zeros((2, count, widest)),
            gap=np.full((count + 1, count + 1), -np.inf),
            until=np.zeros((count, count), np.int64),
            option_until=np.zeros(tables.option_start[-1], np.int64),
            best_order=np.zeros(count, np.int32),
            best_options=np.zeros(modes, np.int32),
            walk=records(WALK, 1, goal=tables.cost.argmax(), least=np.inf),
            move=np.zeros(1, MOVE),
            old_order=np.zeros(count, np.int32),
            block=np.zeros(count + 2, np.int32),
            carried=np.zeros(count + widest, np.int32),
            heads=np.full(count + 3, -np.inf),
        )
        self._tables, self._least = tables, np.inf
        self._base = self._graph.order.copy(), self._graph.best_options.copy()
        self.options = self._graph.best_options.copy()

    def start_at(self, times: Floats, options: Ints, value: float) -> None:
        graph, keys, depth = self._graph, times[:-1].copy(), np.zeros(len(times) - 1)
        starts = graph.link_start[HEAD]
        later, earlier = np.repeat(np.arange(len(keys)), np.diff(starts)), graph.links[: starts[-1], 1]
        later, earlier = later[earlier != NONE], earlier[earlier != NONE]
        # The order must respect the precedences, even where their lags are not positive.
        while (depth[later] <= depth[earlier]).any():
            np.maximum.at(keys, later, keys[earlier])
            np.maximum.at(depth, later, depth[earlier] + 1)
        self._base, self._least = (np.lexsort((depth, keys)).astype(np.int32), options.copy()), value
        self._restart()

    def advance(self, state: OrdersState, iterations: int) -> None:
        """The state must have the search's ``options``."""
        graph = self._graph
        tabu.search(self._tables, state, graph, iterations)
        self.options, walk = state.options.copy(), graph.walk[0]
        if walk["idle"] > _PATIENCE * len(graph.order):
            self._least = min(self._least, walk["least"])
            if walk["least"] <= self._least + _TOLERATED * abs(self._least):
                self._base = graph.best_order.copy(), graph.best_options.copy()
            self._restart()

    def _restart(self) -> None:
        self._graph.order[:], self.options = self._base
        self._graph.walk["idle"], self._graph.walk["least"] = 0, np.inf


def _links(orders: Orders) -> tuple[Ints, Ints]:
    rows, items, count = orders.rows, item_of(orders.columns, orders.rows.origin), len(orders.columns)
    heads = np.flatnonzero(orders.fixed_rows & (rows.later != rows.origin))
    tails = heads[rows.earlier[heads] != rows.origin]
    lists = np.append(items[rows.later[heads]], count + items[rows.earlier[tails]])
    links = np.column_stack(
        [np.append(heads, tails), items[np.append(rows.earlier[heads], rows.later[tails])]]
    )
    starts = np.append(0, np.bincount(lists, minlength=2 * count).cumsum())
    by_side = np.array([starts[: count + 1], starts[count:]], np.int32)
    return by_side, links[np.argsort(lists, kind="stable")].astype(np.int32)


def _modes_of_items(orders: Orders) -> Ints:
    """A mode belongs to the item in most of the rows that it changes."""
    rows, items, found = (
        orders.rows,
        item_of(orders.columns, orders.rows.origin),
        np.full(len(orders.columns), NONE),
    )
    ends = np.column_stack([items[rows.earlier], items[rows.later]])
    has_row = orders.clauses.needs != NO_ROW
    ends[orders.clauses.needs[has_row]] = orders.clauses.items[has_row]
    changed = (abs(rows.terms) @ orders.modes.T).tocsc()
    for mode in range(orders.modes.shape[0]):
        own = ends[changed.indices[changed.indptr[mode] : changed.indptr[mode + 1]]]
        if (own != NONE).any():
            found[np.bincount(own[own != NONE]).argmax()] = mode
    return found.astype(np.int32)
