"""Recognising the slots of a timetable: its periods, rounds or colours.

A *clash* is a row that allows one of some options, as for a teacher in one period. Clashes that share options lie in
one slot.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Indices
from mipheur.core.entries import Entries, activity_range
from mipheur.core.model import Model
from mipheur.core.transform import one_sided_rows
from mipheur.search.structure.choices import Choices
from mipheur.search.structure.counting import NONE, lengths, linked, membership, ones_where, set_of

_SMALLEST_SHARE = 0.5  # of the options, which must lie in slots
_MOST_IN_SLOT = 4  # options of one group, for each slot that it may take


class Slots(NamedTuple):
    """``slot`` is by column."""

    slot: Indices
    clashes: sparse.csr_array


def find_slots(model: Model, choices: Choices) -> Slots | None:
    groups = choices.groups[lengths(choices.groups) > 1]
    is_option = set_of(groups) != NONE
    matrix, limits = one_sided_rows(model)
    entries = Entries(matrix)
    on_option, room = is_option[entries.columns], limits - activity_range(matrix, model.lower, model.upper)[0]
    least = entries.row_min(np.where(on_option, entries.values, np.inf))
    most = entries.row_max(entries.values * on_option)
    clashes = ones_where(matrix, on_option)[(least > 0) & (2 * least > room) & (most <= room)]
    clashes = clashes[lengths(sparse.csr_array(clashes @ groups.T)) > 1]
    slot = linked(clashes)
    # A rule across slots, such as "not two days running", would join them all. The longest clashes are tried alone.
    if not _are_slots(slot, groups) and clashes.shape[0]:
        slot = linked(clashes := clashes[lengths(clashes) > np.median(lengths(clashes))])
    return Slots(slot, clashes) if _are_slots(slot, groups) and clashes.sum(axis=0).max() > 1 else None


def _are_slots(slot: Indices, groups: sparse.csr_array) -> bool:
    """Whether most options lie in slots, and the usual group may choose among several. A machine with a task's
    many start times is no slot."""
    spread = sparse.csr_array(groups @ membership(slot, slot.max(initial=NONE) + 1))
    fewest = max(2, np.median(spread.data) / _MOST_IN_SLOT) if spread.nnz else np.inf
    return bool(spread.sum() > _SMALLEST_SHARE * groups.nnz and np.median(lengths(spread)) > fewest)
