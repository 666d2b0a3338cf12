"""``swap``: tabu search on which gated columns are on, with the continuous values at their best after each move."""

import math
from collections.abc import Iterator

import numpy as np

from mipheur.core.objective import improves
from mipheur.reformulations.plain_qp import PlainQp
from mipheur.search.portfolio.scheduler import Bid
from mipheur.search.quadratic.subsolver import QuadraticSubsolver, has_continuous
from mipheur.search.quadratic.swap_moves import SwapMoves
from mipheur.search.run import Run

NAME = "swap"
_WEIGHT, _HALVING = 60.0, 10  # so many walks without a gain halve the weight
_MOST_COLUMNS = 5000
_MOVE_WORK = 0.002  # seconds
_TENURES = (2, 10)
_PATIENCE, _SHAKE = 60, 8  # moves


class SwapSearch(QuadraticSubsolver):
    def __init__(self, run: Run, weight: float) -> None:
        super().__init__(run)
        self._weight, self._walks = weight * _WEIGHT, 0
        model = run.model
        self._applies = has_continuous(model) and model.binary.any() and model.num_columns <= _MOST_COLUMNS
        self._moves = self._search()

    def bid(self) -> Bid | None:
        is_ready = self._applies and self.run.incumbent is not None
        return Bid(NAME, self._weight / (1 + self._walks / _HALVING)) if is_ready else None

    def step(self, seconds: float) -> None:
        timer = self.run.budget.part(seconds)
        while self._applies and timer.remaining > 0:
            self._applies = next(self._moves, False)
            timer.spend(_MOVE_WORK)

    def _search(self) -> Iterator[bool]:
        """Walks from the incumbent, each after a shake. It yields True after each move, and ends if there are none."""
        run, plain = self.run, PlainQp(self.model)
        if (swaps := SwapMoves.of(plain.model)) is None:
            return
        while run.incumbent is not None:
            face, self._walks = swaps.face_at(plain.project(run.incumbent.x)), self._walks + 1
            free_at, best, best_at = np.zeros(len(swaps.gates.columns)), math.inf, 0
            shake, move = run.rng.integers(_SHAKE + 1) if self._walks > 1 else 0, 0
            while face is not None and move < best_at + _PATIENCE:
                if move >= shake and improves(face.value, best):
                    best, best_at = face.value, move
                if improves(face.value, run.incumbent_value) and run.submit(plain.lift(face.x), NAME):
                    self._walks = 1
                was_on, move = face.x[swaps.gates.switches], move + 1
                if face := swaps.next_face(face, free_at > move, run.rng if move <= shake else None):
                    free_at[face.x[swaps.gates.switches] != was_on] = move + run.rng.integers(*_TENURES)
                yield True
            yield True
