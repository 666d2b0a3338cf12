"""Column bounds that the rows imply. Rounding errors only ever loosen them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Mask
from mipheur.core.entries import Entries
from mipheur.core.model import Model, in_products
from mipheur.core.tolerance import EPSILON, FEASIBILITY_TOLERANCE
from mipheur.core.transform import one_sided_rows
from mipheur.core.units import units

_WORK = 3e6  # entries that one propagation may visit
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 40
_LARGEST_OBJECTIVE = 1e17  # the solvers take 1e20 for infinite
_REACH = 1e7
_WIDE = 1e3  # a range of this many units is worth narrowing


class Box(NamedTuple):
    lower: Floats
    upper: Floats


def propagated_box(model: Model, cutoff: float) -> Box | None:
    """Bounds that hold every solution as good as ``cutoff``, or None if there is none."""
    return _propagation(model, cutoff).narrow(Box(model.lower, model.upper))


def implied_box(model: Model, cutoff: float) -> Box | None:
    """Bounds that hold a best solution, or None if there is no solution as good as ``cutoff``."""
    propagation = _propagation(model, cutoff)
    if (box := propagation.narrow(Box(model.lower, model.upper))) is None:
        return None
    unit = units(model).finest
    wide = (box.upper - box.lower > _WIDE * unit) & ~in_products(model)
    if not wide.any():
        return box
    matrix, limits = one_sided_rows(model)
    upper = _highest_needed(matrix, limits, box, wide & (model.cost >= 0), model.integer)
    mirrored = Box(-upper, -box.lower)
    lower = -_highest_needed(-matrix, limits, mirrored, wide & (model.cost <= 0), model.integer)
    return propagation.narrow(Box(lower, upper))


def bounds_by_entry(model: Model, matrix: sparse.csr_array, limits: Floats, box: Box) -> Floats:
    """The bound that each entry of ``matrix @ x <= limits`` gives its column: an upper one if it is positive."""
    return _Propagation(matrix, limits, model.integer, units(model).finest).reach(box)


def stand_in_bound(model: Model, times: float) -> float:
    """A guess for a missing bound: so many times the model's largest limit, unless the objective would overflow."""
    limits = np.abs(np.concatenate([model.lower, model.upper, model.row_lower, model.row_upper]))
    largest = limits[np.isfinite(limits)].max(initial=100.0)
    return float(min(times * largest, _LARGEST_OBJECTIVE / max(np.abs(model.cost).sum(), 100.0)))


def within_reach(model: Model, x: Floats) -> Box:
    """Finite bounds around ``x`` for a descent, which would overflow on an objective that falls without end."""
    lower = np.where(np.isinf(model.lower), np.minimum(x, -_REACH), model.lower)
    return Box(lower, np.where(np.isinf(model.upper), np.maximum(x, _REACH), model.upper))


def _propagation(model: Model, cutoff: float) -> "_Propagation":
    matrix, limits = one_sided_rows(model)
    if np.isfinite(cutoff) and model.quadratic is None:
        matrix = sparse.vstack([matrix, sparse.csr_array(model.cost[np.newaxis])], format="csr")
        limits = np.append(limits, cutoff - model.offset + 4 * EPSILON * abs(model.offset))
    return _Propagation(matrix, limits, model.integer, units(model).finest)


class _Propagation:
    """All rows at once, in rounds. The rows have the form ``matrix @ x <= limits``."""

    def __init__(self, matrix: sparse.csr_array, limits: Floats, integer: Mask, unit: Floats) -> None:
        self._entries = entries = Entries(matrix)
        step = np.minimum(entries.row_min(entries.sizes * unit[entries.columns]), 1.0)
        self._limits = limits
        self._forgiven = FEASIBILITY_TOLERANCE * np.minimum(100 * step, 1.0)
        self._integer = integer
        self._unit = unit

    def reach(self, box: Box) -> Floats:
        entries = self._entries
        least = np.where(entries.values > 0, box.lower[entries.columns], box.upper[entries.columns])
        others = _others(entries, least)
        room = (self._limits[entries.rows] - others.total) + self._forgiven[entries.rows] + others.error
        return room / entries.values + 4 * EPSILON * np.abs(room) / entries.values

    def narrow(self, box: Box) -> Box | None:
        entries = self._entries
        rises = entries.values > 0
        for _ in range(int(np.clip(_WORK / (1 + len(rises)), _FEWEST_ROUNDS, _MOST_ROUNDS))):
            reach = self.reach(box)
            upper = np.minimum(box.upper, entries.column_min(np.where(rises, reach, np.inf)))
            lower = np.maximum(box.lower, entries.column_max(np.where(rises, -np.inf, reach), -np.inf))
            lower, upper = np.where(self._integer, [np.ceil(lower), np.floor(upper)], [lower, upper])
            if (lower > upper).any():
                return None
            with np.errstate(invalid="ignore"):
                gain = np.nan_to_num(box.upper - upper) / 2 + np.nan_to_num(lower - box.lower) / 2
            box = Box(lower, upper)
            if not (gain > 0.02 * np.clip(upper - lower, self._unit, 1e300)).any():
                break
        return box


class _Sum(NamedTuple):
    total: Floats
    error: Floats


def _others(entries: Entries, values: Floats) -> _Sum:
    """For each entry the sum of the other terms of its row, whose infinite ones all have the same sign."""
    terms = entries.values * values
    infinite = np.isinf(terms)
    finite = np.where(infinite, 0.0, terms)
    total = entries.row_sum(finite)[entries.rows] - finite
    error = (EPSILON * (entries.lengths + 1) * entries.row_sum(np.abs(finite)))[entries.rows]
    if infinite.any():
        total[entries.row_sum(infinite)[entries.rows] > infinite] = terms[infinite.argmax()]
    return _Sum(total, error)


def _highest_needed(matrix: sparse.csr_array, limits: Floats, box: Box, sinks: Mask, integer: Mask) -> Floats:
    """Upper bounds for the columns that cost nothing to lower, and so may sink until a row holds them up.

    A row holds a column up to a threshold, as a demand does a flow; or to a distance above one other sinking column,
    as a job does the next. No chain of those is longer than the sum of the distances, whatever the big Ms are.
    """
    entries = Entries(matrix)
    rises = entries.values > 0
    sinks = sinks & np.isfinite(box.lower)
    while True:
        sinking = sinks[entries.columns]
        held, holding = sinking & ~rises, sinking & rises
        paired = (
            (entries.row_sum(held) == 1)
            & (entries.row_sum(holding) == 1)
            & (entries.row_sum(np.where(sinking, entries.values, 0.0)) == 0)
        )[entries.rows]
        highest = np.where(rises, box.upper[entries.columns], box.lower[entries.columns])
        others = _others(entries, np.where(paired & sinking, 0.0, highest))
        need = (others.total - limits[entries.rows] + others.error) / entries.sizes
        need += 4 * EPSILON * np.abs(need)
        threshold = np.maximum(
            box.lower, entries.column_max(np.where(held & ~paired, need, -np.inf), -np.inf)
        )
        distance = entries.column_max(np.where(held & paired, need, -np.inf), -np.inf)
        chained = entries.column_max((paired & sinking).astype(np.float64)) > 0
        if not (stuck := chained & ((threshold >= box.upper) | (distance >= box.upper - box.lower))).any():
            break
        sinks = sinks & ~stuck
    if chained.any():
        lengths = np.maximum(distance[chained], 0.0) + integer[chained].any()
        horizon = threshold[chained].max() + lengths.sum() + integer[chained].any()
        threshold = np.where(np.isfinite(distance), horizon + 1e-9 * abs(horizon), threshold)
    return np.where(sinks, np.minimum(box.upper, np.where(integer, np.ceil(threshold), threshold)), box.upper)
