"""Cutting a small LP out of a plan, and putting its solution back. The work follows the part, and not the model."""

import math
from typing import Any, NamedTuple

from mipheur.core.arrays import Floats, Records, record
from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.jit.primitives import Ints, RandomState, draw, uniform
from mipheur.search.lp.warm.records import NONE, PERTURBATION, PartLp

_SHORT_ROW = 8  # such a row joins a part with all its columns
_LEAST_LEAP = 0.02  # each part draws its chance to grow through a longer row, from this to 1
_TRIES = 30
_FAR = 1e4  # stands in for a missing bound, in scaled units
_TIE = 1e-11

# ``local`` is the index in the present part. A row has ``count`` of the part's columns, whose terms add up to between
# ``least`` and ``most``. The other columns' add up to ``outside``.
PLAN_COLUMN = record(
    value="f8", lower="f8", upper="f8", cost="f8", first="i4", end="i4", local="i4", is_integer="?"
)  # fmt: skip
PLAN_ROW = record(
    level="f8", lower="f8", upper="f8", outside="f8", least="f8", most="f8", first="i4", end="i4", end_slacks="i4",
    local="i4", count="i4", tolerance="f8",
)  # fmt: skip
# The range of a part's column.
MEMBER = record(lower="f8", upper="f8", column="i4", stamp="i8", is_decision="?")


class WholePlan(NamedTuple):
    """A solution of the scaled model. Up to ``end_slacks``, a row has continuous columns that are in no other."""

    columns: Records
    rows: Records
    by_column: Records
    by_row: Records
    touched: Ints


@inner_kernel
def grow(plan: WholePlan, members: Records, seed: int, size: int, room: int, rng: RandomState) -> int:
    """Choose about ``size`` connected columns with at most ``room`` entries, and return their number."""
    leap = _LEAST_LEAP ** uniform(rng)
    count, room = _join(plan, members, seed, 0, room)
    for _ in range(20 * size):
        if count >= size:
            break
        column = plan.columns[members[draw(rng, count)].column]
        if column.first == column.end:
            break
        row = plan.rows[plan.by_column[column.first + draw(rng, column.end - column.first)].index]
        length = row.end - row.first
        if length <= _SHORT_ROW:
            for entry in plan.by_row[row.first : row.end]:
                count, room = _join(plan, members, entry.index, count, room)
        elif uniform(rng) < leap or count < _SHORT_ROW:
            # Most columns of a long row are at rest, and a change needs those that are in use.
            for _ in range(1 + _TRIES * draw(rng, 2)):
                other = plan.by_row[row.first + draw(rng, length)].index
                if (
                    plan.columns[other].value > plan.columns[other].lower
                    and plan.columns[other].local == NONE
                ):
                    break
            count, room = _join(plan, members, other, count, room)
    for at in range(count):
        column = plan.columns[members[at].column]
        for entry in plan.by_column[column.first : column.end]:
            row = plan.rows[entry.index]
            for slack in plan.by_row[row.first : row.end_slacks]:
                count, room = _join(plan, members, slack.index, count, room)
    return count


@inline_kernel
def _join(plan: WholePlan, members: Records, index: int, count: int, room: int) -> tuple[int, int]:
    column = plan.columns[index]
    length = column.end - column.first
    if column.local != NONE or column.lower == column.upper or length >= room:
        return count, room
    column.local, members[count].column = count, index
    return count + 1, room - length - 1


@inner_kernel
def cut_out(plan: WholePlan, members: Records, space: PartLp, rng: RandomState) -> PartLp:
    """The part's LP in the arrays of ``space``, with its integer columns held, and the slacks as its basis.

    A row with one of the part's columns becomes its bound, and one that cannot be broken is left out.
    """
    touched = _survey(plan, members)
    count, rows, entries = len(members), 0, 0
    for index in plan.touched[:touched]:
        row = plan.rows[index]
        # A row that the plan meets only within the tolerance must stay feasible.
        lower, upper = min(row.lower, row.level), max(row.upper, row.level)
        if row.count > 1 and (row.outside + row.least < lower or row.outside + row.most > upper):
            local, slack = space.rows[rows], space.variables[count + rows]
            local.first = local.end = entries
            local.value, local.is_listed = 0.0, False
            slack.lower, slack.upper, slack.cost, slack.place = (
                row.outside - upper,
                row.outside - lower,
                0.0,
                rows,
            )
            row.local, rows, entries = rows, rows + 1, entries + row.count + 1
    entries = 0
    for local in range(count):
        entries = _copy_column(plan, members[local], space, local, entries, rng)
    for index in range(rows):
        slack, row = space.variables[count + index], space.rows[index]
        slack.first, slack.end = entries, entries + 1
        entries = _enter(space, entries, index, count + index, 1.0)
    for variable in space.variables[: count + rows]:
        variable.alpha, variable.is_priced, variable.is_suspect = 0.0, False, False
    for index in plan.touched[:touched]:
        plan.rows[index].local, plan.rows[index].count = NONE, 0
    tally = space.tally[0]
    tally.listed = tally.priced = tally.suspects = 0
    tally.work += 10 * entries + 20 * touched
    return PartLp(
        space.variables[: count + rows], space.rows[:rows], space.by_column[:entries], space.by_row[:entries],
        space.etas, space.terms, space.due, space.trail, space.listed, space.priced, space.suspects, space.tally,
    )  # fmt: skip


@inner_kernel
def _survey(plan: WholePlan, members: Records) -> int:
    touched = 0
    for member in members:
        column = plan.columns[member.column]
        for entry in plan.by_column[column.first : column.end]:
            row = plan.rows[entry.index]
            if row.count == 0:
                plan.touched[touched], touched = entry.index, touched + 1
                row.outside, row.least, row.most = row.level, 0.0, 0.0
            row.count += 1
            row.outside -= entry.coefficient * column.value
            row.least += min(entry.coefficient * column.lower, entry.coefficient * column.upper)
            row.most += max(entry.coefficient * column.lower, entry.coefficient * column.upper)
    return touched


@inner_kernel
def _copy_column(
    plan: WholePlan, member: Any, space: PartLp, local: int, entries: int, rng: RandomState
) -> int:
    column, variable = plan.columns[member.column], space.variables[local]
    lower, upper, variable.first = column.lower, column.upper, entries
    for entry in plan.by_column[column.first : column.end]:
        row = plan.rows[entry.index]
        if row.local != NONE:
            entries = _enter(space, entries, row.local, local, entry.coefficient)
        elif row.count == 1:
            down, up = min(row.lower - row.level, 0.0), max(row.upper - row.level, 0.0)
            lower = max(lower, column.value + min(down / entry.coefficient, up / entry.coefficient))
            upper = min(upper, column.value + max(down / entry.coefficient, up / entry.coefficient))
    variable.end, variable.place, variable.cost, member.stamp = entries, NONE, column.cost, 0
    if column.is_integer:
        member.lower, member.upper = math.ceil(max(lower, -1e15) - 1e-7), math.floor(min(upper, 1e15) + 1e-7)
        variable.value = variable.lower = variable.upper = column.value
    else:
        goes_up = column.cost < 0 or (column.cost == 0 and upper - column.value < column.value - lower)
        if math.isinf(upper if goes_up else lower):
            lower, upper = max(lower, column.value - _FAR), min(upper, column.value + _FAR)
        variable.value, variable.lower, variable.upper = upper if goes_up else lower, lower, upper
        variable.cost += (-PERTURBATION if goes_up else PERTURBATION) * (1 + uniform(rng))
    member.is_decision = column.is_integer and member.lower < member.upper
    return entries


@inline_kernel
def _enter(space: PartLp, entries: int, row: int, variable: int, coefficient: float) -> int:
    down, across = space.by_column[entries], space.by_row[space.rows[row].end]
    down.coefficient, down.index, across.coefficient, across.index = coefficient, row, coefficient, variable
    space.rows[row].end += 1
    return entries + 1


@inner_kernel
def put_back(plan: WholePlan, members: Records, values: Floats) -> float:
    """Take the part's values, unless they are worse or their rounding errors break a row. Returns the gain."""
    gain = 0.0
    for local, member in enumerate(members):
        column = plan.columns[member.column]
        value = min(max(values[local], column.lower), column.upper)
        values[local] = math.floor(value + 0.5) if column.is_integer else value
        gain += (column.value - values[local]) * column.cost
    if gain < -_TIE:
        return 0.0
    _exchange(plan, members, values)
    for local, member in enumerate(members):
        column = plan.columns[member.column]
        for entry in plan.by_column[column.first : column.end if column.value != values[local] else 0]:
            row = plan.rows[entry.index]
            if max(row.lower - row.level, row.level - row.upper) > row.tolerance:
                _exchange(plan, members, values)
                return 0.0
    return gain


@inner_kernel
def _exchange(plan: WholePlan, members: Records, values: Floats) -> None:
    for local, member in enumerate(members):
        column = plan.columns[member.column]
        change = values[local] - column.value
        column.value, values[local] = values[local], column.value
        if change != 0:
            for entry in plan.by_column[column.first : column.end]:
                plan.rows[entry.index].level += change * entry.coefficient


@inner_kernel
def release(plan: WholePlan, members: Records) -> None:
    for member in members:
        plan.columns[member.column].local = NONE
