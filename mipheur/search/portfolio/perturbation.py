"""When to leave the best solution for a worse one, and when to come back."""

import numpy as np

from mipheur.backends.protocol import Call
from mipheur.search.heuristics.lns.neighbourhoods import FIRST_COLUMNS, diffusion, related_support
from mipheur.search.state.search_state import SearchState
from mipheur.search.subproblem import solve_part

# A kick comes after the longest of these without a gain.
_SHORT_STEPS, _PRESENT_STEPS, _SHARE_OF_RUN = 6, 2, 0.1
_EXCURSION_STEPS = 3  # short ones without a gain end an excursion
_FREED = (0.2, 0.6)  # the range of the share of the columns that a kick frees
_MOST_FREED = 3 * FIRST_COLUMNS
_MOST_BANNED = 0.2  # of the nonzeros among those
_KICK_GAP = 1e-3


class Perturbation:
    """It alternates deep steps around the best solution with excursions of short ones around a worse one."""

    def __init__(self, state: SearchState, enabled: bool) -> None:
        self._state = state
        self._enabled = enabled
        self._fruitless_seconds = 0.0
        self.on_excursion = False

    def learn(self, gained: bool, seconds: float) -> None:
        self._fruitless_seconds = 0.0 if gained else self._fruitless_seconds + seconds

    def escape_stagnation(self) -> None:
        state, effort = self._state, self._state.effort
        if not self._enabled or self._fruitless_seconds <= self._patience():
            return
        self._fruitless_seconds, self.on_excursion = 0.0, not self.on_excursion
        if self.on_excursion:
            effort.restart()
            kick(state)
        else:
            effort.resume()
            state.acceptance.return_to_best()

    def _patience(self) -> float:
        effort, elapsed = self._state.effort, self._state.run.budget.elapsed
        if self.on_excursion:
            return _EXCURSION_STEPS * effort.least
        return max(_SHORT_STEPS * effort.least, _PRESENT_STEPS * effort.seconds, _SHARE_OF_RUN * elapsed)


def kick(state: SearchState) -> None:
    """Move to a solution that lacks a few of the current one's nonzeros, even though it is worse."""
    assert state.current is not None
    x, rng = state.current.x, state.rng
    share = min(rng.uniform(*_FREED), _MOST_FREED / state.movable.sum())
    part = state.slice((related_support if rng.random() < 1 / 2 else diffusion)(state, x, share).free, x)
    here, upper = x[part.columns], part.model.upper.copy()
    used = np.flatnonzero(part.model.integer & (here > part.model.lower))
    banned = rng.permutation(used)[: 1 + int(len(used) * rng.uniform(0.0, _MOST_BANNED))]
    upper[banned] = here[banned] - 1
    call = Call(seconds=state.seconds, gap=_KICK_GAP, emphasis=state.emphasis.chosen, proves=False)
    part = part._replace(model=part.model.replace(upper=upper))
    if solution := solve_part(state.run, part, call, "kick", streams=False).solution:
        state.acceptance.force(solution)
    state.run.count("kick", calls=1)
