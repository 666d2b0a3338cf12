"""A start or a solution, in any form that a user may give, as a value for each column."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from mipheur.core.arrays import Floats
from mipheur.core.check import as_point
from mipheur.core.display import listed
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.picks import pick_columns, with_picks
from mipheur.core.problem import Problem, model_of
from mipheur.core.solution import Solution
from mipheur.formats.solutions import SolutionFile

StartLike = ArrayLike | Mapping[str, float] | Solution | SolutionFile


def start_values(
    start: StartLike, problem: Model | Problem, warn: Callable[[str], object]
) -> tuple[Floats, bool]:
    """A value or NaN for each column, and whether what is missing most likely stands for 0."""
    if isinstance(start, Solution):
        is_in_order = start.column_names in ((), model_of(problem).column_names)
        start = start.x if is_in_order else dict(zip(start.column_names, start.x.tolist(), strict=True))
    if isinstance(start, SolutionFile):
        values, unknown, zeros_omitted = start.values, list(start.unknown_names), start.zeros_omitted
    elif isinstance(problem, Problem):
        return problem.point(start), False
    elif isinstance(start, Mapping):
        values = as_point(problem, [start.get(name, np.nan) for name in problem.column_names])
        unknown, zeros_omitted = _unknown_names(start, problem), False
    else:
        return as_point(problem, start), False
    if unknown:
        warn(f"the start names columns that the model lacks, which are ignored: {listed(unknown)}")
    return _with_implied_picks(model_of(problem), values, zeros_omitted), zeros_omitted


def _with_implied_picks(model: Model, values: Floats, zeros_omitted: bool) -> Floats:
    """Another solver's solution does not name them."""
    if not model.indicators:
        return values
    point = np.where(np.isnan(values), 0.0, values) if zeros_omitted else values
    return np.where(pick_columns(model), with_picks(model, point), values)


def _unknown_names(start: Mapping[str, float], model: Model) -> list[str]:
    known = set(model.column_names)
    unknown = [str(name) for name in start if name not in known]
    if start and len(unknown) == len(start):
        raise InputError(f"none of the start's names is a column of the model: {listed(unknown)}")
    return unknown
