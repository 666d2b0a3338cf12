"""Recognising blocks: runs of choices with rules of their own, such as one nurse's days, tied only by a few rows."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries, activity_range
from mipheur.core.transform import one_sided_rows
from mipheur.search.structure.counting import NONE, lengths, membership, ones_where, set_of
from mipheur.search.structure.decisions import Decisions
from mipheur.search.structure.differences import components

_FEWEST_BLOCKS, _FEWEST_GROUPS, _MOST_GROUPS = 3, 5, 400


class Blocks(NamedTuple):
    """Each *stage* takes one of its binaries, or none if it is ``optional``. A ``block``'s stages are consecutive.

    The rows are ``matrix @ x <= limits``. Each may be exceeded at its ``price``, which is infinite unless it has a
    slack. A row's ``home`` is the block that has all of its columns, or NONE.
    """

    stages: sparse.csr_array
    optional: Mask
    block: Indices
    matrix: sparse.csr_array
    limits: Floats
    price: Floats
    home: Indices


def find_blocks(decisions: Decisions) -> Blocks | None:
    model, choices = decisions.model, decisions.choices
    on_line = np.diff(choices.line) == 0
    if decisions.sequences or decisions.numbers.any() or (choices.wanted > 1).any():
        return None
    if not 0 < len(on_line) <= 2 * on_line.sum():
        return None
    matrix, limits, price, is_slack = _priced_rows(decisions)
    flags = np.flatnonzero(decisions.dependents.columns & model.binary & ~is_slack)
    stages = sparse.vstack([choices.groups, membership(flags, model.num_columns)], format="csr")
    # Rows with other dependents are left out, and to the check.
    is_kept = ones_where(matrix) @ (set_of(stages) == NONE) == 0
    matrix, limits, price = matrix[is_kept], limits[is_kept], price[is_kept]

    touched, groups = ones_where(sparse.csr_array(ones_where(matrix) @ stages.T)), len(choices.line)
    periods = membership(choices.period, choices.period.max() + 1)
    in_period = Entries(sparse.csr_array(touched[:, :groups] @ periods))
    # A rule on two binaries may as well be about two blocks.
    is_telling = (lengths(matrix) > 2) | (Entries(matrix).row_min(matrix.data) < 0)
    is_own = is_telling & (in_period.row_max(in_period.values) <= 1)
    own = touched[is_own].tocoo()
    linked = components(own.col, stages.shape[0] + own.row, sum(own.shape))
    block = np.unique(linked[: stages.shape[0]], return_inverse=True)[1]
    sizes = np.bincount(block[:groups])
    if (sizes >= _FEWEST_GROUPS).sum() < max(_FEWEST_BLOCKS, len(sizes) / 2) or sizes.max() > _MOST_GROUPS:
        return None

    # A flag comes right after the last group with which it shares a row.
    inner = Entries(touched[is_own])
    last = inner.row_max(np.where(inner.columns < groups, inner.columns, NONE), NONE)
    position = np.append(np.arange(groups), inner.column_max(last[inner.rows])[groups:] + 0.5)
    order, entries = np.lexsort((position, block)), Entries(touched)
    first, last = entries.row_min(block[entries.columns]), entries.row_max(block[entries.columns], NONE)
    optional = np.append(choices.optional, np.ones(len(flags), dtype=bool))
    home = np.where(first == last, last, NONE).astype(np.int64)
    return Blocks(stages[order], optional[order], block[order], matrix, limits, price, home)


def _priced_rows(decisions: Decisions) -> tuple[sparse.csr_array, Floats, Floats, Mask]:
    """The one-sided rows that matter, without their slacks; their limits and prices; and which columns are slacks."""
    model = decisions.model
    is_open = ~np.isin(np.arange(model.num_rows), decisions.kept_rows)
    matrix, limits = one_sided_rows(
        model.replace(
            row_lower=np.where(is_open, model.row_lower, -np.inf),
            row_upper=np.where(is_open, model.row_upper, np.inf),
        )
    )
    matters = activity_range(matrix, model.lower, model.upper)[1] > limits
    entries, limits = Entries(matrix := matrix[matters]), limits[matters]
    is_slack = decisions.dependents.columns & (np.bincount(entries.columns, minlength=model.num_columns) == 1)
    is_slack &= (
        (model.lower == 0) & (model.cost >= 0) & (entries.column_min(entries.values) < 0) & ~model.binary
    )
    goes = is_slack[entries.columns]
    price = entries.row_min(np.where(goes, model.cost[entries.columns] / entries.sizes, np.inf))
    return sparse.csr_array(matrix.multiply(ones_where(matrix, ~goes))), limits, price, is_slack
