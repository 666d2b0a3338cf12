"""Column bounds that follow from a choice between indicators, such as the upper bound of a maximum."""

import numpy as np
from scipy import sparse

from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.picks import choices
from mipheur.core.pieces import hull, indicator_arrays
from mipheur.numerics.bounds import Box, bounds_by_entry, propagated_box

_DEEPEST_NESTING = 20
_LARGEST_BOUND = 1e15


def bounded_hull(model: Model) -> Model:
    """The hull, with the bounds that its rows leave open and that every branch of some choice gives.

    They must be the columns' own bounds, since a big M that rests on them may make the rows behind them look redundant.
    """
    base = hull(model)
    if not model.indicators or np.isfinite([base.lower, base.upper]).all():
        return base
    groups = Entries(choices(model, model.integer))
    for _ in range(_DEEPEST_NESTING if groups.num_rows else 0):
        if (box := propagated_box(base, np.inf)) is None:
            break
        lower, upper = found = _over_all_branches(model, groups, box)
        is_new = np.isinf(box) & (np.abs(found) < _LARGEST_BOUND)
        if not is_new.any():
            break
        # Whole numbers, since a bound such as 1e-6 would pass for the unit of its column.
        base = base.replace(
            lower=np.where(is_new[0], np.where(model.integer, np.ceil(lower), np.floor(lower)), base.lower),
            upper=np.where(is_new[1], np.where(model.integer, np.floor(upper), np.ceil(upper)), base.upper),
        )
    return base


def _over_all_branches(model: Model, groups: Entries, box: Box) -> Box:
    """A branch bounds the columns of one row that it switches on. Its choice gives the widest of those bounds."""
    rows, switches, values = indicator_arrays(model)
    row_of = np.zeros(model.num_columns, dtype=np.int64)
    row_of[switches[values == 1]] = rows[values == 1]
    branches = row_of[groups.columns]
    limits = np.concatenate([model.row_upper[branches], -model.row_lower[branches]])
    finite = np.isfinite(limits)
    matrix = sparse.vstack([model.matrix[branches], -model.matrix[branches]], format="csr")[finite]
    entries, reach = Entries(matrix), bounds_by_entry(model, matrix, limits[finite], box)

    # A lower bound is the upper bound of the negated column, which is numbered after all the columns.
    tops = np.concatenate([box.upper, -box.lower])
    sides = entries.columns + model.num_columns * (entries.values < 0)
    choice = np.tile(groups.rows, 2)[finite][entries.rows]
    pairs, places, counts = np.unique(choice * len(tops) + sides, return_inverse=True, return_counts=True)
    widest = np.full(len(pairs), -np.inf)
    np.maximum.at(widest, places, reach * np.sign(entries.values))
    in_all = counts == groups.lengths[pairs // len(tops)]
    np.minimum.at(tops, pairs[in_all] % len(tops), widest[in_all])
    return Box(-tops[model.num_columns :], tops[: model.num_columns])
