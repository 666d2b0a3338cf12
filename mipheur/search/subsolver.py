"""The one interface between the scheduler and everything that takes time."""

import math
from abc import ABC, abstractmethod

from mipheur.search.resumable import Resumable
from mipheur.search.state.search_state import SearchState


class Subsolver(ABC):
    def __init__(self, state: SearchState, name: str) -> None:
        self.state = state
        self.name = name

    @property
    def ready(self) -> bool:
        """Whether a step makes sense now."""
        return True

    @property
    def promise(self) -> float:
        """A factor on its weight, from what it knows of its own chances."""
        return 1.0

    @property
    def least_seconds(self) -> float:
        """The expected time of its next step, if that cannot be cut short."""
        return 0.0

    @abstractmethod
    def step(self) -> None:
        """Work for about ``state.seconds`` from where the last step ended, and pass each point to ``state.offer``."""

    def stop(self) -> None:  # noqa: B027
        """Give up the work in hand, since it is no longer ready or the search is over."""


class LongCall(Subsolver):
    """One long call to a solver, which each step resumes. ``seconds`` is the time that the present call has had."""

    def __init__(self, state: SearchState, name: str) -> None:
        super().__init__(state, name)
        self._call: Resumable | None = None
        self._slice = state.run.budget.part(0.0)
        self._earlier_seconds = 0.0
        self._is_running = False

    @abstractmethod
    def call(self) -> None:
        """It must ``poll`` often."""

    @property
    def in_call(self) -> bool:
        return self._call is not None

    @property
    def is_stopped(self) -> bool:
        return self._call is not None and self._call.must_end

    @property
    def seconds(self) -> float:
        return self._earlier_seconds + (self._slice.elapsed if self._is_running else 0.0)

    def poll(self) -> bool:
        """Wait for the next step if this one is over. True says that the call must end."""
        assert self._call is not None
        if self._slice.elapsed >= self.state.seconds and self.state.run.active:
            self._call.pause()
        return self.is_stopped or not self.state.run.active

    def step(self) -> None:
        if self._call is None:
            self._call, self._earlier_seconds = Resumable(self.call), 0.0
        self._slice, self._is_running = self.state.run.budget.part(math.inf), True
        try:
            self._call.resume()
        finally:
            self._earlier_seconds, self._is_running = self.seconds, False
            self._call = None if self._call.has_ended else self._call

    def stop(self) -> None:
        if self._call is not None:
            try:
                self._call.end()
            finally:
                self._call = None
