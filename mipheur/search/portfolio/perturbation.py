"""How long a step may take, and when to leave the best solution for a while."""

from mipheur.core.objective import improves
from mipheur.search.heuristics.lns.step import kick
from mipheur.search.state.search_state import SearchState

_LONGEST_STEP = 60.0
_STALLED_AFTER = 10  # steps without gain


class Pace:
    """Steps stay short while they gain, and grow while they do not. A search that ``wanders`` alternates
    those deeper steps around the best solution with short ones around a worse one."""

    def __init__(self, state: SearchState, fixed: bool, wanders: bool) -> None:
        self._state = state
        self._least = state.effort
        self._most = state.effort if fixed else max(state.effort, _LONGEST_STEP)
        self._wanders = wanders
        self._failures = 0
        self._fruitless_seconds = 0.0
        self._effort_at_home: float | None = None  # set during an excursion

    @property
    def stalled(self) -> bool:
        return self._failures >= _STALLED_AFTER

    def learn(self, gained: bool, seconds: float) -> None:
        state = self._state
        steps = min(seconds / state.effort, 1.0)
        if state.current is None:
            factor = 1.05**steps
        else:
            factor = 0.85 if gained else 1.12**steps
            self._failures = 0 if gained else self._failures + 1
            self._fruitless_seconds = 0.0 if gained else self._fruitless_seconds + seconds
        state.effort = min(max(state.effort * factor, self._least), self._most)

    def escape_stagnation(self) -> None:
        state, run = self._state, self._state.run
        if self._effort_at_home is None:
            patience = max(6 * self._least, 2 * state.effort, 0.1 * run.budget.elapsed)
            if self._wanders and self._fruitless_seconds > patience:
                self._effort_at_home, state.effort = state.effort, self._least
                self._fruitless_seconds = 0.0
                kick(state)
                run.count("kick", calls=1)
        elif self._fruitless_seconds > 3 * self._least:
            if improves(run.best_value, state.value):
                state.current = run.best
            state.effort, self._effort_at_home = self._effort_at_home, None
            self._fruitless_seconds = 0.0
