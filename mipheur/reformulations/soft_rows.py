"""A model's soft rows as hard ones, with priced slack columns."""

from typing import Any

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.check import Violation, missed_soft_rows, soft_row_misses
from mipheur.core.model import Model
from mipheur.core.multi_objective import Objective
from mipheur.core.validation import unused_names


class SoftRows:
    """``model`` has the original's rows, all hard, and its columns, followed by a slack for each side of a soft row.

    The slacks are continuous, and are called ``ROW_under`` and ``ROW_over``. With several objectives, their prices are
    one more objective, the last, of the highest priority. Without soft rows, ``model`` is the original itself.
    """

    factor = 1.0
    keeps_bounds = True

    def __init__(self, original: Model) -> None:
        self.model = self._original = original
        if original.has_soft_rows:
            is_soft = np.isfinite(original.row_penalty)
            self._under = np.flatnonzero(is_soft & np.isfinite(original.row_lower))
            self._over = np.flatnonzero(is_soft & np.isfinite(original.row_upper))
            self.model = self._with_slacks(original)

    def lift(self, y: Floats) -> Floats:
        return y[: self._original.num_columns]

    def project(self, x: Floats) -> Floats:
        """The slacks are the misses that the check counts, and are open (NaN) where their row has an open column."""
        if not self._original.has_soft_rows:
            return x
        misses = np.where(np.isnan(self._original.matrix @ x), np.nan, soft_row_misses(self._original, x))
        return np.concatenate([x, np.maximum(np.append(-misses[self._under], misses[self._over]), 0.0) + 0.0])

    def missed(self, x: Floats) -> tuple[Violation, ...]:
        """The soft rows that a point of the original misses, the dearest miss first."""
        return missed_soft_rows(self._original, x)

    def _with_slacks(self, original: Model) -> Model:
        rows = np.concatenate([self._under, self._over])
        count = len(rows)
        signs = np.repeat([1.0, -1.0], [len(self._under), len(self._over)])
        slacks = sparse.csr_array((signs, (rows, np.arange(count))), shape=(original.num_rows, count))
        names = [f"{original.row_names[row]}_under" for row in self._under.tolist()]
        names += [f"{original.row_names[row]}_over" for row in self._over.tolist()]
        prices = original.row_penalty[rows] * (1.0 if original.sense == "min" else -1.0)
        return original.replace(
            matrix=sparse.hstack([original.matrix, slacks], format="csr"),
            lower=np.pad(original.lower, (0, count)),
            upper=np.pad(original.upper, (0, count), constant_values=np.inf),
            integer=np.pad(original.integer, (0, count)),
            semi=np.pad(original.semi, (0, count)),
            column_names=[*original.column_names, *unused_names(names, original.column_names)],
            row_penalty=None,
            **_priced(original, prices),
        )


def _priced(original: Model, prices: Floats) -> dict[str, Any]:
    """The arguments of ``replace`` that give the slacks their prices."""
    if not original.objectives:
        return {"cost": np.concatenate([original.cost, prices])}
    (name,) = unused_names(["soft_rows"], [each.name for each in original.objectives])
    highest = max(each.priority for each in original.objectives)
    penalties = Objective(np.pad(prices, (original.num_columns, 0)), name, highest, abs_tol=0.0)
    widened = [each.replace(cost=np.pad(each.cost, (0, len(prices)))) for each in original.objectives]
    return {"objectives": [*widened, penalties]}
