"""Turning Ctrl-C and SIGTERM into a request to stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def stop_signals(on_signal: Callable[[], object]) -> Iterator[None]:
    """Only the main thread can take signals, and a handler that the caller has set is left alone."""
    taken = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                taken[number] = signal.signal(number, lambda *_: on_signal())
    try:
        yield
    finally:
        for number, handler in taken.items():
            signal.signal(number, handler)
