"""``halves``: meet in the middle, where binaries must add up to a few goals and the cost is in missing them.

The LP meets every goal, and so guides nothing. But the n sums of one half of some binaries can be matched with the n
sums of the other half in about n log n steps, which tries n * n points.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import count

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.objective import improves
from mipheur.core.tolerance import FEASIBILITY_TOLERANCE
from mipheur.search.structure.slack_form import SlackForm, slack_form
from mipheur.search.subsolver import Subsolver

_MOST_ROWS = 40
_MOST_GOALS = 8  # in more dimensions a k-d tree is little better than trying every pair
_FIRST_HALF, _LARGEST_HALF = 8, 19  # binaries; the sums of the largest take about 100 MB
_SHARE_OF_GAP = 0.5  # that the missed goals must cost
_INEXACTNESS = 2.0  # a match may be 1 + this times as far as the nearest, which is much quicker to find
_BATCH = 2048  # sums that are matched at once
_SUM_SECONDS, _MATCH_SECONDS = 5e-7, 2e-6


class Halves(Subsolver):
    """A goal is an equality. The other rows and the binaries' costs only judge the matches."""

    @property
    def ready(self) -> bool:
        state = self.state
        if state.incumbent is None or self._form is None:
            return False
        gap = state.value - max(state.run.leading_bound, state.lp_value)
        return self._missed_cost >= _SHARE_OF_GAP * gap > 0

    def step(self) -> None:
        budget = self.state.run.budget.part(self.state.effort.full_seconds)
        while budget.remaining > 0 and self.state.run.active and self.ready:
            budget.spend(next(self._work))

    @cached_property
    def _form(self) -> SlackForm | None:
        form = slack_form(self.state.model) if self.state.model.num_rows <= _MOST_ROWS else None
        suits = form and 0 < _goals(form).sum() <= _MOST_GOALS and len(form.columns) >= 2 * _FIRST_HALF
        return form if suits else None

    @property
    def _chosen(self) -> Mask:
        assert self._form is not None and self.state.incumbent is not None
        return self.state.incumbent.x[self._form.columns] > 0.5

    @property
    def _missed_cost(self) -> float:
        assert self._form is not None
        fines = _fines(self._form, self._form.matrix @ self._chosen)
        return float(fines[_goals(self._form) & np.isfinite(fines)].sum())

    @cached_property
    def _work(self) -> Iterator[float]:
        form, rng = self._form, self.state.rng
        assert form is not None
        for size in count(_FIRST_HALF):
            free = rng.permutation(len(form.columns))[: 2 * min(size, _LARGEST_HALF)]
            yield from self._match(form, *np.array_split(free, 2))

    def _match(self, form: SlackForm, left: Indices, right: Indices) -> Iterator[float]:
        """Distances are in units of cost, so only a match within the present cost of the misses can gain."""
        from scipy.spatial import KDTree

        goals, kept, free = _goals(form), self._chosen, np.append(left, right)
        kept[free] = False
        # A goal without a slack gets a price at which a miss by one unit is out of reach.
        prices = np.minimum(form.under.price, form.over.price)[goals]
        prices = np.where(np.isfinite(prices), prices, 2 * self._missed_cost)
        steps = form.matrix[goals][:, free].toarray().T * prices
        rest = (form.lower - form.matrix @ kept)[goals] * prices
        (left_sums, left_subsets), (right_sums, right_subsets) = map(_sums, np.split(steps, [len(left)]))
        tree = KDTree(right_sums, balanced_tree=False)
        yield _SUM_SECONDS * 2 ** len(left)
        # Where a goal may be missed on one side only, aim at the middle of the misses that would gain.
        side = (1.0 * np.isfinite(form.over.price) - np.isfinite(form.under.price))[goals]
        for first in range(0, len(left_sums), _BATCH):
            batch, reach = slice(first, first + _BATCH), self._missed_cost
            aim = rest + side * reach / (len(side) + 1)
            distances, nearest = tree.query(
                aim - left_sums[batch], eps=_INEXACTNESS, distance_upper_bound=reach
            )
            if (is_near := np.isfinite(distances)).any():
                subsets = left_subsets[batch][is_near] | right_subsets[nearest[is_near]] << len(left)
                self._offer_best(form, kept, free, subsets[:, None] >> np.arange(len(free)) & 1)
            yield _MATCH_SECONDS * len(distances)

    def _offer_best(self, form: SlackForm, kept: Mask, free: Indices, picks: Indices) -> None:
        """Each row of ``picks`` has values for the ``free`` binaries."""
        activities = form.matrix @ kept + picks @ form.matrix[:, free].T
        costs = picks @ form.model.cost[form.columns[free]] + _fines(form, activities).sum(axis=1)
        chosen = kept.copy()
        chosen[free] = picks[costs.argmin()]
        x = form.point(chosen)
        if np.isfinite(costs.min()) and improves(form.model.objective(x), self.state.value):
            self.state.offer(x, self.name)


def _goals(form: SlackForm) -> Mask:
    """One that can be missed for nothing is no goal."""
    return (form.lower == form.upper) & (form.under.price > 0) & (form.over.price > 0)


def _fines(form: SlackForm, activities: Floats) -> Floats:
    """What each row's slack costs: infinity where the row is broken."""
    under, over = form.lower - activities, activities - form.upper
    misses = np.maximum(under, over).clip(0)
    prices = np.where(under > over, form.under.price, form.over.price)
    return np.where(misses > FEASIBILITY_TOLERANCE, prices, 0.0) * misses


def _sums(steps: Floats) -> tuple[Floats, Indices]:
    """The different sums of some of the rows, and for each one such subset, with a bit for each row."""
    sums = np.zeros((1, steps.shape[1]))
    for step in steps:
        sums = np.vstack([sums, sums + step])
    # A k-d tree cannot split equal points. Irrational weights tell the unequal ones apart.
    subsets = np.unique(sums @ np.exp(np.linspace(0, 1, steps.shape[1])), return_index=True)[1]
    return sums[subsets], subsets
