"""The annealing loop: draw a move, and keep it by the rule of Metropolis."""

import math
from typing import Any, NamedTuple

from mipheur.core.arrays import Floats, Records, record
from mipheur.jit.compiling import inner_kernel, lean_kernel
from mipheur.jit.primitives import Ints, RandomState, uniform
from mipheur.jit.references import by_reference
from mipheur.search.heuristics.annealing import network, token_moves
from mipheur.search.heuristics.annealing.list_scheduling import Agenda
from mipheur.search.heuristics.annealing.moves import make
from mipheur.search.heuristics.annealing.network import (
    ROUNDING,
    Network,
    checkpoint,
    commit,
    energy,
    settle,
    undo,
)
from mipheur.search.heuristics.annealing.routes import Fleet
from mipheur.search.heuristics.annealing.tokens import Board

_ROUND = 36_000  # work, in units of about one matrix entry
_OVERHEAD = 25  # the work of drawing and judging a move
_SAMPLE = 16  # one move in this many is worked out in full, however hopeless it looks
_HEAVIEST = 1e9  # a row's penalty, in temperatures
_MOST_SETTLINGS = 20

# A kind of move earns its ``share`` of each round as ``credit``, and is judged at the temperature times its ``warmth``.
# ``flux`` adds up its changes in energy, and ``climbs`` counts those upwards.
# The two gains are the most that it has lately gained beyond its columns' costs, and beyond what a glance shows.
MOVE = record(
    share="f8", credit="f8", warmth="f8", flux="f8", work="f8", tried="i8", made="i8", climbs="i8",
    steepest="f8", gain_in_rows="f8", gain_in_dependents="f8", glances="?", samples="i8", hopeless_samples="i8",
)  # fmt: skip
# After a round without a solution, the broken rows' weights rise by the factor ``rise``.
PROGRESS = record(rise="f8", feasible_rounds="i8", best="f8", unrecorded="i8")


class Annealer(NamedTuple):
    """``unrecorded`` lists the columns that may differ from their ``best_values``."""

    moves: Records
    progress: Records
    best_values: Floats
    unrecorded: Ints
    rng: RandomState


@lean_kernel
def anneal(
    net: Network, board: Board, fleet: Fleet, agenda: Agenda, walk: Annealer, temperature: float, work: int
) -> None:
    state = by_reference(net), by_reference(board), by_reference(fleet), by_reference(agenda)
    tally, progress, own = net.tally[0], walk.progress[0], by_reference(walk)
    end = tally.work + work
    while tally.work < end:
        met_solution, tally.work = False, tally.work + _OVERHEAD
        for kind, move in enumerate(walk.moves):
            move.credit += move.share * _ROUND
            while move.credit > 0:
                began, before, old = tally.work, checkpoint(state[0]), energy(state[0])
                ceiling = old - move.warmth * temperature * math.log(uniform(walk.rng))
                penalty = tally.penalty
                move.tried += 1
                if make(*state, kind, ceiling, walk.rng) and _stays_below(state[0], move, before[0], ceiling):
                    change = energy(state[0]) - old
                    # Once there is a solution, light penalties would pass for heat.
                    rise = min(change, change + (penalty - tally.penalty) * (progress.best < math.inf))
                    move.flux += abs(change)
                    move.made, move.climbs = move.made + 1, move.climbs + (rise > ROUNDING)
                    _keep(state[0], own)
                else:
                    undo(state[0], before)
                tally.work += _OVERHEAD
                move.credit, move.work = move.credit - (tally.work - began), move.work + (tally.work - began)
                met_solution |= tally.broken == 0
        progress.feasible_rounds += met_solution
        if not met_solution:
            _raise_weights(state[0], progress.rise, temperature)


@inner_kernel
def _stays_below(net: Network, move: Any, old_objective: float, ceiling: float) -> bool:
    """Settle the move, unless its columns' costs or a glance at its rows make it hopeless."""
    tally, is_sample = net.tally[0], move.tried % _SAMPLE == 0
    direct = tally.objective + tally.sharp
    if direct - move.gain_in_rows > ceiling and not is_sample:
        return False
    rough = network.glance(net) if is_sample or move.glances else -math.inf
    is_hopeless = rough - move.gain_in_dependents > ceiling
    if is_sample:
        move.samples, move.hopeless_samples = move.samples + 1, move.hopeless_samples + is_hopeless
    if (is_hopeless and not is_sample) or not settle(net):
        return False
    move.steepest = max(move.steepest, tally.objective - old_objective)
    move.gain_in_rows = max(move.gain_in_rows, direct - tally.objective - tally.sharp)
    move.gain_in_dependents = max(move.gain_in_dependents, rough - energy(net))
    return energy(net) <= ceiling


@inner_kernel
def _keep(net: Network, walk: Annealer) -> None:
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
            net.tally[0].penalty += (factor - 1) * row.weight * network.excess(row, row.level)
            row.weight *= factor


@lean_kernel
def begin(loaded: Network, choices: Board, walk: Annealer, followers: Ints, empty: Ints) -> None:
    """Work out the dependents of a freshly loaded network, and give the ``empty`` tokens their first options."""
    net, board = by_reference(loaded), by_reference(choices)
    network.wake_drivers(net)
    for column in followers:
        network.enqueue(net, column)
    _settle_at_length(net)
    for token in empty:
        if not token_moves.choose_best(net, board, token, False, walk.rng):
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
