"""The evaluation network: it finds the effect of a move by visiting only what the move touches.

A move ``assign``s values to decisions. ``settle`` brings the rows up to date, and then the dependents in the order of
their ranks. The move ends with ``commit`` or ``undo``. Columns in no row serve the moves as *cells*: integers that are
undone with the rest.
"""

import math
from typing import Any, NamedTuple

from mipheur.core.arrays import Records, record, signed
from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.jit.primitives import Ints, mark

NONE = -1
HARD, SOFT, SHARP, BROAD = -1, -2, -3, -4  # in place of the owner of a row that is no driver
ROUNDING = 1e-7
_LOOKUP = 12  # finding one product takes as long as reading so many

# A column's ``cost`` includes its products with the ``committed`` values of the others.
# A dependent's ``cap`` row takes what its upper bound cuts off. Its ``smoothing`` row, which is SHARP, and the next,
# which is BROAD, take the distances from the maximum of its drivers to two smooth maxima.
COLUMN = record(
    value="f8", cost="f8", first="u4", end="u4", first_product="u4", end_product="u4", lower="f8", upper="f8",
    rank="u2", is_pending="?", is_unrecorded="?", has_readers="?", is_integer="?", is_dependent="?", is_queued="?",
    next_queued="i4", cap="i4", smoothing="i4", committed="f8",
)  # fmt: skip
PRODUCT = record(cost="f8", column="u4")  # of two columns, listed under each by the other
ENTRY = record(coefficient="f8", row="u4")

# A row outside its limits costs its ``weight`` times the distance plus the ``toll``. That is a penalty if the row is
# HARD, and part of the objective if it is SOFT. A driver is awake while its level is above ``upper``.
ROW = record(
    level="f8", change="f8", lower="f8", upper="f8", weight="f8", toll="f4", owner="i4", first_link="u4", end_link="u4"
)  # fmt: skip

# Circular lists of the drivers that are awake. Link 2j heads those that column j owns, and link 2j + 1 those that have
# it in a lazy term. A driver's first link is for its owner's list, and the others are its lazy terms.
# The first has the ``source``, if the driver only passes on another dependent.
LINK = record(coefficient="f8", head="u4", previous="u4", next="u4", row="u4", source="i4")
QUEUE = record(first="i4", last="i4")
SAVED = record(value="f8", index="u4")

# The trails are filled up to their ``saved`` counts, and the rows know of the first ``settled`` columns.
TALLY = record(
    objective="f8", sharp="f8", broad="f8", penalty="f8", broken="i8", saved_columns="i8", saved_rows="i8",
    saved_factors="i8", settled="i8", queued="i8", lowest_rank="i8", patience="i8", work="i8",
)  # fmt: skip

Checkpoint = tuple[float, float, float, float, int, int, int, int]


class Network(NamedTuple):
    """``broken`` is the set of the HARD rows outside their limits, and ``costly`` that of the SOFT ones, as of the
    last commit. Beyond half, a trail has room for one change to everything."""

    columns: Records
    entries: Records
    products: Records
    rows: Records
    links: Records
    queues: Records  # by rank
    column_trail: Records
    factor_trail: Records  # the changes to columns that have products
    row_trail: Records
    broken: Ints
    costly: Ints
    tally: Records


@inner_kernel
def energy(net: Network) -> float:
    tally = net.tally[0]
    return tally.objective + tally.sharp + tally.penalty


@inner_kernel
def greedy_energy(net: Network) -> float:
    """For part of a plan. With more still to be placed, totals below the maximum count too."""
    tally = net.tally[0]
    return tally.objective + tally.broad + tally.penalty


@inner_kernel
def cell(net: Network, column: int) -> int:
    return int(net.columns[column].value)


@inner_kernel
def assign(net: Network, column: int, value: float) -> None:
    own, tally = net.columns[column], net.tally[0]
    if not own.is_pending:
        saved = net.column_trail[tally.saved_columns]
        saved.index, saved.value, own.is_pending = column, own.value, True
        tally.saved_columns += 1
    cost = own.cost
    if own.first_product < own.end_product:
        cost += _change_of_products(net, own)
        saved = net.factor_trail[min(tally.saved_factors, len(net.factor_trail) - 1)]
        saved.index, saved.value, tally.saved_factors = column, value - own.value, tally.saved_factors + 1
    tally.objective += cost * (value - own.value)
    tally.work += 1
    own.value = value


@inner_kernel
def _change_of_products(net: Network, own: Any) -> float:
    """What the changes since the last commit add to a column's cost."""
    products, tally, total = net.products[own.first_product : own.end_product], net.tally[0], 0.0
    if _LOOKUP * tally.saved_factors > min(len(products), len(net.factor_trail)):
        for product in products:
            total += product.cost * (
                net.columns[product.column].value - net.columns[product.column].committed
            )
        tally.work += len(products) // 3
        return total
    for saved in net.factor_trail[: tally.saved_factors]:
        low, size = 0, len(products)
        while size > 1:
            low, size = (
                low + (size // 2) * (products[low + size // 2].column <= saved.index),
                size - size // 2,
            )
        total += products[low].cost * saved.value * (products[low].column == saved.index)
    tally.work += _LOOKUP * tally.saved_factors // 3
    return total


@inner_kernel
def add(net: Network, column: int, amount: float) -> None:
    assign(net, column, net.columns[column].value + amount)


@inline_kernel
def excess(row: Any, level: float) -> float:
    """What the row's weight is paid for at this level."""
    distance = max(level - row.upper, row.lower - level)
    return distance + row.toll if distance > 0 else 0.0


@inner_kernel
def settle(net: Network) -> bool:
    """False says that the move must be undone: it has filled a trail, or its times hold each other up in a cycle."""
    tally = net.tally[0]
    for _ in range(tally.patience):
        if tally.settled < tally.saved_columns:
            _update_rows(net)
        if 2 * tally.saved_columns > len(net.column_trail) or 2 * tally.saved_rows > len(net.row_trail):
            return False
        if tally.queued == 0:
            return True
        _follow_drivers(net, _dequeue(net))
    _update_rows(net)
    return False


@inner_kernel
def glance(net: Network) -> float:
    """The energy that settling would give if no dependent changed. It takes a fraction of the time."""
    tally, rows, entries, total = net.tally[0], net.rows, net.entries, energy(net)
    _sum_changes(net)
    for at in range(tally.settled, tally.saved_columns):
        own = net.columns[net.column_trail[at].index]
        if own.value != net.column_trail[at].value:
            for entry in range(own.first, own.end):
                row = rows[entries[entry].row]
                total += row.weight * (excess(row, row.level + row.change) - excess(row, row.level))
                row.change = 0.0
    return total


@inline_kernel
def _sum_changes(net: Network) -> None:
    tally, rows, entries = net.tally[0], net.rows, net.entries
    for at in range(tally.settled, tally.saved_columns):
        own = net.columns[net.column_trail[at].index]
        change = own.value - net.column_trail[at].value
        if change != 0:
            for entry in range(own.first, own.end):
                rows[entries[entry].row].change += entries[entry].coefficient * change
            tally.work += len(entries[own.first : own.end])


@inline_kernel
def _update_rows(net: Network) -> None:
    """Changes are summed first, so that a row in which they cancel costs nothing more."""
    tally, rows, entries = net.tally[0], net.rows, net.entries
    _sum_changes(net)
    first, tally.settled = tally.settled, tally.saved_columns
    for at in range(first, tally.settled):
        column = net.column_trail[at].index
        own = net.columns[column]
        own.is_pending = False
        if own.value == net.column_trail[at].value:
            continue
        for entry in range(own.first, own.end):
            row = rows[entries[entry].row]
            if row.change != 0:
                level, row.change = row.level + row.change, 0.0
                _set_level(net, entries[entry].row, level)
        if own.has_readers:
            link = net.links[2 * column + 1].next
            while link != 2 * column + 1:
                enqueue(net, rows[net.links[link].row].owner)
                link = net.links[link].next


@inline_kernel
def _set_level(net: Network, index: int, level: float) -> None:
    row, tally = net.rows[index], net.tally[0]
    saved = net.row_trail[tally.saved_rows]
    saved.index, saved.value, old, row.level = index, row.level, row.level, level
    tally.saved_rows, tally.work = tally.saved_rows + 1, tally.work + 2
    if row.owner >= 0:
        if level > row.upper or old > row.upper:
            _wake_or_sleep(net, row, old)
            enqueue(net, row.owner)
        return
    before, after = excess(row, old), excess(row, level)
    if row.owner == HARD:
        tally.penalty += row.weight * (after - before)
        tally.broken += (after > 0) - (before > 0)
    elif row.owner == SOFT:
        tally.objective += row.weight * (after - before)
    elif row.owner == SHARP:
        tally.sharp += row.weight * (after - before)
    else:
        tally.broad += row.weight * (after - before)


@inline_kernel
def _wake_or_sleep(net: Network, row: Any, old_level: float) -> None:
    links, is_awake = net.links, row.level > row.upper
    if is_awake == (old_level > row.upper):
        return
    for index in range(row.first_link, row.end_link):
        link = links[index]
        if is_awake:
            link.previous, link.next = link.head, links[link.head].next
            links[link.previous].next = links[link.next].previous = index
        else:
            links[link.previous].next, links[link.next].previous = link.next, link.previous


@inner_kernel
def wake_drivers(net: Network) -> None:
    """Fill the drivers' lists, which must be empty."""
    for index in range(len(net.rows)):
        if net.rows[index].owner >= 0:
            _wake_or_sleep(net, net.rows[index], -math.inf)


@inline_kernel
def enqueue(net: Network, column: int) -> None:
    own, tally = net.columns[column], net.tally[0]
    if own.is_queued:
        return
    queue = net.queues[own.rank]
    if queue.first == NONE:
        queue.first = column
    else:
        net.columns[queue.last].next_queued = column
    queue.last, own.next_queued, own.is_queued = column, NONE, True
    tally.lowest_rank = min(tally.lowest_rank, own.rank) if tally.queued else own.rank
    tally.queued += 1


@inline_kernel
def _dequeue(net: Network) -> int:
    tally = net.tally[0]
    while net.queues[tally.lowest_rank].first == NONE:
        tally.lowest_rank += 1
    queue = net.queues[tally.lowest_rank]
    column = queue.first
    queue.first, net.columns[column].is_queued = net.columns[column].next_queued, False
    tally.queued -= 1
    return column


@inline_kernel
def demand(net: Network, driver: int) -> float:
    """The least value that a driver allows its owner."""
    row = net.rows[driver]
    level = row.level
    for link in range(row.first_link + 1, row.end_link):
        level += net.links[link].coefficient * net.columns[net.links[link].head >> 1].value
    return level


@inline_kernel
def _follow_drivers(net: Network, column: int) -> None:
    own, links, tally = net.columns[column], net.links, net.tally[0]
    value, link = own.lower, links[2 * column].next
    enough = own.upper if own.cap == NONE and own.smoothing == NONE else math.inf
    while link != 2 * column and value < enough:
        value, link = max(value, demand(net, links[link].row)), links[link].next
        tally.work += 2
    if own.smoothing != NONE:
        _smooth(net, column, value)
    if own.cap != NONE and max(value, own.upper) != net.rows[own.cap].level:
        _set_level(net, own.cap, max(value, own.upper))
    value = min(math.ceil(value - ROUNDING) if own.is_integer else value, own.upper)
    if value != own.value:
        assign(net, column, value)
    tally.work += 4


@inner_kernel
def _smooth(net: Network, column: int, most: float) -> None:
    """The 16-norm and the 4-norm of the drivers reward a move that lowers one of several that nearly tie. The time of
    a job that another follows is left out."""
    links, size, sharp, broad = net.links, abs(most) + ROUNDING, 0.0, 0.0
    link = links[2 * column].next
    while link != 2 * column:
        readers = 2 * links[link].source + 1
        if readers < 0 or links[readers].next == readers:
            share = max(1 + (demand(net, links[link].row) - most) / size, 0.0) ** 4
            sharp, broad = sharp + share**4, broad + share
        link = links[link].next
        net.tally[0].work += 1
    sharp, broad = math.sqrt(math.sqrt(max(sharp, 1.0))), math.sqrt(math.sqrt(max(broad, 1.0)))
    _set_level(net, net.columns[column].smoothing, size * (math.sqrt(math.sqrt(sharp)) - 1))
    _set_level(net, net.columns[column].smoothing + 1, size * (broad - 1))


@inner_kernel
def checkpoint(net: Network) -> Checkpoint:
    """The network must be settled."""
    tally = net.tally[0]
    totals = tally.objective, tally.sharp, tally.broad, tally.penalty
    return (*totals, tally.broken, tally.saved_factors, tally.saved_columns, tally.saved_rows)


@inner_kernel
def undo(net: Network, to: Checkpoint) -> None:
    tally = net.tally[0]
    for at in range(tally.saved_columns - 1, to[-2] - 1, -1):
        own = net.columns[net.column_trail[at].index]
        own.value, own.is_pending = net.column_trail[at].value, False
    for at in range(tally.saved_rows - 1, to[-1] - 1, -1):
        row = net.rows[net.row_trail[at].index]
        old, row.level = row.level, net.row_trail[at].value
        if row.owner >= 0:
            _wake_or_sleep(net, row, old)
    while tally.queued:
        _dequeue(net)
    tally.work += 4 + tally.saved_rows - to[-1]
    tally.objective, tally.sharp, tally.broad, tally.penalty = to[:4]
    tally.broken, tally.saved_factors, tally.saved_columns, tally.saved_rows = to[4:]
    tally.settled = tally.saved_columns


@inner_kernel
def commit(net: Network) -> None:
    tally = net.tally[0]
    for at in range(tally.saved_rows):
        index = net.row_trail[at].index
        row = net.rows[index]
        if row.owner == HARD or row.owner == SOFT:
            mark(net.broken if row.owner == HARD else net.costly, index, excess(row, row.level) > 0)
    for at in range(tally.saved_columns if tally.saved_factors else 0):
        own = net.columns[net.column_trail[at].index]
        if own.value != own.committed:
            for product in net.products[own.first_product : own.end_product]:
                net.columns[product.column].cost += product.cost * (own.value - own.committed)
            own.committed, tally.work = (
                own.value,
                tally.work + signed(own.end_product - own.first_product) // 2,
            )
    tally.work += 4 + 2 * tally.saved_rows
    tally.saved_factors = tally.saved_columns = tally.saved_rows = tally.settled = 0
