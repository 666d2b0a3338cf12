"""Names for the array types in signatures."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]
Records = NDArray[Any]

# In a kernel, an unsigned integer and a signed one would add up to a float.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]


def record(**fields: Any) -> np.dtype[Any]:
    """The type of an array of records, with the fields' types as numpy spells them."""
    return np.dtype(list(fields.items()), align=True)


def records(kind: np.dtype[Any], count: int, **fields: Any) -> Records:
    """Fields that are not given are zero."""
    made = np.zeros(count, kind)
    for name, values in fields.items():
        made[name] = values
    return made
