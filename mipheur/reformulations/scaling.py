"""A model in units that suit a solver. All factors are powers of two, and so lose no digits."""

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.entries import Entries
from mipheur.core.model import Model
from mipheur.core.units import LARGE, NOISE, SMALL, units

_COMFORTABLE = 1e3  # what large numbers are brought down to
_DATUM = 16.0  # what the smallest amount of a column in large units becomes
_FAINT = 1e-6  # a column this small beside the others of its rows
_LEAST_ENTRY = 1e-7  # what tiny entries are lifted to, where the row has room
_LARGEST_ENTRY = 1e12
_LARGEST_VALUE = 1e18  # of a cost or the offset: the solvers take 1e20 for infinite
_KEPT_ENTRY = 1e-8  # SCIP drops up to 1e-9


class Scaled:
    """The original's ``x`` is ``shift + scale * y`` for a point ``y`` of ``model``, whose objective values are
    ``factor`` times the original's, and its rows ``row_scale`` times. Rows and columns keep their places.

    An entry that no scaling saves from being dropped is moved into its row's sides. The model is then
    a relaxation, and not ``is_exact``. ``typical`` has the columns' units, if they are known from elsewhere.
    """

    keeps_bounds = True

    def __init__(self, original: Model, typical: Floats | None = None) -> None:
        assert original.quadratic is None, "it would be lost"
        entries = Entries(original.matrix)
        nearest = np.clip(0.0, original.lower, original.upper)
        self.scale = _column_scale(original, entries, units(original).typical if typical is None else typical)
        self.shift = np.where(np.abs(nearest) > LARGE * self.scale, np.trunc(nearest), 0.0)
        lower, upper = self.project(original.lower), self.project(original.upper)
        values = entries.values * self.scale[entries.columns]
        self.row_scale = _row_scale(entries, np.abs(values), np.maximum(-lower, upper))
        values *= self.row_scale[entries.rows]
        cost = original.cost * self.scale
        self.factor = _cost_factor(cost, original.objective(self.shift))

        dropped = np.abs(values) < _KEPT_ENTRY
        self.is_exact = not dropped.any()
        ends = np.where(dropped, values * [lower[entries.columns], upper[entries.columns]], 0.0)
        used, matrix = original.matrix @ self.shift, original.matrix.copy()
        matrix.data = np.where(dropped, 0.0, values)
        self.model = Model(
            cost * self.factor,
            matrix,
            row_lower=(original.row_lower - used) * self.row_scale - entries.row_sum(ends.max(axis=0)),
            row_upper=(original.row_upper - used) * self.row_scale - entries.row_sum(ends.min(axis=0)),
            lower=lower,
            upper=upper,
            integer=original.integer,
            offset=original.objective(self.shift) * self.factor,
        )

    def lift(self, y: Floats) -> Floats:
        return self.shift + self.scale * y

    def project(self, x: Floats) -> Floats:
        return (x - self.shift) / self.scale


def _column_scale(model: Model, entries: Entries, typical: Floats) -> Floats:
    scale = _power_of_two(np.where(typical < SMALL, typical, 1.0))
    coarse = scale * _power_of_two(np.where(typical > LARGE, typical / _DATUM, 1.0))
    if _spread(entries, coarse) <= _spread(entries, scale):
        scale = coarse
    # A column that is tiny in all of its rows is counted in units that are too small.
    sizes = entries.sizes * scale[entries.columns]
    share = entries.column_max(sizes / np.minimum(entries.row_max(sizes), 1.0)[entries.rows])
    room = np.maximum(np.maximum(-model.lower, model.upper) / scale / _COMFORTABLE, 1.0)
    faint = ~model.integer & (share > 0) & (share < _FAINT) & (typical >= SMALL)
    return scale * _power_of_two(np.minimum(1 / np.where(faint, share, 1.0), room))


def _spread(entries: Entries, scale: Floats) -> float:
    sizes = np.log2(entries.sizes * scale[entries.columns])
    return float((entries.row_max(sizes) - entries.row_min(sizes))[entries.lengths > 0].sum())


def _row_scale(entries: Entries, sizes: Floats, reach: Floats) -> Floats:
    largest = entries.row_max(sizes, empty=1.0)
    counts = sizes * reach[entries.columns] > NOISE * np.minimum(largest, 1.0)[entries.rows]
    smallest = np.minimum(entries.row_min(np.where(counts, sizes, np.inf)), largest)
    scale = np.where(largest < SMALL, 1 / largest, np.where(smallest > LARGE, _COMFORTABLE / smallest, 1.0))
    # Lifting a row further than it must be only makes its large entries hard for the LP.
    return _power_of_two(np.maximum(scale, np.minimum(_LEAST_ENTRY / smallest, _LARGEST_ENTRY / largest)))


def _cost_factor(cost: Floats, offset: float) -> float:
    sizes = np.abs(cost[cost != 0])
    if len(sizes) == 0:
        return 1.0
    if sizes.max() < 1:
        return float(_power_of_two(min(1 / sizes.max(), max(_LARGEST_ENTRY / max(abs(offset), 1e-30), 1.0))))
    wanted = max(LARGE / sizes.max(), _COMFORTABLE / sizes.min())
    return float(_power_of_two(min(wanted, _LARGEST_VALUE / max(sizes.max(), abs(offset)), 1.0)))


def _power_of_two(values: Floats | float) -> Floats:
    return np.asarray(2.0 ** np.round(np.log2(values)))
