"""Keeping our HiGHS calls off any thread on which a user's code may run HiGHS too.

HiGHS gives each calling thread a pool of the size that is first asked for, and fails later calls that ask for another.
Resetting the pool is no way out: the other side's solve may be under way, and be calling us back.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from mipheur.processes.threads import start_thread

T = TypeVar("T")

_this_thread = threading.local()


def claim_thread() -> None:
    """Say that only our code runs on this thread, which spares each call a new one; unless it has been ceded."""
    _this_thread.ours = getattr(_this_thread, "ours", True)


def cede_thread() -> None:
    """Leave this thread to a user's code."""
    _this_thread.ours = False


def on_own_thread(call: Callable[[], T], pool_size: int) -> T:
    """A call that wants another size than this thread's pool gets a new thread too."""

    def sized() -> T:
        _this_thread.pool_size = pool_size
        return call()

    return _on_thread(sized, ours=True, fits=getattr(_this_thread, "pool_size", pool_size) == pool_size)


def off_own_thread(call: Callable[[], T]) -> T:
    """For a user's function, which a search may call from within a callback of our own solve."""
    return _on_thread(call, ours=False)


def _on_thread(call: Callable[[], T], ours: bool, fits: bool = True) -> T:
    if fits and getattr(_this_thread, "ours", False) == ours:
        return call()
    future: Future[T] = Future()

    def attempt() -> None:
        _this_thread.ours = ours
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    start_thread(attempt).join()
    return future.result()
