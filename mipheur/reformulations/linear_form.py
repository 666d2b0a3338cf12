"""A model's SOS, indicator and semi-continuous constraints as binaries and big-M rows."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.entries import Entries, activity_range
from mipheur.core.model import Model
from mipheur.core.pieces import (
    has_threshold,
    heaviest_windows,
    hull,
    indicator_arrays,
    sets_by_shape,
    spans_too_far,
)
from mipheur.core.transform import Block, with_blocks
from mipheur.core.units import units
from mipheur.numerics.bounds import Box, propagated_box, stand_in_bound
from mipheur.numerics.choices import bounded_hull

_GUESS = 100.0  # times the largest limit in the model stands in for a missing bound
_LARGEST_M = 1e15  # a larger one leaves no digits for the rest of its row, and so counts as missing
_NOISE = 1e-2  # of a unit
_LONGEST_SPLIT_SET = 40  # the rows of a split SOS2 have entries in the square of its length


class LinearForm:
    """``model`` has the original's columns and rows, and after them those that stand for its special constraints.

    Every big M comes from bounds that the linear rows imply, together with the objective if there is a ``cutoff``.
    Where such a bound is infinite, the form is not exact, and there are two ways to go on:

    - By default the M is guessed. All of the form's solutions are true ones, but some may be missing, so it
      proves nothing.
    - With ``relax`` the row is left out. The form's bounds then hold, but its solutions may be false.
    """

    factor = 1.0

    def __init__(self, original: Model, cutoff: float = math.inf, relax: bool = False) -> None:
        self.model = original
        self.unbounded_columns = np.zeros(original.num_columns, dtype=bool)  # those that lack an M
        self.unbounded_rows = np.zeros(original.num_rows, dtype=bool)  # the indicators' rows that lack one
        self._columns = self._width = original.num_columns
        self._relax = relax
        self._blocks: list[Block] = []
        # How ``project`` finds the binaries: those that are 1 if any of some columns is nonzero, and those that
        # choose a pair of an SOS2. Each entry has the binaries and the columns, with a row for each.
        self._triggered: list[tuple[Indices, Indices]] = []
        self._choosing: list[tuple[Indices, Indices]] = []
        if original.has_special_constraints:
            self._build(original, cutoff)

    @property
    def is_exact(self) -> bool:
        return not (self.unbounded_columns.any() or self.unbounded_rows.any())

    @property
    def keeps_bounds(self) -> bool:
        return self._relax or self.is_exact

    def lift(self, y: Floats) -> Floats:
        return y[: self._columns]

    def project(self, x: Floats) -> Floats:
        y, sizes = np.pad(x, (0, self._width - self._columns)), np.abs(x)
        for binaries, triggers in self._triggered:
            y[binaries] = np.sign(sizes[triggers].sum(axis=1))
        for binaries, sets in self._choosing:
            y[binaries[np.arange(len(sets)), heaviest_windows(sizes[sets], 2)]] = 1.0
        return y

    def _build(self, original: Model, cutoff: float) -> None:
        base = bounded_hull(original)
        self._box = propagated_box(base, cutoff) or Box(base.lower, base.upper)
        self._unit = units(base).finest.min(initial=1.0)
        self._guess = stand_in_bound(original, _GUESS)

        may_be_nonzero = (base.lower != 0) | (base.upper != 0)
        shapes = [
            (kind, sets[spans_too_far(may_be_nonzero[sets], kind)]) for kind, sets in sets_by_shape(original)
        ]
        self._add_indicators(original)
        self._add_semi_continuous_and_sos1(original, [sets for kind, sets in shapes if kind == 1])
        for sets in (sets for kind, sets in shapes if kind == 2):
            totals = _limits_on_sums(base, sets)
            can_split = (totals > 0) & (totals < _LARGEST_M) & (sets.shape[1] <= _LONGEST_SPLIT_SET)
            self._add_split_sos2(sets[can_split], totals[can_split])
            self._add_paired_sos2(sets[~can_split])
        self.model = self._extended(base)

    def _add_indicators(self, model: Model) -> None:
        """Each side becomes ``row <= side + M`` where the indicator is off, and ``row <= side`` where it is on."""
        rows, switches, values = indicator_arrays(model)
        matrix = model.matrix[rows]
        least, most = activity_range(matrix, *self._box)
        for sign, sides, extremes in ((1, model.row_upper[rows], most), (-1, -model.row_lower[rows], -least)):
            never = sides == -np.inf  # no point meets such a side, so the indicator must be off
            self._add_rows(switches[never, np.newaxis], 1.0, 1 - values[never], 1 - values[never])
            at = np.flatnonzero(np.isfinite(sides) & (extremes > sides))
            big_m, is_missing = self._big_m(extremes[at] - sides[at])
            self.unbounded_rows[rows[at[is_missing]]] = True
            at, big_m = at[np.isfinite(big_m)], big_m[np.isfinite(big_m)]
            on_switches = _rows(
                switches[at, np.newaxis], np.where(values[at], big_m, -big_m)[:, np.newaxis], self._columns
            )
            upper = sides[at] + big_m * values[at]
            self._blocks.append(Block(sign * matrix[at] + on_switches, np.full(len(at), -np.inf), upper))

    def _add_semi_continuous_and_sos1(self, model: Model, shapes: list[Indices]) -> None:
        """Each column gets a switch, without which it is 0. Sets share it, so that a solver sees their cliques."""
        is_switched = has_threshold(model)
        semi = np.flatnonzero(is_switched)
        for sets in shapes:
            is_switched[sets] = True
        switches = np.arange(self._columns)  # a binary is its own
        columns = np.flatnonzero(is_switched & ~hull(model).binary)
        switches[columns] = self._new_binaries(len(columns))
        self._triggered.append((switches[columns], columns[:, np.newaxis]))
        self._add_zero_unless(columns, switches[columns, np.newaxis])

        signs = np.where(model.lower[semi] > 0, 1.0, -1.0)
        thresholds = np.where(signs > 0, model.lower[semi], -model.upper[semi])
        self._add_rows(
            np.column_stack([semi, switches[semi]]), np.column_stack([signs, -thresholds]), lower=0.0
        )
        for sets in shapes:
            self._add_rows(switches[sets], 1.0, upper=1.0)

    def _add_split_sos2(self, sets: Indices, totals: Floats) -> None:
        """At each inner member, a binary says whether the members to its left or to its right may be nonzero.

        For the weights of a piecewise-linear function the LP then has whole vertices, and a branch halves the set.
        """
        for split in range(1, sets.shape[1] - 1) if len(sets) else ():
            left, right, switches = sets[:, :split], sets[:, split + 1 :], self._new_binaries(len(sets))
            self._triggered.append((switches, right))
            for side, weights, upper in ((right, -totals, 0.0), (left, totals, totals)):
                values = np.column_stack([np.ones(side.shape), weights])
                self._add_rows(np.column_stack([side, switches]), values, upper=upper)

    def _add_paired_sos2(self, sets: Indices) -> None:
        """Each pair of neighbours has a binary, and exactly one of them is set."""
        count, length = sets.shape
        pairs = self._new_binaries(count * (length - 1)).reshape(count, length - 1)
        self._choosing.append((pairs, sets))
        self._add_rows(pairs, 1.0, 1.0, 1.0)
        self._add_zero_unless(sets[:, [0, -1]].ravel(), pairs[:, [0, -1]].reshape(-1, 1))
        self._add_zero_unless(
            sets[:, 1:-1].ravel(), np.column_stack([pairs[:, :-1].ravel(), pairs[:, 1:].ravel()])
        )

    def _add_zero_unless(self, columns: Indices, switches: Indices) -> None:
        """Hold each column at 0 unless one of the switches in its row of ``switches`` is set."""
        for sign, reach in ((1.0, self._box.upper[columns]), (-1.0, -self._box.lower[columns])):
            at = np.flatnonzero(reach > 0)
            big_m, is_missing = self._big_m(reach[at])
            self.unbounded_columns[columns[at[is_missing]]] = True
            at, big_m = at[np.isfinite(big_m)], big_m[np.isfinite(big_m)]
            values = np.column_stack([np.full(len(at), sign), *[-big_m] * switches.shape[1]])
            self._add_rows(np.column_stack([columns[at], switches[at]]), values, upper=0.0)

    def _big_m(self, reach: Floats) -> tuple[Floats, Mask]:
        """The Ms, and which of them are missing. Each has few digits, so that adding it to a side loses few."""
        is_missing = reach > _LARGEST_M
        # Propagation leaves a column that must be 0 the room of the tolerance, and an M of that size is a risk.
        reach = np.where(is_missing | (reach < _NOISE * self._unit), self._unit, reach)
        step = 2.0 ** (np.ceil(np.log2(reach)) - 10)
        stand_in = np.inf if self._relax else self._guess
        return np.where(is_missing, stand_in, np.ceil(reach / step - 1e-9) * step), is_missing

    def _new_binaries(self, count: int) -> Indices:
        self._width += count
        return np.arange(self._width - count, self._width)

    def _add_rows(
        self, columns: Indices, values: ArrayLike, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> None:
        sides = (np.broadcast_to(np.asarray(side, dtype=float), len(columns)) for side in (lower, upper))
        self._blocks.append(Block(_rows(columns, values, self._width), *sides))

    def _extended(self, base: Model) -> Model:
        added, matrix = (0, self._width - self._columns), base.matrix
        wide = base.replace(
            cost=np.pad(base.cost, added),
            matrix=sparse.csr_array(
                (matrix.data, matrix.indices, matrix.indptr), (base.num_rows, self._width)
            ),
            lower=np.pad(base.lower, added),
            upper=np.pad(base.upper, added, constant_values=1),
            integer=np.pad(base.integer, added, constant_values=True),
            column_names=None,
        )
        blocks, self._blocks = self._blocks, []
        return with_blocks(wide, blocks)


def _rows(columns: Indices, values: ArrayLike, width: int) -> sparse.csr_array:
    """A matrix with a row for each row of ``columns``."""
    count, length = columns.shape
    entries = np.broadcast_to(np.asarray(values, dtype=float), columns.shape).ravel()
    return sparse.csr_array((entries, columns.ravel(), np.arange(count + 1) * length), (count, width))


def _limits_on_sums(model: Model, sets: Indices) -> Floats:
    """For each set, the least limit of a row that adds up nonnegative columns and has all its members; or infinity."""
    entries = Entries(model.matrix)
    signs = np.where(entries.row_min(entries.values) > 0, 1.0, -1.0)
    is_sum = (
        entries.row_sum((entries.values != signs[entries.rows]) | (model.lower[entries.columns] < 0)) == 0
    )
    limits = np.where(signs > 0, model.row_upper, -model.row_lower)
    rows = np.flatnonzero(is_sum & np.isfinite(limits))
    shared = Entries(sparse.csr_array(_rows(sets, 1.0, model.num_columns) @ abs(model.matrix[rows]).T))
    return shared.row_min(np.where(shared.values == sets.shape[1], limits[rows][shared.columns], np.inf))
