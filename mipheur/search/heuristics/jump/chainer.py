"""The state of a search by compound moves, set up for its kernels."""

import math

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.entries import Entries
from mipheur.core.transform import Row, with_rows
from mipheur.search.heuristics.jump import chains
from mipheur.search.heuristics.jump.tactics import Tactics
from mipheur.search.heuristics.jump.walker import Walker
from mipheur.search.structure.definitions import Substitution

_WORK = 1.5e6  # about 8 ms
_WAITING_ROWS = 200


class Chainer:
    """It works without the columns that equations define, and with the objective as its last row."""

    def __init__(self, form: Substitution, rng: np.random.Generator) -> None:
        self._form = form
        model = with_rows(form.model, [Row(form.model.cost)])
        self._walker = Walker(model, rng)
        entries = Entries(model.matrix)
        self._unit = np.maximum(entries.lengths, 1) / np.maximum(entries.row_sum(entries.sizes), 1e-9)
        self.restart(Tactics(), None, math.inf)

    @property
    def violated(self) -> int:
        return self._walker.violated

    @property
    def point(self) -> Floats:
        return self._form.lift(self._walker.walk.x)

    def restart(self, tactics: Tactics | None, x: Floats | None, cutoff: float) -> None:
        """With even weights: at a point, or else where it is. Without tactics it takes the plain walk."""
        self._single_moves = tactics is None
        if tactics is not None:
            length, charge, noise, samples, growth = tactics
            columns, deltas, broken = (
                np.zeros(length, np.int32),
                np.zeros(length),
                np.zeros(_WAITING_ROWS, np.int32),
            )
            self._chain = chains.Chain(columns, deltas, broken, self._unit, charge, noise, samples, growth)
        self._walker.walk.weight[:] = 1.0
        self.demand(x, cutoff)

    def demand(self, x: Floats | None, cutoff: float) -> None:
        walker = self._walker
        walker.arrays.row_upper[-1] = cutoff - self._form.model.offset
        walker.move_to(walker.walk.x if x is None else self._form.project(x), math.inf)

    def advance(self) -> None:
        walker = self._walker
        if not self._single_moves:
            chains.mend(walker.arrays, walker.walk, self._chain, _WORK)
        elif walker.advance():
            walker.move_to(walker.kept, math.inf)

    def load_kernels(self) -> None:
        chains.mend(self._walker.arrays, self._walker.walk, self._chain, 0.0)
