"""Ejection chains: one step, and then a step that mends each row which the steps so far have broken.

That keeps the structure without knowing it. Under a cardinality or a choice the chain is a swap, in an assignment an
exchange, in a knapsack an ejection, and in a flow a cycle. Only the shifts of a linear order are made directly.
"""

import math

import numpy as np

from mipheur.core.arrays import signed
from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.jit.primitives import draw
from mipheur.search.quadratic.walk import QuadraticWalk

_MOST_CANDIDATES = 48  # that are weighed for one row


@inline_kernel
def _product(walk: QuadraticWalk, first: int, second: int) -> float:
    """An entry of Q."""
    if len(walk.table):
        return walk.table[first, second]
    low, high = signed(walk.starts[first]), signed(walk.starts[first + 1])
    while low < high:
        middle = (low + high) >> 1
        if walk.partners[middle] == second:
            return walk.weights[middle]
        low, high = (middle + 1, high) if walk.partners[middle] < second else (low, middle)
    return 0.0


@inline_kernel
def price(walk: QuadraticWalk, column: int, step: float) -> float:
    """What a step adds to the objective, after the chain so far."""
    slope = walk.slopes[column] + step * walk.columns[column].square
    for at in range(walk.tally[0].links):
        slope += walk.chain[at].step * _product(walk, walk.chain[at].column, column)
    return step * slope


@inline_kernel
def price_of_option(walk: QuadraticWalk, column: int) -> float:
    """What it would add to take this option in place of the present one, found without building the chain."""
    row = walk.rows[walk.by_column[walk.columns[column].first].index]
    at = signed(row.first)
    while walk.x[row.holder] == 0 and at < row.end:
        row.holder, at = walk.by_row[at].index, at + 1
    holder = signed(row.holder)
    squares = walk.columns[column].square + walk.columns[holder].square
    return walk.slopes[column] - walk.slopes[holder] + squares - _product(walk, holder, column)


@inline_kernel
def extend(walk: QuadraticWalk, column: int, step: float) -> None:
    """Add a step to the chain. The rows do not know of it yet."""
    tally = walk.tally[0]
    tally.change += price(walk, column, step)
    link = walk.chain[tally.links]
    link.column, link.step, link.before = column, step, walk.x[column]
    walk.x[column] += step
    walk.columns[column].moved, tally.links = True, tally.links + 1
    tally.work += 20 + 2 * tally.links


@inner_kernel
def shift(walk: QuadraticWalk, column: int) -> None:
    """In a linear order, take one item of this binary's pair past the other, and past all that lie between them."""
    place = walk.places[column]
    item, goal = (place.one, place.other) if draw(walk.rng, 2) else (place.other, place.one)
    from_item, from_goal = place.first + item * place.items, place.first + goal * place.items
    is_ahead = walk.x[column] == walk.pairs[from_item + goal].ahead
    walk.tally[0].work += 4 * place.items
    for other in range(place.items):
        own, goals = walk.pairs[from_item + other], walk.pairs[from_goal + other]
        is_between = ((walk.x[own.column] == own.ahead) == is_ahead) & (
            (walk.x[goals.column] == goals.ahead) != is_ahead
        )
        if other == goal or (is_between and other != item):
            extend(walk, signed(own.column), 1 - 2 * walk.x[own.column])


@inline_kernel
def _enter(walk: QuadraticWalk) -> None:
    """Count the next step in the rows, and queue those that it breaks."""
    tally = walk.tally[0]
    own, step = walk.columns[walk.chain[tally.entered].column], walk.chain[tally.entered].step
    tally.entered += 1
    tally.work += 10 + 6 * signed(own.end - own.first)
    for at in range(own.first, own.end):
        entry = walk.by_column[at]
        row = walk.rows[entry.index]
        was_broken = not row.lower <= row.activity <= row.upper
        row.activity += step * entry.value
        is_broken = not row.lower <= row.activity <= row.upper
        if is_broken != was_broken:
            tally.broken += 1 if is_broken else -1
            walk.queue[tally.tail] = entry.index
            tally.tail += is_broken


@inline_kernel
def _damage(walk: QuadraticWalk, column: int, step: float) -> int:
    """How many more rows would be broken after this step."""
    own, more = walk.columns[column], 0
    walk.tally[0].work += 20 + 4 * signed(own.end - own.first)
    for at in range(own.first, own.end):
        entry = walk.by_column[at]
        row = walk.rows[entry.index]
        after = row.activity + step * entry.value
        more += signed((after < row.lower) | (after > row.upper))
        more -= signed((row.activity < row.lower) | (row.activity > row.upper))
    return more


@inner_kernel
def _mend(walk: QuadraticWalk, index: int, choices: int) -> bool:
    """Take a step towards a broken row's limit, in the column that leaves the fewest rows broken.

    The cheapest of the first few such ``choices`` is taken. False says that no column can move.
    """
    tally, row = walk.tally[0], walk.rows[index]
    lack = (row.lower + row.slack if row.activity < row.lower else row.upper - row.slack) - row.activity
    first, end = signed(row.first), signed(row.end)
    at, seen, ties = first + draw(walk.rng, end - first), 0, 0
    chosen, chosen_step, least_damage, least_price = -1, 0.0, 1 << 30, math.inf
    for _ in range(end - first):
        at = at + 1 if at + 1 < end else first
        column, value = signed(walk.by_row[at].index), walk.by_row[at].value
        own = walk.columns[column]
        room = (own.upper if value * lack > 0 else own.lower) - walk.x[column]
        tally.work += 4
        if room == 0 or own.moved:
            continue
        size = abs(lack / value)
        if own.integer:
            size = max(np.ceil(size - 1e-9), 1.0)
        step = math.copysign(min(size, abs(room)), room)
        damage = _damage(walk, column, step)
        if damage < least_damage:
            least_damage, least_price, ties = damage, math.inf, 0
        if damage == least_damage and ties < choices:
            cost, ties = price(walk, column, step), ties + 1
            if cost < least_price:
                chosen, chosen_step, least_price = column, step, cost
        seen += 1
        if seen == _MOST_CANDIDATES or (ties == choices and least_damage == -tally.broken):
            break
    if chosen >= 0:
        extend(walk, chosen, chosen_step)
    return chosen >= 0


@inner_kernel
def complete(walk: QuadraticWalk, longest: int, choices: int) -> bool:
    """Mend the rows in the order in which they broke. False says that some are still broken."""
    tally = walk.tally[0]
    # The queue decides, since ``broken`` miscounts a row that rounding had left outside its limits.
    while tally.head < tally.tail or tally.entered < tally.links:
        if tally.entered < tally.links:
            _enter(walk)
            continue
        index = signed(walk.queue[tally.head])
        row = walk.rows[index]
        if row.lower <= row.activity <= row.upper:
            tally.head += 1
        elif tally.links >= longest or not _mend(walk, index, choices):
            return False
    return True


@inner_kernel
def follow(walk: QuadraticWalk, column: int, step: float) -> None:
    """Bring the gradient up to date with a step."""
    first, end, slopes = walk.starts[column], walk.starts[column + 1], walk.slopes
    if len(walk.table) and 4 * signed(end - first) > len(slopes):
        products = walk.table[column]
        for other in range(len(slopes)):
            slopes[other] += step * products[other]
        walk.tally[0].work += 10 + len(slopes) // 3
    else:
        for at in range(first, end):
            slopes[walk.partners[at]] += step * walk.weights[at]
        walk.tally[0].work += 10 + signed(end - first)


@inner_kernel
def finish(walk: QuadraticWalk, is_kept: bool) -> None:
    """Make the chain's move, or take it back."""
    tally = walk.tally[0]
    for position, link in enumerate(walk.chain[: tally.links]):
        own = walk.columns[link.column]
        own.moved = False
        if is_kept:
            follow(walk, signed(link.column), link.step)
            continue
        walk.x[link.column] = link.before
        for at in range(own.first, own.end if position < tally.entered else own.first):
            walk.rows[walk.by_column[at].index].activity -= link.step * walk.by_column[at].value
    tally.links = tally.entered = tally.broken = tally.head = tally.tail = 0
    tally.change = 0.0
