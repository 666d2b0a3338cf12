"""Building the product form anew, and the values and reduced costs from it.

Most columns of a sparse basis can be ordered into a triangle, in which each is its own eta. The few *spikes* that
stand in the way are put off until the triangle is done (Hellerman and Rarick 1971).
"""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Mask
from mipheur.jit.compiling import inner_kernel
from mipheur.jit.primitives import Ints
from mipheur.search.lp.warm.product_form import (
    add,
    add_column,
    append_eta,
    backward,
    clear,
    forward,
    has_room,
)
from mipheur.search.lp.warm.records import NONE, PartLp

_SINGULAR = 1e-9
_WEAK = 0.02  # a pivot below this share of its column's largest entry makes a spike


class Elimination(NamedTuple):
    """Work space. A column is open until it has a place or is put off, and a row until it has a basic variable."""

    is_open: Mask
    counts: Ints  # of the open entries: first of each column, then of each row
    singles: Ints
    doubles: Ints
    last: Ints  # the columns that come last, from the end
    spikes: Ints


def elimination_for(lp: PartLp) -> Elimination:
    return Elimination(np.zeros(len(lp.variables), bool), *np.zeros((5, len(lp.variables)), np.int32))


@inner_kernel
def invert(lp: PartLp, space: Elimination) -> bool:
    """False says that the basis is singular, or too dense. The state is then of no use."""
    tally, slacks = lp.tally[0], len(lp.variables) - len(lp.rows)
    clear(lp)
    tally.etas = tally.terms = tally.saved = 0
    tally.is_unstable, tally.waste = False, 0.0
    tally.work += 3 * len(lp.by_row) + 10 * len(lp.rows)
    for index in range(slacks):
        space.is_open[index] = lp.variables[index].place != NONE
    for index, row in enumerate(lp.rows):
        row.last_eta = row.last_term = row.basic = NONE
        if lp.variables[slacks + index].place != NONE:
            lp.variables[slacks + index].place, row.basic = index, slacks + index

    last_count = _take_column_singletons(lp, space, slacks)
    for spike in space.spikes[: _take_row_singletons(lp, space, slacks)]:
        add_column(lp, spike, 1.0)
        forward(lp)
        best, largest = NONE, _SINGULAR
        for index in lp.listed[: tally.listed]:
            if lp.rows[index].basic == NONE and abs(lp.rows[index].value) > largest:
                best, largest = index, abs(lp.rows[index].value)
        if best == NONE or not has_room(lp):
            return False
        _place(lp, spike, best)
    for at in range(last_count - 1, -1, -1):
        if not has_room(lp):
            return False
        add_column(lp, space.last[at], 1.0)
        _place(lp, space.last[at], lp.variables[space.last[at]].place)
    for row in lp.rows:
        if row.basic == NONE:
            return False
    tally.inverted_terms = tally.terms
    _price_all(lp)
    _value_all(lp)
    return True


@inner_kernel
def _place(lp: PartLp, column: int, row: int) -> None:
    append_eta(lp, row, NONE)
    clear(lp)
    lp.variables[column].place, lp.rows[row].basic = row, column


@inner_kernel
def _take_column_singletons(lp: PartLp, space: Elimination, slacks: int) -> int:
    waiting = taken = 0
    for index in range(slacks):
        if space.is_open[index]:
            column, space.counts[index] = lp.variables[index], 0
            for entry in lp.by_column[column.first : column.end]:
                space.counts[index] += lp.rows[entry.index].basic == NONE
            if space.counts[index] == 1:
                space.singles[waiting], waiting = index, waiting + 1
    while waiting:
        waiting -= 1
        index = space.singles[waiting]
        column = lp.variables[index]
        for entry in lp.by_column[column.first : column.end]:
            row = lp.rows[entry.index]
            if row.basic == NONE:
                row.basic, column.place, space.is_open[index] = index, entry.index, False
                space.last[taken], taken = index, taken + 1
                for other in lp.by_row[row.first : row.end - 1]:
                    space.counts[other.index] -= 1
                    if space.is_open[other.index] and space.counts[other.index] == 1:
                        space.singles[waiting], waiting = other.index, waiting + 1
                break
    return taken


@inner_kernel
def _take_row_singletons(lp: PartLp, space: Elimination, slacks: int) -> int:
    """Returns the number of spikes. Where no row has one open entry, a row with two is made to."""
    singles = doubles = spikes = cursor = 0
    for index, row in enumerate(lp.rows):
        count = 0
        if row.basic == NONE:
            for entry in lp.by_row[row.first : row.end - 1]:
                count += space.is_open[entry.index]
        space.counts[index] = count
        if count == 1:
            space.singles[singles], singles = index, singles + 1
        elif count == 2:
            space.doubles[doubles], doubles = index, doubles + 1
    while cursor < len(lp.rows):
        if singles:
            singles -= 1
            index = space.singles[singles]
        elif doubles:
            doubles -= 1
            index = space.doubles[doubles]
        else:
            index, cursor = cursor, cursor + (space.counts[cursor] <= 0)
        if space.counts[index] <= 0:
            continue
        chosen, size = _weakest_open_entry(lp, space, index)
        column, is_single, largest = lp.variables[chosen], space.counts[index] == 1, 0.0
        space.is_open[chosen] = False
        for entry in lp.by_column[column.first : column.end]:
            if space.counts[entry.index] > 0:
                largest = max(largest, abs(entry.coefficient))
                space.counts[entry.index] -= 1
                if space.counts[entry.index] == 1:
                    space.singles[singles], singles = entry.index, singles + 1
                elif space.counts[entry.index] == 2:
                    space.doubles[doubles], doubles = entry.index, doubles + 1
        if is_single and size >= _WEAK * largest and has_room(lp):
            add_column(lp, chosen, 1.0)
            _place(lp, chosen, index)
        else:
            space.spikes[spikes], spikes = chosen, spikes + 1
    return spikes


@inner_kernel
def _weakest_open_entry(lp: PartLp, space: Elimination, index: int) -> tuple[int, float]:
    row, chosen, size = lp.rows[index], NONE, 0.0
    for entry in lp.by_row[row.first : row.end - 1]:
        if space.is_open[entry.index] and (chosen == NONE or abs(entry.coefficient) < size):
            chosen, size = entry.index, abs(entry.coefficient)
    return chosen, size


@inner_kernel
def _price_all(lp: PartLp) -> None:
    for index, row in enumerate(lp.rows):
        if lp.variables[row.basic].cost != 0:
            add(lp, index, lp.variables[row.basic].cost)
    backward(lp)
    for variable in lp.variables:
        variable.reduced_cost = 0.0
        if variable.place == NONE:
            variable.reduced_cost = variable.cost
            for entry in lp.by_column[variable.first : variable.end]:
                variable.reduced_cost -= entry.coefficient * lp.rows[entry.index].value
    clear(lp)


@inner_kernel
def _value_all(lp: PartLp) -> None:
    tally = lp.tally[0]
    tally.objective, tally.suspects = 0.0, 0
    for index, variable in enumerate(lp.variables):
        variable.is_suspect = False
        if variable.place == NONE and variable.value != 0:
            add_column(lp, index, -variable.value)
            tally.objective += variable.cost * variable.value
    forward(lp)
    for row in lp.rows:
        variable = lp.variables[row.basic]
        variable.value = row.value
        tally.objective += variable.cost * variable.value
        if not variable.lower <= variable.value <= variable.upper:
            variable.is_suspect, lp.suspects[tally.suspects] = True, row.basic
            tally.suspects += 1
    clear(lp)
