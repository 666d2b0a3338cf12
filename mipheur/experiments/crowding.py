"""Warnings that a study does not have the machine, or its folder, to itself."""

import contextlib
import os
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

_SAMPLE_SECONDS = 0.3
_TOLERATED_SHORTFALL = 0.5  # cores


def warn_if_busy(cores_needed: int) -> bool:
    idle = idle_cores()
    if is_busy := idle is not None and idle < cores_needed - _TOLERATED_SHORTFALL:
        warnings.warn(
            f"the machine is busy: the runs need {cores_needed} core(s) and only {idle:.1f} are idle, "
            "so their results will be worse and less even",
            RuntimeWarning,
            stacklevel=2,
        )
    return is_busy


def idle_cores() -> float | None:
    """How many of this process's cores are idle just now, where the system tells."""
    if sys.platform != "linux":
        return None
    cores = {f"cpu{core}" for core in os.sched_getaffinity(0)}

    def ticks() -> tuple[int, int]:
        lines = map(str.split, Path("/proc/stat").read_text().splitlines())
        rows = [list(map(int, words[1:9])) for words in lines if words and words[0] in cores]
        return sum(row[3] + row[4] for row in rows), sum(map(sum, rows))  # waiting for a disk is idle too

    try:
        idle_before, all_before = ticks()
        time.sleep(_SAMPLE_SECONDS)
        idle_after, all_after = ticks()
        return len(cores) * (idle_after - idle_before) / (all_after - all_before)
    except (OSError, ZeroDivisionError):
        return None


@contextlib.contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Lock the folder, or warn that another study has it.

    The lock ends with the process, so a killed study leaves none. Not every file system has locks.
    """
    with contextlib.ExitStack() as exits:
        try:
            import fcntl

            exits.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            message = f"another comparison is at work in {folder}: both will make the runs that it lacks"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        except (ImportError, OSError):
            pass
        yield
