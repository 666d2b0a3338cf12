"""How far a point may miss a row or a bound."""

import numpy as np

from mipheur.core.arrays import Floats, Indices
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.units import NOISE, SMALL, units

FEASIBILITY_TOLERANCE = 1e-6
INTEGRALITY_TOLERANCE = 1e-5
CLEAN_SHARE = 0.01  # a point that uses more of the tolerance than this is worth refitting
EPSILON = float(np.finfo(np.float64).eps)

_LP_ERROR = 1e-13  # relative, in a value that a solver has worked out
_SHARE_OF_DATUM = 1e3 * FEASIBILITY_TOLERANCE  # however large the terms are around a small datum
_PRINTED_DIGITS = range(6, 13)  # shorter values are meant as they stand, and longer ones lose nothing


def row_tolerances(
    model: Model, x: Floats, rows: Indices, sides: Floats, tolerance: float | None = None
) -> Floats:
    """By how much ``x`` may pass these ``sides`` of these rows: the tolerance, and the error of their sums."""
    entries = Entries(model.matrix[rows])
    integer, terms = model.integer[entries.columns], entries.values * x[entries.columns]
    whole_terms, other_terms = np.where(integer, terms, 0.0), np.where(integer, 0.0, np.abs(terms))
    error = _summing_error(entries, whole_terms, sides)
    slip = error + _LP_ERROR * entries.row_sum(other_terms)
    if tolerance is not None:
        return tolerance + slip

    # The datum is the amount that the row is about: what the integer columns leave for the others, or without
    # others the least step. A big M cancels from the first, and is never the second.
    weight = entries.row_max(np.where(integer, 0.0, entries.sizes))
    left = np.abs(sides - entries.row_sum(whole_terms))
    noise = NOISE * np.minimum(entries.row_max(entries.sizes), 1.0)
    step = entries.row_min(np.where(entries.sizes > noise[entries.rows], entries.sizes, np.inf))
    datum = np.where((weight > 0) | (entries.lengths == 0), left, step)
    if (balances := (weight > 0) & (left <= NOISE * weight + error)).any():
        datum[balances] = weight[balances] * entries.row_min(units(model).finest[entries.columns])[balances]
    size = np.where(weight > 0, entries.row_max(other_terms), entries.row_max(np.abs(terms)))
    return _at_own_scale(datum, size) + slip


def bound_tolerances(model: Model, columns: Indices, bounds: Floats) -> Floats:
    size = np.abs(np.nan_to_num(bounds, posinf=0.0, neginf=0.0))
    datum = np.where(model.integer[columns], 1.0, np.where(size > NOISE, size, units(model).finest[columns]))
    return _at_own_scale(datum, datum) + np.where(model.integer[columns], 0.0, _LP_ERROR * size)


def printing_errors(model: Model, x: Floats) -> Floats:
    """How far each continuous value may be from the one that some solver has printed with few digits."""
    errors = np.zeros(len(x))
    columns = np.flatnonzero(~model.integer & (x != 0) & np.isfinite(x))
    sizes = np.abs(x[columns]).clip(1e-100)
    leading = 10.0 ** np.floor(np.log10(sizes))

    def fewest_places(unit: Floats | float) -> int:
        for places in range(_PRINTED_DIGITS.stop):
            steps = sizes / unit * 10.0**places
            if (np.abs(steps - np.round(steps)) <= 4 * EPSILON * steps).all():
                return places
        return _PRINTED_DIGITS.stop

    digits = fewest_places(leading) + 1
    if digits in _PRINTED_DIGITS:
        errors[columns] = 0.5 * leading * 10.0 ** (1 - digits)
    if digits >= _PRINTED_DIGITS.start and (decimals := fewest_places(1.0)) in _PRINTED_DIGITS:
        errors[columns] = np.maximum(errors[columns], 0.5 * 10.0**-decimals)
    return np.where((x == model.lower) | (x == model.upper), 0.0, errors)


def _at_own_scale(datum: Floats, size: Floats) -> Floats:
    small = np.minimum(FEASIBILITY_TOLERANCE * np.maximum(size, datum), _SHARE_OF_DATUM * datum)
    return np.where(datum < SMALL, np.minimum(small, FEASIBILITY_TOLERANCE), FEASIBILITY_TOLERANCE)


def _summing_error(entries: Entries, terms: Floats, sides: Floats) -> Floats:
    """Whole numbers add up without any."""
    size = entries.row_sum(np.abs(terms))
    exact = (entries.row_sum(terms != np.round(terms)) == 0) & (sides == np.round(sides)) & (size < 2**53)
    return np.where(exact, 0.0, EPSILON * size * np.sqrt(entries.row_sum(terms != 0)))
