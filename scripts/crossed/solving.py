"""Gives a case to mipheur, through its public interface."""

import math
import tempfile
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

import mipheur
from scripts.crossed.case import Case, Row
from scripts.crossed.feasibility import breaks, excess, summing_error

SECONDS = 4.0
# These may search until the time is up, without ever trying for a proof.
_SHARE_OF_TIME = {"lns": 0.1, "locbra": 0.1, "vnsbra": 0.1}


def solve(case: Case, workers: mipheur.Workers, seconds: float = SECONDS) -> mipheur.Result:
    arguments: dict[str, Any] = {"threads": 1, "time_limit": seconds * _SHARE_OF_TIME.get(case.method, 1)}
    if any(row.lazy for row in case.rows):
        arguments["lazy"] = lazy_callback(case)
    arguments |= case.solve_arguments | _planning_arguments(case)
    if "start" in arguments:
        start = np.array(arguments["start"])
        arguments["start"] = start if start.ndim == 1 else list(start)
    if not case.is_resumed:
        return mipheur.solve(model_of(case), workers=workers, **arguments)
    with tempfile.TemporaryDirectory() as folder:
        mipheur.solve(
            model_of(case), workers=workers, checkpoint=folder, on_solution=lambda _: True, **arguments
        )
        return mipheur.solve(model_of(case), workers=workers, checkpoint=folder, **arguments)


def _planning_arguments(case: Case) -> dict[str, Any]:
    wishes = case.wishes
    numbers = ("max_changes", "change_cost", "alternatives", "min_distance", "within")
    return {name: float(value) for name in numbers if (value := getattr(wishes, name)) is not None} | {
        "previous": wishes.previous
        and {"gone": 1.0} | {f"x{j}": float(v) for j, v in wishes.previous.items()},
        "fix": [f"x{j}" for j in wishes.fix] or None,
        "distance_columns": wishes.counted or None,
    }


def model_of(case: Case) -> mipheur.Model:
    """The model without its lazy rows."""
    rows = [row for row in case.rows if not row.lazy]
    matrix, row_lower, row_upper = _as_arrays(rows, len(case.columns))
    quadratic = np.zeros((len(case.columns),) * 2)
    for pair, weight in case.products.items():
        quadratic[pair] = 2 * weight
    model = mipheur.Model(
        [float(column.cost) for column in case.columns],
        matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=[float(column.lower) for column in case.columns],
        upper=[float(column.upper) for column in case.columns],
        integer=[column.integer for column in case.columns],
        semi=[column.semi for column in case.columns],
        sos=[mipheur.Sos(kind, members) for kind, members in case.sets],
        indicators=[mipheur.Indicator(i, *row.indicator) for i, row in enumerate(rows) if row.indicator],
        sense="max" if case.maximise else "min",
        offset=float(case.offset),
        row_penalty=[math.inf if row.price is None else float(row.price) for row in rows],
        quadratic=quadratic,
        **case.model_arguments,
    )
    objectives = [
        mipheur.Objective(
            [float(goal.terms.get(j, 0)) for j in range(len(case.columns))],
            f"goal{at}",
            goal.priority,
            *map(float, (goal.weight, goal.abs_tol, goal.rel_tol, goal.offset)),
        )
        for at, goal in enumerate(case.wishes.objectives)
    ]
    return model.replace(objectives=objectives)


def lazy_callback(case: Case) -> Callable[[Iterable[float]], object]:
    lazy_rows = [row for row in case.rows if row.lazy]

    def separate(values: Iterable[float]) -> object:
        x = [Fraction(value) for value in values]
        # One row at a time makes for more rounds. Rows missed by a hair all go back, for mipheur's check to decide.
        rows = [row for row in lazy_rows if breaks(case, row, x)][:1]
        rows = rows or [row for row in lazy_rows if excess(row, x) > summing_error(case, row, x)]
        return _as_arrays(rows, len(x)) if rows else None

    return separate


def _as_arrays(rows: Sequence[Row], columns: int) -> tuple[Any, list[float], list[float]]:
    matrix = np.array([[float(row.terms.get(j, 0)) for j in range(columns)] for row in rows])
    return matrix.reshape(-1, columns), [float(row.lower) for row in rows], [float(row.upper) for row in rows]
