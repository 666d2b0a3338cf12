"""The disjunctive graph of items on one axis. One ``order`` of all items says which of two rivals goes first.

An item's *head* is its earliest time, and its *tail* the longest path from it to the makespan. The origin comes after
the items in each table, so that NONE indexes it. It is nobody's rival.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mipheur.core.arrays import Floats, Indices, Records, record
from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.jit.primitives import Ints, draw
from mipheur.search.heuristics.orders.kernels import (
    AFTER,
    BEFORE,
    NEED,
    OTHER,
    TOLERANCE,
    OrdersState,
    OrdersTables,
)

HEAD, TAIL = 0, 1
NONE = -1

# ``least`` is the best value since the last restart, and ``least_span`` the makespan that would cost as much.
WALK = record(goal="i8", iteration="i8", idle="i8", wary_until="i8", least="f8", least_span="f8")
MOVE = record(estimate="f8", ties="i8", item="i8", position="i8", option="i8")


class Graph(NamedTuple):
    """Tables with a side come by HEAD and TAIL. An item's precedences on a side are pairs of a row and the other item,
    from ``link_start[side, item]``. They alone make it ``ready``, and with its rivals they give its ``reach``.

    Under the present modes, an item has so many ``counts`` of ``rivals``. ``gap[a, b]`` is the lag if a goes before b,
    and ``lags[side]`` repeats those beside the ``rivals``. Putting a before b is tabu ``until[a, b]``.
    """

    link_start: Ints
    links: Ints
    mode_of: Ints
    order: Ints
    position: Ints
    ready: Floats
    reach: Floats
    counts: Ints
    rivals: NDArray[np.uint32]
    lags: Floats
    gap: Floats
    until: Indices
    option_until: Indices
    best_order: Ints
    best_options: Ints
    walk: Records
    move: Records
    old_order: Ints  # work space, as are the rest
    block: Ints
    carried: Ints
    heads: Floats


@inner_kernel
def connect(tables: OrdersTables, state: OrdersState, shop: Graph) -> None:
    """List the rivals that the present modes leave."""
    for item in range(len(shop.order)):
        for at in range(shop.counts[item]):
            shop.gap[item, shop.rivals[item, at]] = -math.inf
        count = 0
        for rival in range(tables.rival_start[item], tables.rival_start[item + 1]):
            other, (before, after) = tables.rivals[rival, OTHER], _lags(tables, state, rival)
            if before + after > 0:
                shop.rivals[item, count], shop.gap[item, other] = other, after
                shop.lags[HEAD, item, count], shop.lags[TAIL, item, count] = before, after
                count += 1
        shop.counts[item] = count


@inline_kernel
def _lags(tables: OrdersTables, state: OrdersState, rival: int) -> tuple[float, float]:
    """If the rival goes before the item, and if after. Their sum is positive if the two can be in each other's way."""
    if state.lag[tables.rivals[rival, NEED]] <= TOLERANCE:
        return 0.0, 0.0
    return state.lag[tables.rivals[rival, BEFORE]], state.lag[tables.rivals[rival, AFTER]]


@inner_kernel
def schedule(state: OrdersState, shop: Graph) -> None:
    """Work out the heads and tails, and sort the order by the heads, which changes no sequence."""
    order, keys = shop.order, shop.heads
    for side in (HEAD, TAIL):
        reach = shop.reach[side]
        for item in range(len(order)):
            reach[item] = -math.inf  # so that rivals on the other side count for nothing
        for at in range(len(order)):
            item = order[at if side == HEAD else len(order) - 1 - at]
            longest = shop.ready[side, item] = _ready(state, shop, item, side)
            rivals, lags = shop.rivals[item], shop.lags[side, item]
            for rival in range(shop.counts[item]):
                longest = max(longest, reach[rivals[rival]] + lags[rival])
            reach[item] = longest
    for end in range(len(order)):
        item, at, key = order[end], end, shop.reach[HEAD, order[end]]
        for link in range(shop.link_start[HEAD, item], shop.link_start[HEAD, item + 1]):
            key = max(key, keys[shop.links[link, 1]])  # a lag may be negative
        keys[item] = key
        while at > 0 and keys[order[at - 1]] > key:
            order[at], at = order[at - 1], at - 1
        order[at] = item
    for at in range(len(order)):
        shop.position[order[at]] = at


@inline_kernel
def _ready(state: OrdersState, shop: Graph, item: int, side: int) -> float:
    first, end = shop.link_start[side, item], shop.link_start[side, item + 1]
    is_source = first == end if side == HEAD else item == shop.walk[0].goal
    longest = 0.0 if is_source else -math.inf
    for link in range(first, end):
        longest = max(longest, shop.reach[side, shop.links[link, 1]] + state.lag[shop.links[link, 0]])
    return longest


@inner_kernel
def cause(state: OrdersState, shop: Graph, item: int) -> tuple[int, bool]:
    """One of the items that set this one's head, or NONE, and whether it does so as a rival."""
    heads, found, count = shop.reach[HEAD], NONE, 0
    for link in range(shop.link_start[HEAD, item], shop.link_start[HEAD, item + 1]):
        other = shop.links[link, 1]
        if heads[other] + state.lag[shop.links[link, 0]] > heads[item] - TOLERANCE:
            count += 1
            found = other if draw(state.random_state, count) == 0 else found
    rival = beside(shop, item, HEAD)
    is_tight = heads[rival] + shop.gap[rival, item] > heads[item] - TOLERANCE
    if rival != NONE and (count == 0 or (is_tight and rival != found and draw(state.random_state, 2))):
        return rival, True
    return found, False


@inner_kernel
def beside(shop: Graph, item: int, side: int) -> int:
    """The rival on that side through which the longest path leads, or NONE."""
    found, longest = NONE, -math.inf
    for at in range(shop.counts[item]):
        rival = shop.rivals[item, at]
        length = shop.reach[side, rival] + shop.lags[side, item, at]
        if (shop.position[rival] < shop.position[item]) == (side == HEAD) and length > longest:
            found, longest = rival, length
    return found


@inner_kernel
def best_position(tables: OrdersTables, state: OrdersState, shop: Graph, item: int) -> tuple[float, int]:
    """For an item whose mode has just changed: the least path through it, and where in the order that is."""
    first, last, count, rivals = 0, len(shop.order) - 1, 0, shop.carried
    for link in range(shop.link_start[HEAD, item], shop.link_start[HEAD, item + 1]):
        first = max(first, shop.position[shop.links[link, 1]] + 1)
    for link in range(shop.link_start[TAIL, item], shop.link_start[TAIL, item + 1]):
        last = min(last, shop.position[shop.links[link, 1]] - 1)
    head, tail = _ready(state, shop, item, HEAD), _ready(state, shop, item, TAIL)
    for rival in range(tables.rival_start[item], tables.rival_start[item + 1]):
        other, (before, after) = tables.rivals[rival, OTHER], _lags(tables, state, rival)
        if before + after <= 0:
            continue
        if shop.position[other] < first:
            head = max(head, shop.reach[HEAD, other] + before)
        elif shop.position[other] > last:
            tail = max(tail, shop.reach[TAIL, other] + after)
        else:
            at, count = count, count + 1
            while at > 0 and shop.position[tables.rivals[rivals[at - 1], OTHER]] > shop.position[other]:
                rivals[at], at = rivals[at - 1], at - 1
            rivals[at] = rival

    least, best, position = math.inf, first, first
    for at in range(count):
        other, (before, after) = tables.rivals[rivals[at], OTHER], _lags(tables, state, rivals[at])
        if head + max(tail, shop.reach[TAIL, other] + after) < least:
            least, best = head + max(tail, shop.reach[TAIL, other] + after), position
        head = max(head, shop.reach[HEAD, other] + before)
        position = shop.position[other] + (shop.position[other] < shop.position[item])
    return (head + tail, position) if head + tail < least else (least, best)


@inner_kernel
def shift(shop: Graph, item: int, position: int) -> None:
    """Move an item along the order. It carries with it those on the way that must stay on its far side."""
    order, marks, at, count = shop.order, shop.block, shop.position[item] + 0, 1
    step = 1 if position > at else -1
    side = HEAD if step > 0 else TAIL
    for each in range(len(marks)):
        marks[each] = each == item
    shop.carried[0] = item
    for place in range(at + step, position + step, step):
        other = order[place]
        for link in range(shop.link_start[side, other], shop.link_start[side, other + 1]):
            marks[other] |= marks[shop.links[link, 1]]
        for rival in shop.rivals[other, : shop.counts[other] * (count > 1)]:
            marks[other] |= marks[rival] & (rival != item)
        if marks[other]:
            shop.carried[count], count = other, count + 1
        else:
            order[at], at = other, at + step
    for each in range(count):
        order[at + step * each] = shop.carried[each]
