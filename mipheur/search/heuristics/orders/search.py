"""The Python side of ``orders``: it builds the kernels' tables, and converts between lists and points of the
model."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices
from mipheur.jit.primitives import Ints, random_state
from mipheur.search.heuristics.orders import kernels
from mipheur.search.heuristics.orders.kernels import BEST_VALUE, ENERGY, IDLE, TOLERANCE
from mipheur.search.heuristics.orders.shop_search import ShopSearch, is_shop
from mipheur.search.heuristics.orders.side_rows import SideRows, side_rows
from mipheur.search.structure.orders import NO_ROW, Orders, item_of

_WORK = 3_000_000  # rivals and limits times iterations: about 10 ms
# Length of the late acceptance history, which grows with each climb.
_FIRST_HISTORY, _HISTORY_GROWTH, _LONGEST_HISTORY = 5, 3, 100_000
_PATIENCE = 40  # iterations without a gain that end a climb, for each item and mode
_REHEATS = (0.03, 0.03, 0.5)  # draws for the relative worsening that a new climb accepts at first
_SHOP_TURNS = 9  # advances of the tabu search for each of the climb, in a shop


class OrdersSearch:
    def __init__(self, orders: Orders, rng: np.random.Generator) -> None:
        self._orders, self._rng = orders, rng
        self._option_columns, option_start = _options(orders)
        penalty = 100.0 * max(float(np.abs(orders.form.model.cost).sum()), 1.0)
        self._sides = side_rows(orders, penalty)
        self._tables = tables = _tables(orders, self._sides, self._option_columns, option_start, penalty)
        self._shop, self._advances = ShopSearch(orders, tables) if is_shop(orders) else None, 0
        has_rivals = np.diff(tables.rival_start) > 0
        items, times, modes = len(has_rivals), len(tables.cost), len(option_start) - 1
        self._state = kernels.OrdersState(
            order=np.argsort(rng.random(items) - has_rivals).astype(np.int32),
            options=np.zeros(modes, np.int32),
            lag=np.zeros(len(orders.rows.lag) + len(tables.sides) + 2),
            times=np.zeros(times),
            boxes=np.zeros((len(tables.rivals), 4)),
            filled=np.zeros(items, np.int32),
            stack=np.zeros(items + 1, np.int32),
            history=np.full(_FIRST_HISTORY, np.inf),
            best_options=np.zeros(modes, np.int32),
            best_times=np.zeros(times),
            numbers=np.array([np.inf, np.inf, np.inf, 0.0, 0.0]),
            random_state=random_state(rng),
        )
        self._choose(option_start[:-1] + rng.integers(np.diff(option_start)))

    def advance(self, work: int = _WORK) -> Floats | None:
        """Search for a fixed amount of work. Returns the model's point if a new best list was found."""
        tables, state, shop = self._tables, self._state, self._shop
        size = len(tables.rivals) + 10 * len(tables.limits) + len(tables.side_terms)
        best = state.numbers[BEST_VALUE]
        if shop and best < np.inf and self._advances % (_SHOP_TURNS + 1):
            options = state.options.copy()
            self._choose(shop.options)
            shop.advance(state, 1 + work // size)
            self._choose(options)
        else:
            self._climb(1 + work // size)
            if shop and state.numbers[BEST_VALUE] < best:
                shop.start_at(state.best_times, state.best_options, state.numbers[BEST_VALUE])
        self._advances += 1
        return self._point() if state.numbers[BEST_VALUE] < best else None

    def _climb(self, iterations: int) -> None:
        tables, state = self._tables, self._state
        numbers, length = state.numbers, len(state.history)
        if numbers[IDLE] > _PATIENCE * (tables.movable + len(state.options)) + length:
            level = numbers[ENERGY] + self._rng.choice(_REHEATS) * abs(numbers[ENERGY])
            history = np.full(min(_HISTORY_GROWTH * length, _LONGEST_HISTORY), level)
            self._state, numbers[IDLE] = state._replace(history=history), 0
        kernels.climb(tables, self._state, iterations)

    def move_to(self, x: Floats) -> None:
        """Continue from the list and the options of a solution of the model."""
        state, starts = self._state, self._tables.option_start
        movable = state.order[: self._tables.movable]
        orders, times = self._orders, np.append(x, 0.0).round(6)
        # Where two times are equal, only the order binaries tell which item comes first.
        is_true = (orders.literal >= 0) & (times[orders.literal] == orders.sense)
        is_tied = is_true & (times[orders.rows.earlier] == times[orders.rows.later])
        waits = np.bincount(orders.rows.later, is_tied, len(times))
        main, side = orders.columns[movable].T
        movable[:] = movable[np.lexsort((times[side], waits[main], times[main]))]
        chosen = np.append(x, 0.5)[self._option_columns]  # a single binary at 0 loses to its "off" option
        self._choose(
            np.lexsort((-chosen, np.repeat(np.arange(len(starts) - 1), np.diff(starts))))[starts[:-1]]
        )
        state.numbers[[ENERGY, IDLE]], self._advances = (np.inf, 0), 0

    def _choose(self, options: Indices) -> None:
        rows, x = self._orders.rows, self._options_point(options)
        self._state.options[:] = options
        sides, cost = self._sides.constant + self._sides.modes @ x, self._orders.form.model.cost @ x
        self._state.lag[:] = np.concatenate([rows.lag + rows.terms @ x, [np.inf], sides, [cost]])

    def _options_point(self, options: Indices) -> Floats:
        x = np.zeros(self._orders.rows.origin + 1)
        x[self._option_columns[options]] = 1.0
        return x[:-1]

    def _point(self) -> Floats:
        """The model's point for the best list. In each active clause, one literal is true: the one that is at rest if
        it holds, or else that with the most slack."""
        orders, state = self._orders, self._state
        rows, model, clauses = orders.rows, orders.form.model, orders.clauses
        x = np.append(self._options_point(state.best_options), 0.0)
        lag = rows.lag + rows.terms @ x[:-1]
        x[orders.columns] = state.best_times[self._tables.columns]
        numbers = 2 * orders.literal + orders.sense.astype(int)
        least = np.full(2 * len(x), np.inf)
        np.minimum.at(least, numbers, x[rows.later] - x[rows.earlier] - lag)
        resting = orders.resting_point
        stays = (resting[orders.literal] == orders.sense) & (least[numbers] > -TOLERANCE)
        room = np.append(np.where(stays, np.inf, least[numbers]), -np.inf)
        ways = clauses.ways.reshape(-1, 4)[np.append(lag, np.inf)[clauses.needs] > TOLERANCE]
        true = ways[np.arange(len(ways)), room[ways].argmax(axis=1)]
        x[orders.literal] = resting[orders.literal]
        x[orders.literal[true]] = orders.sense[true]
        return orders.form.lift(np.where(model.lower == model.upper, model.lower, x[:-1]))


def _options(orders: Orders) -> tuple[Indices, Indices]:
    """Each option's column, and where each mode's options start. The origin stands for a single binary's "off"."""
    modes = orders.modes
    is_single = np.diff(modes.indptr) == 1
    columns = np.insert(modes.indices, modes.indptr[:-1][is_single], orders.rows.origin)
    return columns, modes.indptr + np.append(0, np.cumsum(is_single))


def _renumbered(orders: Orders) -> Indices:
    """Each column's index in the kernels, which hold only the times and, last, the origin."""
    is_time = np.zeros(orders.rows.origin + 1, dtype=bool)
    is_time[orders.columns] = is_time[-1] = True
    return np.cumsum(is_time) - 1


def _tables(
    orders: Orders, side: SideRows, option_columns: Indices, option_start: Indices, penalty: float
) -> kernels.OrdersTables:
    rows, clauses, cost = orders.rows, orders.clauses, np.append(orders.form.model.cost, 0.0)
    number = _renumbered(orders)
    times = np.flatnonzero(np.diff(number, prepend=-1))
    never = len(rows.lag)  # a row whose lag is infinite

    fixed = np.flatnonzero(orders.fixed_rows)
    is_ceiling = rows.later[fixed] == rows.origin
    lists = 2 * number[np.where(is_ceiling, rows.earlier[fixed], rows.later[fixed])] + is_ceiling
    limits = _lists(lists, np.column_stack([fixed, number[rows.earlier[fixed]]]), 2 * len(times))

    ways, needs = (np.where(part == NO_ROW, never, part) for part in (clauses.ways, clauses.needs))
    sides = [
        np.column_stack([clauses.items[:, 1 - k], needs, ways[:, :, [k, 1 - k]].reshape(-1, 4)])
        for k in (0, 1)
    ]
    rivals = _lists(clauses.items.T.ravel(), np.vstack(sides), len(orders.columns))

    parts = rows.terms, sparse.csr_array((1, rows.origin)), side.modes, cost[np.newaxis, :-1]
    effects, side_terms = sparse.vstack(parts, format="csc"), side.terms.copy()
    side_terms["earlier"], side_terms["later"] = number[side_terms["earlier"]], number[side_terms["later"]]
    effects.resize(effects.shape[0], rows.origin + 1)
    effects = effects[:, option_columns]
    return kernels.OrdersTables(
        _ints(number[orders.columns]),
        _ints(item_of(orders.columns, rows.origin)[times]),
        cost[times],
        *limits,
        *rivals,
        _ints(option_start),
        _ints(effects.indptr),
        _ints(effects.indices),
        effects.data,
        _ints(orders.checks),
        side.rows,
        side_terms,
        movable=len(np.unique(clauses.items)),
        penalty=penalty,
    )


def _lists(owners: Indices, members: Indices, count: int) -> tuple[Ints, Ints]:
    starts = np.append(0, np.bincount(owners, minlength=count).cumsum())
    return _ints(starts), _ints(members[np.argsort(owners, kind="stable")])


def _ints(values: Indices) -> Ints:
    return np.array(values, np.int32, order="C")
