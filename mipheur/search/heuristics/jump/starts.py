"""Constructive starts for the jump searches. They take no search to build, and may break rows."""

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.transform import one_sided_rows

_NOISE = 0.3  # sigma of the log-normal noise on the costs


def nothing(model: Model, rng: np.random.Generator) -> Floats:
    return np.zeros(model.num_columns)


def most_permissive(model: Model, rng: np.random.Generator) -> Floats:
    """A 1 for each binary whose increase violates no row, such as an open facility."""
    rows, _ = one_sided_rows(model)
    is_minded = np.bincount(rows.indices, rows.data > 0, model.num_columns) > 0
    return (model.binary & ~is_minded).astype(np.float64)


def cheap_choices(model: Model, rng: np.random.Generator) -> Floats:
    """Each row that asks for k of its binaries gets k that cost little for the number of such rows that they are in."""
    entries = Entries(model.matrix)
    is_plain = entries.row_sum(~model.binary[entries.columns] | (entries.values != 1)) == 0
    asked = np.where(is_plain, np.maximum(model.row_lower, 0), 0)[entries.rows]
    served = np.bincount(entries.columns, asked > 0, model.num_columns)
    price = (model.cost + 1e-9) / np.maximum(served, 1) * rng.lognormal(sigma=_NOISE, size=model.num_columns)
    order = np.lexsort((price[entries.columns], entries.rows))
    ranks = np.arange(len(order)) - model.matrix.indptr[entries.rows]
    x = np.zeros(model.num_columns)
    x[entries.columns[order[ranks < asked]]] = 1
    return x


STARTS = (nothing, most_permissive, cheap_choices)
