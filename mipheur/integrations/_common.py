"""What the adapters share."""

import dataclasses
import inspect
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.display import number
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.solution import Incumbent
from mipheur.solving import solve

_ARGUMENTS = set(inspect.signature(solve).parameters) - {"problem"}


def run(
    model: Model, options: Mapping[str, Any], verbose: bool = False, warnings: Sequence[str] = ()
) -> Result:
    """An option is an argument of ``solve``, or else a parameter of the method or ``solver.OPTION``.

    Every warm start comes this way, as ``start``, and only the result's checked ``x`` may go back to a library.
    """
    given = {key: value for key, value in options.items() if value is not None}
    arguments = {key: value for key, value in given.items() if key in _ARGUMENTS}
    arguments["params"] = {
        **given.get("params", {}),
        **{key: given[key] for key in given if key not in _ARGUMENTS},
    }

    def show(incumbent: Incumbent) -> object:
        print(
            f"{incumbent.seconds:8.2f} s  {number(incumbent.objective):>19}  {incumbent.source}", flush=True
        )
        return "on_solution" in given and given["on_solution"](incumbent)

    if verbose:
        print(f"mipheur on {model}", flush=True)
        arguments["on_solution"] = show
    result = solve(model, **arguments)
    if warnings:
        result = dataclasses.replace(result, warnings=(*warnings, *result.warnings))
    if verbose:
        print(result, *(f"warning: {warning}" for warning in result.warnings), sep="\n", flush=True)
    return result


def unsupported(feature: str) -> InputError:
    return InputError(f"{feature} are not supported; mipheur solves linear mixed-integer models")


def matrix_of(rows: Iterable[Iterable[tuple[int, float]]], columns: int) -> sparse.csr_array:
    """From each row's columns and coefficients."""
    entries: list[tuple[int, float]] = []
    starts = [0]
    for row in rows:
        entries += row
        starts.append(len(entries))
    indices, values = np.array(entries, dtype=np.float64).reshape(-1, 2).T
    return sparse.csr_array((values, indices.astype(np.int64), starts), shape=(len(starts) - 1, columns))


def filled(values: Iterable[float | None], missing: float) -> Floats:
    return np.array([missing if value is None else value for value in values], dtype=np.float64)


def start_from(values: Iterable[float | None]) -> Floats | None:
    """A start that is open where there is no value, or None if there is none at all."""
    start = filled(values, math.nan)
    return None if np.isnan(start).all() else start


def usable(names: Sequence[str], count: int) -> Sequence[str] | None:
    """Libraries allow names that repeat or are missing."""
    return names if len(set(names) - {""}) == len(names) == count else None
