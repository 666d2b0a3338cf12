"""A model in its binaries alone. A slack becomes the price of missing its row's limit."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model
from mipheur.core.tolerance import FEASIBILITY_TOLERANCE

_PARALLEL = 1 - 1e-9  # the cosine of two vectors that point the same way


class Slacks(NamedTuple):
    """For one side of each row: the cheapest slack, its coefficient's size, and its cost for a unit of the row.

    The price is infinite where there is no slack.
    """

    column: Indices
    size: Floats
    price: Floats


class SlackForm(NamedTuple):
    """``matrix`` has the model's ``columns``, and its limits count the other columns at their lower bounds.

    ``under`` makes up for an activity that is too low, and ``over`` for one that is too high.
    """

    model: Model
    columns: Indices
    matrix: sparse.csr_array
    lower: Floats
    upper: Floats
    under: Slacks
    over: Slacks

    def point(self, chosen: Mask) -> Floats:
        """The model's point with these binaries, and the least slacks."""
        x, activity = self.model.lower.copy(), self.matrix @ chosen
        x[self.columns] = chosen
        for slacks, miss in ((self.under, self.lower - activity), (self.over, activity - self.upper)):
            used = np.isfinite(slacks.price) & (miss > 0)
            x[slacks.column[used]] += miss[used] / slacks.size[used]
        return np.where(self.model.integer, np.ceil(x - FEASIBILITY_TOLERANCE), x)


def slack_form(model: Model) -> SlackForm | None:
    """None unless every column is binary, fixed or a slack."""
    if not np.isfinite(model.lower).all():
        return None
    is_free = model.lower < model.upper
    columns, slacks = np.flatnonzero(is_free & model.binary), np.flatnonzero(is_free & ~model.binary)
    rows = np.flatnonzero(~_caps_objective(model))
    whole = model.matrix[rows]
    matrix, by_slack = whole[:, columns], whole[:, slacks].tocsc()
    if (np.diff(by_slack.indptr) > 1).any() or (model.cost[slacks] < 0).any():
        return None
    at_rest = whole @ model.lower
    lower, upper = model.row_lower[rows] - at_rest, model.row_upper[rows] - at_rest
    under, over = (_cheapest(sign * by_slack, slacks, model.cost) for sign in (1, -1))
    return SlackForm(model, columns, matrix, lower, upper, under, over)


def _caps_objective(model: Model) -> Mask:
    """Such a row holds every slack, and is no obstacle to a good solution."""
    norms = np.sqrt(model.matrix.power(2).sum(axis=1)) * np.linalg.norm(model.cost)
    return (model.matrix @ model.cost > _PARALLEL * norms) & np.isinf(model.row_lower)


def _cheapest(by_slack: sparse.csc_array, slacks: Indices, cost: Floats) -> Slacks:
    """Of those with a positive coefficient."""
    entries, count = by_slack.tocoo(), by_slack.shape[0]
    is_positive = entries.data > 0
    rows, columns, sizes = (each[is_positive] for each in (entries.row, slacks[entries.col], entries.data))
    prices = cost[columns] / sizes
    by_price = np.argsort(prices, kind="stable")
    rows, firsts = np.unique(rows[by_price], return_index=True)
    cheapest = Slacks(np.zeros(count, np.int64), np.ones(count), np.full(count, np.inf))
    for field, values in zip(cheapest, (columns, sizes, prices), strict=True):
        field[rows] = values[by_price[firsts]]
    return cheapest
