"""Recognising the columns that follow from the others: slacks, penalties, maxima, completion times, products and flags.

A *dependent* is best as low as it can be, or as high, and is the only such column in each row that holds it back.
Those rows are its *drivers*. Its value is the tightest limit that they set.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries, activity_range
from mipheur.core.model import Model
from mipheur.core.transform import one_sided_rows
from mipheur.search.structure.counting import NONE, lengths, membership, ones_where

_MOST_LAZY_TERMS = 3
_MOST_RANKS = 5000
_MANY = 20
_CAREFUL_ROUNDS = 4  # of breaking cycles; after them every column on a cycle is a decision


class Dependents(NamedTuple):
    """Driver d says ``y[owner[d]] >= constant[d] + (terms + lazy_terms)[d] @ y``, where ``y`` is ``sign * x``.

    The sign is -1 for a dependent that is best high. A driver is slack, or taken to be, while its constant and
    ``terms`` add up to at most ``wakes_above``. So a big-M row that is switched off costs nothing when the times in its
    ``lazy_terms`` change. ``side`` is its number among the model's row sides: the upper ones, and then the lower.

    A dependent has a higher ``rank`` than those in its drivers, except on cycles of big-M rows. Others have NONE.
    """

    sign: Floats
    rank: Indices
    side: Indices
    owner: Indices
    constant: Floats
    terms: sparse.csr_array
    lazy_terms: sparse.csr_array
    wakes_above: Floats

    @property
    def columns(self) -> Mask:
        return self.rank != NONE

    @property
    def drivers(self) -> sparse.csr_array:
        """A row for each column, with a one for each driver that it owns."""
        return sparse.csr_array(membership(self.owner, len(self.rank)).T)


def find_dependents(model: Model, is_decision: Mask, is_check: Mask) -> Dependents:
    """``is_decision`` has columns that are known to be none, and ``is_check`` row sides that may drive none."""
    matrix, limits = one_sided_rows(model)
    sides = np.flatnonzero(np.isfinite(np.append(model.row_upper, model.row_lower)))
    matters = ~is_check[sides] & (activity_range(matrix, model.lower, model.upper)[1] > limits)
    matrix, limits, sides = matrix[matters], limits[matters], sides[matters]
    sign, stage, owner = _claims(model, Entries(matrix), ~is_decision & (model.lower < model.upper))
    uses = np.bincount(model.matrix.indices, minlength=model.num_columns)
    for attempt in range(_CAREFUL_ROUNDS + 2):
        owned = (owner != NONE) & (stage[owner] != NONE)
        found = _drivers(
            model, matrix[owned], limits[owned], np.where(stage == NONE, 1.0, sign), owner[owned]
        )
        cyclic = _ranks(found.terms, found.owner, stage != NONE)[1]
        if not cyclic.any():
            break
        # A product's factors are held back by it too. They are claimed later, or are in more rows.
        for key in (stage, uses) if attempt < _CAREFUL_ROUNDS else ():
            if (later := cyclic & (key > key[cyclic].min())).any():
                cyclic = later
                break
        stage[cyclic] = NONE
    rank = _ranks(found.terms + found.lazy_terms, found.owner, stage != NONE)[0]
    return found._replace(rank=rank, side=sides[owned])


def _claims(model: Model, entries: Entries, is_open: Mask) -> tuple[Floats, Indices, Indices]:
    """Each column's sign, the stage in which it claimed its drivers or NONE, and each row's owner.

    Columns claim in stages: binaries after the others, and those without a cost after those with one.
    """
    sign, stage = np.ones(model.num_columns), np.full(model.num_columns, NONE)
    owner, is_free = np.full(entries.num_rows, NONE), model.cost == 0
    is_binary = model.binary[entries.columns]
    stages = [
        (kind & has_cost, direction)
        for kind in (~model.binary, model.binary)
        for has_cost, direction in ((~is_free, np.sign(model.cost)), (is_free, sign.copy()), (is_free, -sign))
    ]
    for number, (among, direction) in enumerate(stages):
        if not (claims := among & is_open & (stage == NONE)).any():
            continue
        is_held = claims[entries.columns] & (direction[entries.columns] * entries.values < 0)
        is_contested = (entries.row_sum(is_held) > 1) | (owner != NONE)
        # A budget over many flags is a limit on them, and does not stop them from following their own rows.
        flags = entries.row_sum(is_held & is_binary)
        is_budget = (flags > _MANY) & (flags == entries.row_sum(is_held))
        # So is a row that asks for some of the flags, as for a teacher's least number of days.
        is_budget |= (flags > 2) & (flags == entries.lengths) & (entries.row_max(entries.values, 1.0) < 0)
        in_budgets = np.bincount(entries.columns, is_held & is_budget[entries.rows], model.num_columns)
        in_all = np.bincount(entries.columns, is_held, model.num_columns)
        is_held &= ~(is_budget[entries.rows] & ((in_budgets == 1) & (in_all > 1))[entries.columns])
        claims[entries.columns[is_held & is_contested[entries.rows]]] = False
        won = is_held & claims[entries.columns]
        owner[entries.rows[won]] = entries.columns[won]
        sign[claims], stage[claims] = direction[claims], number
    return sign, stage, owner


def _drivers(
    model: Model, matrix: sparse.csr_array, limits: Floats, sign: Floats, owner: Indices
) -> Dependents:
    entries = Entries(matrix)
    is_owner = entries.columns == owner[entries.rows]
    scale = entries.row_sum(entries.sizes * is_owner)
    values = np.where(is_owner, 0.0, entries.values * sign[entries.columns] / scale[entries.rows])
    constant, (lower, upper) = -limits / scale, np.sort([sign * model.lower, sign * model.upper], axis=0)

    def part(kept: Mask) -> sparse.csr_array:
        kept_part = sparse.csr_array((values * kept, matrix.indices, matrix.indptr), matrix.shape, copy=True)
        kept_part.eliminate_zeros()
        return kept_part

    is_binary = model.binary[entries.columns]
    switches, times = part(is_binary), part(~is_binary)
    lowest = constant + activity_range(switches, lower, upper)[0]
    slack_below = lower[owner] - activity_range(times, lower, upper)[1]
    slack_below += 1e-9 * np.abs(np.nan_to_num(slack_below, neginf=0.0))
    # Where the bounds do not show that a big M switches a difference of two times off, that is assumed.
    big = entries.row_max(np.abs(values) * is_binary)
    is_difference = (lengths(times) == 1) & (times.sum(axis=1) == 1) & (lowest < 0) & (big > 0)
    halfway = lowest + big * (np.ceil(-lowest / np.where(big > 0, big, 1.0) - 1e-9) - 0.5)
    is_shown = (lowest <= slack_below) & (big > 0) & (lengths(times) <= _MOST_LAZY_TERMS)
    is_lazy = (lengths(times) > 0) & (is_shown | is_difference)
    wakes_above = np.where(is_lazy, np.where(is_shown, slack_below, halfway), lower[owner])
    waits = is_lazy[entries.rows] & ~is_binary
    return Dependents(sign, owner, owner, owner, constant, part(~waits), part(waits), wakes_above)


def _ranks(terms: sparse.csr_array, owner: Indices, is_dependent: Mask) -> tuple[Indices, Mask]:
    """The dependents' ranks, and those that lie on or between cycles, which all get one rank."""
    inputs = sparse.csr_array(
        membership(owner, len(is_dependent)).T @ ones_where(terms, is_dependent[terms.indices])
    )
    from_below = _depths(sparse.csr_array(inputs.T), is_dependent)
    is_left = is_dependent & (from_below == NONE)
    from_above = _depths(inputs, is_left)
    cyclic, middle = is_left & (from_above == NONE), from_below.max(initial=NONE) + 1
    above = middle + np.where(cyclic, 0, 1 + from_above.max(initial=0) - from_above)
    return np.where(is_left, above, from_below), cyclic


def _depths(successors: sparse.csr_array, among: Mask) -> Indices:
    """The longest path to each node ``among``, or NONE if a cycle leads to it."""
    depth = np.full(len(among), NONE)
    waiting = np.bincount(successors[among].indices, minlength=len(among))
    ready = np.flatnonzero(among & (waiting == 0))
    for level in range(_MOST_RANKS):
        if len(ready) == 0:
            break
        depth[ready] = level
        reached, times = np.unique(successors[ready].indices, return_counts=True)
        waiting[reached] -= times
        ready = reached[among[reached] & (waiting[reached] == 0)]
    return depth
