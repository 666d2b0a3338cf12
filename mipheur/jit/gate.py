"""Loading a worker's kernels from the cache when they are first needed, and noting those that are missing."""

from collections.abc import Callable

from mipheur.core.budget import Budget
from mipheur.processes.environment import collector_paused

Loader = Callable[[], object]  # calls each kernel of one heuristic once, which loads or compiles it

NOT_CACHED = (
    "some compiled heuristics were not in the cache, so this run is weaker than later ones: "
    "'mipheur prepare' compiles them all"
)
_RETRY_SECONDS = 1.0  # between looks for missing kernels, which another worker may be compiling
_SHORT_RUN_SECONDS = 1.0  # a run that ends sooner has no need of kernels, so nothing is compiled before


def preload(load_kernels: Loader) -> bool:
    """Load kernels from the cache, and say whether all were there. It takes about 0.3 s, and never compiles."""
    with collector_paused():
        from mipheur.jit.compiling import NotCompiled, cached_only

        try:
            with cached_only():
                load_kernels()
        except NotCompiled:
            return False
    return True


class KernelGate:
    """Tracks which kernels one worker has, and compiles the missing ones when it is asked to.

    Each kernel is stored as soon as it is compiled, so a run that ends meanwhile still adds to the cache.
    """

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._loaded: set[Loader] = set()
        self._retry_at: dict[Loader, float] = {}  # the missing ones, in the order in which they were wanted

    def has(self, load_kernels: Loader) -> bool:
        """Whether these kernels may be called now. It loads them if they are in the cache.

        A repeatable run must not depend on what the cache holds, so it always may, and compiles them at the call.
        """
        budget = self._budget
        if budget.repeatable or load_kernels in self._loaded:
            return True
        if budget.elapsed < self._retry_at.get(load_kernels, 0.0):
            return False
        if preload(load_kernels):
            self._note_loaded(load_kernels)
            return True
        self._retry_at[load_kernels] = budget.elapsed + _RETRY_SECONDS
        return False

    def may_have(self, load_kernels: Loader) -> bool:
        """Like ``has``, but true for kernels not yet looked for, so that a heuristic is loaded only once chosen."""
        return load_kernels not in self._retry_at or self.has(load_kernels)

    @property
    def is_lacking(self) -> bool:
        """Whether kernels are missing, in a run that has lasted long enough to need them."""
        return bool(self._retry_at) and self._budget.elapsed > _SHORT_RUN_SECONDS

    def compile_next(self) -> None:
        """Compile the missing kernels of the heuristic that was wanted first."""
        load_kernels = next(iter(self._retry_at))
        with collector_paused():
            load_kernels()
        self._note_loaded(load_kernels)

    def _note_loaded(self, load_kernels: Loader) -> None:
        self._loaded.add(load_kernels)
        self._retry_at.pop(load_kernels, None)
