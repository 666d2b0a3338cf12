"""The LP that a solution's duals belong to, and the check that they pass before they count."""

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model, gradient
from mipheur.core.objective import resolution
from mipheur.core.pieces import piece_at

_DUAL_TOLERANCE = 2e-7  # twice the solvers' own
_RELATIVE_ERROR = 1e-7  # of the terms of a sum


def is_pure_lp(model: Model) -> bool:
    return model.is_linear and not model.integer.any()


def fixed_lp(model: Model, x: Floats) -> Model:
    """The LP that is left when the integer columns and the special constraints are as in the solution ``x``.

    With a quadratic objective it is a QP, whose duals are those of its ``tangent`` at the optimum.
    """
    piece = piece_at(model, x)
    lower, upper = np.where(model.integer, x, [piece.lower, piece.upper])
    return piece.replace(lower=lower, upper=upper, integer=False)


def tangent(model: Model, x: Floats) -> Model:
    """The linear model that has the same objective value and the same slopes at ``x``."""
    if model.quadratic is None:
        return model
    offset = model.offset - x @ (model.quadratic @ x) / 2
    return model.replace(quadratic=None, cost=gradient(model, x), offset=offset)


def reduced_costs(model: Model, duals: Floats, x: Floats) -> Floats:
    return gradient(model, x) - model.matrix.T @ duals + 0.0


def are_complementary(lp: Model, x: Floats, duals: Floats, factor: float) -> bool:
    """Whether the duals prove that the solution ``x`` is optimal, with the objective multiplied by ``factor``
    to make it a minimisation in the solvers' units."""
    if not np.isfinite(duals).all():
        return False
    cost, prices = factor * gradient(lp, x), factor * duals
    reduced_error = _RELATIVE_ERROR * (np.abs(cost) + abs(lp.matrix).T @ np.abs(prices))
    gap = _priced_slack(prices, lp.matrix @ x, lp.row_lower, lp.row_upper, 0.0)
    gap += _priced_slack(cost - lp.matrix.T @ prices, x, lp.lower, lp.upper, reduced_error)
    return bool(gap <= resolution(factor * lp.objective(x)) + _RELATIVE_ERROR * np.abs(cost * x).sum())


def _priced_slack(
    prices: Floats, values: Floats, lower: Floats, upper: Floats, error: Floats | float
) -> float:
    """Their part of the duality gap. It is infinite if a price is on a side that has no limit."""
    counts = np.abs(prices) > _DUAL_TOLERANCE + error
    return float(prices[counts] @ (values - np.where(prices > 0, lower, upper))[counts])
