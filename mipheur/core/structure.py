"""Facts about a model's shape."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model, num_products
from mipheur.core.multi_objective import Objective
from mipheur.core.objective import granularity
from mipheur.core.pieces import indicator_arrays


@dataclass(frozen=True)
class ObjectiveFacts:
    name: str
    priority: int
    weight: float
    abs_tol: float
    rel_tol: float
    offset: float
    terms: int

    @classmethod
    def of(cls, each: Objective) -> "ObjectiveFacts":
        terms = int(np.count_nonzero(each.cost))
        return cls(each.name, each.priority, each.weight, each.abs_tol, each.rel_tol, each.offset, terms)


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
    set_kinds: dict[str, int]
    objectives: list[ObjectiveFacts]
    soft_rows: int
    quadratic_terms: int


def describe(model: Model) -> Structure:
    return Structure(
        name=model.name,
        sense=model.sense,
        rows=model.num_rows,
        columns=model.num_columns,
        nonzeros=model.num_nonzeros,
        offset=model.offset,
        objective_terms=int(np.count_nonzero(model.cost)),
        objective_step=0.0 if model.has_soft_rows else granularity(model),
        column_kinds=_first_fit(
            _if_any(semi_integer=model.semi & model.integer, semi_continuous=model.semi & ~model.integer)
            | {"binary": model.binary, "general_integer": model.integer, "continuous": ~model.integer}
        ),
        row_kinds=_row_kinds(model),
        blocks=_blocks(model),
        magnitudes={
            "costs": _span(model.cost),
            "coefficients": _span(model.matrix.data),
            "limits": _span(np.concatenate([model.row_lower, model.row_upper])),
            **({} if model.quadratic is None else {"quadratic": _span(model.quadratic.data)}),
        },
        set_kinds={f"SOS{kind}": sum(each.kind == kind for each in model.sos) for kind in (1, 2)},
        objectives=sorted(map(ObjectiveFacts.of, model.objectives), key=lambda each: -each.priority),
        soft_rows=int(np.isfinite(model.row_penalty).sum()),
        quadratic_terms=num_products(model),
    )


def _if_any(**kinds: Mask) -> dict[str, Mask]:
    """Kinds that few models have are listed only where they occur."""
    return {kind: members for kind, members in kinds.items() if members.any()}


def _row_kinds(model: Model) -> dict[str, int]:
    matrix, lower, upper = model.matrix, model.row_lower, model.row_upper
    lengths = np.diff(matrix.indptr)

    def entries(which: Mask) -> Indices:
        return np.bincount(np.repeat(np.arange(model.num_rows), lengths), which, model.num_rows)

    binaries = entries(model.binary[matrix.indices])
    all_binary = (binaries == lengths) & (lengths > 0)
    counting = all_binary & (entries(matrix.data == 1) == lengths)
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    conditional = np.isin(np.arange(model.num_rows), indicator_arrays(model)[0])
    return _first_fit(
        {
            **_if_any(indicator=conditional),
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
    links = _links(model) if model.has_special_constraints else model.matrix
    _, labels = connected_components(sparse.block_array([[None, links], [links.T, None]]), directed=False)
    return len(np.unique(labels[: model.num_rows][np.diff(model.matrix.indptr) > 0]))


def _links(model: Model) -> sparse.csr_array:
    """What ties columns together: the rows, each with its indicator's column, and then the sets."""
    entries = model.matrix.tocoo()
    conditional, switches, _ = indicator_arrays(model)
    sizes = np.array([len(each.columns) for each in model.sos], np.int64)
    members = np.array([column for each in model.sos for column in each.columns], np.int64)
    rows = np.concatenate(
        [entries.row, conditional, model.num_rows + np.repeat(np.arange(len(sizes)), sizes)]
    )
    columns = np.concatenate([entries.col, switches, members])
    return sparse.csr_array(
        (np.ones(len(rows)), (rows, columns)), (model.num_rows + len(sizes), model.num_columns)
    )


def _span(values: Floats) -> tuple[float, float] | None:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return (float(sizes.min()), float(sizes.max())) if len(sizes) else None
