"""The feasibility check that every solution passes before it counts."""

from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mipheur.core.arrays import Floats, Indices
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.transform import activity_range
from mipheur.core.validation import as_numbers

FEASIBILITY_TOLERANCE = 1e-6
INTEGRALITY_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Violation:
    """A row, a bound or an integrality that a point breaks: it has ``value`` where ``limit`` is allowed."""

    kind: Literal["row", "bound", "integrality"]
    name: str
    value: float
    limit: float

    @property
    def amount(self) -> float:
        return abs(self.value - self.limit)

    def as_record(self) -> dict[str, object]:
        """Its fields for JSON, which has no infinity."""
        return {
            k: None if isinstance(v, float) and not np.isfinite(v) else v for k, v in asdict(self).items()
        }

    def __str__(self) -> str:
        if self.kind == "integrality":
            return f"column {self.name} is {self.value:.10g}, not a whole number"
        what = "row" if self.kind == "row" else "column"
        side = "above its limit" if self.value > self.limit else "below its limit"
        return f"{what} {self.name} is {self.value:.10g}, {side} {self.limit:.10g}"


@dataclass(frozen=True)
class Check:
    """The objective value of a point and all that it breaks, the worst first."""

    objective: float
    violations: tuple[Violation, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(model: Model, x: ArrayLike) -> Check:
    """Check a point against the model's rows, bounds and integrality."""
    point = as_point(model, x)
    if not np.isfinite(point).all():
        raise InputError(f"the value of {model.column_names[np.isfinite(point).argmin()]} is not finite")
    return Check(model.objective(point), unavoidable_violations(model, point))


def as_point(model: Model, x: ArrayLike) -> Floats:
    """A copy of ``x`` as one number for each column."""
    point = as_numbers("a solution", x)
    if point.shape != (model.num_columns,):
        raise InputError(f"a solution needs {model.num_columns} values, not an array of shape {point.shape}")
    return point


def is_feasible(model: Model, x: Floats) -> bool:
    """The verdict of ``check``, without the cost of a report."""
    return bool(np.isfinite(x).all()) and not (
        len(_fractional_columns(model, x))
        or len(_columns_out_of_bounds(model, x))
        or len(broken_rows(model, x))
    )


def broken_rows(model: Model, x: Floats) -> Indices:
    """The rows that a point violates beyond the tolerance."""
    return _broken_rows(model, x, model.matrix @ x)


def unavoidable_violations(model: Model, x: Floats) -> tuple[Violation, ...]:
    """What a point breaks whatever values its open (NaN) columns take within their bounds."""
    is_open = np.isnan(x)
    given = np.where(is_open, 0.0, x)
    activity = model.matrix @ given
    if is_open.any():
        least, most = activity_range(
            model.matrix, np.where(is_open, model.lower, x), np.where(is_open, model.upper, x)
        )
        activity = np.clip(np.clip(activity, model.row_lower, model.row_upper), least, most)

    def nearest_limit(value: float, lower: float, upper: float) -> float:
        return float(lower if value < lower else upper)

    rows, columns = model.row_names, model.column_names
    found = [
        Violation(
            "row",
            rows[i],
            float(activity[i]),
            nearest_limit(activity[i], model.row_lower[i], model.row_upper[i]),
        )
        for i in _broken_rows(model, given, activity)
    ]
    found += [
        Violation("bound", columns[j], float(x[j]), nearest_limit(x[j], model.lower[j], model.upper[j]))
        for j in _columns_out_of_bounds(model, x)
    ]
    found += [
        Violation("integrality", columns[j], float(x[j]), float(round(x[j])))
        for j in _fractional_columns(model, x)
    ]
    return tuple(sorted(found, key=lambda violation: -violation.amount))


def _broken_rows(model: Model, x: Floats, activity: Floats) -> Indices:
    excess = np.maximum(model.row_lower - activity, activity - model.row_upper)
    suspects = np.flatnonzero(~(excess <= FEASIBILITY_TOLERANCE))
    if len(suspects) == 0:
        return suspects
    # The larger of the sum of the positive terms and the sum of the negative ones.
    size = (abs(model.matrix[suspects]) @ np.abs(x) + np.abs(activity[suspects])) / 2
    return suspects[~(excess[suspects] / np.maximum(size, 1.0) <= FEASIBILITY_TOLERANCE)]


def _columns_out_of_bounds(model: Model, x: Floats) -> Indices:
    excess = np.maximum(model.lower - x, x - model.upper)
    return np.flatnonzero(excess > FEASIBILITY_TOLERANCE * np.maximum(np.abs(x), 1.0))


def _fractional_columns(model: Model, x: Floats) -> Indices:
    return np.flatnonzero(model.integer & (np.abs(x - np.round(x)) > INTEGRALITY_TOLERANCE))
