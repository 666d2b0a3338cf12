"""A model with SOS, indicator or semi-continuous constraints is a union of linear models, its pieces.

This module gives the piece that a point is in, and the hull: a linear model that holds all the pieces.
"""

from collections import defaultdict
from weakref import WeakKeyDictionary

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model

_shapes: WeakKeyDictionary[Model, list[tuple[int, Indices]]] = WeakKeyDictionary()
_indicators: WeakKeyDictionary[Model, Indices] = WeakKeyDictionary()
_hulls: WeakKeyDictionary[Model, Model] = WeakKeyDictionary()


def indicator_arrays(model: Model) -> tuple[Indices, Indices, Indices]:
    """The rows, the columns and the values of the indicators."""
    if model not in _indicators:
        _indicators[model] = np.array(model.indicators, dtype=np.int64).reshape(-1, 3).T
        _indicators[model].flags.writeable = False
    rows, columns, values = _indicators[model]
    return rows, columns, values


def has_threshold(model: Model) -> Mask:
    """The semi-continuous columns with a gap between 0 and their range."""
    return model.semi & ((model.lower > 0) | (model.upper < 0)) & (model.lower <= model.upper)


def hull(model: Model) -> Model:
    """The relaxation with no sets, no limits on the indicators' rows, and semi-continuous ranges that reach 0."""
    if not model.has_special_constraints:
        return model
    if model not in _hulls:
        _hulls[model] = _hull(model)
    return _hulls[model]


def _hull(model: Model) -> Model:
    is_empty = model.semi & (model.lower > model.upper)
    lower = np.where(is_empty, 0.0, np.where(model.semi, np.minimum(model.lower, 0.0), model.lower))
    upper = np.where(is_empty, 0.0, np.where(model.semi, np.maximum(model.upper, 0.0), model.upper))
    return _linear(model, indicator_arrays(model)[0], lower, upper)


def piece_at(model: Model, x: Floats) -> Model:
    """The linear model in which each special constraint is decided the way that is nearest to ``x``.

    Its solutions are solutions of the model. What an open (NaN) value would decide is left out, as in the hull.
    """
    if not model.has_special_constraints:
        return model
    rows, switches, values = indicator_arrays(model)
    whole = hull(model)
    lower, upper = whole.lower.copy(), whole.upper.copy()
    with np.errstate(invalid="ignore"):
        is_on = (
            model.semi
            & (np.abs(x - np.clip(x, model.lower, model.upper)) < np.abs(x))
            & (model.lower <= model.upper)
        )
    holds_zero = (model.lower <= 0) & (model.upper >= 0)
    lower[is_on], upper[is_on] = model.lower[is_on], model.upper[is_on]
    zero = (model.semi & ~is_on & ~holds_zero & ~np.isnan(x)) | outside_sets(model, x)
    lower[zero], upper[zero] = np.maximum(whole.lower[zero], 0.0), np.minimum(whole.upper[zero], 0.0)
    decided = switches[np.abs(x[switches] - np.round(x[switches])) < 1e-5]
    lower[decided] = np.maximum(lower[decided], np.round(x[decided]))
    upper[decided] = np.minimum(upper[decided], np.round(x[decided]))
    return _linear(model, rows[np.round(x[switches]) != values], lower, upper)


def outside_sets(model: Model, x: Floats) -> Mask:
    """The members that must be 0 if each set keeps the one or two that are largest in ``x``."""
    outside, sizes = np.zeros(model.num_columns, dtype=bool), np.abs(np.nan_to_num(x))
    for kind, members in sets_by_shape(model):
        after_first = np.arange(members.shape[1]) - heaviest_windows(sizes[members], kind)[:, np.newaxis]
        outside[members[(after_first < 0) | (after_first >= kind)]] = True
    return outside & ~np.isnan(x)


def sets_by_shape(model: Model) -> list[tuple[int, Indices]]:
    """For each kind and length, the sets as the rows of an array. Those too short to ask anything are left out."""
    if model not in _shapes:
        groups = defaultdict(list)
        for kind, members, _ in model.sos:
            if len(members) > kind:
                groups[kind, len(members)].append(members)
        _shapes[model] = [(kind, np.array(sets)) for (kind, _), sets in groups.items()]
    return _shapes[model]


def in_sets(model: Model) -> Mask:
    """The columns that some set restricts."""
    is_member = np.zeros(model.num_columns, dtype=bool)
    for _, sets in sets_by_shape(model):
        is_member[sets] = True
    return is_member


def spans_too_far(marked: Mask, kind: int) -> Mask:
    """For each set, a row of ``marked``: whether it would be broken if all of its marked members were nonzero."""
    first, after_last = marked.argmax(axis=1), marked.shape[1] - marked[:, ::-1].argmax(axis=1)
    return marked.any(axis=1) & (after_last - first > kind)


def heaviest_windows(sizes: Floats, kind: int) -> Indices:
    """In each row, where the ``kind`` adjacent entries with the largest sum begin."""
    return (sizes if kind == 1 else sizes[:, :-1] + sizes[:, 1:]).argmax(axis=1)


def _linear(model: Model, free_rows: Indices, lower: Floats, upper: Floats) -> Model:
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    row_lower[free_rows], row_upper[free_rows] = -np.inf, np.inf
    return model.replace(
        row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper, sos=(), indicators=(), semi=False
    )
