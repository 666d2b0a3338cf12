"""Telling one model from another."""

import hashlib

import numpy as np
from numpy.typing import ArrayLike

from mipheur.core.model import Model
from mipheur.core.problem import Problem, kind_of, model_of


def fingerprint(problem: Model | Problem, *more: ArrayLike) -> str:
    """A digest of all its numbers, and of any ``more``. Names do not count.

    Stored studies hold these, so a model without a later field must keep the digest that it had before.
    """
    model = model_of(problem)
    digest = hashlib.sha256(f"{kind_of(problem)} {model.sense} {model.matrix.shape}".encode())

    def add(*arrays: ArrayLike) -> None:
        for numbers in arrays:
            digest.update((np.asarray(numbers, dtype="<f8") + 0.0).tobytes())

    add(model.cost, [model.offset], model.row_lower, model.row_upper, model.lower, model.upper, model.integer)
    add(model.matrix.indptr, model.matrix.indices, model.matrix.data)
    if model.has_special_constraints:
        special = (
            [each[:2] for each in model.sos],
            list(map(tuple, model.indicators)),
            np.flatnonzero(model.semi).tolist(),
        )
        digest.update(repr(special).encode())
    if model.has_soft_rows:
        add(model.row_penalty)
    for each in model.objectives:
        add(each.cost, [each.offset, each.priority, each.weight, each.abs_tol, each.rel_tol])
    if (quadratic := model.quadratic) is not None:
        add(quadratic.indptr, quadratic.indices, quadratic.data)
    add(*more)
    return digest.hexdigest()
