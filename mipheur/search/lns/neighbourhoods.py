"""The neighbourhoods. Each says which integer columns to free, given the share of them that it may.

None talks to a solver. Continuous columns are always free.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.search.state import SearchState


@dataclass(frozen=True)
class Region:
    free: Mask
    centre: Floats | None = None  # where the other columns are fixed, if not at the current solution
    radius: int | None = None  # the most binaries that may flip
    proximity: bool = False  # look for the nearest better solution, not the best


@dataclass(frozen=True)
class Neighbourhood:
    """``choose`` takes the state, the current point and a share between 0 and 1."""

    choose: Callable[[SearchState, Floats, float], Region]
    ready: Callable[[SearchState], bool] = lambda state: True
    first_share: float = 0.2


def mutation(state: SearchState, x: Floats, share: float) -> Region:
    """Columns at random."""
    return Region(_first(state, state.movable, share))


def window(state: SearchState, x: Floats, share: float) -> Region:
    """Adjacent columns: modellers write related ones side by side."""
    count = len(x)
    start = state.rng.choice(np.flatnonzero(state.movable))
    return Region(_first(state, state.movable, share, (np.arange(count) - start) % count))


def rows(state: SearchState, x: Floats, share: float) -> Region:
    """All the columns of random rows."""
    graph = state.graph
    turn = state.rng.random(len(graph.row_lengths))
    column_turn = np.ones(len(x))
    np.minimum.at(column_turn, graph.rows.indices, np.repeat(turn, np.diff(graph.rows.indptr)))
    return Region(_first(state, state.movable, share, column_turn))


def growth(state: SearchState, x: Floats, share: float) -> Region:
    """A set that grows row by row through the constraint graph, from a column that costs something."""
    turn = state.graph.grow(_seeds(state, x, 1), state.movable, _count(state.movable, share), state.rng)
    return Region(_first(state, state.movable, share, turn))


def diffusion(state: SearchState, x: Floats, share: float) -> Region:
    """The columns that a random walk from a few costly ones passes most."""
    nearness = state.graph.diffuse(_seeds(state, x, int(state.rng.integers(1, 4))), steps=12)
    return Region(_first(state, state.movable, share, -nearness))


def support(state: SearchState, x: Floats, share: float) -> Region:
    """Keep only some of the nonzeros, chosen at random. Every zero is free."""
    used = _support(state, x)
    return Region(_first(state, used, share) | _promising_zeros(state, x))


def related_support(state: SearchState, x: Floats, share: float) -> Region:
    """Give up nonzeros that lie near each other. Every zero is free."""
    nearness = state.graph.diffuse(_seeds(state, x, 1), steps=4)
    used = _support(state, x)
    return Region(_first(state, used, share, -nearness * _jitter(state, 0.2)) | _promising_zeros(state, x))


def rins(state: SearchState, x: Floats, share: float) -> Region:
    """Where the solution and the LP disagree (Danna, Rothberg and Le Pape 2005), then by reduced cost."""
    assert state.root.x is not None
    apart = np.abs(x - state.root.x)
    order = np.where(apart > 1e-3, -np.minimum(apart, 1.0) - state.rng.random(len(x)), _dearness(state))
    return Region(_first(state, state.movable, share, order))


def core(state: SearchState, x: Floats, share: float) -> Region:
    """Related nonzeros, and the zeros of low reduced cost."""
    nearness = state.graph.diffuse(_seeds(state, x, 1), steps=4)
    used = _support(state, x)
    zeros = state.movable & ~used
    given_up = _first(state, used, np.sqrt(share), -nearness * _jitter(state, 0.3))
    return Region(given_up | _first(state, zeros, share, _dearness(state)))


def rens(state: SearchState, x: Floats, share: float) -> Region:
    """Around the LP's point instead of the solution (Berthold 2014): its fractional columns first."""
    assert state.root.x is not None
    centre = state.rounded(state.root.x)
    apart = np.abs(centre - state.root.x)
    order = np.where(apart > 1e-3, -apart - state.rng.random(len(x)), _dearness(state))
    free = _first(state, state.movable, share, order) | (apart > 1e-3)
    return Region(free, centre)


def crossover(state: SearchState, x: Floats, share: float) -> Region:
    """Where good solutions differ from this one (Rothberg 2007), then the columns near those."""
    pool = state.run.pool.solutions
    parents = state.rng.choice(len(pool), min(3, len(pool)), replace=False)
    differs = np.any([pool[parent].x != x for parent in parents], axis=0) & state.movable
    nearness = state.graph.diffuse(np.flatnonzero(differs), steps=2) * _jitter(state, 0.3)
    return Region(_first(state, state.movable, share, np.where(differs, -np.inf, -nearness)))


def hamming(state: SearchState, x: Floats, share: float) -> Region:
    """A local branching cut inside a reduced model."""
    return Region(_reduced_model(state, x, share), radius=int(state.rng.integers(6, 21)))


def proximity(state: SearchState, x: Floats, share: float) -> Region:
    """The nearest better solution (Fischetti and Monaci 2014) inside a reduced model."""
    return Region(_reduced_model(state, x, share), proximity=True)


def _has_lp(state: SearchState) -> bool:
    return state.root.x is not None


def _has_binaries(state: SearchState) -> bool:
    return bool(state.model.binary.any())


NEIGHBOURHOODS = {
    "rins": Neighbourhood(rins, _has_lp),
    "core": Neighbourhood(core, _has_lp),
    "rens": Neighbourhood(rens, _has_lp),
    "crossover": Neighbourhood(crossover, lambda state: len(state.run.pool.solutions) > 2),
    "mutation": Neighbourhood(mutation),
    "window": Neighbourhood(window),
    "rows": Neighbourhood(rows),
    "growth": Neighbourhood(growth),
    "diffusion": Neighbourhood(diffusion),
    "support": Neighbourhood(support),
    "related-support": Neighbourhood(related_support),
    "hamming": Neighbourhood(hamming, _has_binaries),
    "proximity": Neighbourhood(proximity, _has_binaries),
}


def _count(among: Mask, share: float) -> int:
    return int(np.ceil(share * among.sum()))


def _first(state: SearchState, among: Mask, share: float, order: Floats | Indices | None = None) -> Mask:
    """That share of the columns ``among``: the lowest in ``order``, with ties broken at random."""
    columns = state.rng.permutation(np.flatnonzero(among))
    if order is not None:
        columns = columns[np.argsort(order[columns], kind="stable")]
    chosen = np.zeros_like(among)
    chosen[columns[: _count(among, share)]] = True
    return chosen


def _support(state: SearchState, x: Floats) -> Mask:
    return state.movable & (x != np.where(np.isfinite(state.model.lower), state.model.lower, 0.0))


def _promising_zeros(state: SearchState, x: Floats) -> Mask:
    """The zeros, less those whose reduced cost alone uses up the gap to the LP."""
    zeros = state.movable & ~_support(state, x)
    if state.root.reduced_costs is None:
        return zeros
    return zeros & (state.root.reduced_costs <= max(state.value - state.root.objective, 0.0))


def _seeds(state: SearchState, x: Floats, count: int) -> Indices:
    """Columns to start a walk from: those that are off their cheapest bound, or else nonzero."""
    model = state.model
    costly = ((model.cost > 0) & (x > model.lower)) | ((model.cost < 0) & (x < model.upper))
    used = _support(state, x)
    choices = [costly, used] if state.rng.random() < 0.5 else [used, costly]
    columns = next(mask for mask in (*choices, state.movable) if mask.any())
    return state.rng.choice(np.flatnonzero(columns), count)


def _jitter(state: SearchState, spread: float) -> Floats:
    return state.rng.lognormal(sigma=spread, size=state.model.num_columns)


def _dearness(state: SearchState) -> Floats:
    """How much the LP minds moving each column, with some noise."""
    assert state.root.reduced_costs is not None
    return np.abs(state.root.reduced_costs) * _jitter(state, 0.7)


def _reduced_model(state: SearchState, x: Floats, share: float) -> Mask:
    if state.root.x is None:
        return growth(state, x, share).free
    return _support(state, x) | _first(state, state.movable, share, _dearness(state))
