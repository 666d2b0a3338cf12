"""A true upper bound on the covered weight."""

import math

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.problems.bmcp.greedy import spending_limit
from mipheur.problems.bmcp.instance import Bmcp
from mipheur.problems.rounding import rounding_error

_ROUNDS = 300


def upper_bound(instance: Bmcp, known: float, budget: Budget) -> float:
    """The Lagrangian bound of the cover rows, which tends to the LP's. ``known`` is some solution's weight.

    Give each element a price between 0 and its weight. No choice covers more than the weights above their prices,
    plus the best fractional knapsack of the items valued at those prices. Subgradient steps lower that sum.
    """
    limit = spending_limit(instance)
    weights = instance.weights * instance.covered(instance.costs <= limit)
    prices, best, stride = weights.copy(), float(weights.sum()), 1.0
    for _ in range(_ROUNDS):
        values = instance.covers @ prices
        shares = _fractional_knapsack(values, instance.costs, limit)
        bound = float((weights - prices).sum() + (values * shares).sum())
        best, stride = min(best, bound), stride * (1.0 if bound < best else 0.93)
        slope = instance.covers.T @ shares - 1.0
        slope[((prices >= weights) & (slope < 0)) | ((prices <= 0) & (slope > 0))] = 0.0
        if best <= known or not slope.any() or budget.remaining == 0:
            break
        prices = np.clip(prices - stride * (bound - known) / (slope**2).sum() * slope, 0.0, weights)
    best += rounding_error(best, instance.num_items + instance.num_elements)  # none of its terms is negative
    return math.floor(best) if (weights % 1 == 0).all() else best


def _fractional_knapsack(values: Floats, costs: Floats, capacity: float) -> Floats:
    order = np.flatnonzero((costs > 0) & (costs <= capacity))
    order = order[np.argsort(-values[order] / costs[order])]
    shares = (costs == 0).astype(np.float64)
    shares[order] = np.clip((capacity - costs[order].cumsum()) / costs[order] + 1, 0.0, 1.0)
    return shares
