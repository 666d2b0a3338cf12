"""The dual simplex method. Its objective only rises, so a change can be refused as soon as it passes a cutoff."""

import math
from typing import Any

from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.search.lp.warm.product_form import (
    NEGLIGIBLE,
    add,
    add_column,
    append_eta,
    backward,
    clear,
    drop_eta,
    forward,
    has_room,
)
from mipheur.search.lp.warm.records import NONE, Mark, PartLp

SOLVED, CUT_OFF, INFEASIBLE, GIVEN_UP = range(4)
_PRIMAL_SLIP, _DUAL_SLIP = 1e-10, 1e-8
SMALLEST_PIVOT = 1e-7
_DISAGREEMENT = 1e-6  # between the pivot in its row and in its column


@inline_kernel
def mark(lp: PartLp) -> Mark:
    """Of a solved LP."""
    tally = lp.tally[0]
    return tally.objective, tally.saved, tally.etas


@inner_kernel
def undo(lp: PartLp, to: Mark) -> None:
    tally = lp.tally[0]
    tally.objective, saved, etas = to
    tally.work += tally.saved - saved
    clear(lp)
    while tally.etas > etas:
        eta = lp.etas[tally.etas - 1]
        lp.variables[lp.rows[eta.row].basic].place = NONE
        lp.variables[eta.left].place, lp.rows[eta.row].basic = eta.row, eta.left
        drop_eta(lp)
    for at in range(tally.saved - 1, saved - 1, -1):
        old = lp.trail[at]
        variable = lp.variables[old.variable]
        variable.value, variable.reduced_cost = old.value, old.reduced_cost
        variable.lower, variable.upper = old.lower, old.upper
    for index in lp.suspects[: tally.suspects]:
        lp.variables[index].is_suspect = False
    tally.saved, tally.suspects = saved, 0


@inline_kernel
def commit(lp: PartLp) -> None:
    lp.tally[0].saved = 0


@inner_kernel
def set_bounds(lp: PartLp, index: int, lower: float, upper: float) -> None:
    """They must be finite. Between two solves, the trail has room for one call for each variable."""
    variable = lp.variables[index]
    _save(lp, index)
    variable.lower, variable.upper = lower, upper
    if variable.place != NONE:
        _suspect(lp, index)
        return
    is_indifferent = abs(variable.reduced_cost) <= _DUAL_SLIP
    goes_up = variable.value >= upper if is_indifferent else variable.reduced_cost < 0
    change = (upper if goes_up else lower) - variable.value
    if change != 0:
        variable.value = upper if goes_up else lower
        lp.tally[0].objective += variable.reduced_cost * change
        add_column(lp, index, change)


@inner_kernel
def solve(lp: PartLp, cutoff: float, most_pivots: int) -> int:
    """After any verdict but GIVEN_UP, bounds may be changed and the solve go on."""
    tally = lp.tally[0]
    _clear_pivot_row(lp)
    if tally.objective > cutoff:
        return CUT_OFF
    if not _has_trail(lp):
        return GIVEN_UP
    forward(lp)
    _move_basics(lp, 1.0)
    clear(lp)
    for _ in range(most_pivots):
        leaving = _most_infeasible(lp)
        if leaving == NONE:
            return SOLVED
        if not (has_room(lp) and _has_trail(lp)):
            break
        _price(lp, lp.variables[leaving].place)
        entering = _ratio_test(lp)
        if entering == NONE:
            return INFEASIBLE
        step = lp.variables[entering].reduced_cost / lp.variables[entering].alpha
        step = step if step * tally.excess > 0 else 0.0
        if tally.objective + step * tally.excess > cutoff:
            return CUT_OFF
        if not _pivot(lp, leaving, entering, step):
            break
    return GIVEN_UP


@inner_kernel
def _most_infeasible(lp: PartLp) -> int:
    tally, worst, kept = lp.tally[0], NONE, 0
    tally.excess, tally.work = 0.0, tally.work + tally.suspects
    for index in lp.suspects[: tally.suspects]:
        variable = lp.variables[index]
        excess = variable.value - min(max(variable.value, variable.lower), variable.upper)
        variable.is_suspect = abs(excess) > _PRIMAL_SLIP
        if variable.is_suspect:
            lp.suspects[kept], kept = index, kept + 1
            if abs(excess) > abs(tally.excess):
                worst, tally.excess = index, excess
    tally.suspects = kept
    return worst


@inner_kernel
def _price(lp: PartLp, place: int) -> None:
    """Work out the pivot row."""
    tally = lp.tally[0]
    _clear_pivot_row(lp)
    add(lp, place, 1.0)
    backward(lp)
    count = 0
    for index in lp.listed[: tally.listed]:
        row = lp.rows[index]
        if abs(row.value) > NEGLIGIBLE:
            tally.work += row.end - row.first + 4
            for entry in lp.by_row[row.first : row.end]:
                variable = lp.variables[entry.index]
                if variable.place == NONE:
                    variable.alpha += row.value * entry.coefficient
                    if not variable.is_priced:
                        variable.is_priced, lp.priced[count], count = True, entry.index, count + 1
    tally.priced, tally.work = count, tally.work + 3 * count + 20
    clear(lp)


@inner_kernel
def _ratio_test(lp: PartLp) -> int:
    """Harris's rule: the largest pivot among the variables whose reduced costs reach 0 nearly first."""
    tally = lp.tally[0]
    sign, reach = math.copysign(1.0, tally.excess), math.inf
    for index in lp.priced[: tally.priced]:
        variable = lp.variables[index]
        if _may_enter(variable, sign):
            slack = variable.reduced_cost * math.copysign(1.0, sign * variable.alpha)
            reach = min(reach, (max(slack, 0.0) + _DUAL_SLIP) / abs(variable.alpha))
    entering, largest = NONE, 0.0
    for index in lp.priced[: tally.priced]:
        variable = lp.variables[index]
        is_larger = abs(variable.alpha) > largest and _may_enter(variable, sign)
        if is_larger and variable.reduced_cost / (sign * variable.alpha) <= reach:
            entering, largest = index, abs(variable.alpha)
    return entering


@inline_kernel
def _may_enter(variable: Any, sign: float) -> bool:
    if sign * variable.alpha > SMALLEST_PIVOT:
        return variable.value < variable.upper
    return sign * variable.alpha < -SMALLEST_PIVOT and variable.value > variable.lower


@inner_kernel
def _pivot(lp: PartLp, leaving: int, entering: int, dual_step: float) -> bool:
    tally, old, new = lp.tally[0], lp.variables[leaving], lp.variables[entering]
    place = old.place
    add_column(lp, entering, 1.0)
    forward(lp)
    if abs(lp.rows[place].value - new.alpha) > _DISAGREEMENT * abs(new.alpha):
        tally.is_unstable = True
        return False
    if dual_step != 0:
        for index in lp.priced[: tally.priced]:
            _save(lp, index)
            lp.variables[index].reduced_cost -= dual_step * lp.variables[index].alpha
    bound, step = old.upper if tally.excess > 0 else old.lower, tally.excess / new.alpha
    _move_basics(lp, step)
    append_eta(lp, place, leaving)
    clear(lp)
    _save(lp, entering)
    old.value, old.reduced_cost, old.place = bound, -dual_step, NONE
    new.value, new.reduced_cost, new.place, lp.rows[place].basic = new.value + step, 0.0, place, entering
    _suspect(lp, entering)
    tally.objective, tally.pivots = tally.objective + dual_step * tally.excess, tally.pivots + 1
    return True


@inner_kernel
def _move_basics(lp: PartLp, step: float) -> None:
    """Against the work vector."""
    lp.tally[0].work += 4 * lp.tally[0].listed
    for index in lp.listed[: lp.tally[0].listed]:
        row = lp.rows[index]
        if abs(row.value) > NEGLIGIBLE:
            variable = lp.variables[row.basic]
            _save(lp, row.basic)
            variable.value -= step * row.value
            if (
                variable.value < variable.lower - _PRIMAL_SLIP
                or variable.value > variable.upper + _PRIMAL_SLIP
            ):
                _suspect(lp, row.basic)


@inline_kernel
def _clear_pivot_row(lp: PartLp) -> None:
    for index in lp.priced[: lp.tally[0].priced]:
        lp.variables[index].alpha, lp.variables[index].is_priced = 0.0, False
    lp.tally[0].priced = 0


@inline_kernel
def _has_trail(lp: PartLp) -> bool:
    """For a pivot, and for new bounds after it."""
    return lp.tally[0].saved + 3 * len(lp.variables) < len(lp.trail)


@inline_kernel
def _save(lp: PartLp, index: int) -> None:
    variable, tally = lp.variables[index], lp.tally[0]
    old = lp.trail[tally.saved]
    old.value, old.reduced_cost, old.variable = variable.value, variable.reduced_cost, index
    old.lower, old.upper = variable.lower, variable.upper
    tally.saved += 1


@inline_kernel
def _suspect(lp: PartLp, index: int) -> None:
    variable, tally = lp.variables[index], lp.tally[0]
    if not variable.is_suspect:
        variable.is_suspect, lp.suspects[tally.suspects] = True, index
        tally.suspects += 1
