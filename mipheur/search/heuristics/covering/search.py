"""The Python side of the covering search: it builds the arrays, and calls the kernels."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats, records
from mipheur.core.entries import Entries
from mipheur.jit.primitives import index_set, random_state
from mipheur.search.heuristics.covering import kernels
from mipheur.search.heuristics.covering.records import COLUMN, PROGRESS, ROW, TERMS, CoverState, Matrix
from mipheur.search.structure.slack_form import SlackForm

_WORK = 3_000_000  # about 15 ms
_FAR = 1e18  # stands for a missing limit
_BALANCE_COLUMNS = 20


class Style(NamedTuple):
    """``guidance`` is the factor with which the LP's reduced costs are added to the costs. The others are the rates at
    which the rows' weights grow and decay."""

    guidance: float
    growth: float
    decay: float


class CoveringSearch:
    """One walk, from the columns that are largest in ``start``: as many as its values add up to."""

    def __init__(
        self, form: SlackForm, start: Floats, reduced_costs: Floats, style: Style, rng: np.random.Generator
    ) -> None:
        self._form = form
        by_row, by_column, raisers = form.matrix, form.matrix.tocsc(), form.matrix > 0
        start, cost = start[form.columns], form.model.cost[form.columns]
        chosen = np.zeros(len(cost), bool)
        chosen[np.argsort(-start, kind="stable")[: round(start.sum())]] = True
        entries, activity = Entries(by_row), by_row @ chosen
        is_chosen = chosen[entries.columns]
        owners = np.zeros(entries.num_rows, np.int32)
        np.bitwise_xor.at(owners, entries.rows[is_chosen], entries.columns[is_chosen])
        counts = entries.row_sum(is_chosen)

        # A balance sums unlike numbers over many chosen columns, such as hours. Nearly every move changes it, so a
        # weight would bar most moves, where a multiplier only leans on them.
        is_uneven = entries.row_max(entries.values, -np.inf) > entries.row_min(entries.values)
        is_balance = is_uneven & (counts > _BALANCE_COLUMNS)
        # What a unit of a row costs, if the start's cost is shared by the rows that it does not cover twice.
        sizes = np.where(entries.lengths > 0, entries.row_sum(entries.sizes) / entries.lengths.clip(1), 1.0)
        tight = max(((form.lower > 0) & (counts <= 1)).sum(), 1)
        unit = max(cost @ start, cost[cost > 0].min()) / tight / sizes

        self.matrix = Matrix(
            by_column.indptr.astype(np.uint32),
            by_column.indices.astype(np.uint32),
            np.array(by_column.data),
            raisers.indptr.astype(np.uint32),
            raisers.indices.astype(np.uint32),
        )
        self.cover = CoverState(
            records(
                ROW,
                len(unit),
                owner=owners,
                holders=counts,
                activity=activity,
                lower=form.lower.clip(-_FAR),
                upper=form.upper.clip(max=_FAR),
                under=np.minimum(unit, form.under.price) * ~is_balance,
                over=np.minimum(unit, form.over.price) * ~is_balance,
            ),
            records(TERMS, len(unit), under_price=form.under.price, over_price=form.over.price, unit=unit),
            records(
                COLUMN,
                len(cost),
                guide=cost + style.guidance * reduced_costs[form.columns].clip(0),
                moved_at=-kernels.STAYS_OUT,
                cost=cost,
                chosen=chosen,
            ),
            records(
                PROGRESS, 1, cost=cost @ chosen, best=np.inf, growth=style.growth, decay=style.decay, fading=1
            ),
            chosen=index_set(chosen),
            missed=index_set(np.maximum(form.lower - activity, activity - form.upper) > kernels.TOLERANCE),
            open_rows=np.zeros(len(unit), np.int32),
            balances=np.flatnonzero(is_balance).astype(np.int32),
            kept=chosen,
            random_state=random_state(rng),
        )

    def advance(self, work: int = _WORK) -> Floats | None:
        """The model's point, if the walk has found a better one than before."""
        has_improved = kernels.advance(self.matrix, self.cover, work)
        return self._form.point(self.cover.kept) if has_improved else None
