"""Room for floating-point error in capacities, budgets and bounds: enough for the rounding, and no more."""

import math
import sys

import numpy as np

from mipheur.core.arrays import Floats

_EPSILON = sys.float_info.epsilon
ROUNDING = 32 * _EPSILON  # the relative error of a short computation, with a wide margin
_MOST_DECIMALS = 22  # higher powers of ten are not exact
_SAMPLE = 50  # amounts that rule out most numbers of decimals cheaply
_WIDEST_MARGIN = 1e-12  # of a limit; more would only weaken the bounds


def rounding_error(size: float, terms: int) -> float:
    """A safe estimate of the error in a few passes over ``terms`` numbers whose magnitudes add up to ``size``."""
    return ROUNDING * math.sqrt(terms) * size


def fitting_limit(amounts: Floats, limit: float) -> float:
    """What to compare a computed sum of some of the ``amounts`` with, to tell whether it is within ``limit``.

    A sum that meets the limit exactly passes, in whatever order it was added up: 0.1 + 0.2 fits 0.3. Where the amounts
    are whole or decimal, a sum that is one last digit too large fails. Otherwise one that is too large by mere
    rounding error may pass, and is left to the check: so a proof never overlooks a solution.
    """
    widened = limit + rounding_error(limit, len(amounts))
    amounts = amounts[amounts <= widened]
    if limit < 2**53 and limit % 1 == 0 and (amounts % 1 == 0).all():
        return limit  # these sums are exact
    doubt = rounding_error(limit, len(amounts)) / 8  # the error of a single sum
    for decimals in range(_MOST_DECIMALS + 1):
        scale = 10.0**decimals
        if doubt * scale > 0.5:  # the last digit would drown in it
            break
        if _nearly_whole(scale * amounts[:_SAMPLE]) and _nearly_whole(scale * amounts):
            fullest = math.floor(scale * (limit + doubt)) / scale
            return fullest + min(0.5 / scale, max(_WIDEST_MARGIN * limit, widened - limit))
    return widened


def _nearly_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.round(values)) <= 2 * _EPSILON * values).all())
