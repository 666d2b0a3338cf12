"""Having kernels ready before they are needed."""

from collections.abc import Callable

from mipheur.core.budget import Budget

_RETRY_SECONDS = 3.0


def preload(load_kernels: Callable[[], object]) -> bool:
    """Load kernels if they are in the cache. That takes half a second, which a waiting worker can spare."""
    from mipheur.jit.compiling import NotCompiled, cached_only

    try:
        with cached_only():
            load_kernels()
    except NotCompiled:
        return False
    return True


class KernelGate:
    """On the first run after installing, kernels take some seconds to compile. That waits until the other
    heuristics have had a turn, and happens only if more than ``reserve`` seconds are left."""

    def __init__(self, budget: Budget, load_kernels: Callable[[], object], reserve: float) -> None:
        self._budget = budget
        self._load_kernels = load_kernels
        self._reserve = reserve
        self._is_open = False
        self._retry_at = 0.0

    @property
    def worth_trying(self) -> bool:
        return self._budget.elapsed >= self._retry_at

    def open(self) -> bool:
        """Whether the kernels may be called. A repeatable run must not depend on what the cache holds."""
        budget = self._budget
        compiles = budget.repeatable or (self._retry_at > 0 and budget.remaining > self._reserve)
        self._is_open = self._is_open or compiles or preload(self._load_kernels)
        if not self._is_open:
            self._retry_at = budget.elapsed + _RETRY_SECONDS
        return self._is_open
