"""``compile``: compiling the kernels that are not in the cache, as a subsolver."""

from mipheur.jit.gate import KernelGate
from mipheur.search.state.search_state import SearchState
from mipheur.search.subsolver import Subsolver

_USUAL_SECONDS = 3.0  # for the kernels of one heuristic
_LAST_SECONDS, _AT_THE_END = 6.0, 100.0  # when a search has least to gain, it compiles for later runs


class Compiling(Subsolver):
    def __init__(self, state: SearchState, name: str, gate: KernelGate) -> None:
        super().__init__(state, name)
        self._gate = gate

    @property
    def ready(self) -> bool:
        return self._gate.is_lacking

    @property
    def promise(self) -> float:
        return _AT_THE_END if self._is_late else 1.0

    @property
    def least_seconds(self) -> float:
        return 0.0 if self._is_late else _USUAL_SECONDS

    def step(self) -> None:
        if self.ready:  # another worker may have stored them meanwhile
            self._gate.compile_next()

    @property
    def _is_late(self) -> bool:
        return self.state.run.budget.remaining < _LAST_SECONDS
