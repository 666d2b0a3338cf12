"""Moves on choices. Each returns whether it could be made, and leaves settling and undoing to its caller."""

import math

from mipheur.jit.compiling import inner_kernel
from mipheur.jit.primitives import Ints, RandomState, draw, uniform
from mipheur.search.heuristics.annealing.network import (
    NONE,
    Network,
    assign,
    cell,
    checkpoint,
    greedy_energy,
    settle,
    undo,
)
from mipheur.search.heuristics.annealing.tokens import (
    Board,
    along,
    any_peer,
    exchange,
    give,
    held,
    option_at,
    other_option,
    place_of,
    send,
)

_LONGEST_BLOCK = 12
_MOST_OPTIONS = 100  # that a greedy choice tries


@inner_kernel
def reassign(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    return give(net, board, token, other_option(net, board, token, rng))


@inner_kernel
def displace(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    """Take another option, and send its place's occupant to the place that is left."""
    option, place = other_option(net, board, token, rng), place_of(net, board, token)
    if option == NONE or board.options[option].place == NONE:
        return False
    occupant = cell(net, board.occupants[board.options[option].place])
    is_there = occupant != token and place_of(net, board, occupant) == board.options[option].place
    return give(net, board, token, option) and (not is_there or send(net, board, occupant, place))


@inner_kernel
def swap(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    other = any_peer(board, token, rng)
    return place_of(net, board, token) != place_of(net, board, other) and exchange(net, board, token, other)


@inner_kernel
def swap_blocks(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    """Exchange two stretches of lines: a few days between two nurses, or two runs of one sequence."""
    other, step = any_peer(board, token, rng), 2 * draw(rng, 2) - 1
    for _ in range(2 + _length(rng, _LONGEST_BLOCK)):
        if not exchange(net, board, token, other):
            return False
        token, other = along(board, token, step), along(board, other, step)
        if token == NONE or other == NONE or _period(board, token) != _period(board, other):
            break
    return True


@inner_kernel
def rotate(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    """Take a few places out of a sequence, and put them in further on."""
    step, size = 2 * draw(rng, 2) - 1, 1 + draw(rng, 2) * draw(rng, 4)
    length = size + 1 + _length(rng, len(board.tokens))
    if along(board, token, step * (length - 1)) == NONE:
        return False
    for at in range(length):
        board.waiting[at] = place_of(net, board, token + step * at)
    for at in range(length):  # noqa: SIM110
        if not send(net, board, token + step * at, board.waiting[(at + size) % length]):
            return False
    return True


@inner_kernel
def reverse(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    last = along(board, token, 2 + _length(rng, len(board.tokens)))
    while token < last:
        if not exchange(net, board, token, last):
            return False
        token, last = token + 1, last - 1
    return last != NONE


@inner_kernel
def ruin_and_recreate(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    """Take the tokens out of one to three places, or some of them, and give each its best option in turn."""
    count, waiting, most = 0, board.waiting, 2 + _length(rng, 30)
    group = board.groups[board.tokens[token].group]
    first, peers = place_of(net, board, token), group.end_peer - group.first_peer
    second = place_of(net, board, any_peer(board, token, rng)) if draw(rng, 3) else first
    start = draw(rng, peers)
    for at in range(peers):
        peer = board.peers[group.first_peer + (start + at) % peers]
        place = place_of(net, board, peer)
        if place == first or place == second or draw(rng, peers) == 0:  # noqa: SIM109
            slot = draw(rng, count + 1)
            waiting[count], count = waiting[slot], count + 1
            waiting[slot] = peer
            give(net, board, peer, NONE)
            if count == most:
                break
    net.tally[0].work += peers
    for at in range(count):  # noqa: SIM110
        if not (settle(net) and choose_best(net, board, waiting[at], False, rng)):
            return False
    return True


@inner_kernel
def replace_place(net: Network, board: Board, token: int, rng: RandomState) -> bool:
    """Empty the token's place, or draw tokens to another that is cheap for it, or both. Small steps cannot save or
    repay the fixed cost of a site."""
    group, left, kind = board.groups[board.tokens[token].group], place_of(net, board, token), draw(rng, 4)
    peers, count, option = board.peers[group.first_peer : group.end_peer], 0, NONE
    for _ in range(1 + _length(rng, group.end - group.first)):
        other = group.first + draw(rng, group.end - group.first)
        if board.options[other].place != left and _cost(net, board, other) < _cost(net, board, option):
            option = other
    if left == NONE or option == NONE or board.options[option].place == NONE:
        return False
    for peer in peers:
        if kind > 0 and place_of(net, board, peer) == left:
            board.waiting[count], count = peer, count + 1
            give(net, board, peer, NONE)
    if kind != 1 and not (give(net, board, token, option) and _attract(net, board, peers, option, rng)):
        return False
    net.tally[0].work += len(peers)
    for peer in board.waiting[:count]:
        if held(net, board, peer) == NONE and not (settle(net) and choose_best(net, board, peer, True, rng)):
            return False
    return True


@inner_kernel
def _attract(net: Network, board: Board, peers: Ints, option: int, rng: RandomState) -> bool:
    """Bring to the option's place each token for which that is cheaper, and lowers the energy."""
    start = draw(rng, len(peers))
    for at in range(len(peers)):
        peer = peers[at - start]
        there, old = (
            option_at(board, board.tokens[peer].group, board.options[option].place),
            held(net, board, peer),
        )
        if there >= 0 and old != NONE and _cost(net, board, there) < _cost(net, board, old):
            if not settle(net):
                return False
            before, least = checkpoint(net), greedy_energy(net)
            if not (give(net, board, peer, there) and settle(net) and greedy_energy(net) < least):
                undo(net, before)
    net.tally[0].work += 3 * len(peers)
    return True


@inner_kernel
def _cost(net: Network, board: Board, option: int) -> float:
    return math.inf if option == NONE else net.columns[board.options[option].column].cost


@inner_kernel
def choose_best(net: Network, board: Board, token: int, only_adds: bool, rng: RandomState) -> bool:
    """Give an empty token the option of the least energy. The network must be settled.

    If an option ``only_adds`` to the other costs, its own may rule it out.
    """
    group, before = board.groups[board.tokens[token].group], checkpoint(net)
    size, base = group.end - group.first, greedy_energy(net) if only_adds else -math.inf
    best, least, start = NONE, greedy_energy(net) if group.is_optional else math.inf, draw(rng, size)
    for at in range(min(size, _MOST_OPTIONS)):
        option = group.first + (draw(rng, size) if size > _MOST_OPTIONS else (start + at) % size)
        if base + _cost(net, board, option) >= least:
            continue
        if give(net, board, token, option) and settle(net) and greedy_energy(net) < least:
            best, least = option, greedy_energy(net)
        undo(net, before)
    return least < math.inf and give(net, board, token, best)


@inner_kernel
def choose_first(net: Network, board: Board, token: int) -> None:
    option = board.groups[board.tokens[token].group].first
    while not give(net, board, token, option):
        option += 1


@inner_kernel
def shift_number(net: Network, board: Board, rng: RandomState) -> bool:
    """Most steps are small, and some span the range."""
    column = board.numbers[draw(rng, len(board.numbers))]
    own = net.columns[column]
    step = min(own.upper - own.lower, 10 + abs(own.value)) * uniform(rng) ** 4
    step = math.ceil(step) if own.is_integer else step
    assign(net, column, min(max(own.value + (2 * draw(rng, 2) - 1) * step, own.lower), own.upper))
    return True


@inner_kernel
def _length(rng: RandomState, below: int) -> int:
    """Each doubling of the length is equally likely."""
    return int((below + 1.0) ** uniform(rng)) - 1


@inner_kernel
def _period(board: Board, token: int) -> int:
    return board.groups[board.tokens[token].group].period
