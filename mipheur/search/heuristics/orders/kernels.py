"""Placing items in the order of a priority list, each as early as it fits, and searching over the lists.

With one axis that is the serial schedule generation scheme, and with two it is bottom-left fill. The search is late
acceptance hill climbing (Burke and Bykov 2017), which needs no scale for the costs.
"""

import math
from typing import NamedTuple

from mipheur.core.arrays import Floats, Records, record
from mipheur.jit.compiling import inner_kernel, lean_kernel
from mipheur.jit.primitives import Ints, RandomState, draw

TOLERANCE = 1e-7
# A makespan is smoothed over this share of its value, or most moves would leave the energy unchanged.
_SOFTNESS = 0.02
_NEAR = 6  # half of the moves go at most this many places in the list
_PLACED = -1

# The columns of ``rivals``: the other item, the row that says whether the two must be kept apart, and the rows that
# put the other item after or before this one on each axis.
OTHER, NEED, AFTER, BEFORE, AFTER_ACROSS, BEFORE_ACROSS = range(6)
# Indices into ``numbers``. VALUE is the objective plus penalties, and ENERGY its smoothed form, which the search
# minimises. IDLE counts the iterations since the energy last fell.
ENERGY, VALUE, BEST_VALUE, STEP, IDLE = range(5)

# A side row costs its ``weight`` times its ``excess``, or times its ``least``. A term adds its coefficient while a
# difference ``row`` holds. Without such a row, it adds that multiple of the ``later`` time.
SIDE = record(weight="f8", least="f8", excess="f8")
SIDE_TERM = record(coefficient="f8", side="i4", row="i4", earlier="i4", later="i4")


class OrdersTables(NamedTuple):
    """The fixed data. Lists of lists are stored flat, each with an array of starts.

    Time t has its lower limits in list 2t of ``limits`` and its upper limits in list 2t + 1, each as a row and that
    row's earlier time. An item's ``rivals`` are the items that it may not overlap. ``movable`` items have rivals, and
    they come first in the priority list. Choosing an option of a mode adds its effects to the lags of rows.
    """

    columns: Ints
    item_of: Ints
    cost: Floats
    limit_start: Ints
    limits: Ints
    rival_start: Ints
    rivals: Ints
    option_start: Ints
    effect_start: Ints
    effect_row: Ints
    effect_value: Floats
    checks: Ints
    sides: Records
    side_terms: Records
    movable: int
    penalty: float  # for each unit by which a row is broken


class OrdersState(NamedTuple):
    """The priority list ``order``, the chosen ``options``, and the work space for placing the items.

    ``lag`` holds each row's lag under those options, then their part in each side row, and last their cost. An item's
    ``boxes`` are the open intervals on both axes that placed rivals forbid. ``filled`` counts them, or is _PLACED.
    ``history`` holds the past energies that late acceptance compares with.
    """

    order: Ints
    options: Ints
    lag: Floats
    times: Floats
    boxes: Floats
    filled: Ints
    stack: Ints
    history: Floats
    best_options: Ints
    best_times: Floats
    numbers: Floats
    random_state: RandomState


@lean_kernel
def climb(tables: OrdersTables, state: OrdersState, iterations: int) -> None:
    """Each iteration moves an item in the list, swaps two, or changes a mode."""
    numbers, rng, modes = state.numbers, state.random_state, len(state.options)
    for _ in range(iterations):
        source, target = draw(rng, tables.movable), draw(rng, tables.movable)
        if draw(rng, 2) == 0:
            target = min(max(source + draw(rng, 2 * _NEAR + 1) - _NEAR, 0), tables.movable - 1)
        mode, former, swaps = draw(rng, modes + 2 * tables.movable), 0, draw(rng, 2) == 0
        if numbers[ENERGY] == math.inf:  # evaluate a new list before changing it
            target, mode = source, modes
        if mode < modes:
            first = tables.option_start[mode]
            count = tables.option_start[mode + 1] - first
            former, target = state.options[mode], source
            choose(tables, state, mode, first + (former - first + 1 + draw(rng, count - 1)) % count)
        _move(state.order, source, target, swaps)

        energy, slot = _place_all(tables, state), int(numbers[STEP]) % len(state.history)
        record_best(state)
        numbers[STEP] += 1
        numbers[IDLE] = 0 if energy < numbers[ENERGY] - TOLERANCE else numbers[IDLE] + 1
        if energy <= numbers[ENERGY] or energy < state.history[slot]:
            numbers[ENERGY] = energy
        elif mode < modes:
            choose(tables, state, mode, former)
        else:
            _move(state.order, target, source, swaps)
        state.history[slot] = min(state.history[slot], numbers[ENERGY])


@inner_kernel
def record_best(state: OrdersState) -> None:
    if state.numbers[VALUE] < state.numbers[BEST_VALUE] - TOLERANCE:
        state.numbers[BEST_VALUE] = state.numbers[VALUE]
        for column in range(len(state.times)):
            state.best_times[column] = state.times[column]
        for mode in range(len(state.options)):
            state.best_options[mode] = state.options[mode]


@inner_kernel
def _move(order: Ints, source: int, target: int, swaps: bool) -> None:
    item, step = order[source], target - source if swaps else 1 if target > source else -1
    while source != target:
        order[source], source = order[source + step], source + step
    order[target] = item


@inner_kernel
def choose(tables: OrdersTables, state: OrdersState, mode: int, option: int) -> None:
    for each, sign in ((state.options[mode] + 0, -1.0), (option, 1.0)):
        for effect in range(tables.effect_start[each], tables.effect_start[each + 1]):
            state.lag[tables.effect_row[effect]] += sign * tables.effect_value[effect]
    state.options[mode] = option


@inner_kernel
def _place_all(tables: OrdersTables, state: OrdersState) -> float:
    """Place every item, set ``VALUE``, and return the energy. An item's predecessors are always placed before it."""
    filled, stack, times, lag = state.filled, state.stack, state.times, state.lag
    for item in range(len(filled)):
        filled[item] = 0
    for wanted in state.order:
        stack[0], depth = wanted, int(filled[wanted] != _PLACED)
        while depth > 0:
            stack[depth] = _unplaced_predecessor(tables, state, stack[depth - 1])
            if stack[depth] < 0:
                _place(tables, state, stack[depth - 1])
            depth += 1 if stack[depth] >= 0 else -1

    judge(tables, state)
    crowding = 0.0
    for column in range(len(times) - 1):
        time, cost = times[column], tables.cost[column]
        first, middle = tables.limit_start[2 * column], tables.limit_start[2 * column + 1]
        if cost > 0 and time > 0 and middle - first > 2:
            near, softness = TOLERANCE, _SOFTNESS * time
            for limit in range(first, middle):
                near += math.exp(
                    (times[tables.limits[limit, 1]] + lag[tables.limits[limit, 0]] - time) / softness
                )
            crowding += cost * softness * math.log(max(near, 1.0))
    return state.numbers[VALUE] + crowding


@inner_kernel
def judge(tables: OrdersTables, state: OrdersState) -> None:
    """Set ``VALUE`` for the present times and options."""
    times, lag, sides, value = state.times, state.lag, tables.sides, state.lag[-1]
    for row in tables.checks:
        value += tables.penalty * (lag[row] > TOLERANCE) * lag[row]
    for column in range(len(times) - 1):
        overrun = max(times[column] - _ceiling(tables, state, column) - TOLERANCE, 0.0)
        value += tables.cost[column] * times[column] + tables.penalty * overrun
    for index in range(len(sides)):
        sides[index].excess = lag[len(lag) - 1 - len(sides) + index]
    for term in tables.side_terms:
        holds = times[term.later] - times[term.earlier] > lag[term.row] - TOLERANCE
        sides[term.side].excess += term.coefficient * (times[term.later] if term.row < 0 else 1.0 * holds)
    for side in sides:
        value += side.weight * max(side.excess, side.least)
    state.numbers[VALUE] = value


@inner_kernel
def _unplaced_predecessor(tables: OrdersTables, state: OrdersState, item: int) -> int:
    for axis in range(2):
        column = tables.columns[item, axis]
        for limit in range(tables.limit_start[2 * column], tables.limit_start[2 * column + 1]):
            other = tables.item_of[tables.limits[limit, 1]]
            if other >= 0 and state.filled[other] != _PLACED:
                return other
    return -1


@inner_kernel
def _floor(tables: OrdersTables, state: OrdersState, column: int) -> float:
    first, end = tables.limit_start[2 * column], tables.limit_start[2 * column + 1]
    floor = 0.0 if first == end else -math.inf
    for limit in range(first, end):
        floor = max(floor, state.times[tables.limits[limit, 1]] + state.lag[tables.limits[limit, 0]])
    return floor


@inner_kernel
def _ceiling(tables: OrdersTables, state: OrdersState, column: int) -> float:
    ceiling = math.inf
    for limit in range(tables.limit_start[2 * column + 1], tables.limit_start[2 * column + 2]):
        ceiling = min(ceiling, -state.lag[tables.limits[limit, 0]])
    return ceiling


@inner_kernel
def _place(tables: OrdersTables, state: OrdersState, item: int) -> None:
    """Put an item at its earliest free position, and forbid that area to its unplaced rivals.

    It slides along the second axis past the boxes in its way. If it does not fit, it moves along the main axis to the
    first end of those boxes, and tries again.
    """
    boxes, lag, main, side = state.boxes, state.lag, tables.columns[item, 0], tables.columns[item, 1]
    along, left = _floor(tables, state, main), _floor(tables, state, side)
    right = min(_ceiling(tables, state, side), 1e300) + TOLERANCE
    first, count = tables.rival_start[item], state.filled[item]
    across, next_along, box, clear = left, math.inf, first, 0
    while clear < count:
        clear += 1
        if (
            boxes[box, 0] < along < boxes[box, 1] - TOLERANCE
            and boxes[box, 2] < across < boxes[box, 3] - TOLERANCE
        ):
            across, next_along, clear = boxes[box, 3], min(next_along, boxes[box, 1]), 0
            if across > right:
                along, across, next_along = min(next_along, 1e15), left, math.inf
                clear = count if along == 1e15 else 0
        box = box + 1 if box + 1 < first + count else first
    state.times[main], state.times[side], state.filled[item] = along, across, _PLACED

    for rival in range(first, tables.rival_start[item + 1]):
        other = tables.rivals[rival, OTHER]
        if state.filled[other] == _PLACED or lag[tables.rivals[rival, NEED]] <= TOLERANCE:
            continue
        box = tables.rival_start[other] + state.filled[other]
        boxes[box, 0] = along - lag[tables.rivals[rival, BEFORE]] + TOLERANCE
        boxes[box, 1] = along + lag[tables.rivals[rival, AFTER]]
        boxes[box, 2] = across - lag[tables.rivals[rival, BEFORE_ACROSS]] + TOLERANCE
        boxes[box, 3] = across + lag[tables.rivals[rival, AFTER_ACROSS]]
        state.filled[other] += boxes[box, 0] < boxes[box, 1]
