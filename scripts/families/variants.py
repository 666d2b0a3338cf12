"""Changes to a model that keep its reference point feasible, at the same value."""

import math

import numpy as np
from numpy.random import Generator
from scipy import sparse

from scripts.families.modelling import Array, Reference, with_rows

PAIRS = 36
_DRAWS = 20
_SLACK = 0.005


def shuffled(plain: Reference, rng: Generator) -> Reference:
    """Rows and columns in random order, under names that only count them."""
    model = with_rows(plain.model, rng.permutation(plain.model.num_rows))
    order = rng.permutation(model.num_columns)
    fields = {field: getattr(model, field)[order] for field in ("cost", "lower", "upper", "integer")}
    model = model.replace(matrix=model.matrix[:, order], column_names=None, row_names=None, **fields)
    return Reference(model, plain.point[order], plain.source)


def with_rule(plain: Reference, rng: Generator) -> Reference:
    """With a budget that the point nearly spends, and pairs of binaries that may not both be 1."""
    model, point, source = plain
    weights, pairs = _budget_weights(plain, rng), _forbidden_pairs(plain, rng)
    pair_rows = sparse.csr_array(
        (np.ones(pairs.size), pairs.ravel(), range(0, pairs.size + 1, 2)), (len(pairs), model.num_columns)
    )
    limits = [math.floor((1 + _SLACK) * (weights @ point.round())), *[1] * len(pairs)]
    model = model.replace(
        matrix=sparse.vstack([model.matrix, sparse.csr_array(weights[None]), pair_rows]),
        row_lower=[*model.row_lower, *[-np.inf] * len(limits)],
        row_upper=[*model.row_upper, *limits],
        row_names=[*model.row_names, "rule_budget", *(f"rule_pair_{k}" for k in range(len(pairs)))],
    )
    return Reference(model, point, source)


def _budget_weights(plain: Reference, rng: Generator) -> Array:
    """Weights on half of the binaries: the draw in which the point spends least, so that most others overspend."""
    shape = (_DRAWS, plain.model.num_columns)
    draws = rng.integers(1, 101, shape) * (rng.random(shape) < 0.5) * plain.model.binary
    return draws[(draws @ plain.point).argmin()]


def _forbidden_pairs(plain: Reference, rng: Generator) -> Array:
    """Each has a binary that the point uses, and a cheap one that it does not, which other good points may want."""
    model, used = plain.model, plain.point > 0.5
    ones = rng.permutation(np.flatnonzero(model.binary & used))[:PAIRS]
    zeros = rng.choice(np.flatnonzero(model.binary & ~used), (len(ones), _DRAWS))
    return np.column_stack([ones, zeros[np.arange(len(ones)), model.cost[zeros].argmin(1)]])


VARIANTS = {"plain": lambda plain, _: plain, "shuffled": shuffled, "rule": with_rule}
