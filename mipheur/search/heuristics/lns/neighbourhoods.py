"""The neighbourhoods. Each takes the incumbent ``x`` and a share between 0 and 1, and says which columns to free.

None calls a MIP solver. Continuous columns are always free, except in ``patch``. A *zero* is an integer column at its
lower bound, or at 0 if it has none, and a *nonzero* is any other. Columns are *near* each other if a random walk on
the constraint graph often leads from one to the other.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mipheur.backends.protocol import LpStatus, Relaxed
from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.check import rounded
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.run import Chooser
from mipheur.search.state.search_state import SearchState

FIRST_COLUMNS = 1500  # a first sub-MIP has at most about this many integer columns
_FEWEST_COLUMNS = 10
_MOST_ZEROS = 100_000
_ADJACENT, _SHORT_WALK, _BASE_WALK, _LONG_WALK, _PATCH_WALK = 2, 4, 6, 12, 20  # steps of a random walk
_SLIGHT_NOISE, _NOISE, _COST_NOISE = 0.2, 0.3, 0.7  # sigmas of log-normal noise on sort keys
_SEEDS = (1, 4)  # range of the number of columns at which a walk starts
_MANY_CONTINUOUS = 300  # patch needs more continuous columns than this
_PATCH_CONTINUOUS = 1.5  # its share of them, as a multiple of its share of the integer ones
_BY_SUPPORT = 0.6  # chance that local_rins takes its LP's columns from related_support, and not growth
_LOCAL_SHARES = (0.2, 0.7)  # range of the share that it passes to either
_REPLACEMENTS = 20  # zeros that redive frees for each nonzero of the incumbent
_COMPANIONS = 2  # other nonzeros that a shake frees for each that it may drop
_REPLACING_SHARE = 0.3  # share of the zeros that a shake frees
_PARENTS = 4  # solutions that crossover draws from the pool
_REACHES = (1, 1, 2, 4)  # box draws from these how far a general integer may move
_BY_WINDOW = 0.6  # chance that tasks takes a time window, and not random tasks
_SHORT_CHOICE = 8  # a row of at most this many binaries is a choice, whose columns are freed together
_BY_EXPENSE = 0.5  # chance that seeds are drawn in proportion to their objective terms


@dataclass(frozen=True)
class Region:
    """The columns to free, and how the sub-MIP is restricted and solved."""

    free: Mask
    centre: Floats | None = None  # where the other columns are fixed, if not at the incumbent
    reach: int | None = None  # how far a general integer may move
    diving: bool = False  # dive instead of calling the solver
    by_cdcl: bool = False  # use the conflict-driven search instead of the solver
    closed: bool = False  # only the continuous columns in ``free`` may move


Choose = Callable[[SearchState, Floats, float], Region]  # from the incumbent and the share to free


def mutation(state: SearchState, x: Floats, share: float) -> Region:
    """Columns at random."""
    return Region(_first(state, state.unfixed, share))


def window(state: SearchState, x: Floats, share: float) -> Region:
    """Adjacent columns: modellers write related ones side by side."""
    count = len(x)
    start = state.rng.choice(np.flatnonzero(state.unfixed))
    return Region(_first(state, state.unfixed, share, (np.arange(count) - start) % count))


def rows(state: SearchState, x: Floats, share: float) -> Region:
    """All the columns of random rows."""
    graph = state.graph
    turn = state.rng.random(len(graph.row_lengths))
    column_turn = np.ones(len(x))
    np.minimum.at(column_turn, graph.rows.indices, np.repeat(turn, np.diff(graph.rows.indptr)))
    return Region(_first(state, state.unfixed, share, column_turn))


def growth(state: SearchState, x: Floats, share: float) -> Region:
    """A connected set that grows row by row through the constraint graph from one seed column."""
    turn = state.graph.grow(_seeds(state, x, 1), state.unfixed, _count(state.unfixed, share), state.rng)
    return Region(_first(state, state.unfixed, share, turn))


def diffusion(state: SearchState, x: Floats, share: float) -> Region:
    """The columns that a random walk from a few seed columns visits most."""
    nearness = state.graph.diffuse(_seeds(state, x, int(state.rng.integers(*_SEEDS))), _LONG_WALK)
    return Region(_first(state, state.unfixed, share, -nearness))


def patch(state: SearchState, x: Floats, share: float) -> Region:
    """Like ``diffusion``, but distant continuous columns are fixed too, so that the LPs are small and quick."""
    # Prefer columns with few entries, which add less to the LP.
    nearness = state.graph.diffuse(_seeds(state, x, 1), _PATCH_WALK) / state.graph.column_lengths
    integers = _first(state, state.unfixed, share, -nearness)
    near = _first(state, ~state.model.integer, min(1.0, _PATCH_CONTINUOUS * share), -nearness)
    return Region(integers | near, closed=True)


def support(state: SearchState, x: Floats, share: float) -> Region:
    """A random share of the nonzeros, and every zero that its reduced cost does not rule out."""
    used = _used(state, x)
    return Region(_first(state, used, share) | _zeros(state, x))


def related_support(state: SearchState, x: Floats, share: float) -> Region:
    """Nonzeros that are near each other, and every zero that its reduced cost does not rule out."""
    nearness = state.graph.diffuse(_seeds(state, x, 1), _SHORT_WALK)
    used = _used(state, x)
    return Region(_first(state, used, share, -nearness * _jitter(state, _SLIGHT_NOISE)) | _zeros(state, x))


def rins(state: SearchState, x: Floats, share: float) -> Region:
    """RINS: the columns in which the incumbent and the root LP disagree (Danna, Rothberg and Le Pape 2005)."""
    return _disagreement(state, x, state.root, share)


def local_rins(state: SearchState, x: Floats, share: float) -> Region:
    """RINS with the LP of a large sub-MIP, whose other columns are fixed at the incumbent."""
    outer = related_support if state.rng.random() < _BY_SUPPORT else growth
    return _disagreement(
        state, x, state.local_lp(outer(state, x, state.rng.uniform(*_LOCAL_SHARES)).free, x), share
    )


def redive(state: SearchState, x: Floats, share: float) -> Region:
    """Nonzeros that are near each other and zeros of low reduced cost, solved by a dive."""
    used = _used(state, x)
    cheap = _first(state, _zeros(state, x), 1.0, _reduced_costs(state), most=_REPLACEMENTS * int(used.sum()))
    return Region(related_support(state, x, share).free & (used | cheap), diving=True)


def core(state: SearchState, x: Floats, share: float) -> Region:
    """Nonzeros that are near each other, and zeros of low reduced cost."""
    nearness = state.graph.diffuse(_seeds(state, x, 1), _SHORT_WALK)
    used = _used(state, x)
    zeros = state.unfixed & ~used
    given_up = _first(state, used, np.sqrt(share), -nearness * _jitter(state, _NOISE))
    return Region(given_up | _first(state, zeros, share, _reduced_costs(state)))


def rens(state: SearchState, x: Floats, share: float) -> Region:
    """RENS: the columns that are fractional in the root LP, with the others fixed at its values (Berthold 2014)."""
    assert state.root.x is not None
    centre = rounded(state.model, state.root.x)
    fractional = state.unfixed & (np.abs(centre - state.root.x) > state.root.precision)
    return Region(fractional | _around(state, fractional, share, _reduced_costs(state)), centre)


def crossover(state: SearchState, x: Floats, share: float) -> Region:
    """The columns in which solutions of the pool differ from the incumbent (Rothberg 2007), then those near them."""
    pool = state.run.pool.solutions
    parents = state.rng.choice(len(pool), min(_PARENTS, len(pool)), replace=False)
    differs = np.any([pool[parent].x != x for parent in parents], axis=0) & state.unfixed
    nearness = state.graph.diffuse(np.flatnonzero(differs), _ADJACENT) * _jitter(state, _NOISE)
    return Region(_around(state, differs, share, -nearness))


def box(state: SearchState, x: Floats, share: float) -> Region:
    """Like ``diffusion``, with each general integer kept near its value, so that many more can be free."""
    return Region(diffusion(state, x, share).free, reach=int(state.rng.choice(_REACHES)))


def tasks(state: SearchState, x: Floats, share: float) -> Region:
    """The order binaries of some tasks in a schedule: those in a time window, or a few at random.

    All other tasks keep their order. General integers, such as start times, are free.
    """
    gates, rng = state.structure.gates, state.rng
    assert gates is not None
    if rng.random() < _BY_WINDOW:
        distance = np.abs(x - x[rng.choice(gates.earlier)]) + 1e-6 * rng.random(len(x))
        turns = np.maximum(distance[gates.earlier], distance[gates.later])
    else:
        turns = np.minimum(*rng.random(len(x))[[gates.earlier, gates.later]])
    turn = np.full(len(x), np.inf)
    np.minimum.at(turn, gates.binary, turns)
    # Binaries that share a short row, such as "a before b, or b before a", are freed together. Through such rows the
    # turns also reach the other binaries, such as those for a task's machine.
    entries = Entries(state.model.matrix)
    is_short = entries.lengths <= _SHORT_CHOICE
    is_choice = is_short & (entries.row_sum(~state.model.binary[entries.columns]) == 0)
    is_other = np.isinf(turn) & state.model.binary
    for rows, takes in ((is_choice, state.model.binary), (is_short, is_other), (is_choice, is_other)):
        row_turn = np.where(rows, entries.row_min(turn[entries.columns]), np.inf)
        turn = np.where(takes, np.minimum(turn, entries.column_min(row_turn[entries.rows])), turn)
    return Region(
        _first(state, state.unfixed & state.model.binary, share, turn) | (state.unfixed & ~state.model.binary)
    )


def local_cdcl(state: SearchState, x: Floats, share: float) -> Region:
    """Like ``diffusion``, solved by the conflict-driven search, which gets through more sub-MIPs than the solver."""
    return Region(diffusion(state, x, share).free, by_cdcl=True)


def related_nonzeros(state: SearchState, x: Floats, count: int) -> Mask:
    """``count`` nonzeros near one seed column."""
    nearness = state.graph.diffuse(_seeds(state, x, 1), _LONG_WALK) * _jitter(state, _COST_NOISE)
    return _first(state, nonzeros(state, x), 1.0, -nearness, most=count)


def around_nonzeros(state: SearchState, x: Floats, base: Mask) -> Mask:
    """The nonzeros in ``base``, and enough columns near them to replace them."""
    nearness = state.graph.diffuse(np.flatnonzero(base), _BASE_WALK) * _jitter(state, _SLIGHT_NOISE)
    used, count = nonzeros(state, x), int(base.sum())
    others = _first(state, used & ~base, 1.0, -nearness, most=_COMPANIONS * count)
    zeros = state.movable & ~used
    most = max(_COMPANIONS * count, min(_count(zeros, _REPLACING_SHARE), FIRST_COLUMNS))
    return base | others | _first(state, zeros, 1.0, -nearness, most=most)


def from_chooser(choose: Chooser) -> Choose:
    """A user's neighbourhood."""
    return lambda state, x, share: Region(choose(x, share, state.rng) & state.unfixed)


def has_lp(state: SearchState) -> bool:
    return state.root.x is not None


def lp_is_slow(state: SearchState) -> bool:
    """Whether simplex was too slow for the root. A sub-MIP's first LP may then take a whole step, so a dive does
    better."""
    return state.root.x is not None and not state.lp.is_quick(state.seconds)


def has_exact_lp_far_off(state: SearchState) -> bool:
    return state.root.status is LpStatus.OPTIMAL and state.is_far_from_lp


def has_gates(state: SearchState) -> bool:
    return state.structure.gates is not None


def has_wide_integers(state: SearchState) -> bool:
    return bool((state.unfixed & (state.model.upper > state.model.lower + 2)).sum() >= _FEWEST_COLUMNS)


def has_parents(state: SearchState) -> bool:
    return len(state.run.pool.solutions) > 2


def is_mostly_continuous(state: SearchState) -> bool:
    return (~state.model.integer).sum() > max(_MANY_CONTINUOUS, state.unfixed.sum() / 2)


def _count(among: Mask, share: float) -> int:
    return int(np.ceil(share * among.sum()))


def _first(
    state: SearchState,
    among: Mask,
    share: float,
    order: Floats | Indices | None = None,
    most: int | None = None,
) -> Mask:
    """A share of the columns ``among``, but at most ``most``: those lowest in ``order``, with ties broken at
    random."""
    columns = state.rng.permutation(np.flatnonzero(among))
    if order is not None:
        columns = columns[np.argsort(order[columns], kind="stable")]
    chosen = np.zeros_like(among)
    chosen[columns[: _count(among, share)][:most]] = True
    return chosen


def _around(state: SearchState, base: Mask, share: float, order: Floats) -> Mask:
    """``base`` resized by the share. One half gives ``base`` itself, unless that is tiny or huge.

    A smaller share gives a connected subset, and a larger one adds the columns that are lowest in ``order``.
    """
    wanted = int(np.ceil(np.clip(base.sum(), _FEWEST_COLUMNS, FIRST_COLUMNS) * share / (1 - share)))
    if wanted >= base.sum():
        return _first(state, state.unfixed, 1.0, np.where(base, -np.inf, order), most=wanted)
    nearness = state.graph.diffuse(state.rng.choice(np.flatnonzero(base), 1), _BASE_WALK)
    return _first(state, base, 1.0, -nearness * _jitter(state, _NOISE), most=wanted)


def _disagreement(state: SearchState, x: Floats, lp: Relaxed, share: float) -> Region:
    lp = state.root if lp.x is None else lp
    assert lp.x is not None
    return Region(
        _around(state, state.unfixed & (np.abs(x - lp.x) > lp.precision), share, _reduced_costs(state, lp))
    )


def at_rest(model: Model) -> Floats:
    """The values that count as zero."""
    return np.where(np.isfinite(model.lower), model.lower, 0.0)


def nonzeros(state: SearchState, x: Floats) -> Mask:
    """A shake may move any of them, since it need not keep the value."""
    return state.movable & (x != at_rest(state.model))


def _used(state: SearchState, x: Floats) -> Mask:
    return state.unfixed & nonzeros(state, x)


def _zeros(state: SearchState, x: Floats) -> Mask:
    """On a huge model, only as many as a sub-MIP can hold: those of the lowest reduced costs."""
    zeros = state.unfixed & ~nonzeros(state, x)
    if zeros.sum() <= _MOST_ZEROS:
        return zeros
    return _first(state, zeros, 1.0, _reduced_costs(state) if has_lp(state) else None, most=_MOST_ZEROS)


def _seeds(state: SearchState, x: Floats, count: int) -> Indices:
    """Columns to start a walk from: ones that are not at their cheapest bound, or nonzeros.

    After a shake they are drawn from the columns that have changed, since the rest has been searched already.
    """
    model, origin = state.model, state.acceptance.origin
    if origin and (changed := state.unfixed & (x != origin.x)).any():
        return state.rng.choice(np.flatnonzero(changed), count)
    costly = ((model.cost > 0) & (x > model.lower)) | ((model.cost < 0) & (x < model.upper))
    used = _used(state, x)
    choices = [costly, used] if state.rng.random() < state.costly_seeds else [used, costly]
    columns = next(mask for mask in (*choices, state.unfixed) if mask.any())
    if columns is costly and state.rng.random() < _BY_EXPENSE:
        expense = np.abs(model.cost * x)[costly] + 1e-9
        return state.rng.choice(np.flatnonzero(costly), count, p=expense / expense.sum())
    return state.rng.choice(np.flatnonzero(columns), count)


def _jitter(state: SearchState, spread: float) -> Floats:
    return state.rng.lognormal(sigma=spread, size=state.model.num_columns)


def _reduced_costs(state: SearchState, lp: Relaxed | None = None) -> Floats:
    """The absolute reduced costs, with noise."""
    reduced_costs = (lp or state.root).reduced_costs
    assert reduced_costs is not None
    return np.abs(reduced_costs) * _jitter(state, _COST_NOISE)
