"""The rows and columns whose numbers are too large or too small for a solver's tolerances."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats, Mask
from mipheur.core.display import listed
from mipheur.core.entries import Entries, activity_range
from mipheur.core.model import Model
from mipheur.core.quadratic import largest_entries
from mipheur.core.units import NOISE, units

_WIDE = 1e6  # a tolerance of 1e-6 then hides a whole unit
_TINY = 1e-5
_TINY_UNIT = 1e-3
_LARGE_COST = 3e8
_COST_SPREAD = 1e9
_ONLY_PROOFS = ("large limits", "large bounds", "large costs")


class Risk(NamedTuple):
    """``cause`` holds for the rows or columns in ``names``, of which the first has the number ``worst``."""

    cause: str
    where: str
    names: tuple[str, ...]
    worst: float
    advice: str

    def __str__(self) -> str:
        where = self.where if len(self.names) > 1 else self.where[:-1]
        return f"{self.cause} ({self.worst:g}) in {where} {listed(self.names, 3)}, so {self.advice}"


class _Finding(NamedTuple):
    cause: str
    where: str
    marked: Mask
    numbers: Floats
    advice: str


def is_risky(model: Model) -> bool:
    return any(finding.marked.any() for finding in _findings(model))


def can_leak(model: Model) -> bool:
    """Whether a solver's solutions are at risk, and not only its proofs."""
    return any(finding.marked.any() for finding in _findings(model) if finding.cause not in _ONLY_PROOFS)


def risks(model: Model) -> list[Risk]:
    found = []
    for cause, where, marked, numbers, advice in _findings(model):
        if marked.any():
            places = np.flatnonzero(marked)
            places = places[np.argsort(-np.abs(np.log(numbers[places])), kind="stable")]
            names = model.row_names if where == "rows" else model.column_names
            found.append(
                Risk(cause, where, tuple(names[at] for at in places), float(numbers[places[0]]), advice)
            )
    return found


def _findings(model: Model) -> list[_Finding]:
    entries = Entries(model.matrix)
    largest, smallest = entries.row_max(entries.sizes), entries.row_min(entries.sizes)
    large, tiny = largest >= _WIDE, smallest <= _TINY
    spread = (largest >= _WIDE * smallest) & ~large & ~tiny
    sides = np.zeros(model.num_rows) if large.all() else _reachable_sides(model)
    bounds = _finite_sizes(model.lower, model.upper)
    costs, finest = np.abs(model.cost), units(model).finest
    if model.quadratic is not None:
        costs = np.maximum(costs, largest_entries(model.quadratic))
    least_cost = costs[costs > NOISE * min(costs.max(initial=0.0), 1.0)].min(initial=np.inf)
    return [
        _Finding("large coefficients", "rows", large, largest, "use the least big M that is valid, or larger units"),
        _Finding("tiny coefficients", "rows", tiny, smallest, "use smaller units, or 0 where that is meant"),
        _Finding(
            "coefficients far apart",
            "rows",
            spread,
            largest / smallest,
            "use the least big M that is valid, or units that are more alike",
        ),
        _Finding(
            "large limits",
            "rows",
            (sides >= 10 * _WIDE) & ~large,
            sides,
            "use larger units, or no limit where that is meant",
        ),
        _Finding(
            "large bounds",
            "columns",
            bounds >= np.where(model.integer, _WIDE, 10 * _WIDE),
            bounds,
            "use a tight bound, or none where that is meant",
        ),
        _Finding("tiny amounts", "columns", finest < _TINY_UNIT, finest, "use smaller units"),
        _Finding(
            "large costs",
            "columns",
            costs >= min(_LARGE_COST, _COST_SPREAD * least_cost),
            costs,
            "use larger units, or lower penalties",
        ),
    ]  # fmt: skip


def _reachable_sides(model: Model) -> Floats:
    sides = _finite_sizes(model.row_lower, model.row_upper)
    if sides.max(initial=0.0) < _WIDE:
        return sides
    least, most = activity_range(model.matrix, model.lower, model.upper)
    return _finite_sizes(
        np.where(least < model.row_lower, model.row_lower, 0.0),
        np.where(most > model.row_upper, model.row_upper, 0.0),
    )


def _finite_sizes(lower: Floats, upper: Floats) -> Floats:
    sizes = np.abs([lower, upper])
    return np.where(np.isfinite(sizes), sizes, 0.0).max(axis=0)
