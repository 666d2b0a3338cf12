"""A model with some columns held at given values."""

import numpy as np

from mipheur.core.arrays import Floats, Mask
from mipheur.core.check import snapped
from mipheur.core.model import Model


def with_fixings(model: Model, fixed: Mask, values: Floats) -> Model:
    """A value that its column cannot take leaves crossed bounds, and so a model without a solution."""
    if not fixed.any():
        return model
    values = snapped(model, np.where(fixed, values, np.nan))
    is_off = fixed & model.semi & (values == 0)
    lower = np.where(fixed, np.maximum(model.lower, values), model.lower)
    upper = np.where(fixed, np.minimum(model.upper, values), model.upper)
    lower[is_off] = upper[is_off] = 0.0
    return model.replace(lower=lower, upper=upper, semi=model.semi & ~fixed)
