"""Dependents that follow from just two decisions, as a quadratic objective.

Products, cut edges and the distances between two exams are such. Their values for all pairs of options make a table,
which prices a move without visiting any driver.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries
from mipheur.search.heuristics.annealing.network import ROUNDING
from mipheur.search.structure.counting import NONE, lengths, ones_where, set_of
from mipheur.search.structure.decisions import Decisions

_MOST_WORK, _MOST_CELLS = 5e8, 1e7


class PairCosts(NamedTuple):
    """The ``tabled`` dependents cost ``linear @ x + x @ products @ x / 2``, and a constant."""

    tabled: Mask
    linear: Floats
    products: sparse.csr_array


def pair_costs(
    decisions: Decisions, is_unread: Mask, cost: Floats, lower: Floats, upper: Floats
) -> PairCosts:
    """The costs and bounds are those of the columns times their signs."""
    drivers, count = decisions.dependents.drivers, len(cost)
    first, second = _sides(decisions, drivers, is_unread)
    shapes = np.column_stack([lengths(drivers), lengths(first), lengths(second)]).astype(np.int64)
    # One row over many options guides the repairs better as it is.
    tabled = (shapes[:, 2] > 0) & ((shapes[:, 0] > 1) | (shapes[:, 1:].sum(axis=1) == 2))
    if shapes[tabled].prod(axis=1).sum() > _MOST_WORK or shapes[tabled, 1:].prod(axis=1).sum() > _MOST_CELLS:
        tabled[:] = False

    linear, half = np.zeros(count), sparse.csr_array((count, count))
    keys = np.where(tabled, np.ravel_multi_index(tuple(shapes.T), tuple(shapes.max(axis=0) + 1)), NONE)
    for key in np.unique(keys[tabled]):
        owners = np.flatnonzero(keys == key)
        own, left, right = (
            each[owners].indices.reshape(len(owners), -1) for each in (drivers, first, second)
        )
        table = np.maximum(_demands(decisions, own, left, right), lower[owners, None, None])
        table = np.where(decisions.model.integer[owners, None, None], np.ceil(table - ROUNDING), table)
        tabled[owners] = table.max(axis=(1, 2)) <= upper[owners] + ROUNDING
        table = (table - table[:, -1:, -1:]) * (cost * tabled)[owners, None, None]
        np.add.at(linear, left, table[:, :-1, -1])
        np.add.at(linear, right, table[:, -1, :-1])
        joint = table[:, :-1, :-1] - table[:, :-1, -1:] - table[:, -1:, :-1]
        at, i, j = np.nonzero(joint)
        half += sparse.csr_array((joint[at, i, j], (left[at, i], right[at, j])), half.shape)
    products = sparse.csr_array(half + half.T)
    products.sort_indices()
    return PairCosts(tabled, linear, products)


def _sides(
    decisions: Decisions, drivers: sparse.csr_array, among: Mask
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """For each dependent of just two decisions, the options of each that it reads. A decision is a group that takes
    one option, or else a single binary."""
    choices, dependents = decisions.choices, decisions.dependents
    group = set_of(choices.groups)
    decision = np.where(
        np.append(choices.wanted, 1)[group] > 1, len(choices.wanted) + np.arange(len(group)), group
    )
    inputs = sparse.csr_array(drivers @ ones_where(dependents.terms))
    entries, read = Entries(inputs), decision[inputs.indices]
    is_first, is_second = (
        read == entries.row_min(read)[entries.rows],
        read == entries.row_max(read)[entries.rows],
    )
    is_pair = among & (entries.row_sum((read == NONE) | (is_first == is_second)) == 0)
    is_pair &= drivers @ lengths(dependents.lazy_terms) == 0
    return ones_where(inputs, is_first & is_pair[entries.rows]), ones_where(
        inputs, is_second & is_pair[entries.rows]
    )


def _demands(decisions: Decisions, drivers: Indices, left: Indices, right: Indices) -> Floats:
    """By dependent and two options, the most that its drivers ask for. The last on each side stands for any other."""
    terms, constant = decisions.dependents.terms, decisions.dependents.constant
    table = np.full((len(drivers), left.shape[1] + 1, right.shape[1] + 1), -np.inf)
    for driver in drivers.T:
        down, across = (
            np.pad(
                terms[np.repeat(driver, side.shape[1]), side.ravel()].reshape(side.shape), ((0, 0), (0, 1))
            )
            for side in (left, right)
        )
        np.maximum(table, (down + constant[driver, None])[:, :, None] + across[:, None], out=table)
    return table
