"""A model in the arrays of the kernels."""

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, records
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.tolerance import CLEAN_SHARE, FEASIBILITY_TOLERANCE
from mipheur.search.heuristics.flips.parts import PLAN_COLUMN, PLAN_ROW, Plan
from mipheur.search.lp.warm.records import ENTRY, NONE

_SCALING_ROUNDS = 4
_MOST_SLACKS = 4  # of a row


class ScaledPlan:
    """The continuous columns and the rows are scaled, and the costs are in multiples of ``unit``."""

    def __init__(self, model: Model) -> None:
        self._scale, row_scale = _equilibrated(model)
        self._tolerance = CLEAN_SHARE * FEASIBILITY_TOLERANCE * np.minimum(row_scale, 1.0)
        self._matrix = sparse.csr_array(sparse.diags_array(row_scale) @ model.matrix @ sparse.diags_array(self._scale))
        by_column, entries, cost = self._matrix.tocsc(), Entries(self._matrix), model.cost * self._scale
        self.unit = float(np.median(np.abs(cost[cost != 0]))) if cost.any() else 1.0
        is_slack = (~model.integer & (np.diff(by_column.indptr) == 1))[entries.columns]
        slacks, starts = entries.row_sum(is_slack), self._matrix.indptr
        order = np.argsort(2 * entries.rows - is_slack, kind="stable")
        self.plan = Plan(
            records(
                PLAN_COLUMN, model.num_columns, lower=model.lower / self._scale, upper=model.upper / self._scale,
                cost=cost / self.unit, first=by_column.indptr[:-1], end=by_column.indptr[1:], local=NONE,
                is_integer=model.integer,
            ),
            records(
                PLAN_ROW, model.num_rows, lower=model.row_lower * row_scale, upper=model.row_upper * row_scale,
                first=starts[:-1], end=starts[1:], end_slacks=starts[:-1] + np.minimum(slacks, _MOST_SLACKS), local=NONE,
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


def _equilibrated(model: Model) -> tuple[Floats, Floats]:
    """Powers of two for the columns and the rows that bring the entries near 1."""
    entries = Entries(model.matrix)
    sizes, columns = np.log2(entries.sizes), np.zeros(model.num_columns)
    lengths = np.maximum(np.bincount(entries.columns, minlength=len(columns)), 1)
    for _ in range(_SCALING_ROUNDS):
        rows = -entries.row_sum(sizes + columns[entries.columns]) / np.maximum(entries.lengths, 1)
        totals = np.bincount(entries.columns, sizes + rows[entries.rows], len(columns))
        columns = np.where(model.integer, 0.0, np.round(-totals / lengths))
    return 2.0**columns, 2.0 ** -np.round(entries.row_max(sizes + columns[entries.columns]))
