"""A covering form as rows that want one column each, and the parts that are left when some columns are kept."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask, records
from mipheur.core.entries import Entries
from mipheur.core.tolerance import FEASIBILITY_TOLERANCE
from mipheur.search.structure.slack_form import SlackForm

_SINGLE_SHARE, _EXACT_SHARE = 0.8, 0.5  # of the rows; plain covering is left to ``cover``
_UNCOVERED = 10.0  # times the largest cost stands in for the price of a row that must be covered
_MOST_NONZEROS = 250_000  # of a part, which keeps the columns of the lowest reduced costs
_WORK, _WORK_PACE = 5_000_000, 4e8  # nonzeros visited between two pauses, and in a second
_WARM_SWEEPS, _SLIGHT_PUSH, _LAST_PUSH = 60, 0.1, 0.7
# The push grows slowly from this share of the one at which rows have agreed lately.
_SLOW_FROM, _LEARNING, _MOST_AGREEING = 0.35, 0.2, 0.35
_LEAST_PUSH, _NOISE = 3e-4, 1e-3  # as shares of a row's usual cost
_GUIDES = 3  # for each row, the columns of low reduced cost that tell which chosen columns could trade rows
_GROWTH_NOISE = 0.3


class Part(NamedTuple):
    rows: Indices
    columns: Indices
    cost: Floats


class Partitioning:
    """``matrix`` has the rows of ones that ask for one column, or allow one. The others are ``side_rows``.

    Its generators pause often, and yield the seconds that their work counts as.
    """

    def __init__(self, form: SlackForm, is_single: Mask) -> None:
        self.form, self.side_rows = form, np.flatnonzero(~is_single)
        self.cost = form.model.cost[form.columns]
        self.matrix = form.matrix[np.flatnonzero(is_single)]
        self._by_column = sparse.csr_array(self.matrix.T)
        self._lengths = np.diff(self._by_column.indptr)
        self._under = np.minimum(form.under.price, _UNCOVERED * self.cost.max())[is_single]
        self._under[form.lower[is_single] <= 0] = 0.0
        self._over = np.where(form.upper < 2, form.over.price, 0.0)[is_single]
        rates = self.cost / self._lengths.clip(1)
        self._usual_cost = float(np.median(rates[rates > 0]))
        self._agreeing_push = 2 * _SLIGHT_PUSH
        self._ranks, self._guides = np.arange(len(self.cost)), self._by_column

    @classmethod
    def of(cls, form: SlackForm) -> "Partitioning | None":
        entries = Entries(form.matrix)
        has_ones = (entries.row_sum(entries.values != 1) == 0) & (entries.lengths > 0)
        is_single = has_ones & ((form.lower == 1) | ((form.lower <= 0) & (form.upper == 1)))
        is_exact = is_single & (form.upper == 1) & (form.over.price > 0)
        fits = is_single.mean() >= _SINGLE_SHARE and is_exact.mean() >= _EXACT_SHARE
        return cls(form, is_single) if fits else None

    def rank_columns(self, rng: np.random.Generator) -> Generator[float, None, None]:
        """By their reduced costs after an ascent with a slight push, which stand in for the LP's."""
        whole = Part(np.arange(self.matrix.shape[0]), np.arange(len(self.cost)), self.cost)
        reduced_costs, _ = yield from self._ascend(whole, np.linspace(0, _SLIGHT_PUSH, _WARM_SWEEPS), rng)
        self._ranks = np.argsort(reduced_costs, kind="stable")
        self._guides = self._by_column[self._ranks[: _GUIDES * len(whole.rows)]]

    def related(self, chosen: Indices, count: int, rng: np.random.Generator) -> Mask:
        """So many of the chosen columns, grown from one by the good columns that overlap them."""
        overlaps = self._guides @ self._by_column[chosen].T
        links = sparse.csr_array(overlaps.T @ overlaps)
        totals = (links.sum(axis=1) - links.diagonal()).clip(1)
        weights = rng.lognormal(sigma=_GROWTH_NOISE, size=len(chosen)) / totals
        scores, latest = 1e-9 * rng.random(len(chosen)), rng.integers(len(chosen))
        for _ in range(count):
            entries = slice(*links.indptr[latest : latest + 2])
            scores[links.indices[entries]] += links.data[entries] * weights[links.indices[entries]]
            scores[latest] = -np.inf
            latest = scores.argmax()
        return np.isinf(scores)

    def part(self, kept: Indices, cost: Floats) -> Part:
        """A column pays for each row that the ``kept`` ones cover already."""
        is_covered = self._by_column[kept].sum(axis=0) > 0
        cost = cost + self._by_column @ np.where(is_covered, self._over, 0.0)
        lengths = self._by_column @ ~is_covered * np.isfinite(cost)
        lengths[kept] = 0
        columns = self._ranks[lengths[self._ranks] > 0]
        columns = np.sort(columns[np.cumsum(lengths[columns]) <= _MOST_NONZEROS])
        return Part(np.flatnonzero(~is_covered), columns, cost[columns])

    def fine(self, is_chosen: Mask) -> float:
        """For the rows that must be covered and are not. It is infinite if a row is broken in any other way."""
        form, activity = self.form, self.form.matrix @ is_chosen
        is_short = (activity < form.lower - FEASIBILITY_TOLERANCE) & np.isinf(form.under.price)
        is_over = (activity > form.upper + FEASIBILITY_TOLERANCE) & np.isinf(form.over.price)
        if is_over.any() or is_short[self.side_rows].any():
            return np.inf
        return float(is_short.sum() * _UNCOVERED * self.cost.max())

    def solve(self, part: Part, pace: float, rng: np.random.Generator) -> Generator[float, None, Indices]:
        """The columns that the rows agree on, as the push grows by ``pace`` with each sweep."""
        first = _SLOW_FROM * self._agreeing_push
        pushes = np.append(np.linspace(0, first, _WARM_SWEEPS), np.arange(first, _LAST_PUSH, pace))
        reduced_costs, made = yield from self._ascend(part, pushes, rng)
        if _WARM_SWEEPS <= made < len(pushes):
            self._agreeing_push += _LEARNING * (min(pushes[made], _MOST_AGREEING) - self._agreeing_push)
        return part.columns[reduced_costs < 0]

    def _ascend(
        self, part: Part, pushes: Floats, rng: np.random.Generator
    ) -> Generator[float, None, tuple[Floats, int]]:
        """The reduced costs at the end, and the number of sweeps that were made."""
        from mipheur.jit.primitives import random_state
        from mipheur.search.heuristics.wedelin.kernels import NONE, ROW, Ascent, sweep

        matrix = sparse.csr_array(self._by_column[part.columns].T)[part.rows]
        starts, ends = matrix.indptr[:-1], matrix.indptr[1:]
        prices = {"under_price": self._under[part.rows], "over_price": self._over[part.rows]}
        ascent = Ascent(
            records(ROW, len(part.rows), pick=NONE, start=starts, end=ends, **prices),
            matrix.indices.astype(np.uint32),
            part.cost + _NOISE * self._usual_cost * rng.random(len(part.cost)),
            np.flatnonzero(ends > starts),
            random_state(rng),
        )
        work, total = 1 + matrix.nnz + 10 * len(part.rows), 0
        for some in np.array_split(pushes, min(1 + work * len(pushes) // _WORK, len(pushes))):
            made = sweep(ascent, some, _LEAST_PUSH * self._usual_cost)
            total += made
            yield made * work / _WORK_PACE
            if made < len(some):
                break
        return ascent.reduced_costs, total
