"""The annealing loop: draw a move, and keep it by the rule of Metropolis."""

import math
from typing import NamedTuple

from mipheur.core.arrays import Floats, Records, record
from mipheur.jit.compiling import inner_kernel, lean_kernel
from mipheur.jit.primitives import Ints, RandomState, draw, uniform
from mipheur.jit.references import by_reference
from mipheur.search.heuristics.annealing import chains, route_moves, token_moves
from mipheur.search.heuristics.annealing.network import (
    ROUNDING,
    Network,
    checkpoint,
    commit,
    energy,
    enqueue,
    excess,
    glance,
    settle,
    undo,
    wake_drivers,
)
from mipheur.search.heuristics.annealing.routes import Fleet
from mipheur.search.heuristics.annealing.tokens import Board

(
    REASSIGN, DISPLACE, SWAP, SWAP_BLOCKS, ROTATE, REVERSE, REFILL, SHORT_CHAIN, LONG_CHAIN, KEMPE_CHAIN, SHIFT_NUMBER,
    REINSERT_FEW, REINSERT, REINSERT_THOROUGHLY, REPLACE_ROUTES, EXCHANGE_SEGMENTS, EXCHANGE_ROUTES, REVERSE_SEGMENT,
) = MOVES = range(18)  # fmt: skip

_SAMPLE = 16
_BURST = 2000  # the work that one kind of move does at a time
_RISE, _FALL = 1.15, 0.97  # after a round, on the weights of the broken rows, or on all if it met a solution
_HEAVIEST = 1e9  # in temperatures
_MOST_SETTLINGS = 20

# A move is owed ``credit`` in work, and earns its ``share`` of each round. ``flux`` adds up the changes in energy.
MOVE = record(
    climbs="i8",
    rows_gain="f8",
    dependents_gain="f8",
    glances="?",
    glanced="i8",
    hopeless="i8",
    warmth="f8",
    share="f8",
    credit="f8",
    flux="f8",
    work="f8",
    tried="i8",
    made="i8",
)
# ``unrecorded`` counts the columns that may differ from the best solution, and ``samples`` the rises seen so far.
PROGRESS = record(rise="f8", rounds="i8", feasible_rounds="i8", best="f8", unrecorded="i8")


class Walk(NamedTuple):
    """``rises`` is a ring of the latest increases in the objective that moves have proposed."""

    moves: Records
    progress: Records
    best_values: Floats
    unrecorded: Ints
    rng: RandomState


@lean_kernel
def anneal(net: Network, board: Board, fleet: Fleet, walk: Walk, temperature: float, work: int) -> None:
    nets = by_reference(net), by_reference(board), by_reference(fleet), by_reference(walk)
    tally, progress = net.tally[0], walk.progress[0]
    end = tally.work + work
    while tally.work < end:
        met_solution = False
        for kind in range(len(walk.moves)):
            move = walk.moves[kind]
            move.credit += move.share * _BURST * len(walk.moves)
            while move.credit > 0:
                began = tally.work
                _try(*nets, kind, move.warmth * temperature)
                tally.work += 25
                move.credit, move.work = move.credit - (tally.work - began), move.work + (tally.work - began)
                met_solution |= tally.broken == 0
        progress.rounds, progress.feasible_rounds = (
            progress.rounds + 1,
            progress.feasible_rounds + met_solution,
        )
        if not met_solution:
            _raise_weights(nets[0], progress.rise, temperature)


@inner_kernel
def _try(net: Network, board: Board, fleet: Fleet, walk: Walk, kind: int, temperature: float) -> None:
    tally, move, before, old = net.tally[0], walk.moves[kind], checkpoint(net), energy(net)
    ceiling = old - temperature * math.log(uniform(walk.rng))
    move.tried += 1
    if _make(net, board, fleet, kind, ceiling, walk.rng):
        # Most moves are hopeless at a glance. Some are worked out all the same, to learn what a glance can miss.
        is_sample, direct = move.tried % _SAMPLE == 0, energy(net) - tally.penalty
        if is_sample or direct - move.rows_gain <= ceiling:
            rough = glance(net) if is_sample or move.glances else -math.inf
            move.glanced, move.hopeless = (
                move.glanced + is_sample,
                move.hopeless + (is_sample and rough - move.dependents_gain > ceiling),
            )
            if (is_sample or rough - move.dependents_gain <= ceiling) and settle(net):
                move.rows_gain = max(move.rows_gain, direct - (energy(net) - tally.penalty))
                move.dependents_gain = max(move.dependents_gain, rough - energy(net))
                if energy(net) <= ceiling:
                    move.flux, move.made = move.flux + abs(energy(net) - old), move.made + 1
                    move.climbs += energy(net) > old + ROUNDING
                    _keep(net, walk)
                    return
    undo(net, before)


@inner_kernel
def _make(net: Network, board: Board, fleet: Fleet, kind: int, ceiling: float, rng: RandomState) -> bool:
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
    if kind == SHORT_CHAIN:
        return chains.repair_chain(net, board, 3, 2, ceiling, rng)
    if kind == LONG_CHAIN:
        return chains.repair_chain(net, board, 10, 8, ceiling, rng)
    if kind == KEMPE_CHAIN:
        return chains.kempe_chain(net, board, token, rng)
    if kind == SHIFT_NUMBER:
        return token_moves.shift_number(net, board, rng)
    if kind == EXCHANGE_SEGMENTS:
        return route_moves.exchange_segments(net, fleet, rng)
    if kind == EXCHANGE_ROUTES:
        return route_moves.exchange_routes(net, fleet, rng)
    if kind == REVERSE_SEGMENT:
        return route_moves.reverse_segment(net, fleet, rng)
    if kind == REPLACE_ROUTES:
        return route_moves.replace_routes(net, fleet, rng)
    return route_moves.ruin_and_recreate(
        net, fleet, 10 if kind == REINSERT else 4, kind == REINSERT_THOROUGHLY, rng
    )


@inner_kernel
def _keep(net: Network, walk: Walk) -> None:
    """Commit the move. A best solution is recorded by copying only the columns that have changed since the last."""
    tally, progress = net.tally[0], walk.progress[0]
    for at in range(tally.saved_columns):
        column = net.column_trail[at].index
        if not net.columns[column].is_unrecorded:
            net.columns[column].is_unrecorded, walk.unrecorded[progress.unrecorded] = True, column
            progress.unrecorded += 1
    commit(net)
    if tally.broken == 0 and tally.objective < progress.best - ROUNDING:
        for column in walk.unrecorded[: progress.unrecorded]:
            walk.best_values[column], net.columns[column].is_unrecorded = net.columns[column].value, False
        progress.best, progress.unrecorded = tally.objective, 0


@inner_kernel
def _raise_weights(net: Network, factor: float, temperature: float) -> None:
    for index in net.broken[1 : 1 + net.broken[0]]:
        row = net.rows[index]
        if row.weight * row.toll < _HEAVIEST * temperature:
            net.tally[0].penalty += (factor - 1) * row.weight * excess(row, row.level)
            row.weight *= factor


@lean_kernel
def begin(network: Network, choices: Board, walk: Walk, followers: Ints, empty: Ints) -> None:
    """Work out the dependents of a freshly loaded network, and give the ``empty`` tokens their first options."""
    net, board = by_reference(network), by_reference(choices)
    wake_drivers(net)
    for column in followers:
        enqueue(net, column)
    _settle_at_length(net)
    for token in empty:
        if not token_moves.choose_best(net, board, token, walk.rng):
            token_moves.choose_first(net, board, token)
        _settle_at_length(net)


@inner_kernel
def _settle_at_length(net: Network) -> None:
    for _ in range(_MOST_SETTLINGS):
        if settle(net):
            break
        commit(net)
    commit(net)
    undo(net, checkpoint(net))
