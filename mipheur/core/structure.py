"""Facts about a model's shape."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model
from mipheur.core.objective import granularity


@dataclass(frozen=True)
class Structure:
    name: str
    sense: str
    rows: int
    columns: int
    nonzeros: int
    offset: float
    objective_terms: int
    objective_step: float
    column_kinds: dict[str, int]
    row_kinds: dict[str, int]
    blocks: int
    magnitudes: dict[str, tuple[float, float] | None]


def describe(model: Model) -> Structure:
    return Structure(
        name=model.name,
        sense=model.sense,
        rows=model.num_rows,
        columns=model.num_columns,
        nonzeros=model.num_nonzeros,
        offset=model.offset,
        objective_terms=int(np.count_nonzero(model.cost)),
        objective_step=granularity(model),
        column_kinds=_first_fit(
            {"binary": model.binary, "general_integer": model.integer, "continuous": ~model.integer}
        ),
        row_kinds=_row_kinds(model),
        blocks=_blocks(model),
        magnitudes={
            "costs": _span(model.cost),
            "coefficients": _span(model.matrix.data),
            "limits": _span(np.concatenate([model.row_lower, model.row_upper])),
        },
    )


def _row_kinds(model: Model) -> dict[str, int]:
    matrix, lower, upper = model.matrix, model.row_lower, model.row_upper
    lengths = np.diff(matrix.indptr)

    def entries(which: Mask) -> Indices:
        return np.bincount(np.repeat(np.arange(model.num_rows), lengths), which, model.num_rows)

    binaries = entries(model.binary[matrix.indices])
    all_binary = (binaries == lengths) & (lengths > 0)
    counting = all_binary & (entries(matrix.data == 1) == lengths)
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    return _first_fit(
        {
            "set_partitioning": counting & (lower == 1) & (upper == 1),
            "set_packing": counting & ~has_lower & (upper == 1),
            "set_covering": counting & (lower == 1) & ~has_upper,
            "other_equality": lower == upper,
            "ranged": has_lower & has_upper,
            "free": ~has_lower & ~has_upper,
            "variable_bound": (lengths == 2) & (binaries >= 1),
            "knapsack": all_binary,
            "other_inequality": has_lower | has_upper,
        }
    )


def _first_fit(kinds: dict[str, Mask]) -> dict[str, int]:
    """How many items each kind has, an item counting for the first kind that it fits."""
    first = np.argmax(list(kinds.values()), axis=0)
    return dict(zip(kinds, np.bincount(first, minlength=len(kinds)).tolist(), strict=True))


def _blocks(model: Model) -> int:
    from scipy.sparse.csgraph import connected_components

    if model.num_nonzeros == 0:
        return 0
    _, labels = connected_components(
        sparse.block_array([[None, model.matrix], [model.matrix.T, None]]), directed=False
    )
    return len(np.unique(labels[: model.num_rows][np.diff(model.matrix.indptr) > 0]))


def _span(values: Floats) -> tuple[float, float] | None:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return (float(sizes.min()), float(sizes.max())) if len(sizes) else None
