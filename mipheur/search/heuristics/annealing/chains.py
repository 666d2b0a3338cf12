"""Ejection chains: a change to a choice, followed by changes that mend what the last ones made worse."""

import math

from mipheur.jit.compiling import inner_kernel
from mipheur.jit.primitives import RandomState, draw, uniform
from mipheur.search.heuristics.annealing.network import (
    HARD,
    NONE,
    ROUNDING,
    SOFT,
    Network,
    assign,
    checkpoint,
    demand,
    energy,
    excess,
    settle,
    undo,
)
from mipheur.search.heuristics.annealing.tokens import Board, give, other_option, token_for

_DEEPEST_CAUSE = 50


@inner_kernel
def repair_chain(
    net: Network, board: Board, depth: int, tries: int, ceiling: float, rng: RandomState
) -> bool:
    """Each link is the best of so many ``tries``. The chain ends as soon as the energy is at most the ``ceiling``."""
    row, chain = _troubled_row(net, rng), net.tally[0].work
    if row == NONE:
        if len(board.tokens) == 0:
            return False
        token = draw(rng, len(board.tokens))
        board.tokens[token].moved_in = chain
        if not give(net, board, token, other_option(net, board, token, rng)):
            return False
    elif not _relieve(net, board, row, tries, chain, rng):
        return False
    for _ in range(depth):
        if not settle(net):
            return False
        if energy(net) <= ceiling:
            return True
        row = _worsened_row(net, rng)
        if row == NONE or not _relieve(net, board, row, tries, chain, rng):
            return False
    return True


@inner_kernel
def _troubled_row(net: Network, rng: RandomState) -> int:
    """A broken row or a costly one, or now and then NONE."""
    rows = net.broken if net.broken[0] and draw(rng, 3) else net.costly
    return rows[1 + draw(rng, rows[0])] if rows[0] and draw(rng, 3) else NONE


@inner_kernel
def _worsened_row(net: Network, rng: RandomState) -> int:
    """One of the rows that the move has made worse, with a chance in proportion to the harm."""
    tally, chosen, total = net.tally[0], NONE, 0.0
    for at in range(tally.saved_rows):
        row = net.rows[net.row_trail[at].index]
        if row.owner == HARD or row.owner == SOFT:
            harm = row.weight * (excess(row, row.level) - excess(row, net.row_trail[at].value))
            if harm > 0:
                total += harm
                chosen = net.row_trail[at].index if uniform(rng) * total <= harm else chosen
    tally.work += tally.saved_rows
    return chosen


@inner_kernel
def _relieve(net: Network, board: Board, row: int, tries: int, chain: int, rng: RandomState) -> bool:
    """Make the best of some changes that help the row, among the decisions that the ``chain`` has not changed."""
    before, least, best = checkpoint(net), math.inf, (NONE, NONE, 0.0)
    for _ in range(tries):
        term, step = _remedy(net, board, row, chain, rng)
        if term == NONE:
            break
        column, option, token = board.terms[term].column, board.terms[term].option, NONE
        if option == NONE:
            value = net.columns[column].value + step
        else:
            token = token_for(net, board, option, rng)
            value = option if step > 0 else other_option(net, board, token, rng)
        if _change(net, board, token, column, value) and settle(net) and energy(net) < least:
            least, best = energy(net), (token, column, value)
        undo(net, before)
    if best[0] != NONE:
        board.tokens[best[0]].moved_in = chain
    return least < math.inf and _change(net, board, *best)


@inner_kernel
def _change(net: Network, board: Board, token: int, column: int, value: float) -> bool:
    if token != NONE:
        return give(net, board, token, int(value))
    assign(net, column, value)
    return True


@inner_kernel
def _remedy(net: Network, board: Board, row: int, chain: int, rng: RandomState) -> tuple[int, float]:
    """A decision's term, and a step for its column that brings the row nearer to its limits. Where that falls to a
    dependent, the search goes on in the driver that holds it up."""
    own = net.rows[row]
    wanted = own.upper - own.level if own.level > own.upper else own.lower - own.level
    for _ in range(_DEEPEST_CAUSE):
        term = _helpful_term(net, board, row, wanted, chain, rng)
        if term == NONE:
            break
        index, step = board.terms[term].column, wanted / board.terms[term].coefficient
        column = net.columns[index]
        if board.terms[term].option != NONE or not column.is_dependent:
            step = math.copysign(math.ceil(abs(step) - 1e-6), step) if column.is_integer else step
            return term, min(max(step, column.lower - column.value), column.upper - column.value)
        row, wanted = _tight_driver(net, index, rng), step
        if row == NONE:
            break
    return NONE, 0.0


@inner_kernel
def _helpful_term(net: Network, board: Board, row: int, wanted: float, chain: int, rng: RandomState) -> int:
    first, size = board.starts[row], board.starts[row + 1] - board.starts[row]
    term, stride = draw(rng, size), 1 if draw(rng, 2) else size - 1
    for _ in range(size):
        term += stride - size * (term + stride >= size)
        own = board.terms[first + term]
        column = net.columns[own.column]
        net.tally[0].work += 1
        if own.coefficient * wanted < 0:
            if column.value <= column.lower:
                continue
        elif column.value >= column.upper or column.is_dependent:
            continue
        if own.option == NONE or board.tokens[token_for(net, board, own.option, rng)].moved_in != chain:
            return first + term
    return NONE


@inner_kernel
def _tight_driver(net: Network, column: int, rng: RandomState) -> int:
    own, chosen, count, link = net.columns[column], NONE, 0, net.links[2 * column].next
    while link != 2 * column:
        if demand(net, net.links[link].row) > own.value - (1 if own.is_integer else ROUNDING):
            count += 1
            chosen = net.links[link].row if draw(rng, count) == 0 else chosen
        link = net.links[link].next
        net.tally[0].work += 2
    return chosen
