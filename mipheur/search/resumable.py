"""A function that can pause anywhere, even inside a solver's callback."""

import threading
from collections.abc import Callable

from mipheur.backends.own_thread import claim_thread
from mipheur.processes.threads import start_thread


class Resumable:
    """It runs on a thread of its own, but only while its owner waits. So the two use one core, and need no locks."""

    def __init__(self, function: Callable[[], object]) -> None:
        self.has_ended = self.must_end = False
        self._function = function
        self._thread: threading.Thread | None = None
        self._resumed, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        self._error: BaseException | None = None

    def resume(self) -> None:
        """For the owner: run the function until it pauses or ends. What it raises is raised here."""
        if self._thread is None:
            self._thread = start_thread(self._run)
        else:
            self._resumed.release()
        self._paused.acquire()
        if self._error is not None:
            raise self._error

    def pause(self) -> None:
        """For the function: wait until it is resumed."""
        if not self.must_end:
            self._paused.release()
            self._resumed.acquire()

    def end(self) -> None:
        """For the owner: let a paused function run to its end, which it should seek once it sees ``must_end``."""
        self.must_end = True
        if self._thread is not None and not self.has_ended:
            self.resume()

    def _run(self) -> None:
        claim_thread()
        try:
            self._function()
        except BaseException as error:
            self._error = error
        self.has_ended = True
        self._paused.release()
