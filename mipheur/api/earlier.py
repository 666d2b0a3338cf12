"""Solutions from earlier runs, in any form that a user may give: starts, and the previous plan."""

import os
from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from mipheur.api.files import read_solution
from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.problem import Problem, model_of
from mipheur.core.result import Result
from mipheur.core.solution import Solution
from mipheur.formats.decoding import read_text
from mipheur.formats.starts import StartLike, start_values

Start = StartLike | Set[str] | Set[int] | Mapping[str, str] | Result | str | os.PathLike[str]

_WHOLE_STARTS = (Result, Solution, Mapping, Set, os.PathLike)
_OWN_RESULT = b'{"format": "mipheur-result"'


def read_starts(given: Any, problem: Model | Problem) -> list[StartLike]:
    """From one start, or a list of them. A result without a solution is none."""
    starts = (_read(each, problem) for each in (given if _is_several(given, problem) else [given]))
    return [each for each in starts if each is not None]


def read_previous(previous: Any, problem: Model | Problem) -> Floats | None:
    """A value for each column, or NaN for one that the previous plan did not have."""
    if previous is None:
        return None
    model = model_of(problem)
    if isinstance(previous, str | os.PathLike):
        text = read_text(previous)
        if not text.data.startswith(_OWN_RESULT):
            return _values(read_solution(previous, problem, text), problem)
        try:
            previous = Result.from_json(text.data)  # it also names the columns that were 0
        except InputError as error:
            raise InputError(f"{text.source}: {error}") from None
    if isinstance(previous, Result):
        if previous.x is None:
            raise InputError(f"previous is a result without a solution: its status is {previous.status}")
        values = _values(Solution(previous.x, 0.0, column_names=previous.column_names), model)
        # The first release stored only the names of the nonzeros.
        return np.nan_to_num(values) if len(previous.column_names) < previous.num_columns else values
    return _values(previous, model if isinstance(previous, Solution) else problem)


def _values(previous: StartLike, problem: Model | Problem) -> Floats:
    """Columns may come and go, so unknown names get no warning."""
    try:
        values, zeros_omitted = start_values(previous, problem, lambda warning: None)
    except InputError as error:
        raise InputError(f"previous: {str(error).replace('the start', 'the plan')}") from None
    if np.isnan(values).all() and len(values) and not zeros_omitted:
        raise InputError("previous has no value for any column")
    return np.where(np.isnan(values), 0.0, values) if zeros_omitted else values


def _read(start: Any, problem: Model | Problem) -> StartLike | None:
    if isinstance(start, Result):
        same_columns = start.column_names == model_of(problem).column_names
        return start.x if same_columns else start.values
    return read_solution(start, problem) if isinstance(start, str | os.PathLike) else start


def _is_several(given: Any, problem: Model | Problem) -> bool:
    """For a ``Gap`` or a ``Bmcp``, a list of names or of lists is one solution."""
    kinds = (*_WHOLE_STARTS, str, Sequence, np.ndarray) if isinstance(problem, Model) else _WHOLE_STARTS
    return isinstance(given, list | tuple) and all(
        isinstance(each, kinds) and not _is_number(each) for each in given
    )


def _is_number(item: Any) -> bool:
    """A start's values may have come as text, or as arrays without an axis."""
    if not isinstance(item, str):
        return isinstance(item, np.ndarray) and item.ndim == 0
    try:
        float(item)
    except ValueError:
        return False
    return True
