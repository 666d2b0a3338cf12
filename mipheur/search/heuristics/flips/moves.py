"""The moves. Each steps one integer column by a unit, and then looks for a solution of the part below a ceiling."""

import math
from typing import NamedTuple

from mipheur.core.arrays import Records, record
from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.jit.primitives import Ints, RandomState, draw, uniform
from mipheur.search.lp.warm.records import NONE, PartLp
from mipheur.search.lp.warm.simplex import (
    GIVEN_UP,
    INFEASIBLE,
    SMALLEST_PIVOT,
    SOLVED,
    mark,
    set_bounds,
    solve,
    undo,
)

# Up to ``size`` more columns take part: neighbours that are stepped blindly, those that the LP's reduced costs or its
# slacks suggest one by one, or neighbours that are freed for a branch and bound.
SWAP, PRICED_CHAIN, SLACK_CHAIN, TREE = range(4)

_MOST_PIVOTS = 200
_WHOLE = 1e-7
_REACH = 2  # how far a freed general integer may move
_NODES = 4  # for each freed column
_LONGEST_WALK = 24
_SHORT_ROW = 6
_UNLIKELY = 0.05  # the weight of a step back, or of a column for which a row has made only some room

NODE = record(objective="f8", saved="i8", etas="i8", column="i8", lower="f8", upper="f8", is_spent="?")
# The members that have the present ``stamp`` are in the move. They are the first ``count`` that are ``involved``.
TURN = record(stamp="i8", count="i8")
PICK = record(column="i8", direction="f8", total="f8")


class Mover(NamedTuple):
    members: Records
    involved: Ints
    nodes: Records
    turn: Records
    pick: Records  # a weighted draw among candidates that come one by one
    rng: RandomState


@inner_kernel
def make(lp: PartLp, mover: Mover, kind: int, size: int, seed: int, ceiling: float) -> bool:
    """If it succeeds, the LP is solved and all integer columns are held. If not, the caller must undo it."""
    turn = mover.turn[0]
    turn.stamp, turn.count = turn.stamp + 1, 0
    _step_either_way(lp, mover, seed)
    if kind in (PRICED_CHAIN, SLACK_CHAIN):
        return _chain(lp, mover, kind, size, ceiling)
    for _ in range(size):
        other = _neighbour(lp, mover, mover.involved[draw(mover.rng, turn.count)])
        if other != NONE and kind == SWAP:
            _step_either_way(lp, mover, other)
        elif other != NONE:
            value, member = lp.variables[other].lower, mover.members[other]
            _involve(lp, mover, other, max(member.lower, value - _REACH), min(member.upper, value + _REACH))
    return _branch_and_bound(lp, mover, 1 + _NODES * size, ceiling)


@inner_kernel
def _chain(lp: PartLp, mover: Mover, kind: int, links: int, ceiling: float) -> bool:
    pick = mover.pick[0]
    for link in range(links + 1):
        verdict = solve(lp, ceiling, _MOST_PIVOTS)
        if verdict == SOLVED:
            return True
        if verdict == GIVEN_UP or link == links:
            break
        pick.column, pick.total = NONE, 0.0
        lp.tally[0].work += 2 * lp.tally[0].saved
        if verdict == INFEASIBLE:
            _suggest_repairs(lp, mover)
        elif kind == PRICED_CHAIN:
            _suggest_by_price(lp, mover)
        else:
            _suggest_by_slack(lp, mover)
        if pick.column == NONE:
            break
        value = lp.variables[pick.column].lower + pick.direction
        _involve(lp, mover, pick.column, value, value)
    return False


@inner_kernel
def _suggest_repairs(lp: PartLp, mover: Mover) -> None:
    """The held columns of the row that shows the LP to be infeasible."""
    tally = lp.tally[0]
    for index in lp.priced[: tally.priced]:
        alpha = lp.variables[index].alpha
        if abs(alpha) > SMALLEST_PIVOT:
            share = alpha / tally.excess
            _suggest(lp, mover, index, math.copysign(1.0, share), min(share**2, 1.0))


@inner_kernel
def _suggest_by_price(lp: PartLp, mover: Mover) -> None:
    """Those whose step the move has made worth more, such as a set-up after one that has been closed."""
    for old in lp.trail[: lp.tally[0].saved]:
        now = lp.variables[old.variable].reduced_cost
        direction = -math.copysign(1.0, now)
        _suggest(lp, mover, old.variable, direction, min(abs(now), direction * (old.reduced_cost - now)))


@inner_kernel
def _suggest_by_slack(lp: PartLp, mover: Mover) -> None:
    """Those for whose cheaper value the move has made room in a short row, such as a set-up that is now idle."""
    first_slack = len(lp.variables) - len(lp.rows)
    for old in lp.trail[: lp.tally[0].saved]:
        slack = lp.variables[old.variable]
        if old.variable < first_slack or slack.value == old.value:
            continue
        row = lp.rows[old.variable - first_slack]
        if row.end - row.first <= _SHORT_ROW:
            for entry in lp.by_row[row.first : row.end - 1]:
                direction = -math.copysign(1.0, lp.variables[entry.index].reduced_cost)
                use = direction * entry.coefficient
                if (slack.value - old.value) * use > 0:
                    fits = slack.lower - _WHOLE <= slack.value - use <= slack.upper + _WHOLE
                    _suggest(lp, mover, entry.index, direction, 1.0 if fits else _UNLIKELY)


@inline_kernel
def _suggest(lp: PartLp, mover: Mover, index: int, direction: float, weight: float) -> None:
    if weight > 0 and _can_step(lp, mover, index, direction):
        pick = mover.pick[0]
        pick.total += weight
        if uniform(mover.rng) * pick.total < weight:
            pick.column, pick.direction = index, direction


@inner_kernel
def _branch_and_bound(lp: PartLp, mover: Mover, most_nodes: int, ceiling: float) -> bool:
    """Depth first and upwards first, until the first solution."""
    depth, involved = 0, mover.involved[: mover.turn[0].count]
    for _ in range(most_nodes):
        if solve(lp, ceiling, _MOST_PIVOTS + 5 * len(involved)) == SOLVED:
            index = _nearest_to_rise(lp, involved)
            if index == NONE:
                for each in involved:
                    value = float(math.floor(lp.variables[each].value + 0.5))
                    set_bounds(lp, each, value, value)
                return solve(lp, math.inf, _MOST_PIVOTS) == SOLVED
            if depth == len(mover.nodes):
                break
            node, variable = mover.nodes[depth], lp.variables[index]
            node.objective, node.saved, node.etas = mark(lp)
            node.column, node.lower, node.upper = index, variable.lower, math.floor(variable.value)
            node.is_spent, depth = False, depth + 1
            set_bounds(lp, index, node.upper + 1, variable.upper)
            continue
        while depth > 0 and mover.nodes[depth - 1].is_spent:
            depth -= 1
        if depth == 0:
            break
        node = mover.nodes[depth - 1]
        node.is_spent = True
        undo(lp, (node.objective, node.saved, node.etas))
        set_bounds(lp, node.column, node.lower, node.upper)
    return False


@inline_kernel
def _nearest_to_rise(lp: PartLp, involved: Ints) -> int:
    chosen, most = NONE, _WHOLE
    lp.tally[0].work += len(involved)
    for index in involved:
        value = lp.variables[index].value
        rise = value - math.floor(value + _WHOLE)
        if rise > most:
            chosen, most = index, rise
    return chosen


@inner_kernel
def _neighbour(lp: PartLp, mover: Mover, here: int) -> int:
    """The first decision outside the move that a random walk meets. The walk prefers short rows."""
    came = NONE
    for _ in range(_LONGEST_WALK):
        variable, through, total = lp.variables[here], NONE, 0.0
        for _ in range(min(variable.end - variable.first, 3)):
            index = lp.by_column[variable.first + draw(mover.rng, variable.end - variable.first)].index
            weight = (_UNLIKELY if index == came else 1.0) / (lp.rows[index].end - lp.rows[index].first)
            total += weight
            if uniform(mover.rng) * total < weight:
                through = index
        lp.tally[0].work += 15
        if through == NONE:
            break
        row, came = lp.rows[through], through
        at = row.first + draw(mover.rng, row.end - row.first - 2)
        here = lp.by_row[at if lp.by_row[at].index != here else row.end - 2].index
        if _is_available(mover, here):
            return here
    return NONE


@inline_kernel
def _is_available(mover: Mover, index: int) -> bool:
    return mover.members[index].is_decision and mover.members[index].stamp != mover.turn[0].stamp


@inline_kernel
def _can_step(lp: PartLp, mover: Mover, index: int, direction: float) -> bool:
    member = mover.members[index]
    return (
        _is_available(mover, index) and member.lower <= lp.variables[index].lower + direction <= member.upper
    )


@inner_kernel
def _step_either_way(lp: PartLp, mover: Mover, index: int) -> None:
    direction = 2.0 * draw(mover.rng, 2) - 1
    value = lp.variables[index].lower + (direction if _can_step(lp, mover, index, direction) else -direction)
    _involve(lp, mover, index, value, value)


@inline_kernel
def _involve(lp: PartLp, mover: Mover, index: int, lower: float, upper: float) -> None:
    turn = mover.turn[0]
    mover.members[index].stamp, mover.involved[turn.count] = turn.stamp, index
    turn.count += 1
    set_bounds(lp, index, lower, upper)
