"""A bound from any duals that holds whatever a solver's tolerances were (Neumaier and Shcherbina 2004)."""

import math

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.tolerance import EPSILON, FEASIBILITY_TOLERANCE
from mipheur.numerics.bounds import propagated_box


def safe_bound(model: Model, duals: Floats, cutoff: float) -> float:
    """For a linear minimisation with a solution of the value ``cutoff``. Poor duals only make it weak.

    It is the Lagrangian bound, less all that rounding errors and the check's tolerance could amount to.
    """
    if not np.isfinite(duals).all() or (box := propagated_box(model, cutoff)) is None:
        return -math.inf
    sides = np.where(duals > 0, model.row_lower, model.row_upper)
    prices, sides = np.where(np.isfinite(sides), [duals, sides], 0.0)
    reduced_costs = model.cost - model.matrix.T @ prices
    lengths = np.bincount(model.matrix.indices, minlength=model.num_columns)
    errors = (lengths + 2) * EPSILON * (np.abs(model.cost) + abs(model.matrix).T @ np.abs(prices))
    corners = [
        slopes * np.where(slopes == 0, 0.0, limits)
        for slopes in (reduced_costs - errors, reduced_costs + errors)
        for limits in (box.lower, box.upper)
    ]
    leeway = FEASIBILITY_TOLERANCE * np.abs(prices)
    terms = np.concatenate([prices * sides, -leeway, np.min(corners, axis=0), [model.offset]])
    if not np.isfinite(terms).all():
        return -math.inf
    return min(math.fsum(terms) - 4 * EPSILON * float(np.abs(terms).sum()), cutoff)
