"""A worker process, from the coordinator's side."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from typing import IO, Protocol

from mipheur.runtime import worker
from mipheur.runtime.job import Job
from mipheur.search.pool import Solution

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# Unlike multiprocessing, this never imports the caller's main module, which so needs no guard.
_BOOT = (
    "import sys; sys.path[:] = sys.argv[2:]; from mipheur.runtime.worker import serve_standard_streams; "
    "serve_standard_streams(int(sys.argv[1]))"
)


class _Child(Protocol):
    def kill(self) -> None: ...

    def wait(self) -> int: ...


class WorkerProcess:
    """It starts at once, and waits for its job. Threads do all the reading and writing, so no call blocks."""

    def __init__(self, child: _Child, to_child: IO[bytes], from_child: IO[bytes]) -> None:
        self._child = child
        self._to_child, self._from_child = to_child, from_child
        self._newest: deque[Solution] = deque(maxlen=1)
        self._nudges: queue.SimpleQueue[bool] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []

    @classmethod
    def spawn(cls) -> "WorkerProcess":
        child = subprocess.Popen(
            [sys.executable, "-c", _BOOT, str(os.getpid()), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | ONE_THREAD,
            start_new_session=True,
        )
        assert child.stdin and child.stdout
        return cls(child, child.stdin, child.stdout)

    @classmethod
    def fork(cls) -> "WorkerProcess":
        """Spares the worker its imports. It is safe only in a process that has no threads and has run no solver."""
        (inbox, to_child), (from_child, outbox), parent = os.pipe(), os.pipe(), os.getpid()
        pid = os.fork()
        if pid == 0:
            os.setsid()
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            os.close(to_child)
            os.close(from_child)
            worker.serve(inbox, outbox, parent)
        os.close(inbox)
        os.close(outbox)
        return cls(_Fork(pid), os.fdopen(to_child, "wb"), os.fdopen(from_child, "rb"))

    def warm_up(self, function: Callable[[], object]) -> None:
        """Have it call a function while it waits. A function's name fits in the pipe, so this never blocks."""
        with contextlib.suppress(OSError):
            self._send(function)

    def start(self, job: Job, on_message: Callable[[object], None]) -> None:
        """``on_message`` is called from another thread, and last of all with ``EOFError``."""
        self._threads = [
            threading.Thread(target=self._write, args=(job,), daemon=True),
            threading.Thread(target=self._read, args=(on_message,), daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def share(self, solution: Solution) -> None:
        """Send a solution, unless a newer one comes before the pipe is free."""
        self._newest.append(solution)
        self._nudges.put(True)

    def kill(self) -> None:
        self._child.kill()

    def close(self) -> int:
        """End the process, wait until all that it sent has been passed on, and give its exit status."""
        self.kill()
        status = self._child.wait()
        self._nudges.put(False)
        for thread in self._threads:
            thread.join(0.2)
        if not any(thread.is_alive() for thread in self._threads):
            for stream in (self._to_child, self._from_child):
                with contextlib.suppress(OSError):
                    stream.close()
        return status

    def _write(self, job: Job) -> None:
        with contextlib.suppress(OSError):  # a dead worker is noticed by the reader
            self._send(job)
            while self._nudges.get():
                if self._newest:
                    self._send(self._newest.pop())

    def _send(self, message: object) -> None:
        pickle.dump(message, self._to_child, pickle.HIGHEST_PROTOCOL)
        self._to_child.flush()

    def _read(self, on_message: Callable[[object], None]) -> None:
        try:
            while True:
                on_message(pickle.load(self._from_child))
        except (EOFError, pickle.UnpicklingError, OSError):
            on_message(EOFError())


class _Fork:
    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._status: int | None = None

    def kill(self) -> None:
        if self._status is None:
            os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> int:
        if self._status is None:
            self._status = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        return self._status
