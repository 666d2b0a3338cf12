"""An augmented Lagrangian of the rows that tie the blocks, minimised for one block at a time."""

import math
from typing import NamedTuple

from mipheur.core.arrays import Records, record, signed
from mipheur.jit.compiling import inner_kernel, lean_kernel
from mipheur.jit.primitives import Ints, RandomState, uniform
from mipheur.jit.references import by_reference

_ROUNDING = 1e-7
_MOST_ATTEMPTS = 10
_NOISE = 0.02  # of the stiffness; it breaks ties

# A block's nodes are numbered from its root to its end, and its arcs are sorted by node.
BLOCK = record(
    first_node="i4", end_node="i4", first_choice="i4", end_choice="i4", first_stage="i4", penalty="f8", obeys="?"
)  # fmt: skip
NODE = record(first_arc="u4", value="f4")
ARC = record(child="u4", choice="u4", penalty="f4")
CHOICE = record(cost="f8", price="f4", first_entry="i4", end_entry="i4")
# A block that ``competes`` for a row has at most one entry in it, which is priced by what the others leave.
ENTRY = record(coefficient="f8", row="i4")
ROW = record(excess="f8", dual="f8", step="f8", price="f8", home="i4", competes="?")
PROGRESS = record(best="f8", value="f8", turn="i8")


class Trading(NamedTuple):
    """``taken`` has each stage's choice, and the rows' ``excess`` is theirs."""

    blocks: Records
    nodes: Records
    arcs: Records
    choices: Records
    entries: Records
    rows: Records
    taken: Ints
    old_taken: Ints  # work space
    best_taken: Ints
    progress: Records
    rng: RandomState


@lean_kernel
def trade(market: Trading, stiffness: float, work: int) -> None:
    """The ``stiffness`` is how fast a row's price rises with its excess."""
    progress, count = market.progress[0], len(market.blocks) - 1
    while work > 0:
        work -= _take_turn(by_reference(market), progress.turn % count, stiffness)
        progress.turn += 1
        if progress.turn >= count:
            _update_duals(by_reference(market), stiffness / count)
        work -= 3 * len(market.rows) + len(market.taken)


@inner_kernel
def _take_turn(market: Trading, index: int, stiffness: float) -> int:
    """Find the block's best pattern, and return the work. While that breaks a rule that the diagram leaves out, the
    rule's price is found by bisection. If that fails, a block keeps a pattern that obeys."""
    block, following = market.blocks[index], market.blocks[index + 1]
    taken, old = market.taken[block.first_stage : following.first_stage], market.old_taken
    for stage in range(len(taken)):
        old[stage] = taken[stage]
    _count(market, taken, -1.0, True)
    attempts, obeys, penalty = 0, False, 0.0
    while attempts < _MOST_ATTEMPTS and not obeys:
        _set_prices(market, index, stiffness)
        _count(market, taken, -1.0, False)
        penalty = _cheapest_path(market, block.first_node, block.end_node, taken)
        _count(market, taken, 1.0, False)
        attempts, obeys = attempts + 1, _price_own_rules(market, index, stiffness if attempts == 0 else 0.0)
    if block.obeys and not obeys:
        _count(market, taken, -1.0, False)
        for stage in range(len(taken)):
            taken[stage] = old[stage]
        _count(market, taken, 1.0, False)
    else:
        block.obeys, block.penalty = obeys, penalty
    _count(market, taken, 1.0, True)
    arcs = signed(market.nodes[block.end_node].first_arc - market.nodes[block.first_node].first_arc)
    return attempts * arcs // 2


@inner_kernel
def _count(market: Trading, taken: Ints, sign: float, competes: bool) -> None:
    for choice in taken:
        for entry in market.entries[market.choices[choice].first_entry : market.choices[choice].end_entry]:
            if market.rows[entry.row].competes == competes:
                market.rows[entry.row].excess += sign * entry.coefficient


@inner_kernel
def _price_own_rules(market: Trading, block: int, first_step: float) -> bool:
    """Whether the block obeys its hard rules. A dual's step doubles while its rule stays broken, and shrinks once it
    has overshot."""
    obeys = True
    for row in market.rows:
        if row.home != block or row.price < math.inf:
            continue
        is_broken = row.excess > _ROUNDING
        if first_step > 0:
            row.step = first_step * is_broken
        obeys &= not is_broken
    for row in market.rows:
        if not obeys and row.home == block and row.step > 0:
            is_broken = row.excess > _ROUNDING
            row.dual = max(row.dual + (row.step if is_broken else -row.step / 3), 0.0)
            row.step *= 2.0 if is_broken else 1 / 3
    return obeys


@inner_kernel
def _set_prices(market: Trading, block: int, stiffness: float) -> None:
    for choice in market.choices[market.blocks[block].first_choice : market.blocks[block].end_choice]:
        price = choice.cost + _NOISE * stiffness * uniform(market.rng)
        for entry in market.entries[choice.first_entry : choice.end_entry]:
            row = market.rows[entry.row]
            halfway = row.excess + row.competes * entry.coefficient / 2 if row.home != block else 0.0
            price += entry.coefficient * min(max(row.dual + stiffness * halfway, 0.0), row.price)
        choice.price = price


@inner_kernel
def _cheapest_path(market: Trading, root: int, end: int, taken: Ints) -> float:
    """Write its choices into ``taken``, and return its penalty."""
    nodes, arcs, choices = market.nodes, market.arcs, market.choices
    for node in range(end - 2, root - 1, -1):
        least = math.inf
        for arc in range(nodes[node].first_arc, nodes[node + 1].first_arc):
            least = min(
                least, nodes[arcs[arc].child].value + choices[arcs[arc].choice].price + arcs[arc].penalty
            )
        nodes[node].value = least
    node, penalty = root, 0.0
    for stage in range(len(taken)):
        best, least = arcs[nodes[node].first_arc], math.inf
        for way in arcs[nodes[node].first_arc : nodes[node + 1].first_arc]:
            if nodes[way.child].value + choices[way.choice].price + way.penalty < least:
                best, least = way, nodes[way.child].value + choices[way.choice].price + way.penalty
        node, taken[stage], penalty = best.child, best.choice, penalty + best.penalty
    return penalty


@inner_kernel
def _update_duals(market: Trading, step: float) -> None:
    """It also records the plan, if that is the best so far."""
    value, progress = 0.0, market.progress[0]
    for row in market.rows:
        row.dual = min(max(row.dual + step * row.excess, 0.0), row.price)
        value += row.price * row.excess if row.excess > _ROUNDING else 0.0
    for block in market.blocks:
        value += block.penalty
    for choice in market.taken:
        value += market.choices[choice].cost
    progress.value = value
    if value < progress.best - _ROUNDING:
        progress.best = value
        for stage in range(len(market.taken)):
            market.best_taken[stage] = market.taken[stage]
