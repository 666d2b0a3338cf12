"""Comparing the objective values of a minimisation."""

import math

import numpy as np

from mipheur.core.model import Model


def resolution(value: float) -> float:
    """Values closer than this are equal: it is ten times what a solver lets a row slip."""
    return max(1e-5, 1e-9 * abs(value)) if math.isfinite(value) else 0.0


def improves(value: float, other: float) -> bool:
    """Whether ``value`` is lower than ``other`` by more than noise."""
    return value < other - resolution(other) / 2


def granularity(model: Model) -> float:
    """The step between the objective values of any two solutions, or 0 if there is none."""
    priced = (model.cost != 0) & ((model.lower < model.upper) | model.semi)
    if not priced.any() or not model.integer[priced].all():
        return 0.0
    costs = np.abs(model.cost[priced])
    for decimals in range(5):
        scaled = costs * 10**decimals
        if scaled.max() < 2**52 and np.allclose(scaled, np.round(scaled), rtol=1e-14, atol=0.0):
            return int(np.gcd.reduce(np.round(scaled).astype(np.int64))) / 10**decimals
    return 0.0


def cutoff_below(model: Model, value: float) -> float:
    """The highest objective value that is strictly better than ``value``, which some solution has."""
    if math.isinf(value):
        return value
    return value - max(0.99 * granularity(model), resolution(value))


def box_bound(model: Model) -> float:
    """The lower bound that the column bounds alone give."""
    cheapest = np.where(model.cost > 0, model.lower, np.where(model.cost < 0, model.upper, 0.0))
    return model.objective(cheapest)


def relative_gap(value: float, bound: float) -> float:
    """``|value - bound|`` over the larger of the two; infinite while either is unknown."""
    if math.isinf(value) or math.isinf(bound):
        return math.inf
    if value - bound <= resolution(value):
        return 0.0
    return (value - bound) / max(abs(value), abs(bound))


def attains(objective: float, reported: float) -> bool:
    """Whether a solution has the value that a solver reported, up to the hair that rounding may shift it by."""
    return relative_gap(objective, reported) < 1e-7
