"""Moves between two slots of a timetable, such as periods, rounds or colours. They make no clash."""

from mipheur.jit.compiling import inner_kernel
from mipheur.jit.primitives import RandomState, draw, uniform
from mipheur.search.heuristics.annealing.network import NONE, Network
from mipheur.search.heuristics.annealing.tokens import MISSING, Board, give, held, token_for

_LONGEST_CHAIN = 40
_KEEPS_KIND = 8  # of so many tokens that change their slot, one draws a new room or venue


@inner_kernel
def kempe_chain(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    """Move a token to another slot, and then each token that clashes to the other one of the two slots."""
    first, second = _slot_of(net, board, token), _any_slot(board, token, rng)
    if first == NONE or second == NONE or first == second:  # noqa: SIM109
        return False
    chain, waiting, count = net.tally[0].work, board.waiting, 1
    waiting[0], board.tokens[token].moved_in = token, chain
    most = 2 * (_LONGEST_CHAIN / 2) ** uniform(rng)  # long chains are dear, and seldom accepted
    for at in range(_LONGEST_CHAIN + 1):
        if at == count or count > most:
            return at == count
        token = waiting[at]
        option = _counterpart(net, board, token, first + second - _slot_of(net, board, token), rng)
        if option == MISSING:
            return False
        if not give(net, board, token, option):  # its group has both slots, and so stays as it is
            if at == 0:
                return False
            continue
        for row in board.clash_rows[board.options[option].first_clash : board.options[option].end_clash]:
            for rival in board.clashing[board.clash_starts[row] : board.clash_starts[row + 1]]:
                if net.columns[board.options[rival].column].value != 0:
                    other = token_for(net, board, rival, rng)
                    if board.tokens[other].moved_in != chain:
                        waiting[count], board.tokens[other].moved_in, count = other, chain, count + 1
            net.tally[0].work += 1 + (board.clash_starts[row + 1] - board.clash_starts[row]) // 2
    return False


@inner_kernel
def swap_slots(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    """All tokens of two slots change over, where they can."""
    first, second = _slot_of(net, board, token), _any_slot(board, token, rng)
    if first == NONE or second == NONE or first == second:  # noqa: SIM109
        return False
    for each in range(len(board.tokens)):
        slot = _slot_of(net, board, each)
        if slot == first or slot == second:  # noqa: SIM109
            give(net, board, each, _counterpart(net, board, each, first + second - slot, rng))
    net.tally[0].work += len(board.tokens)
    return True


@inner_kernel
def _slot_of(net: Network, board: Board, token: int) -> int:
    option = held(net, board, token)
    return NONE if option == NONE else board.options[option].slot


@inner_kernel
def _any_slot(board: Board, token: int, rng: RandomState) -> int:
    group = board.groups[board.tokens[token].group]
    return board.options[group.first + draw(rng, group.end - group.first)].slot


@inner_kernel
def _counterpart(net: Network, board: Board, token: int, slot: int, rng: RandomState) -> int:
    """An option of the token in that slot. Where it has several, it mostly keeps its rank among them."""
    group, old = board.groups[board.tokens[token].group], board.options[held(net, board, token)]
    low, high = group.first, group.end
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if board.options[board.by_slot[middle]].slot < slot else (low, middle)
    if low == group.end or board.options[board.by_slot[low]].slot != slot:
        return MISSING
    count = board.options[board.by_slot[low]].in_slot
    keeps = old.rank < count and (count == 1 or draw(rng, _KEEPS_KIND) > 0)
    return board.by_slot[low + (old.rank if keeps else draw(rng, count))]
