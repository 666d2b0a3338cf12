"""One part after another is cut out, annealed, and put back if it is no worse."""

import math
from typing import Any, NamedTuple

from mipheur.core.arrays import Floats, Records, record
from mipheur.jit.compiling import inner_kernel, lean_kernel
from mipheur.jit.primitives import Ints, draw, uniform
from mipheur.jit.references import by_reference
from mipheur.search.heuristics.flips.moves import Mover, make
from mipheur.search.heuristics.flips.parts import WholePlan, cut_out, grow, put_back, release
from mipheur.search.lp.warm.inversion import Elimination
from mipheur.search.lp.warm.records import PartLp
from mipheur.search.lp.warm.simplex import SOLVED, commit, mark, undo
from mipheur.search.lp.warm.upkeep import count_waste, is_stale, solve_afresh

_ROUND = 5000  # work, in units of about one matrix entry
_OVERHEAD = 40  # the work of drawing and judging a move
_PART_WORK = 10_000  # for each decision of a part
_COOLING = 0.05  # what is left of the temperature at the end of a part
_AGITATION = 0.005  # the share of the moves that should go uphill
_WARMER, _COOLER = 1.05, 0.92
_TEMPERATURES = (1e-6, 1e2)
_NOISE = 1e-5  # more than the costs' perturbation adds up to
_TRIES = 8  # to draw a column that is above its lower bound, since most are not

# A kind of move earns its ``share`` of each round as ``credit``. Its ``gain`` adds up the part's new best values.
MOVE = record(style="i8", size="i8", share="f8", credit="f8", gain="f8", work="f8", tried="i8")
# ``least`` is the best value of the present part.
PROGRESS = record(gain="f8", temperature="f8", least="f8", tried="i8", climbs="i8", parts="i8")


class PartAnnealer(NamedTuple):
    seeds: Ints  # the plan's integer columns
    decisions: Ints  # the part's
    moves: Records
    best_values: Floats
    progress: Records


@lean_kernel
def anneal_parts(
    whole: WholePlan,
    room: PartLp,
    work_space: Elimination,
    moving: Mover,
    annealer: PartAnnealer,
    size: int,
    work: int,
) -> None:
    plan, space, mover, own = (
        by_reference(whole),
        by_reference(work_space),
        by_reference(moving),
        by_reference(annealer),
    )
    tally, progress = room.tally[0], own.progress[0]
    end = tally.work + work
    while tally.work < end:
        tally.work += 10 * size
        members = mover.members[
            : grow(plan, mover.members, _seed(plan, own, mover), size, len(room.listed), mover.rng)
        ]
        lp, count = by_reference(cut_out(plan, members, by_reference(room), mover.rng)), 0
        for index, member in enumerate(mover.members[: len(lp.variables)]):
            member.is_decision &= index < len(members)
            own.decisions[count], count = index, count + member.is_decision
        if count and solve_afresh(lp, space, 3 * len(lp.variables)) == SOLVED:
            _anneal(lp, space, mover, own, own.decisions[:count], min(_PART_WORK * count, 4 * work))
            progress.gain += put_back(plan, members, own.best_values)
        progress.parts += 1
        release(plan, members)


@inner_kernel
def _seed(plan: WholePlan, own: PartAnnealer, mover: Mover) -> int:
    for _ in range(1 + _TRIES * draw(mover.rng, 2)):
        seed = own.seeds[draw(mover.rng, len(own.seeds))]
        if plan.columns[seed].value > plan.columns[seed].lower:
            break
    return seed


@inner_kernel
def _anneal(
    lp: PartLp, space: Elimination, mover: Mover, own: PartAnnealer, decisions: Ints, work: int
) -> None:
    tally, progress = lp.tally[0], own.progress[0]
    start, progress.tried, progress.climbs = tally.work, 0, 0
    _record_best(lp, own)
    while tally.work < start + work:
        temperature = progress.temperature * _COOLING ** ((tally.work - start) / work)
        for move in own.moves:
            move.credit += move.share * _ROUND
            while move.credit > 0:
                if is_stale(lp) and solve_afresh(lp, space, len(lp.rows)) != SOLVED:
                    return
                _try(lp, mover, own, move, decisions, temperature)
    factor = _COOLER if progress.climbs > _AGITATION * progress.tried else _WARMER
    progress.temperature = min(max(progress.temperature * factor, _TEMPERATURES[0]), _TEMPERATURES[1])


@inner_kernel
def _try(lp: PartLp, mover: Mover, own: PartAnnealer, move: Any, decisions: Ints, temperature: float) -> None:
    tally, progress = lp.tally[0], own.progress[0]
    began, before = tally.work, mark(lp)
    for _ in range(1 + _TRIES * draw(mover.rng, 2)):
        seed = decisions[draw(mover.rng, len(decisions))]
        if lp.variables[seed].lower > mover.members[seed].lower:
            break
    if make(lp, mover, move.style, move.size, seed, before[0] - temperature * math.log(uniform(mover.rng))):
        commit(lp)
        progress.climbs += tally.objective > before[0] + _NOISE
        if tally.objective <= progress.least:
            move.gain += max(progress.least - tally.objective - _NOISE, 0.0)
            _record_best(lp, own)
    else:
        undo(lp, before)
    tally.work += _OVERHEAD
    work = tally.work - began
    move.tried, move.work, move.credit = move.tried + 1, move.work + work, move.credit - work
    progress.tried += 1
    count_waste(lp, work)


@inner_kernel
def _record_best(lp: PartLp, own: PartAnnealer) -> None:
    own.progress[0].least = lp.tally[0].objective
    lp.tally[0].work += len(lp.variables) - len(lp.rows)
    for index in range(len(lp.variables) - len(lp.rows)):
        own.best_values[index] = lp.variables[index].value
