"""The integer columns that follow from integer decisions, such as flags, counts of shortfalls and start times."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Mask
from mipheur.core.model import Model
from mipheur.search.structure.counting import counts, lengths, ones_where
from mipheur.search.structure.dependents import find_dependents

_LARGEST_MODEL = 2_000_000  # nonzeros
_DEEPEST = 30  # links in a chain of dependents


class Followers(NamedTuple):
    """Each column has a row of ``inputs``: the columns that its value follows from."""

    columns: Mask
    inputs: sparse.csr_array

    def of(self, changing: Mask) -> Mask:
        """Those that may have to change with these columns."""
        return self.columns & _reached(self.inputs, changing)


@lru_cache(maxsize=2)
def find_followers(model: Model) -> Followers | None:
    """A set-up that follows a continuous flow is none, since choosing the set-ups is the hard part of such a model."""
    if model.num_nonzeros > _LARGEST_MODEL:
        return None
    dependents = find_dependents(model, counts(model).in_equations, np.zeros(2 * model.num_rows, dtype=bool))
    terms = ones_where(dependents.terms + dependents.lazy_terms)
    inputs = sparse.csr_array(dependents.drivers @ terms)
    is_loose = ~model.integer & (model.lower < model.upper) & ~dependents.columns
    columns = model.integer & (lengths(inputs) > 0) & ~_reached(inputs, is_loose)
    return Followers(columns, inputs) if columns.any() else None


def _reached(inputs: sparse.csr_array, reached: Mask) -> Mask:
    for _ in range(_DEEPEST):
        count, reached = reached.sum(), reached | (inputs @ reached > 0)
        if reached.sum() == count:
            break
    return reached
