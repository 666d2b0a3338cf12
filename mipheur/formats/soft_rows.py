"""Soft rows in files. Neither format has them, so they are written with slack columns, which every solver reads.

A comment says so, and the reader then makes them soft rows again.
"""

import re
from typing import Any

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.model import Model, in_products
from mipheur.core.quadratic import among
from mipheur.formats.origin import HEAD_BYTES
from mipheur.formats.text import Text
from mipheur.reformulations.soft_rows import SoftRows

SLACKS_COMMENT = "Slacks of soft rows, which are the last columns: "
_STATED = re.compile(rb"^[*\\] %b(\d{1,9})" % SLACKS_COMMENT.encode(), re.MULTILINE)


def stated_slacks(text: Text) -> int:
    comment = _STATED.search(text.data, 0, HEAD_BYTES)
    return int(comment[1]) if comment else 0


def with_slacks_as_soft_rows(model: Model, count: int) -> Model:
    """The model from which ``SoftRows`` would make this one. After an edit there may be none, and it stays as it is."""
    own = model.num_columns - count
    slacks = model.matrix[:, max(own, 0) :].tocsc()
    prices = model.cost[own:] * (1.0 if model.sense == "min" else -1.0)
    in_sets = any(max(each.columns, default=0) >= own for each in model.sos)
    is_empty = model.row_lower > model.row_upper
    if own < 0 or in_sets or (np.diff(slacks.indptr) != 1).any() or (prices < 0).any():
        return model
    if model.integer[own:].any() or is_empty[slacks.indices].any() or len(model.objectives) == 1:
        return model
    if in_products(model)[own:].any():
        return model
    penalties = np.full(model.num_rows, np.inf)
    penalties[slacks.indices] = prices
    columns: dict[str, Any] = {
        field: getattr(model, field)[:own] for field in ("lower", "upper", "integer", "semi", "column_names")
    }
    objectives = [each.replace(cost=each.cost[:own]) for each in model.objectives[:-1]]
    single = {"cost": model.cost[:own], "quadratic": among(model.quadratic, np.arange(own))}
    aims = {"objectives": objectives} if objectives else single
    soft = model.replace(matrix=model.matrix[:, :own], row_penalty=penalties, **columns, **aims)
    return soft if _are_alike(SoftRows(soft).model, model) else model


def _are_alike(made: Model, read: Model) -> bool:
    """In what slacks can change."""

    def numbers(model: Model) -> list[Floats]:
        aims = [
            np.append(each.cost, [each.priority, each.weight, each.abs_tol, each.rel_tol, each.offset])
            for each in model.objectives
        ]
        return [model.cost, model.lower, model.upper, model.semi.astype(np.float64), *aims]

    return all(map(np.array_equal, numbers(made), numbers(read))) and (made.matrix != read.matrix).nnz == 0
