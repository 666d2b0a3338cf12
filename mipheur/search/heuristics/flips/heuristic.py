"""``flips`` as a subsolver."""

from typing import TYPE_CHECKING

import numpy as np

from mipheur.core.model import Model
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

if TYPE_CHECKING:
    from mipheur.search.heuristics.flips.search import FlipSearch

_SET_UP_PACE = 3e6  # nonzeros a second
_MOST_NONZEROS = 5_000_000  # each takes about 100 bytes
_ALL_INTEGER = 0.15  # its promise where few columns are continuous
_FEW_CONTINUOUS = 0.1


class Flips(Subsolver):
    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._search: FlipSearch | None = None
        self._promise = _ALL_INTEGER if (~state.model.integer).mean() < _FEW_CONTINUOUS else 1.0

    @property
    def ready(self) -> bool:
        return self.state.incumbent is not None and self.state.model.num_nonzeros <= _MOST_NONZEROS

    @property
    def promise(self) -> float:
        return self._promise

    @property
    def least_seconds(self) -> float:
        return 0.0 if self._search else self.state.model.num_nonzeros / _SET_UP_PACE

    def step(self) -> None:
        from mipheur.search.heuristics.flips.search import FlipSearch

        state, run, start = self.state, self.state.run, self.state.incumbent
        assert start is not None
        search = self._search = self._search or FlipSearch(state.model, state.rng)
        search.move_to(start.x)
        budget, moves = run.budget.part(state.seconds), search.moves
        while budget.remaining > 0 and run.active:
            began = search.seconds
            search.advance()
            budget.spend(search.seconds - began)
        run.count(self.name, moves=search.moves - moves)
        if not np.array_equal(x := search.present_point(), start.x) and state.offer(x, self.name) is None:
            self._promise /= 2  # the model's numbers are too hard for the warm LP


def load_kernels() -> None:
    from mipheur.search.heuristics.flips.search import FlipSearch

    FlipSearch(Model([1.0], [[1.0]], row_lower=0, upper=1, integer=True), np.random.default_rng(0)).advance(0)
