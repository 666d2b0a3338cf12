"""How the caller follows a run, and their ways to stop it."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from mipheur.core.arrays import Floats
from mipheur.core.result import Result
from mipheur.core.solution import Incumbent
from mipheur.core.status import StopReason
from mipheur.run.progress import Progress


class Flag(Protocol):
    """An event of ``threading`` or ``multiprocessing``."""

    def is_set(self) -> bool: ...


@dataclass
class Observer:
    """``watch`` is called whenever the run's progress may have changed, and ``on_solution`` for each incumbent."""

    watch: Callable[[Progress], object] = lambda progress: None
    on_solution: Callable[[Incumbent], object] | None = None
    cancel: Flag | None = None
    lazy: Callable[[Floats], object] | None = None
    _interrupted: bool = False
    _has_enough: bool = False
    _error: Exception | None = None

    def interrupt(self) -> None:
        self._interrupted = True

    @property
    def stop_reason(self) -> StopReason | None:
        """Why the caller wants the search to end, if they do."""
        return self.abort_reason or (StopReason.CANCELLED if self._has_enough else None)

    @property
    def abort_reason(self) -> StopReason | None:
        """Ctrl-C or a cancellation, which also end what follows the search."""
        if self._interrupted:
            return StopReason.INTERRUPTED
        return StopReason.CANCELLED if self.cancel is not None and self.cancel.is_set() else None

    def hear(self, incumbent: Incumbent) -> None:
        if self.on_solution is not None and self._error is None:
            try:
                self._has_enough |= bool(self.on_solution(incumbent))
            except Exception as error:
                self.fail(error)

    def fail(self, error: Exception) -> None:
        """An exception from the user's own code ends the search, and is raised at its end."""
        self._has_enough, self._error = True, self._error or error

    def raise_error(self, result: Result) -> None:
        if self._error is not None:
            with contextlib.suppress(AttributeError):
                self._error.result = result  # type: ignore[attr-defined]
            raise self._error
