"""Having kernels ready before they are needed."""

import math
from collections.abc import Callable
from typing import cast

from mipheur.backends.protocol import Backend
from mipheur.core.budget import Budget, WorkClock
from mipheur.core.model import Model
from mipheur.search.run import Run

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

    def __init__(self, run: Run, load_kernels: Callable[[], object], reserve: float) -> None:
        self._budget = run.budget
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


def rehearsal(model: Model) -> Run:
    """A run with no solver, in which a method can call its kernels once. It starts with nothing proved."""
    run = Run(model, Budget(1.0, WorkClock()), cast(Backend, None))
    run.bound = -math.inf
    return run
