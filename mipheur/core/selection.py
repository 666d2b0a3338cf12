"""The ways in which a user may point at columns and rows."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mipheur.core.arrays import Floats, Mask
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.parameters import convert

Columns = str | Iterable[Any]
Rows = Columns


def column_mask(model: Model, columns: Columns, what: str) -> Mask:
    """From a flag for each column, from numbers counted from 0, or from names in which ``*`` is any text."""
    return _mask(model, "column", columns, what)


def row_mask(model: Model, rows: Rows, what: str) -> Mask:
    """From the same forms as ``column_mask``."""
    return _mask(model, "row", rows, what)


def with_row_values(model: Model, usual: Floats, given: Mapping[str, float], what: str, noun: str) -> Floats:
    """The ``usual`` number of each row, or the one that is given for its name. A later name overrides an earlier."""
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must map names of rows to a {noun} each, not be {given!r}")
    values, places = usual.copy(), _places(model.row_names)
    for name, value in given.items():
        rows = _named(str(name), places, "row", what)
        values[rows] = convert(f"{what}: the {noun} of {name!r}", value, float, least=0)
    return values


def _mask(model: Model, kind: str, selection: Columns, what: str) -> Mask:
    count = model.num_rows if kind == "row" else model.num_columns
    chosen = np.zeros(count, dtype=bool)
    if not isinstance(selection, Iterable):
        raise InputError(f"{what} must be {kind}s, by name, number or flag, not {selection!r}")
    items = [selection] if isinstance(selection, str) else selection
    given = np.ravel(items if isinstance(items, np.ndarray) else [*items])
    if given.size == 0:
        return chosen
    if given.dtype == bool and given.size == count:
        return given.copy()
    if given.dtype.kind in "iu" and given.min() >= 0 and given.max() < count:
        chosen[given] = True
    elif given.dtype.kind in "UO":
        places = _places(model.row_names if kind == "row" else model.column_names)
        for name in map(str, given):
            chosen[_named(name, places, kind, what)] = True
    else:
        raise InputError(f"{what} must be {count} flags, or names, or numbers from 0 to {count - 1}")
    return chosen


def _places(names: Sequence[str]) -> dict[str, int]:
    return {name: at for at, name in enumerate(names)}


def _named(pattern: str, places: dict[str, int], kind: str, what: str) -> list[int]:
    if pattern in places:
        return [places[pattern]]
    # Not fnmatch: brackets are common in names.
    expression = re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern))), re.DOTALL)
    found = [at for name, at in places.items() if expression.fullmatch(name)]
    if not found:
        raise InputError(f"{what}: no {kind} is called {pattern!r}")
    return found
