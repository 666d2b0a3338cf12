"""Making a solution of a point that a solver or a heuristic has left within its tolerances."""

import numpy as np
from scipy import sparse

from mipheur.backends.protocol import Backend
from mipheur.core.arrays import Floats
from mipheur.core.check import is_feasible, rounded
from mipheur.core.model import Model, in_products
from mipheur.core.pieces import piece_at
from mipheur.core.transform import sub_mip_of
from mipheur.core.validation import INFINITE
from mipheur.numerics.bounds import within_reach
from mipheur.numerics.convexity import concavity
from mipheur.numerics.interior_point import solve_convex_qp
from mipheur.reformulations.plain_qp import PlainQp

_DESCENTS = 5


def cleaned(backend: Backend, model: Model, x: Floats, seconds: float) -> Floats | None:
    """The point rounded, with its continuous values refitted if they must be; or None if that is no solution."""
    whole = rounded(model, x)
    return whole if is_feasible(model, whole) else refitted(backend, model, whole, seconds)


def refitted(backend: Backend, model: Model, x: Floats, seconds: float) -> Floats | None:
    """The solution with the integer values of ``x`` and the best continuous ones, if it is found in time."""
    if model.integer.all() or (seconds == 0 and model.quadratic is not None):
        return None
    if not np.abs(model.cost * x).sum() < INFINITE / 10:
        return None
    piece = piece_at(model, x)
    rest = sub_mip_of(piece, ~model.integer, x)
    if rest.model.quadratic is None:
        values = backend.relax(rest.model).solve(seconds).x
    else:
        values = _least_point(backend, rest.model, x[rest.columns], seconds)
    if values is None:
        return None
    point = rounded(piece, rest.lift(values))
    return point if is_feasible(model, point) else None


def _least_point(backend: Backend, qp: Model, x: Floats, seconds: float) -> Floats | None:
    """The optimum of a convex QP. Any other is made convex by a pull towards the last point, and so descends."""
    plain = PlainQp(qp)
    model, y = plain.model, plain.project(x)
    if model.num_columns == 0:
        return plain.lift(y)
    if model.quadratic is None:
        values = backend.relax(model).solve(seconds).x
        return None if values is None else plain.lift(values)
    pull = concavity(model.quadratic) * in_products(model)
    convex = model.replace(quadratic=model.quadratic + sparse.diags_array(1.01 * pull))
    if pull.any():
        convex = convex.replace(**within_reach(model, y)._asdict())
    for _ in range(_DESCENTS if pull.any() else 1):
        if (values := solve_convex_qp(convex.replace(cost=model.cost - 1.01 * pull * y))) is None:
            return None
        y, before = values, y
        if np.allclose(y, before):
            break
    return plain.lift(y)
