"""The rows that a user's function has added in the course of a run."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices
from mipheur.core.check import broken_rows
from mipheur.core.model import Model
from mipheur.core.transform import Slice, slice_model


class Block(NamedTuple):
    matrix: sparse.csr_array
    lower: Floats
    upper: Floats


class LazyRows:
    """``model`` has the columns of the run's model, and only the lazy rows."""

    def __init__(self, columns: Model) -> None:
        self.model = columns.replace(matrix=None, row_lower=(), row_upper=(), row_names=None)
        self.blocks: list[Block] = []

    def add(self, blocks: list[Block]) -> None:
        if blocks:
            self.blocks += blocks
            self.model = _stacked(self.model, blocks)

    def broken_by(self, x: Floats) -> Indices:
        return broken_rows(self.model, x)

    def on(self, part: Slice) -> Model:
        """The part's model, with those of the rows that its columns can break."""
        if not self.blocks:
            return part.model
        free = np.zeros(self.model.num_columns, dtype=bool)
        free[part.columns] = True
        rows = slice_model(self.model, free, part.fixed).model
        return _stacked(part.model, [Block(rows.matrix, rows.row_lower, rows.row_upper)])


def _stacked(model: Model, blocks: list[Block]) -> Model:
    """A block may lack the model's last columns."""
    matrices, lower, upper = zip(*blocks, strict=True)
    wide = [
        sparse.csr_array((m.data, m.indices, m.indptr), (m.shape[0], model.num_columns)) for m in matrices
    ]
    return model.replace(
        matrix=sparse.vstack([model.matrix, *wide], format="csr"),
        row_lower=np.concatenate([model.row_lower, *lower]),
        row_upper=np.concatenate([model.row_upper, *upper]),
    )
