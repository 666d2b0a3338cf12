"""Users' arguments as arrays, or an error that names the argument."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError, unknown_name

INFINITE = 1e20  # both solvers read a bound of this size as no bound


def as_sense(sense: Any) -> Any:
    if sense not in ("min", "max"):
        raise unknown_name("sense", sense, ("min", "max"))
    return sense


def as_numbers(field: str, values: ArrayLike) -> Floats:
    try:
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{field} must hold numbers: {error}") from None


def as_vector(field: str, values: ArrayLike, size: int) -> Floats:
    vector = as_numbers(field, values)
    if vector.ndim == 0:
        vector = np.full(size, vector)
    if vector.shape != (size,):
        raise InputError(f"{field} must be one number or {size} of them, not of shape {vector.shape}")
    if np.isnan(vector).any():
        raise InputError(f"{field}[{np.isnan(vector).argmax()}] is not a number")
    return vector


def as_finite(field: str, values: Floats) -> Floats:
    usable = np.abs(values) < INFINITE
    if not usable.all():
        raise InputError(f"{field} holds {values[usable.argmin()]}; it must be finite and below {INFINITE:g}")
    return values


def as_names(field: str, names: Sequence[str] | None, size: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    names = tuple(map(str, names))
    if len(names) != size:
        raise InputError(f"{field} has {len(names)} names where {size} are needed")
    if len(set(names)) != size:
        raise InputError(f"{field} has the duplicate name {Counter(names).most_common(1)[0][0]!r}")
    return names


def unused_names(wanted: Iterable[str], taken: Iterable[str]) -> list[str]:
    """The wanted names, each with as many underscores after it as make it differ from all the others."""
    used, names = set(taken), []
    for name in wanted:
        while name in used:
            name += "_"
        used.add(name)
        names.append(name)
    return names
