"""The life of a process: call what is submitted, report how it ended, and never outlive the caller."""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from functools import partial
from typing import IO, Generic, NoReturn, TypeVar

from mipheur.core.budget import Budget
from mipheur.processes.protocol import Raised, Returned, Submission
from mipheur.processes.signals import keep_exit_statuses
from mipheur.processes.threads import start_thread

# What comes before this was printed as the interpreter started, by a sitecustomize or an import.
GREETING = b"\0mipheur worker\0\n"
IDLE_SECONDS = 20

Up = TypeVar("Up")  # what a function sends to its caller
Down = TypeVar("Down")  # what the caller sends to it


class Channel(Generic[Up, Down]):
    """A submitted function's line to its caller. Any thread may ``send``."""

    def __init__(self, inbox: IO[bytes], send: Callable[[object], None], submission: Submission) -> None:
        self.send: Callable[[Up], None] = send
        self.is_listening = False
        self._inbox, self._submission = inbox, submission

    def listen(self, on_message: Callable[[Down], object]) -> None:
        """From now on, another thread calls ``on_message`` with each message from the caller."""

        def receive() -> None:
            try:
                while True:
                    on_message(pickle.load(self._inbox))
            finally:
                os._exit(0)  # the caller is gone

        self.is_listening = True
        start_thread(receive)

    def local(self, budget: Budget) -> Budget:
        """One of the caller's budgets, on the clock of this machine."""
        return budget.shifted(self._submission.clock_offset)

    @property
    def is_local(self) -> bool:
        """Whether this is the caller's machine, and no cluster grants its cores."""
        return not self._submission.cores

    def threads(self, wanted: int) -> int:
        """As many of them as this machine grants."""
        return min(wanted, self._submission.cores or wanted)


def serve_standard_streams(parent: int) -> NoReturn:
    serve(os.dup(0), os.dup(1), parent)


def serve(inbox_descriptor: int, outbox_descriptor: int, parent: int) -> NoReturn:
    """Both streams carry pickles."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller to answer
        keep_exit_statuses()
        _silence_standard_streams()
        if random := sys.modules.get("numpy.random"):
            random.seed()  # or all copies of one process would draw the same numbers
        os.write(outbox_descriptor, GREETING)
        _work(os.fdopen(inbox_descriptor, "rb"), os.fdopen(outbox_descriptor, "wb"), parent)
    finally:
        os._exit(0)


def _work(inbox: IO[bytes], outbox: IO[bytes], parent: int) -> None:
    lock = threading.Lock()

    def send(message: object) -> None:
        with lock:
            pickle.dump(message, outbox, pickle.HIGHEST_PROTOCOL)
            outbox.flush()

    try:
        start_thread(partial(_watch, parent))
        while True:
            inbox.peek(1)  # type: ignore[attr-defined]
            _end_in(0)
            if not isinstance(submission := pickle.load(inbox), Submission):
                submission()  # a warm-up
                continue
            channel: Channel[object, object] = Channel(inbox, send, submission)
            send(Returned(submission.function(channel, *submission.arguments), not channel.is_listening))
            if channel.is_listening:
                return
            _end_in(IDLE_SECONDS)
    except Exception as error:
        send(Raised(f"{type(error).__name__}: {error}", traceback.format_exc()))


def _end_in(seconds: int) -> None:
    """0 calls it off."""
    if hasattr(signal, "alarm"):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)


def _watch(parent: int) -> None:
    """A fork of the caller may hold our pipe open after the caller's death, so the end of input is not enough."""
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(0.25)
    os._exit(0)


def _silence_standard_streams() -> None:
    """The solvers print some things whatever their settings."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
