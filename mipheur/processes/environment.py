"""Settings of the process that must be in place before the large libraries load."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Idle BLAS threads would spin on cores that were not granted.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def collector_paused() -> Iterator[None]:
    """For imports and compiling, a fifth of whose time goes into looking for garbage among objects that stay."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def lasting_objects() -> Iterator[None]:
    """No later collection looks at what is made meanwhile. Only for a process of our own."""
    with collector_paused():
        yield
        gc.freeze()
