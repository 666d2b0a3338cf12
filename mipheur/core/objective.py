"""Comparing the objective values of a minimisation."""

import math

import numpy as np

from mipheur.core.model import Model, in_products
from mipheur.core.pieces import hull


def resolution(value: float) -> float:
    """Values closer than this are equal: it is ten times what a solver lets a row slip."""
    return max(1e-5, 1e-9 * abs(value)) if math.isfinite(value) else 0.0


def improves(value: float, other: float) -> bool:
    """Whether ``value`` is lower than ``other`` by more than noise."""
    return value < other - resolution(other) / 2


def granularity(model: Model) -> float:
    """The step between the objective values of any two solutions, or 0 if none is known."""
    priced = (model.cost != 0) & ((model.lower < model.upper) | model.semi)
    if model.quadratic is not None or not priced.any() or not model.integer[priced].all():
        return 0.0
    costs = np.abs(model.cost[priced])
    for decimals in range(5):
        scaled = costs * 10**decimals
        if scaled.max() < 2**52 and np.allclose(scaled, np.round(scaled), rtol=1e-14, atol=0.0):
            return int(np.gcd.reduce(np.round(scaled).astype(np.int64))) / 10**decimals
    return 0.0


def cutoff_below(model: Model, value: float) -> float:
    """A limit on the objective that keeps every solution which is strictly better than ``value``, and no other."""
    if math.isinf(value):
        return value
    margin = 0.0
    if step := granularity(model):
        # The model's values lie on a grid. ``value`` may not, since it can come from outside a sub-MIP.
        origin = model.objective(np.where((model.lower == model.upper) & ~model.semi, model.lower, 0.0))
        above_grid, noise = (value - origin) % step, resolution(value) / 2
        margin = above_grid - 0.01 * step if noise < above_grid < step - noise else 0.99 * step
    return value - max(margin, resolution(value))


def box_bound(model: Model) -> float:
    """The lower bound that the column bounds alone give."""
    model = hull(model)
    cheapest = np.where(model.cost > 0, model.lower, np.where(model.cost < 0, model.upper, 0.0))
    if model.quadratic is None:
        return model.objective(cheapest)
    only_adds = (model.lower[in_products(model)] >= 0).all() and model.quadratic.data.min() >= 0
    return model.replace(quadratic=None).objective(cheapest) if only_adds else -math.inf


def relative_gap(value: float, bound: float) -> float:
    """``|value - bound|`` over the larger of the two; infinite while either is unknown."""
    if math.isinf(value) or math.isinf(bound):
        return math.inf
    if value - bound <= resolution(value):
        return 0.0
    return (value - bound) / max(abs(value), abs(bound))


def carried_bound(bound: float, reported: float, objective: float) -> float:
    """The bound for a solution whose value has moved from ``reported`` to ``objective`` by rounding or lifting.

    If the bound met the reported value, so small a move must not cost the proof.
    """
    return objective if relative_gap(reported, bound) == 0 and attains(objective, reported) else bound


def attains(objective: float, reported: float) -> bool:
    """Whether a solution has the value that a solver reported, up to the error of rounding it."""
    return relative_gap(objective, reported) < 1e-7
