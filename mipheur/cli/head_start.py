"""While the command imports the search, another core reads a small file and looks for a first solution."""

import functools
import stat
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from mipheur.core.arrays import Floats
from mipheur.core.model import Model
from mipheur.core.problem import Problem
from mipheur.formats.unpacking import STANDARD_INPUT
from mipheur.processes.cores import default_threads
from mipheur.processes.environment import collector_paused
from mipheur.processes.new_processes import NewProcesses
from mipheur.processes.pool import ProcessPool
from mipheur.processes.protocol import Returned
from mipheur.processes.worker import Channel

_LARGEST_FILE = 1_000_000  # bytes: a larger model takes longer to pass back than is saved
_MOST_NONZEROS = 50_000  # by the time that more are read, the workers are ready to search


class Loaded(NamedTuple):
    """``point`` is likely to be a solution, but has not been checked."""

    problem: Model | Problem
    point: Floats | None = None


class _Order(NamedTuple):
    """Without a ``seed`` there is no search."""

    read: Callable[[], Model | Problem]
    seed: int | None


class HeadStart:
    """The other process is only a short cut: if it fails in any way, ``load`` reads the file itself.

    ``read`` must be fit for pickling.
    """

    def __init__(self, read: Callable[[], Model | Problem]) -> None:
        self._order = _Order(read, None)
        self._pool = ProcessPool[None, None](NewProcesses(fork=True))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.close()

    def begin(self, file: Path, threads: int | None, seed: int | None) -> None:
        """It does nothing where that would not pay."""
        can_fork = sys.platform == "linux" and threading.active_count() == 1
        has_imports_ahead = "mipheur.run.session" not in sys.modules
        cores = default_threads() if threads is None else min(threads, default_threads())
        if can_fork and has_imports_ahead and cores > 1 and _is_small(file):
            self._order = self._order._replace(seed=seed)
            with suppress(OSError):
                # Submitting would start a thread here, and the workers could then not be forked.
                self._pool.reserve(functools.partial(_load, self._order))

    def load(self) -> Loaded:
        if self._pool.idle:
            match self._pool.wait(self._pool.submit(_hand_over)):
                case Returned((Loaded() as loaded, list(messages))):
                    self._pool.close()
                    for message in messages:
                        warnings.warn(message, stacklevel=1)
                    return loaded
        return Loaded(self._order.read())


def _is_small(file: Path) -> bool:
    """A pipe does not count, since it could not be read again."""
    try:
        status = file.stat()
    except OSError:
        return False
    return str(file) != STANDARD_INPUT and stat.S_ISREG(status.st_mode) and status.st_size <= _LARGEST_FILE


_ready: list[tuple[Loaded, list[Warning | str]]] = []  # in the other process


def _load(order: _Order) -> None:
    with collector_paused(), warnings.catch_warnings(record=True) as caught:
        problem = order.read()
    point = None
    if order.seed is not None and isinstance(problem, Model) and problem.num_nonzeros <= _MOST_NONZEROS:
        from mipheur.reformulations.hard_part import hard_part
        from mipheur.search.heuristics.jump.first_point import first_point

        point = first_point(hard_part(problem), order.seed)
    _ready.append((Loaded(problem, point), [each.message for each in caught]))


def _hand_over(channel: Channel[None, None]) -> object:
    return _ready.pop()
