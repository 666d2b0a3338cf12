"""What the adapters share."""

import contextlib
import dataclasses
import math
import re
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from scipy import sparse

from mipheur.api.files import write
from mipheur.api.solving import solve
from mipheur.core.arrays import Floats
from mipheur.core.display import number
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.result import Result
from mipheur.core.solution import Incumbent
from mipheur.core.special_constraints import Sos
from mipheur.formats.solutions import write_solution
from mipheur.integrations._options import arguments_of, merged


def run(
    model: Model,
    options: Mapping[str, Any],
    verbose: bool | Sequence[TextIO] = False,
    warnings: Sequence[str] = (),
    own: Collection[str] = (),
    keep: Path | None = None,
) -> Result:
    """Call ``solve`` for an adapter.

    An option is an argument of ``solve``, another solver's name for one, a method's parameter or ``solver.OPTION``.
    ``verbose`` may be the streams to log to. ``own`` are the adapter's options, for the message about an unknown one.
    ``keep`` is where to leave the model and its solution, without the extension.
    Adapters pass a warm start as the option ``start``, so that it is checked before it can come back as a solution.
    """
    given = merged(options)
    log_file = given.pop("log_file", None)
    arguments, notes = arguments_of(model, given, own)
    streams = list(verbose) if isinstance(verbose, Sequence) else [sys.stdout] * bool(verbose)

    def log(*lines: object) -> None:
        for stream in streams:
            print(*lines, sep="\n", file=stream, flush=True)

    def show(incumbent: Incumbent) -> object:
        log(f"{incumbent.seconds:8.2f} s  {number(incumbent.objective):>19}  {incumbent.source}")
        return "on_solution" in given and given["on_solution"](incumbent)

    if keep is not None:  # first, so that a failure to write costs no run
        keep.parent.mkdir(parents=True, exist_ok=True)
        write(model, f"{keep}.mps")
        Path(f"{keep}.sol").unlink(missing_ok=True)
    with contextlib.ExitStack() as files:
        if log_file:
            streams.append(files.enter_context(Path(log_file).open("w", encoding="utf-8")))
        if streams:
            log(f"mipheur on {model}")
            arguments["on_solution"] = show
        result = solve(model, **arguments)
        if warnings or notes:
            result = dataclasses.replace(result, warnings=(*warnings, *notes, *result.warnings))
        log(result, *(f"warning: {warning}" for warning in result.warnings))
    if keep is not None and result.x is not None:
        write_solution(f"{keep}.sol", model.column_names, result.x, model.objective(result.x))
    return result


def warned(result: Result, warning: str) -> Result:
    return dataclasses.replace(result, warnings=(*result.warnings, warning))


def file_stem(model: Model, library: str) -> str:
    return re.sub(r"[^\w-]", "_", f"{model.name or 'model'}-{library}")


def ordered_set(kind: int, members: Iterable[tuple[int, float]], name: str) -> Sos:
    """An SOS constraint from columns and their weights. Equal weights keep their order."""
    return Sos(kind, tuple(column for column, _ in sorted(members, key=lambda member: member[1])), name)


def unsupported(feature: str) -> InputError:
    return InputError(
        f"{feature} are not supported; mipheur takes linear rows, and a linear or quadratic objective"
    )


def matrix_of(rows: Iterable[Iterable[tuple[int, float]]], columns: int) -> sparse.csr_array:
    """A matrix from each row's columns and coefficients."""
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
    """A start with NaN for each missing value, or None if all are missing."""
    start = filled(values, math.nan)
    return None if np.isnan(start).all() else start


def usable_names(names: Sequence[str], count: int) -> Sequence[str] | None:
    """None if a name is missing or repeated, which libraries allow and ``Model`` does not."""
    return names if len(set(names) - {""}) == len(names) == count else None
