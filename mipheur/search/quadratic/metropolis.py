"""The Metropolis walk at one temperature."""

import math

import numpy as np

from mipheur.jit.compiling import inline_kernel, inner_kernel, lean_kernel
from mipheur.jit.primitives import draw, uniform
from mipheur.jit.references import by_reference
from mipheur.search.quadratic.chains import complete, extend, finish, follow, price_of_option, shift
from mipheur.search.quadratic.orders import NO_ORDER
from mipheur.search.quadratic.walk import LONGEST_CHAIN, NOISE_LEVELS, QuadraticWalk

_SCALES = 8.0  # the steps of a wide column range over so many powers of e
_WIDE = 1e6  # a wider column takes its scale from its value
_TIE = 1e-11  # of the objective


@lean_kernel
def sweep(state: QuadraticWalk, temperature: float, work: int) -> None:
    """Begin a move at each column in turn, until the work is done. ``best`` is then the best point met."""
    walk, tally = by_reference(state), state.tally[0]
    end, column, tie = tally.work + work, tally.cursor, _TIE * abs(tally.value)
    while tally.work < end:
        column = column + 1 if column + 1 < len(state.x) else 0
        own, step = state.columns[column], _first_step(walk, column)
        is_alone = own.first == own.end  # in no row
        tally.work += 10
        if step == 0:
            continue
        tally.moves += 1
        allowed = temperature * state.noise[draw(state.rng, NOISE_LEVELS)] + tie
        if is_alone:
            change = step * (state.slopes[column] + step * own.square)
        elif own.is_option and step > 0 and price_of_option(walk, column) > allowed:
            tally.rises += 1
            tally.height += price_of_option(walk, column)
            continue
        elif _propose(walk, column, step, allowed):
            change = tally.change
        else:
            tally.dead_ends += 1
            finish(walk, False)
            continue

        is_kept = change <= allowed
        if change > tie:
            tally.rises += 1
            tally.climbs += is_kept
            tally.height += change
            if is_kept and tally.unsaved:
                _save(walk)
        if not is_alone:
            finish(walk, is_kept)
        elif is_kept:
            state.x[column] += step
            follow(walk, column, step)
        if is_kept:
            tally.value += change
            if tally.value < tally.best - tie:
                tally.best, tally.unsaved = tally.value, True
    tally.cursor = column
    if tally.unsaved:
        _save(walk)


@inline_kernel
def _first_step(walk: QuadraticWalk, column: int) -> float:
    """A binary flips. Any other column moves either way, by an amount of any scale, and at most to its bound."""
    own, value = walk.columns[column], walk.x[column]
    width = own.upper - own.lower
    if own.integer and width == 1:
        return own.lower + own.upper - 2 * value
    size = (width if width < _WIDE else 4 * abs(value) + 4) * 2 * math.exp(-_SCALES * uniform(walk.rng))
    size = np.ceil(size) if own.integer else size
    rises = value <= own.lower or (value < own.upper and draw(walk.rng, 2) == 0)
    walk.tally[0].work += 20
    return min(size, own.upper - value) if rises else max(-size, own.lower - value)


@inner_kernel
def _propose(walk: QuadraticWalk, column: int, step: float, allowed: float) -> bool:
    """Build a chain. If it adds at most the ``allowed`` amount to the objective, True says that it breaks no row."""
    if walk.places[column].first == NO_ORDER:
        extend(walk, column, step)
    else:
        shift(walk, column)
        if walk.tally[0].change > allowed:  # its many rows need not be looked at
            return True
    longest = max(LONGEST_CHAIN // (1 + draw(walk.rng, 12)), 6)  # long chains cost much and are seldom kept
    return complete(walk, longest, 1 << draw(walk.rng, 3))


@inner_kernel
def _save(walk: QuadraticWalk) -> None:
    """Copy the point from which the chain in hand began."""
    tally = walk.tally[0]
    for column in range(len(walk.x)):
        walk.best[column] = walk.x[column]
    for link in walk.chain[: tally.links]:
        walk.best[link.column] = link.before
    tally.unsaved, tally.work = False, tally.work + len(walk.x) // 4
