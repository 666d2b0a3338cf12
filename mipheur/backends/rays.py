"""Finding a direction in which the objective falls without end."""

import math
from collections.abc import Callable

import numpy as np

from mipheur.backends.protocol import Relaxation
from mipheur.core.arrays import Floats
from mipheur.core.errors import SolverError
from mipheur.core.model import Model
from mipheur.core.objective import box_bound
from mipheur.core.transform import Block, with_blocks


def improving_ray(
    relax: Callable[[Model], Relaxation], model: Model, seconds: float = math.inf
) -> Floats | None:
    """A checked ray of a model without special constraints, or None if there is none. Raises ``SolverError`` if the
    LP cannot tell. Under a quadratic objective, only rays along which that is linear are looked for.
    """
    if math.isfinite(box_bound(model)):
        return None

    if (quadratic := model.quadratic) is not None:
        if np.isfinite(model.upper - model.lower).all():
            return None
        flat = np.zeros(model.num_columns)
        model = with_blocks(model.replace(quadratic=None), [Block(quadratic, flat, flat)])

    def cone(limits: Floats, reach: float) -> Floats:
        return np.where(np.isinf(limits), reach, 0.0)

    directions = model.replace(
        row_lower=cone(model.row_lower, -np.inf),
        row_upper=cone(model.row_upper, np.inf),
        lower=cone(model.lower, -1.0),
        upper=cone(model.upper, 1.0),
        offset=0.0,
    )
    steepest = relax(directions).solve(seconds)
    if steepest.x is not None and steepest.objective >= -1e-12:
        return None
    if steepest.x is None or not _is_ray(directions, steepest.x):
        raise SolverError("the solver cannot tell whether the model is infeasible or unbounded")
    return steepest.x


def _is_ray(directions: Model, x: Floats) -> bool:
    """Any violation grows without end along a ray, so only the rounding error of the sums is forgiven."""
    x = np.where(np.abs(x) > 1e-14, x, 0.0).clip(directions.lower, directions.upper)
    drift, error = directions.matrix @ x, 1e-9 * (abs(directions.matrix) @ np.abs(x))
    within = (drift >= directions.row_lower - error) & (drift <= directions.row_upper + error)
    return bool(within.all()) and directions.objective(x) < 0
