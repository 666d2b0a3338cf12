"""The stack of distance cuts of local branching."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from mipheur.core import quadratic
from mipheur.core.arrays import Floats, Mask
from mipheur.core.model import Model
from mipheur.core.transform import Block, SubMip, with_blocks, with_rows
from mipheur.search.distance import Distance

_LARGEST_BIG_M = 1e6


@dataclass(frozen=True)
class Cut:
    """``least <= distance <= most``. It is ``safe`` if it is proved to remove nothing better than the incumbent."""

    distance: Distance
    least: float
    most: float
    safe: bool = False

    @property
    def is_linear(self) -> bool:
        return not self.distance.inner.any()

    def holds_throughout(self, x: Floats, lower: Floats, upper: Floats) -> bool:
        """Whether the cut surely holds in the whole box from ``lower`` to ``upper``. ``x`` is in the box and meets
        it."""
        moving = self.distance.counted & (lower < upper)
        if not moving.any() or not self.is_linear:
            return not moving.any()
        changes = self.distance.coefficients[moving] * (np.array([lower, upper]) - x)[:, moving]
        least, most = self.distance.of(x) + np.sort(changes, axis=0).sum(axis=1)
        return bool(self.least <= least and most <= self.most)


class CutStack:
    """A model and the distance cuts on it. A cut on an exact distance adds columns after the model's own."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.cuts: list[Cut] = []

    def apply(self, x: Floats | None, safe_only: bool = False) -> tuple[SubMip, Floats | None]:
        """The model under the cuts, and ``x`` extended to its columns. Under safe cuts alone, its bound is globally
        valid."""
        cuts = [cut for cut in self.cuts if cut.safe or not safe_only]
        model = with_rows(
            self._model, [cut.distance.between(cut.least, cut.most) for cut in cuts if cut.is_linear]
        )
        point = np.zeros(model.num_columns) if x is None else x
        if exact := [cut for cut in cuts if not cut.is_linear]:
            model, point = _with_variations(model, point, exact)
        return SubMip.of_all(model, self._model.num_columns), None if x is None else point

    def add(self, distance: Distance, most: float = math.inf, least: float = -math.inf) -> None:
        self.cuts.append(Cut(distance, least, most))

    def hide_nothing_near(self, x: Floats, counted: Mask) -> bool:
        """Whether no unsafe cut removes a point that equals ``x`` in the ``counted`` columns. ``x`` meets the cuts.

        Only then does an optimal node prove that ``x`` is the best point at distance 0. A cut around another
        reference may count other columns, and so remove a better one.
        """
        lower, upper = np.where(counted, x, self._model.lower), np.where(counted, x, self._model.upper)
        return all(cut.safe or cut.holds_throughout(x, lower, upper) for cut in self.cuts)

    def reverse(self) -> None:
        """Turn ``distance <= k`` into ``distance > k``, once the solver has exhausted the former."""
        last = self.cuts.pop()
        # The proof does not cover the points that an earlier unsafe cut had removed.
        safe = all(cut.safe for cut in self.cuts)
        self.cuts.append(replace(last, least=last.most + last.distance.step, most=math.inf, safe=safe))

    def replace_by_tabu(self, refined: bool) -> None:
        """Turn the last cut into ``distance > 0``. It is safe if ``refined``: no point at distance 0 beats the
        incumbent."""
        last = self.cuts.pop()
        self.cuts.append(replace(last, least=last.distance.smallest, most=math.inf, safe=refined))

    def drop(self) -> None:
        self.cuts.pop()

    def clear(self) -> None:
        self.cuts.clear()

    def keep_newest(self, count: int) -> None:
        del self.cuts[:-count]


def _with_variations(model: Model, x: Floats, cuts: list[Cut]) -> tuple[Model, Floats]:
    """Add cuts on exact distances, with the paper's ``x = centre + rise - fall`` for each inner column.

    Each cut appends its rises, its falls, and a binary switch for each pair. ``x`` is extended to match.
    """
    width = model.num_columns + 3 * sum(int(np.count_nonzero(cut.distance.inner)) for cut in cuts)
    upper, integer, point, blocks = [model.upper], [model.integer], [x], []
    for cut in cuts:
        columns = np.flatnonzero(cut.distance.inner)
        centre, weight = cut.distance.centre[columns], cut.distance.inner[columns]
        room = np.concatenate([model.upper[columns] - centre, centre - model.lower[columns]])
        room = np.minimum(room, np.tile(max(cut.most, 0) / weight, 2))
        blocks.append(_variation_rows(cut, room, first=sum(map(len, upper)), width=width))
        upper.append(np.append(room, np.ones(len(columns))))
        integer.append(np.repeat([False, False, True], len(columns)))
        move = x[columns] - centre
        point.append(np.concatenate([np.maximum(move, 0), np.maximum(-move, 0), move > 0]))
    matrix, added = model.matrix, (0, width - model.num_columns)
    widened = Model(
        np.pad(model.cost, added),
        sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), (model.num_rows, width)),
        row_lower=model.row_lower,
        row_upper=model.row_upper,
        lower=np.pad(model.lower, added),
        upper=np.concatenate(upper),
        integer=np.concatenate(integer),
        offset=model.offset,
        quadratic=None if model.quadratic is None else quadratic.widened(model.quadratic, width),
    )
    return with_blocks(widened, blocks), np.concatenate(point)


def _variation_rows(cut: Cut, room: Floats, first: int, width: int) -> Block:
    """The rows of one cut, whose columns begin at ``first``. ``room`` bounds its rises and then its falls.

    Rise and fall could grow together and so meet any lower limit on the distance. Under such a limit the switch
    allows only one of them, wherever ``room`` gives a big M. Elsewhere the cut is weaker, but still valid.
    """
    distance = cut.distance
    inner, linear = np.flatnonzero(distance.inner), np.flatnonzero(distance.coefficients)
    count = len(inner)
    ties, ones = np.arange(count), np.ones(count)
    moves, switches = first + np.arange(2 * count), first + 2 * count + ties
    entries = [  # as (rows, columns, values)
        (ties, inner, ones),
        (np.tile(ties, 2), moves, np.append(-ones, ones)),
        (np.full(len(linear), count), linear, distance.coefficients[linear]),
        (np.full(2 * count, count), moves, np.tile(distance.inner[inner], 2)),
    ]
    lower = np.append(distance.centre[inner], cut.least - distance.constant)
    upper = np.append(distance.centre[inner], cut.most - distance.constant)
    if cut.least > 0:  # rise <= room * switch, and fall <= room * (1 - switch)
        big_m = np.where(limited := room <= _LARGEST_BIG_M, room, 0.0)
        limits = count + 1 + np.arange(2 * count)
        entries.append((limits, moves, np.ones(2 * count)))
        entries.append((limits, np.tile(switches, 2), big_m * np.append(-ones, ones)))
        lower = np.append(lower, np.full(2 * count, -np.inf))
        upper = np.append(upper, np.where(limited, big_m * np.repeat([0, 1], count), np.inf))
    rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
    return Block(sparse.csr_array((values, (rows, columns)), (len(lower), width)), lower, upper)
