"""Tabu search on the disjunctive graph, for a makespan: it moves the items of a critical path.

An item goes to an end of its block, or an end goes inside (Zhang, Li, Guan and Rao 2007), or the item takes another
mode (Mastrolilli and Gambardella 2000). Heads and tails give each move's estimate (Balas and Vazacopoulos 1998).
"""

import math

from mipheur.jit.compiling import inline_kernel, inner_kernel, lean_kernel
from mipheur.jit.primitives import draw
from mipheur.jit.references import by_reference
from mipheur.search.heuristics.orders import graph
from mipheur.search.heuristics.orders.graph import HEAD, NONE, TAIL, Graph
from mipheur.search.heuristics.orders.kernels import (
    TOLERANCE,
    VALUE,
    OrdersState,
    OrdersTables,
    choose,
    judge,
    record_best,
)

_TENURE = 6  # iterations for which a move may not be undone: this many, and up to twice as many more
_TABU = 1e100  # added to a forbidden move's estimate, which leaves the choice among such moves to chance


@lean_kernel
def search(own_tables: OrdersTables, own_state: OrdersState, own_graph: Graph, iterations: int) -> None:
    """A move that breaks deadlines or side rows further is taken back."""
    tables, state, shop = by_reference(own_tables), by_reference(own_state), by_reference(own_graph)
    walk, move = shop.walk[0], shop.move[0]
    graph.connect(tables, state, shop)
    penalty = _evaluate(tables, state, shop)
    for _ in range(iterations):
        walk.iteration, walk.idle = walk.iteration + 1, walk.idle + 1
        move.estimate, move.ties = math.inf, 0
        _scan_critical_path(tables, state, shop)
        if move.ties == 0:
            continue
        for at in range(len(shop.order)):
            shop.old_order[at] = shop.order[at]
        former = _make(tables, state, shop)
        old_penalty, penalty = penalty, _evaluate(tables, state, shop)
        if penalty > old_penalty + TOLERANCE:
            _take_back(tables, state, shop, former)
            penalty = _evaluate(tables, state, shop)


@inner_kernel
def _evaluate(tables: OrdersTables, state: OrdersState, shop: Graph) -> float:
    """Schedule the present order, record it if it is the walk's best, and return its penalty."""
    walk = shop.walk[0]
    graph.schedule(state, shop)
    for item in range(len(shop.order)):
        state.times[item] = shop.reach[HEAD, item]
    judge(tables, state)
    record_best(state)
    plain = tables.cost[walk.goal] * state.times[walk.goal] + state.lag[-1]
    if state.numbers[VALUE] < walk.least - TOLERANCE:
        walk.least, walk.least_span, walk.idle = state.numbers[VALUE], plain / tables.cost[walk.goal], 0
        for at in range(len(shop.order)):
            shop.best_order[at] = shop.order[at]
        for mode in range(len(state.options)):
            shop.best_options[mode] = state.options[mode]
    return state.numbers[VALUE] - plain


@inner_kernel
def _scan_critical_path(tables: OrdersTables, state: OrdersState, shop: Graph) -> None:
    """Walk back from the makespan. A *block* is a run of rivals, each of which holds up the next."""
    item, size = shop.walk[0].goal, 0
    while item != NONE:
        size += 1
        shop.block[size] = item
        if shop.mode_of[item] != NONE and draw(state.random_state, 2):
            _try_modes(tables, state, shop, item)
        earlier, is_rival = graph.cause(state, shop, item)
        if not is_rival:
            if size > 1:
                _try_block(tables, state, shop, size)
            size = 0
        item = earlier


@inner_kernel
def _try_block(tables: OrdersTables, state: OrdersState, shop: Graph, size: int) -> None:
    """``block[1 : size + 1]`` has its items from the last to the first. The rivals around it go on either side."""
    block = shop.block
    block[0], block[size + 1] = graph.beside(shop, block[1], TAIL), graph.beside(shop, block[size], HEAD)
    for inner in range(2, size + 1):
        _try_shift(tables, state, shop, inner, 1)
        if inner > 2:
            _try_shift(tables, state, shop, 1, inner)
        if inner < size:
            _try_shift(tables, state, shop, inner, size)
        if inner < size - 1:
            _try_shift(tables, state, shop, size, inner)


@inner_kernel
def _try_shift(tables: OrdersTables, state: OrdersState, shop: Graph, source: int, target: int) -> None:
    """Estimate the longest path through the items between two places of the block, once the first has passed them."""
    block, gap, ready, reach = shop.block, shop.gap, shop.ready, shop.reach
    item, last, step = block[source], block[target], 1 if target > source else -1
    side = HEAD if step > 0 else TAIL  # the side of the item on which the others are now
    # If a precedence of the item reaches further than the last one passed, a chain of them may lead to that one.
    own_gap = gap[last, item] if side == HEAD else gap[item, last]
    if abs(target - source) > 1 and ready[side, item] - own_gap > reach[side, last]:
        return
    low, high, is_tabu = min(source, target), max(source, target), False
    earlier, head = block[high + 1], reach[HEAD, block[high + 1]]
    for at in range(high, low - 1, -1):
        each = item if at == target else block[at + step]
        head = max(ready[HEAD, each], head + gap[earlier, each])
        shop.heads[at], earlier = head, each
        is_tabu |= (shop.until[item, each] if side == HEAD else shop.until[each, item]) > shop.walk[
            0
        ].iteration
    later, tail, estimate = block[low - 1], reach[TAIL, block[low - 1]], -math.inf
    for at in range(low, high + 1):
        each = item if at == target else block[at + step]
        tail = max(ready[TAIL, each], tail + gap[each, later])
        estimate, later = max(estimate, shop.heads[at] + tail), each
    _consider(tables, state, shop, estimate, is_tabu, item, shop.position[last], NONE)


@inner_kernel
def _try_modes(tables: OrdersTables, state: OrdersState, shop: Graph, item: int) -> None:
    mode = shop.mode_of[item]
    former = state.options[mode] + 0
    for option in range(tables.option_start[mode], tables.option_start[mode + 1]):
        if option != former:
            choose(tables, state, mode, option)
            estimate, position = graph.best_position(tables, state, shop, item)
            is_tabu = shop.option_until[option] > shop.walk[0].iteration
            _consider(tables, state, shop, estimate, is_tabu, item, position, option)
    choose(tables, state, mode, former)


@inline_kernel
def _consider(
    tables: OrdersTables, state: OrdersState, shop: Graph, estimate: float, is_tabu: bool, item: int, position: int,
    option: int,
) -> None:  # fmt: skip
    """A tabu move is allowed if it promises the walk's best value, unless a row has refused one such lately."""
    walk, move = shop.walk[0], shop.move[0]
    estimate += state.lag[-1] / tables.cost[walk.goal]
    if is_tabu and (estimate > walk.least_span - TOLERANCE or walk.iteration < walk.wary_until):
        estimate += _TABU
    if estimate < move.estimate - TOLERANCE:
        move.estimate, move.ties = estimate, 0
    if estimate <= move.estimate + TOLERANCE:
        move.ties += 1
        if move.ties == 1 or draw(state.random_state, move.ties) == 0:
            move.item, move.position, move.option = item, position, option


@inner_kernel
def _make(tables: OrdersTables, state: OrdersState, shop: Graph) -> int:
    """Returns the item's former option if its mode has changed."""
    move, former = shop.move[0], NONE
    until = shop.walk[0].iteration + _TENURE + draw(state.random_state, 2 * _TENURE)
    if move.option != NONE:
        former = state.options[shop.mode_of[move.item]] + 0
        shop.option_until[former] = until + _TENURE
        choose(tables, state, shop.mode_of[move.item], move.option)
        graph.connect(tables, state, shop)
    else:
        start = shop.position[move.item]
        for rival in shop.rivals[move.item, : shop.counts[move.item]]:
            if start < shop.position[rival] <= move.position:
                shop.until[move.item, rival] = until
            elif move.position <= shop.position[rival] < start:
                shop.until[rival, move.item] = until
    graph.shift(shop, move.item, move.position)
    return former


@inner_kernel
def _take_back(tables: OrdersTables, state: OrdersState, shop: Graph, former: int) -> None:
    walk, move, passed = shop.walk[0], shop.move[0], shop.old_order[shop.move[0].position]
    walk.wary_until = walk.iteration + 3 * _TENURE
    for at in range(len(shop.order)):
        shop.order[at] = shop.old_order[at]
    if former == NONE:
        shop.until[move.item, passed] = shop.until[passed, move.item] = walk.wary_until
    else:
        shop.option_until[move.option] = walk.wary_until
        choose(tables, state, shop.mode_of[move.item], former)
        graph.connect(tables, state, shop)
