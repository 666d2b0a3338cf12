"""A model and its solution in the arrays of the kernels."""

import numpy as np

from mipheur.core.arrays import Floats, records
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.tolerance import CLEAN_SHARE, FEASIBILITY_TOLERANCE
from mipheur.search.heuristics.flips.parts import PLAN_COLUMN, PLAN_ROW, WholePlan
from mipheur.search.lp.warm.records import ENTRY, NONE
from mipheur.search.lp.warm.scaling import equilibrated

_MOST_SLACKS = 4  # of a row


class ScaledPlan:
    """The plan's costs are in multiples of ``unit``."""

    def __init__(self, original: Model) -> None:
        model, self._scale, row_scale, self.unit = equilibrated(original)
        self._matrix, self._tolerance = (
            model.matrix,
            CLEAN_SHARE * FEASIBILITY_TOLERANCE * np.minimum(row_scale, 1.0),
        )
        by_column, entries, starts = model.matrix.tocsc(), Entries(model.matrix), model.matrix.indptr
        is_slack = (~model.integer & (np.diff(by_column.indptr) == 1))[entries.columns]
        order = np.argsort(2 * entries.rows - is_slack, kind="stable")
        self.plan = WholePlan(
            records(
                PLAN_COLUMN, model.num_columns, lower=model.lower, upper=model.upper, cost=model.cost,
                first=by_column.indptr[:-1], end=by_column.indptr[1:], local=NONE, is_integer=model.integer,
            ),
            records(
                PLAN_ROW, model.num_rows, lower=model.row_lower, upper=model.row_upper, local=NONE, first=starts[:-1],
                end=starts[1:], end_slacks=starts[:-1] + np.minimum(entries.row_sum(is_slack), _MOST_SLACKS),
            ),
            records(ENTRY, by_column.nnz, coefficient=by_column.data, index=by_column.indices),
            records(ENTRY, by_column.nnz, coefficient=entries.values[order], index=entries.columns[order]),
            np.zeros(model.num_rows, np.int32),
        )  # fmt: skip

    def load(self, x: Floats) -> None:
        values = self.plan.columns["value"] = x / self._scale
        rows = self.plan.rows
        level = rows["level"] = self._matrix @ values
        missed = np.maximum(rows["lower"] - level, level - rows["upper"])
        rows["tolerance"] = np.maximum(self._tolerance, missed + self._tolerance / 100)

    def point(self) -> Floats:
        return self.plan.columns["value"] * self._scale
