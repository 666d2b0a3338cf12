"""Recognising arcs by the big-M rows that make a time, a load or a position rise along them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.search.structure.counting import NONE, Counts, lengths, set_of
from mipheur.search.structure.differences import Differences, components

MIXED = -2
_MOST_RESOURCES = 500  # each vehicle may have its own


class Gated(NamedTuple):
    """One entry for each pair of a binary and a row ``later >= earlier + lag`` that it switches on."""

    arc: Indices
    earlier: Indices
    later: Indices
    lag: Floats


class Ends(NamedTuple):
    """For each column that is an arc between two stops, the time at its tail and at its head; or else NONE."""

    tail: Indices
    head: Indices

    def dead_ends(self) -> tuple[Indices, Indices]:
        """The times of the stops that no such arc enters, and of those that none leaves."""
        return np.setdiff1d(self.tail, self.head), np.setdiff1d(self.head, self.tail)


def gated_rows(rows: Differences) -> Gated:
    """A row may have one gate for each vehicle, and one smaller term, as the lifted form has."""
    entries = Entries(rows.terms)
    is_gate = entries.values == entries.row_max(entries.sizes)[entries.rows]
    is_gate &= ((entries.row_sum(~is_gate) <= 1) & (rows.later != rows.origin))[entries.rows]
    row = entries.rows[is_gate]
    lag = rows.lag[row] + entries.values[is_gate]
    return Gated(entries.columns[is_gate], rows.earlier[row], rows.later[row], lag)


def ends_of_arcs(model: Model, gated: Gated) -> Ends:
    """Each arc takes its ends from one resource only, so that all arcs of a stop agree on its time."""
    origin = model.num_columns
    # A flow on one arc is set by that arc's row alone, and is no stop's time.
    pairs = np.unique(np.append(gated.earlier, gated.later) * origin + np.tile(gated.arc, 2))
    uses = np.bincount(pairs // origin, minlength=origin + 1)
    joins = (gated.earlier != origin) & (uses[gated.later] > 1)
    arc, earlier, later, _ = (part[joins] for part in gated)
    resource = components(earlier, later, origin)[earlier]
    labels, sizes = np.unique(resource, return_counts=True)
    ends = Ends(*np.full((2, origin), NONE))
    for label in labels[np.argsort(-sizes, kind="stable")][:_MOST_RESOURCES]:
        own = np.flatnonzero(resource == label)
        if (ends.tail[arc[own]] == NONE).all() and np.bincount(arc[own]).max() == 1:
            ends.tail[arc[own]], ends.head[arc[own]] = earlier[own], later[own]
    return ends


def common_label(sets: sparse.csr_array, labels: Indices) -> Indices:
    """For each set, the label that its labelled columns share; NONE if it has none, and MIXED if they differ."""
    entries = Entries(sets)
    own = labels[entries.columns].astype(np.float64)
    most, least = entries.row_max(own, NONE), entries.row_min(np.where(own == NONE, np.inf, own))
    return np.where(least < most, MIXED, most).astype(np.int64)


def sums_of_binaries(found: Counts, ends: Ends) -> Mask:
    """The binaries that an equation defines as a sum of others, such as "this machine takes this job".

    The one arc into a stop that can only be first looks the same, as does the one out of a stop that can only be last.
    """
    firsts, lasts = ends.dead_ends()
    is_sum = found.is_balance & (lengths(found.minus) == 1)
    for side in (found.plus, found.minus):
        is_sum &= ~np.isin(common_label(side, ends.tail), firsts) & ~np.isin(
            common_label(side, ends.head), lasts
        )
    is_defined = np.zeros(len(ends.tail), dtype=bool)
    is_defined[found.minus[is_sum].indices] = True
    is_defined[found.plus[is_sum & (lengths(found.plus) == 1)].indices] = True
    return is_defined


def skips(model: Model, found: Counts, ends: Ends) -> Indices:
    """The matrix entries of the binaries that say "this stop is left out", each in a one-hot row with its arcs.

    The arc from the depot looks the same, but it is in a flow balance, or in no row with the arcs out of the stop.
    """
    sets, rows, is_arc = found.plus[found.is_one_hot], found.rows[found.is_one_hot], ends.tail != NONE
    is_balanced = set_of((found.plus + found.minus)[found.is_balance]) != NONE
    entries, head, tail = Entries(sets), common_label(sets, ends.head), common_label(sets, ends.tail)
    enters, leaves = (entries.column_max(end[entries.rows], NONE) for end in (head, tail))
    is_skip = ((enters == leaves) & (enters >= 0))[entries.columns] & (head >= 0)[entries.rows]
    is_last = (entries.row_sum(~is_balanced[entries.columns]) == 1) & (sets @ is_arc > 0)
    is_skip |= is_last[entries.rows] & ~is_balanced[entries.columns]
    taken = np.flatnonzero(is_skip & ~is_arc[entries.columns])
    taken = taken[np.unique(entries.columns[taken], return_index=True)[1]]
    # No row may have another row's skip.
    taken = taken[(sets @ np.isin(np.arange(len(is_arc)), entries.columns[taken]) == 1)[entries.rows[taken]]]
    return model.matrix.indptr[rows[entries.rows[taken]]] + taken - sets.indptr[entries.rows[taken]]
