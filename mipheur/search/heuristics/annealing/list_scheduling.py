"""A move on a time-indexed schedule: change the order of the tasks, and give each in turn its first start that fits."""

import math
from typing import NamedTuple

from mipheur.core.arrays import Records, record
from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.jit.primitives import Ints, RandomState, draw, uniform
from mipheur.search.heuristics.annealing.network import NONE, ROUNDING, Network
from mipheur.search.heuristics.annealing.tokens import Board, give, held

FORWARD, BACKWARD = 0, 1

# ``key`` is the moment of its beginning, and the negated one of its end.
START = record(cost="f8", key=("f4", 2), first_use="u4", end_use="u4")
USE = record(amount="f8", limit="u4")
LIMIT = record(left="f8", room="f8", owner="i4")
# In each direction, a task waits for ``waits[first_wait : end_wait]``.
TASK = record(
    first_wait=("i4", 2), end_wait=("i4", 2), token="i4", first="i4", end="i4", option="i4", is_placed="?"
)


class Agenda(NamedTuple):
    """``starts`` are by option. A task has the options ``preferred[first:end]``: the cheapest, and then the soonest."""

    tasks: Records
    starts: Records
    preferred: Ints
    uses: Records
    limits: Records
    waits: Ints
    orders: Ints  # of the tasks, in each direction
    stack: Ints


@inner_kernel
def reschedule(net: Network, board: Board, agenda: Agenda, justifies: bool, rng: RandomState) -> bool:
    """To justify is to pack the schedule to the right and back, which closes gaps (Valls and others 2005)."""
    for task in agenda.tasks:
        task.option = held(net, board, task.token)
    _sort(agenda, FORWARD)
    for _ in range(1 + draw(rng, 2) * draw(rng, 3)):
        _disturb(agenda.orders[FORWARD], rng)
    squeezed = agenda.limits[draw(rng, len(agenda.limits))].owner if draw(rng, 2) else NONE
    _pack(net, agenda, FORWARD, squeezed)
    for direction in (BACKWARD, FORWARD):
        if justifies:
            _sort(agenda, direction)
            _pack(net, agenda, direction, NONE)
    for task in agenda.tasks:
        give(net, board, task.token, task.option)
    return True


@inner_kernel
def _sort(agenda: Agenda, direction: int) -> None:
    """By insertion, since the order changes little from move to move."""
    order, tasks, starts = agenda.orders[direction], agenda.tasks, agenda.starts
    for end in range(1, len(order)):
        task, at = order[end], end
        key = starts[tasks[task].option].key[direction]
        while at > 0 and starts[tasks[order[at - 1]].option].key[direction] > key:
            order[at], at = order[at - 1], at - 1
        order[at] = task


@inner_kernel
def _disturb(order: Ints, rng: RandomState) -> None:
    """Swap two tasks, or move one. Most go only a short way."""
    distance, step = int(len(order) ** uniform(rng)), 2 * draw(rng, 2) - 1
    at = draw(rng, len(order) - distance) + distance * (step < 0)
    stride = distance if draw(rng, 3) == 0 else 1
    for _ in range(distance // stride):
        order[at], order[at + step * stride] = order[at + step * stride], order[at]
        at += step * stride


@inner_kernel
def _pack(net: Network, agenda: Agenda, direction: int, squeezed: int) -> None:
    """Each task follows those that it waits for. No dependent, such as a peak, should rise, and one should fall."""
    tasks, stack = agenda.tasks, agenda.stack
    for limit in agenda.limits:
        limit.left = limit.room + ROUNDING
        if limit.owner != NONE:
            limit.left += net.columns[limit.owner].value - (limit.owner == squeezed)
    for task in tasks:
        task.is_placed = False
    for first in agenda.orders[direction]:
        depth, stack[0] = 0 if tasks[first].is_placed else 1, first
        tasks[first].is_placed = True
        while depth > 0:
            task = tasks[stack[depth - 1]]
            for other in agenda.waits[task.first_wait[direction] : task.end_wait[direction]]:
                if not tasks[other].is_placed:
                    stack[depth], tasks[other].is_placed, depth = other, True, depth + 1
                    break
            else:
                _place(net, agenda, stack[depth - 1], direction)
                depth -= 1
    net.tally[0].work += len(agenda.limits) // 4 + 10 * len(tasks)


@inline_kernel
def _place(net: Network, agenda: Agenda, index: int, direction: int) -> None:
    """Going backwards, a task may get no dearer. If no start fits, dependents may rise; or else the task stays."""
    task, starts, uses, limits = agenda.tasks[index], agenda.starts, agenda.uses, agenda.limits
    dearest, checks = starts[task.option].cost if direction == BACKWARD else math.inf, 0
    count = task.end - task.first
    for at in range(2 * count):
        is_strict = at < count
        at -= 0 if is_strict else count
        option = agenda.preferred[task.first + at if direction == FORWARD else task.end - 1 - at]
        fits = starts[option].cost <= dearest
        for use in range(starts[option].first_use, starts[option].end_use):
            if not fits:
                break
            limit = limits[uses[use].limit]
            fits = uses[use].amount <= limit.left or not (is_strict or limit.owner == NONE)
            checks += 1
        if fits:
            task.option = option
            break
    for use in range(starts[task.option].first_use, starts[task.option].end_use):
        limits[uses[use].limit].left -= uses[use].amount
    net.tally[0].work += checks // 3
