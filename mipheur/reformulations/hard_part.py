"""What every solution of a model must meet."""

import numpy as np

from mipheur.core.model import Model


def hard_part(model: Model) -> Model:
    """An ordinary model with the same solutions: its soft rows have no limits, and its cost is the highest level."""
    if not (model.objectives or model.has_soft_rows):
        return model
    is_soft = np.isfinite(model.row_penalty)
    return model.replace(
        row_lower=np.where(is_soft, -np.inf, model.row_lower),
        row_upper=np.where(is_soft, np.inf, model.row_upper),
        row_penalty=None,
        objectives=(),
    )
