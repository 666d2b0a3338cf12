"""The state of the choices: each group has a *token* for each option that it wants, which holds that option."""

from typing import NamedTuple

from mipheur.core.arrays import Records, record
from mipheur.jit.compiling import inner_kernel
from mipheur.jit.primitives import Ints, RandomState, draw
from mipheur.search.heuristics.annealing.network import NONE, Network, add, assign, cell

MISSING = -2  # there is no such option

# Options are sorted by group and then by place. Groups on one line are consecutive, in its order.
# An option has a ``rank`` among the ``in_slot`` ones that its group has in its slot.
OPTION = record(
    column="i4", group="i4", place="i4", slot="i4", rank="i4", in_slot="i4", first_clash="i4", end_clash="i4"
)
GROUP = record(
    first="i4", end="i4", first_token="i4", end_token="i4", line="i4", period="i4", first_peer="i4", end_peer="i4",
    is_optional="?",
)  # fmt: skip
TOKEN = record(group="i4", cell="i4", moved_in="i8")
TERM = record(coefficient="f8", column="i4", option="i4")


class Board(NamedTuple):
    """``peers`` lists the tokens by period. ``occupants`` has a cell for each place, with the token that came last.

    Row r of the network has ``terms[starts[r] : starts[r + 1]]``, sorted by option. ``numbers`` are the columns that
    are decisions, but not binary.

    ``by_slot`` has the options by group and slot. An option lists its clashes in ``clash_rows``, and clash c has the
    options ``clashing[clash_starts[c] : clash_starts[c + 1]]``.
    """

    options: Records
    groups: Records
    tokens: Records
    peers: Ints
    occupants: Ints
    terms: Records
    starts: Ints
    numbers: Ints
    by_slot: Ints
    clash_rows: Ints
    clash_starts: Ints
    clashing: Ints
    waiting: Ints  # work space, with room for all tokens


@inner_kernel
def held(net: Network, board: Board, token: int) -> int:
    return cell(net, board.tokens[token].cell)


@inner_kernel
def place_of(net: Network, board: Board, token: int) -> int:
    option = held(net, board, token)
    return NONE if option == NONE else board.options[option].place


@inner_kernel
def give(net: Network, board: Board, token: int, option: int) -> bool:
    """False says that the option is missing or taken, and then nothing has changed."""
    old = held(net, board, token)
    if option == old:
        return True
    if option == MISSING or (option != NONE and net.columns[board.options[option].column].value != 0):
        return False
    if old != NONE:
        add(net, board.options[old].column, -1.0)
    if option != NONE:
        add(net, board.options[option].column, 1.0)
        if board.options[option].place != NONE:
            assign(net, board.occupants[board.options[option].place], token)
    assign(net, board.tokens[token].cell, option)
    return True


@inner_kernel
def option_at(board: Board, group: int, place: int) -> int:
    """The group's option in that place. No place stands for no option."""
    own, options = board.groups[group], board.options
    if place == NONE:
        return NONE if own.is_optional else MISSING
    low, high = own.first, own.end
    middle = min(max(low + place - options[low].place, low), high - 1)  # right if the group lacks no place
    while low < high:
        if options[middle].place == place:
            return middle
        low, high = (middle + 1, high) if options[middle].place < place else (low, middle)
        middle = (low + high) // 2
    return MISSING


@inner_kernel
def send(net: Network, board: Board, token: int, place: int) -> bool:
    return give(net, board, token, option_at(board, board.tokens[token].group, place))


@inner_kernel
def exchange(net: Network, board: Board, token: int, other: int) -> bool:
    """Swap two tokens' places. If that fails, the first may have moved."""
    place, others_place = place_of(net, board, token), place_of(net, board, other)
    return place == others_place or (send(net, board, token, others_place) and send(net, board, other, place))


@inner_kernel
def token_for(net: Network, board: Board, option: int, rng: RandomState) -> int:
    """The token that holds the option, or else any of its group."""
    group = board.groups[board.options[option].group]
    for token in range(group.first_token, group.end_token):
        if held(net, board, token) == option:
            return token
    return group.first_token + draw(rng, group.end_token - group.first_token)


@inner_kernel
def other_option(net: Network, board: Board, token: int, rng: RandomState) -> int:
    """Half of the time it shares a row with the one held, as another room in the same hour does."""
    group, old = board.groups[board.tokens[token].group], held(net, board, token)
    if old != NONE and group.is_optional and draw(rng, min(group.end - group.first, 4)) == 0:
        return NONE
    if old != NONE and draw(rng, 2) == 0:
        column = net.columns[board.options[old].column]
        entries = net.entries[column.first : column.end]
        for _ in range(min(len(entries), 3)):
            row = entries[draw(rng, len(entries))].row
            low, high = _first_term(board, row, group.first), _first_term(board, row, group.end)
            similar = board.terms[low + draw(rng, high - low)].option
            if similar != old:
                return similar
    option = group.first + draw(rng, group.end - group.first - (old != NONE))
    return option + (old != NONE and option >= old)


@inner_kernel
def _first_term(board: Board, row: int, option: int) -> int:
    """The row's first term for this option or a later one."""
    low, high = board.starts[row], board.starts[row + 1]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if board.terms[middle].option < option else (low, middle)
    return low


@inner_kernel
def any_peer(board: Board, token: int, rng: RandomState) -> int:
    group = board.groups[board.tokens[token].group]
    return board.peers[group.first_peer + draw(rng, group.end_peer - group.first_peer)]


@inner_kernel
def along(board: Board, token: int, steps: int) -> int:
    """The token so many steps further on the line, or NONE. A group on a line has one token."""
    group = board.tokens[token].group
    if (
        0 <= group + steps < len(board.groups)
        and board.groups[group + steps].line == board.groups[group].line
    ):
        return token + steps
    return NONE
