"""The kinds of move, by number."""

from mipheur.jit.compiling import inner_kernel
from mipheur.jit.primitives import RandomState, draw
from mipheur.search.heuristics.annealing import chains, route_moves, slots, token_moves
from mipheur.search.heuristics.annealing.list_scheduling import Agenda, reschedule
from mipheur.search.heuristics.annealing.network import Network
from mipheur.search.heuristics.annealing.routes import Fleet
from mipheur.search.heuristics.annealing.tokens import Board

(
    REASSIGN, DISPLACE, SWAP, SWAP_BLOCKS, ROTATE, REVERSE, REFILL, SHORT_CHAIN, LONG_CHAIN, SHIFT_NUMBER,
    REPLACE_PLACE, KEMPE_CHAIN, SWAP_SLOTS, RESCHEDULE, JUSTIFY,
    REINSERT_FEW, REINSERT, REINSERT_THOROUGHLY, REPLACE_ROUTES, EXCHANGE_SEGMENTS, EXCHANGE_ROUTES, REVERSE_SEGMENT,
) = KINDS = range(22)  # fmt: skip


@inner_kernel
def make(
    net: Network, board: Board, fleet: Fleet, agenda: Agenda, kind: int, ceiling: float, rng: RandomState
) -> bool:
    """False says that the move could not be made. One that is accepted has an energy of at most the ``ceiling``."""
    token = draw(rng, len(board.tokens))
    if kind == REASSIGN:
        return token_moves.reassign(net, board, token, rng)
    if kind == DISPLACE:
        return token_moves.displace(net, board, token, rng)
    if kind == SWAP:
        return token_moves.swap(net, board, token, rng)
    if kind == SWAP_BLOCKS:
        return token_moves.swap_blocks(net, board, token, rng)
    if kind == ROTATE:
        return token_moves.rotate(net, board, token, rng)
    if kind == REVERSE:
        return token_moves.reverse(net, board, token, rng)
    if kind == REFILL:
        return token_moves.ruin_and_recreate(net, board, token, rng)
    if kind == REPLACE_PLACE:
        return token_moves.replace_place(net, board, token, rng)
    if kind in (SHORT_CHAIN, LONG_CHAIN):
        depth, tries = (3, 2) if kind == SHORT_CHAIN else (10, 8)
        return chains.repair_chain(net, board, depth, tries, ceiling, rng)
    if kind == KEMPE_CHAIN:
        return slots.kempe_chain(net, board, token, rng)
    if kind == SWAP_SLOTS:
        return slots.swap_slots(net, board, token, rng)
    if kind == SHIFT_NUMBER:
        return token_moves.shift_number(net, board, rng)
    if kind in (RESCHEDULE, JUSTIFY):
        return reschedule(net, board, agenda, kind == JUSTIFY, rng)
    if kind == REPLACE_ROUTES:
        return route_moves.replace_routes(net, fleet, rng)
    if kind == EXCHANGE_SEGMENTS:
        return route_moves.exchange_segments(net, fleet, rng)
    if kind == EXCHANGE_ROUTES:
        return route_moves.exchange_routes(net, fleet, rng)
    if kind == REVERSE_SEGMENT:
        return route_moves.reverse_segment(net, fleet, rng)
    longest = 10 if kind == REINSERT else 4
    return route_moves.ruin_and_recreate(net, fleet, longest, kind == REINSERT_THOROUGHLY, rng)
