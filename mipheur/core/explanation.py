"""What ``explain`` hands back."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.check import Violation
from mipheur.core.display import listed, number, printable
from mipheur.core.model import Model
from mipheur.core.name_families import name_families
from mipheur.core.pieces import indicator_arrays
from mipheur.core.status import NearestMiss, Status, StopReason

FORMAT = "mipheur-explanation"
VERSION = 1

_LINES_SHOWN = 20  # of each kind
_TERMS_SHOWN = 6
_ROUNDING = 1e-12  # of a limit: what is left below that is shown as 0


class Bound(NamedTuple):
    column: str
    side: Literal["lower", "upper"]
    value: float


def loosest_bounds(model: Model) -> Floats:
    """The lower and upper ones that the columns have by their kind alone: an indicator's column is binary."""
    bounds = np.full((2, model.num_columns), [[-np.inf], [np.inf]])
    bounds[:, indicator_arrays(model)[1]] = [[0.0], [1.0]]
    return bounds


@dataclass(frozen=True, eq=False, kw_only=True)
class Explanation:
    """Why a model has no solution, and what would give it one.

    Attributes:
        status: ``infeasible``, ``feasible`` or ``unknown``. Only the first has a conflict.
        conflict: a part of the model that is proved to have no solution.
        irreducible: it has one without any one of its ``rows``, ``sets`` and ``bounds``. False means not known.
        rows_irreducible: the same, for the rows and sets only.
        needs_integrality: whether the conflict would vanish with fractions, if that is known.
        relaxation: the model has the solution ``x`` once each limit in ``violations`` is moved to its value.
        weighted_total: the sum of those moves, each times its row's weight. Without weights it is their ``total``.
        relaxation_is_least: that sum is proved least.
        stop_reason: as in a ``Result``; so are ``seconds`` and ``warnings``.
    """

    status: Status
    stop_reason: StopReason
    seconds: float
    conflict: Model | None = None
    irreducible: bool = False
    rows_irreducible: bool = False
    needs_integrality: bool | None = None
    relaxation: NearestMiss | None = field(default=None, repr=False)
    relaxation_is_least: bool = False
    warnings: tuple[str, ...] = field(default=(), repr=False)
    weighted_total: float | None = field(default=None, repr=False)

    @property
    def rows(self) -> tuple[str, ...]:
        return () if self.conflict is None else self.conflict.row_names

    @cached_property
    def families(self) -> dict[str, int]:
        """How many of the ``rows`` follow each pattern of names, such as ``cover_10_*``; the most first."""
        return {pattern: len(rows) for pattern, rows in self._rows_by_family.items()}

    @cached_property
    def _rows_by_family(self) -> dict[str, list[int]]:
        return name_families(self.rows)

    @property
    def sets(self) -> tuple[str, ...]:
        return () if self.conflict is None else tuple(each.name for each in self.conflict.sos)

    @cached_property
    def bounds(self) -> tuple[Bound, ...]:
        if (model := self.conflict) is None:
            return ()
        limits, loosest = np.array([model.lower, model.upper]), loosest_bounds(model)
        columns, sides = np.nonzero(np.array([limits[0] > loosest[0], limits[1] < loosest[1]]).T)
        return tuple(
            Bound(model.column_names[column], "upper" if side else "lower", value)
            for column, side, value in zip(
                columns.tolist(), sides.tolist(), limits[sides, columns].tolist(), strict=True
            )
        )

    @property
    def integer_columns(self) -> tuple[str, ...]:
        """Those of the conflict, unless it is known to hold without their integrality."""
        if (model := self.conflict) is None or self.needs_integrality is False:
            return ()
        return tuple(model.column_names[j] for j in np.flatnonzero(model.integer).tolist())

    def facts(self) -> list[tuple[str, str]]:
        """What to show a person, as labels and texts."""
        stopped = ("stopped", f"{self.stop_reason.replace('_', ' ')}, after {self.seconds:.2f} s")
        if self.status is Status.FEASIBLE:
            return [("status", "feasible: the model has a solution, so there is no conflict"), stopped]
        if self.conflict is None:
            return [("status", "unknown: no solution was found, and no proof that there is none"), stopped]
        return [
            ("status", self.status),
            *self._conflict_facts(self.conflict),
            *self._relaxation_facts(),
            stopped,
        ]

    def __str__(self) -> str:
        return "\n".join(printable(f"{label:<14}{text}") for label, text in self.facts())

    def to_json(self) -> str:
        relaxation = self.relaxation and {
            "total": self.relaxation.total,
            "weighted_total": self.weighted_total,
            "least": self.relaxation_is_least,
            "changes": [violation.as_record() for violation in self.relaxation.violations],
        }
        record = {
            "format": FORMAT,
            "version": VERSION,
            **{name: getattr(self, name) for name in ("status", "stop_reason", "seconds", "rows", "sets")},
            "families": self.families,
            "bounds": [
                {"column": column, "side": side, "value": value if math.isfinite(value) else None}
                for column, side, value in self.bounds
            ],
            "integer_columns": self.integer_columns,
            "needs_integrality": self.needs_integrality,
            "irreducible": self.irreducible,
            "rows_irreducible": self.rows_irreducible,
            "relaxation": relaxation,
            "warnings": self.warnings,
        }
        return json.dumps(record, allow_nan=False)

    def _conflict_facts(self, model: Model) -> list[tuple[str, str]]:
        counts = {"row": len(self.rows), "set": len(self.sets), "bound": len(self.bounds)}
        size = ", ".join(f"{count:,} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count)
        if self.irreducible:
            verdict = "yes: without any one of them, the others have a solution"
        elif self.rows_irreducible:
            verdict = "not known: every row is needed, but some bounds may not be"
        else:
            verdict = "not known: some of them may not be needed"
        semi = {model.column_names[j] for j in np.flatnonzero(model.semi)}
        bounds = sorted(self.bounds, key=lambda bound: bound.value == 0)  # one that someone chose says more
        lines = {
            "row": [_row_text(model, row) for row in range(min(model.num_rows, _LINES_SHOWN))],
            "set": [
                f"{name}: SOS{kind} of {listed([model.column_names[j] for j in members], _TERMS_SHOWN)}"
                for kind, members, name in model.sos[:_LINES_SHOWN]
            ],
            "bound": [_bound_text(bound, semi) for bound in bounds[:_LINES_SHOWN]],
        }
        facts = [("conflict", f"{size}: no point meets them all"), ("irreducible", verdict)]
        for kind, count in counts.items():
            if count <= _LINES_SHOWN or kind == "set":
                facts += _shown(kind, lines[kind], count)
            elif kind == "row":
                facts += _by_family(kind, self._rows_by_family, lambda row: _row_text(model, row))
            else:
                families = name_families([bound.column for bound in bounds])
                facts += _by_family(kind, families, lambda at: _bound_text(bounds[at], semi))
        if whole := self.integer_columns:
            cause = "; with fractions there would be no conflict" * bool(self.needs_integrality)
            facts.append(("integer", f"{listed(whole, _TERMS_SHOWN)}{cause}"))
        return facts

    def _relaxation_facts(self) -> list[tuple[str, str]]:
        if self.relaxation is None:
            return [("relaxation", "none was found")]
        changes = self.relaxation.violations
        least = "the least" if self.relaxation_is_least else "maybe not the least"
        total, weighted = self.relaxation.total, self.weighted_total
        by_weight = (
            "" if weighted is None or math.isclose(total, weighted) else f", {weighted:.10g} by weight"
        )
        facts = [
            (
                "relaxation",
                f"these changes give the model a solution: {total:.10g} in all{by_weight}, {least}",
            )
        ]
        if len(changes) <= _LINES_SHOWN:
            return facts + [("change", _change_text(change)) for change in changes]
        families = name_families([change.name for change in changes])
        return facts + _by_family("change", families, lambda at: _change_text(changes[at]))


def _by_family(
    kind: str, families: dict[str, list[int]], text: Callable[[int], str]
) -> list[tuple[str, str]]:
    """A line for each family, with its first member as an example."""
    facts = [
        (kind, text(places[0]))
        if len(places) == 1
        else (f"{kind}s", f"{len(places):,} of {pattern}, such as {text(places[0])}")
        for pattern, places in list(families.items())[:_LINES_SHOWN]
    ]
    others = sum(map(len, list(families.values())[_LINES_SHOWN:]))
    return facts + [("", f"and {others:,} more {kind}s")] * bool(others)


def _bound_text(bound: Bound, semi: set[str]) -> str:
    column, side, value = bound
    return f"{column} {'>=' if side == 'lower' else '<='} {number(value)}{', or 0' * (column in semi)}"


def _shown(label: str, lines: list[str], count: int) -> list[tuple[str, str]]:
    more = [("", f"and {count - len(lines):,} more {label}s")] if count > len(lines) else []
    return [*((label, line) for line in lines), *more]


def _row_text(model: Model, row: int) -> str:
    start, end = model.matrix.indptr[row : row + 2]
    shown = slice(start, min(end, start + _TERMS_SHOWN))
    terms = " ".join(
        f"{'-' if value < 0 else '+'} {f'{number(abs(value))} ' * bool(abs(value) != 1)}{model.column_names[column]}"
        for value, column in zip(model.matrix.data[shown], model.matrix.indices[shown], strict=True)
    )
    text = (terms.removeprefix("+ ") or "0") + f" + {end - shown.stop} more" * bool(end > shown.stop)
    lower, upper = model.row_lower[row], model.row_upper[row]
    if lower == upper:
        text = f"{text} = {number(lower)}"
    elif upper == math.inf:
        text = f"{text} >= {number(lower)}"
    else:
        text = f"{f'{number(lower)} <= ' * bool(lower > -math.inf)}{text} <= {number(upper)}"
    switches = (f", if {model.column_names[j]} = {value}" for at, j, value in model.indicators if at == row)
    return f"{model.row_names[row]}: {text}{''.join(switches)}"


def _change_text(change: Violation) -> str:
    side = "upper" if change.value > change.limit else "lower"
    what = f"limit of row {change.name}" if change.kind == "row" else f"bound of column {change.name}"
    value = change.value if abs(change.value) > _ROUNDING * abs(change.limit) else 0.0
    return f"the {side} {what} from {number(change.limit)} to {number(value)}"
