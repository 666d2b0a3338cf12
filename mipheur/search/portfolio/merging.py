"""Keeping the gains of two workers that have improved the same solution at the same time."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.core.solution import Solution
from mipheur.search.heuristics.lns.step import recombine
from mipheur.search.state.search_state import SearchState

_ENOUGH = 0.5  # of the smaller gain: if so much is kept at once, the rest is not worth a sub-MIP
_SLIP = 1e-9


def merge(state: SearchState, before: Solution, after: Solution, theirs: Solution) -> None:
    """Combine our improvement from ``before`` to ``after`` with one that another worker made meanwhile."""
    model, (worse, better) = state.model, sorted([after, theirs], key=lambda each: -each.objective)
    x = with_fitting_changes(model, better.x, worse.x - before.x)
    kept = better.objective - model.objective(x)
    if improves(model.objective(x), better.objective):
        state.offer(x, "merge")
    if kept < _ENOUGH * (before.objective - worse.objective):
        state.acceptance.follow_incumbent()
        recombine(state, worse, state.effort.least)


def with_fitting_changes(model: Model, x: Floats, change: Floats) -> Floats:
    """The solution ``x`` with each group of the changes that gains and breaks nothing.

    Changes are in one group if they share a row that some of them could break. So each group is judged on its own.
    """
    from scipy.sparse.csgraph import connected_components

    columns, level = np.flatnonzero(np.abs(change) > _SLIP), model.matrix @ x
    terms = sparse.csr_array(model.matrix[:, columns] @ sparse.diags_array(change[columns]))
    down, up = (
        np.minimum(model.row_lower - level, 0.0) - _SLIP,
        np.maximum(model.row_upper - level, 0.0) + _SLIP,
    )
    rows = np.flatnonzero((terms.minimum(0).sum(axis=1) < down) | (terms.maximum(0).sum(axis=1) > up))
    links, totals = sparse.coo_array(terms[rows]), terms[rows].sum(axis=1)
    nodes = len(columns) + len(rows)
    graph = sparse.coo_array((np.ones(links.nnz), (links.col, len(columns) + links.row)), (nodes, nodes))
    count, groups = connected_components(graph, directed=False)
    moved = x[columns] + change[columns]
    is_outside = (moved < model.lower[columns] - _SLIP) | (moved > model.upper[columns] + _SLIP)
    breaks = np.bincount(
        groups, np.concatenate([is_outside, (totals < down[rows]) | (totals > up[rows])]), count
    )
    costs = np.bincount(groups[: len(columns)], model.cost[columns] * change[columns], count)
    is_taken, merged = ((breaks == 0) & (costs < 0))[groups[: len(columns)]], x.copy()
    merged[columns[is_taken]] = moved[is_taken]
    return merged
