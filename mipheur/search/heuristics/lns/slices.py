"""``slices``: frees whole slices of the grid in the names, such as a few teachers, or a few days."""

from functools import cached_property, partial

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.search.heuristics.lns.neighbourhoods import Region
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.state.bandit import Bandit
from mipheur.search.state.search_state import SearchState
from mipheur.search.structure.grid import GridAxis, find_axes
from mipheur.search.subsolver import Subsolver

_NAME_PACE = 3e5  # names a second
_ADJACENT = 0.5  # the chance that the slices follow each other
_PRIOR_STEPS = 3


class Slices(Subsolver):
    """Each axis has a size of its own, and gets steps by what it has gained."""

    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._bandit, self._applies = Bandit(state.rng), bool(state.run.column_names)

    @property
    def ready(self) -> bool:
        return self._applies and self.state.incumbent is not None

    @cached_property
    def _searches(self) -> list[NeighbourhoodSearch]:
        state = self.state
        names = state.run.column_names.split("\n")
        state.run.budget.spend(len(names) / _NAME_PACE)
        return [
            NeighbourhoodSearch(
                state,
                self.name,
                partial(some_slices, axis=axis),
                first_share=min(2 / axis.slices.shape[0], 0.3),
                size_name=f"{self.name} {number}",
            )
            for number, axis in enumerate(find_axes(names, state.movable))
        ]

    def step(self) -> None:
        state, searches = self.state, self._searches
        self._applies = bool(searches)
        if searches:
            number = self._bandit.choose(range(len(searches)), _PRIOR_STEPS * state.seconds)
            value, timer = state.value, state.run.budget.part(np.inf)
            searches[number].step()
            self._bandit.learn(number, value - state.value, timer.elapsed)


def some_slices(state: SearchState, x: Floats, share: float, axis: GridAxis) -> Region:
    """With them go the columns that lack the axis and share a row with them."""
    rng, count = state.rng, axis.slices.shape[0]
    wanted = int(np.clip(share * count + rng.random(), 1, count))
    if rng.random() < _ADJACENT:
        chosen = (rng.integers(count) + np.arange(wanted)) % count
    else:
        chosen = rng.choice(count, wanted, replace=False)
    free = axis.slices[chosen].sum(axis=0) > 0
    if (axis.lacking & state.movable).any():
        free |= axis.lacking & (state.graph.columns @ (state.graph.rows @ free) > 0)
    return Region(free & state.movable)
