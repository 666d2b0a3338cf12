"""The feasibility check that every solution passes before it counts."""

from dataclasses import asdict, dataclass, field
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import activity_range
from mipheur.core.errors import InputError
from mipheur.core.model import Model, stated_objective
from mipheur.core.parameters import convert
from mipheur.core.picks import with_picks
from mipheur.core.pieces import outside_sets, piece_at
from mipheur.core.tolerance import INTEGRALITY_TOLERANCE, bound_tolerances, printing_errors, row_tolerances
from mipheur.core.validation import as_numbers

_Kind = Literal["row", "bound", "integrality", "sos", "semi"]
_KINDS: tuple[_Kind, ...] = get_args(_Kind)


@dataclass(frozen=True)
class Violation:
    """A row, a bound or an integrality that a point breaks: it has ``value`` where ``limit`` is allowed."""

    kind: _Kind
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
        digits = 10 if self.amount > 1e-8 * abs(self.limit) else 17
        if self.kind == "integrality":
            return f"column {self.name} is {self.value:.{digits}g}, not a whole number"
        if self.kind in ("sos", "semi"):
            rule = "its set allows only 0" if self.kind == "sos" else "it must be 0 or within its bounds"
            return f"column {self.name} is {self.value:.{digits}g}, but {rule}"
        what = "row" if self.kind == "row" else "column"
        side = "above its limit" if self.value > self.limit else "below its limit"
        return f"{what} {self.name} is {self.value:.{digits}g}, {side} {self.limit:.{digits}g}"


@dataclass(frozen=True)
class Check:
    """The objective value of a point and all that it breaks, the worst first.

    ``largest_violation`` is the most by which it misses anything, within the tolerance or not.

    Soft rows are not among either: those that it misses are in ``missed``, the dearest miss first, and their price is
    in ``objective``. With several objectives, that is the highest level, and ``objectives`` has each one's own value.
    """

    objective: float
    violations: tuple[Violation, ...]
    largest_violation: float = 0.0
    missed: tuple[Violation, ...] = ()
    objectives: dict[str, float] = field(default_factory=dict, hash=False)

    @property
    def feasible(self) -> bool:
        return not self.violations


class _Misses(NamedTuple):
    """The rows or columns at ``places`` have ``values``, which pass ``limits`` by ``amounts``."""

    places: Indices
    values: Floats
    limits: Floats
    amounts: Floats
    tolerances: Floats

    def broken(self, allowance: Floats | float = 0.0) -> Indices:
        return np.flatnonzero(~(self.amounts <= self.tolerances + allowance))

    def only(self, kept: Mask | Indices) -> "_Misses":
        return _Misses._make(each[kept] for each in self)


def check(model: Model, x: ArrayLike, tolerance: float | None = None) -> Check:
    """Check a point that comes from outside, and so may have been printed with few digits.

    A ``tolerance`` takes the place of all the usual ones, and is absolute.
    """
    point, tolerance = as_point(model, x), convert("the tolerance", tolerance, float | None, least=0)
    if not np.isfinite(point).all():
        raise InputError(f"the value of {model.column_names[np.isfinite(point).argmin()]} is not finite")
    return check_given(model, with_picks(model, point), tolerance)


def check_given(model: Model, x: Floats, tolerance: float | None = None, most: int | None = None) -> Check:
    """What a point breaks whatever values its open (NaN) columns take within their bounds.

    Naming a million violations takes seconds, so ``most`` can keep the list to the worst of them.
    """
    piece = piece_at(model, x)
    point = snapped(piece, x, tolerance)
    findings = _findings(piece, x, point, tolerance)
    amounts = np.concatenate([misses.amounts for misses, _ in findings] + [np.nan_to_num(np.abs(x - point))])
    kinds = np.repeat(np.arange(len(findings)), [len(broken) for _, broken in findings])
    places = np.concatenate([misses.places[broken] for misses, broken in findings])
    values = np.concatenate([misses.values[broken] for misses, broken in findings])
    limits = np.concatenate([misses.limits[broken] for misses, broken in findings])
    if (
        model.has_special_constraints
    ):  # the bounds of the piece stand for sets and for semi-continuous columns
        at = np.flatnonzero(kinds == _KINDS.index("bound"))
        kinds[at[model.semi[places[at]]]] = _KINDS.index("semi")
        kinds[at[outside_sets(model, x)[places[at]] & (limits[at] == 0)]] = _KINDS.index("sos")
    with np.errstate(invalid="ignore"):
        worst = np.argsort(-np.abs(values - limits), kind="stable")[:most]
    violations = tuple(
        Violation(_KINDS[kind], (model.column_names if kind else model.row_names)[place], value, limit)
        for kind, place, value, limit in zip(
            *(each[worst].tolist() for each in (kinds, places, values, limits)), strict=True
        )
    )
    soft = _soft_misses(piece, point, tolerance)  # a miss within the tolerance costs nothing
    penalty = float(model.row_penalty[soft.places] @ soft.amounts)
    return Check(
        stated_objective(model, point) + (penalty if model.sense == "min" else -penalty),
        violations,
        float(amounts.max(initial=0.0)),
        _named_rows(model, soft.only(np.arange(len(soft.places))[:most])),
        {each.name: each.value(point) for each in model.objectives},
    )


def missed_soft_rows(model: Model, x: Floats) -> tuple[Violation, ...]:
    """The soft rows that a point misses beyond the tolerance, the dearest miss first."""
    return _named_rows(model, _soft_misses(piece_at(model, x), x, None))


def soft_row_misses(model: Model, x: Floats) -> Floats:
    """For each row, by how much a point passes its upper limit, or negated its lower, if it is soft and missed."""
    misses, amounts = _soft_misses(piece_at(model, x), x, None), np.zeros(model.num_rows)
    amounts[misses.places] = np.where(misses.values < misses.limits, -misses.amounts, misses.amounts)
    return amounts


def _soft_misses(model: Model, x: Floats, tolerance: float | None) -> _Misses:
    if not model.has_soft_rows:
        return _Misses(np.zeros(0, dtype=int), *np.zeros((4, 0)))
    misses = _all_missed_rows(model, x, tolerance)
    misses = misses.only(np.isfinite(model.row_penalty[misses.places]) & (misses.amounts > misses.tolerances))
    return misses.only(np.argsort(-model.row_penalty[misses.places] * misses.amounts, kind="stable"))


def _named_rows(model: Model, misses: _Misses) -> tuple[Violation, ...]:
    return tuple(
        Violation("row", model.row_names[row], value, limit)
        for row, value, limit in zip(*(each.tolist() for each in misses[:3]), strict=True)
    )


def count_violations(model: Model, x: Floats) -> int:
    """How many violations ``check_given`` would list."""
    piece = piece_at(model, x)
    return sum(len(broken) for _, broken in _findings(piece, x, snapped(piece, x), None))


def _findings(
    model: Model, x: Floats, point: Floats, tolerance: float | None
) -> list[tuple[_Misses, Indices]]:
    """The misses of rows, bounds and integrality, and which of each are too large. ``point`` is ``x`` snapped."""
    errors = printing_errors(model, x) if tolerance is None else np.zeros(len(x))
    rows, bounds = _missed_rows(model, point, tolerance), _missed_bounds(model, point, tolerance)
    fractions = _fractions(model, x, tolerance)
    return [
        (rows, rows.broken(abs(model.matrix[rows.places]) @ errors)),
        (bounds, bounds.broken(errors[bounds.places])),
        (fractions, fractions.broken()),
    ]


def as_point(model: Model, x: ArrayLike) -> Floats:
    """A copy of ``x`` as one number for each column."""
    point = as_numbers("a solution", x)
    if point.shape != (model.num_columns,):
        raise InputError(f"a solution needs {model.num_columns} values, not an array of shape {point.shape}")
    return point


def rounded(model: Model, x: Floats) -> Floats:
    """The nearest point with whole integers within the bounds."""
    model = piece_at(model, x)
    return np.clip(np.where(model.integer, np.round(x), x), model.lower, model.upper) + 0.0


def snapped(model: Model, x: Floats, tolerance: float | None = None) -> Floats:
    """The point with the values that are nearly whole, or nearly within their bounds, made so.

    The rows see this point: a large coefficient would turn what is forgiven in a column into a real amount.
    """
    model = piece_at(model, x)
    reach = INTEGRALITY_TOLERANCE if tolerance is None else tolerance
    point = np.where(model.integer & (np.abs(x - np.round(x)) <= reach), np.round(x), x)
    bounds = _missed_bounds(model, point, None)
    near = (bounds.amounts <= bounds.tolerances) & ~model.integer[bounds.places]
    point[bounds.places[near]] = bounds.limits[near]
    return point + 0.0


def is_feasible(model: Model, x: Floats, share: float = 1.0) -> bool:
    """Whether a point is a solution as it stands, whole integers included, within a share of the rows' tolerances."""
    model = piece_at(model, x)
    return (
        bool(np.isfinite(x).all())
        and not (model.integer & (x != np.round(x))).any()
        and len(_missed_bounds(model, x, None).broken()) == 0
        and len(broken_rows(model, x, share)) == 0
    )


def broken_rows(model: Model, x: Floats, share: float = 1.0) -> Indices:
    """The hard rows that a point violates beyond the tolerance."""
    misses = _missed_rows(piece_at(model, x), x, None)
    return misses.places[misses.broken((share - 1) * misses.tolerances)]


def _missed_rows(model: Model, x: Floats, tolerance: float | None) -> _Misses:
    """Of the hard rows."""
    misses = _all_missed_rows(model, x, tolerance)
    return misses.only(np.isinf(model.row_penalty[misses.places])) if model.has_soft_rows else misses


def _all_missed_rows(model: Model, x: Floats, tolerance: float | None) -> _Misses:
    is_open = np.isnan(x)
    given = np.where(is_open, 0.0, x)
    # The integer terms meet the side first, so that a big M cancels before it can swallow digits.
    whole = np.where(model.integer, given, 0.0)
    used = model.matrix @ whole
    least = most = np.zeros(model.num_rows) if model.integer.all() else model.matrix @ (given - whole)
    if is_open.any():
        low, high = activity_range(model.matrix, *np.where(is_open, [model.lower, model.upper], 0.0))
        least, most = least + low, most + high
    with np.errstate(invalid="ignore"):
        short, over = (model.row_lower - used) - most, least - (model.row_upper - used)
    rows = np.flatnonzero((short > 0) | (over > 0) | ~np.isfinite(used) | np.isnan(least))
    is_short = short[rows] > 0
    limits = np.where(is_short, model.row_lower[rows], model.row_upper[rows])
    return _Misses(
        rows,
        used[rows] + np.where(is_short, most[rows], least[rows]),
        limits,
        np.where(is_short, short[rows], over[rows]),
        row_tolerances(model, given, rows, limits, tolerance) if len(rows) else limits,
    )


def _missed_bounds(model: Model, x: Floats, tolerance: float | None) -> _Misses:
    columns = np.flatnonzero((x < model.lower) | (x > model.upper))
    values = x[columns]
    limits = np.where(values < model.lower[columns], model.lower[columns], model.upper[columns])
    usual = tolerance is None and len(columns) > 0
    tolerances = (
        bound_tolerances(model, columns, limits) if usual else np.full(len(columns), tolerance or 0.0)
    )
    return _Misses(columns, values, limits, np.abs(values - limits), tolerances)


def _fractions(model: Model, x: Floats, tolerance: float | None) -> _Misses:
    columns = np.flatnonzero(model.integer & (np.abs(x - np.round(x)) > 0))
    values, limits = x[columns], np.round(x[columns]) + 0.0
    tolerances = np.full(len(columns), INTEGRALITY_TOLERANCE if tolerance is None else tolerance)
    return _Misses(columns, values, limits, np.abs(values - limits), tolerances)
