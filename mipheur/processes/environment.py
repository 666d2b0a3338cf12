"""Settings of the process that must be in place before the large libraries load."""

import gc
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# Idle BLAS threads would spin on cores that were not granted.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Importing scipy.sparse touches every part of numpy, and these take a tenth of a second.
_SELDOM_USED = ("f2py", "ma", "polynomial", "testing")


def defer_seldom_used_imports() -> None:
    """They are then loaded on first use. Only for a process of our own."""
    import numpy

    for name in _SELDOM_USED:
        if (
            f"numpy.{name}" not in sys.modules
            and (spec := importlib.util.find_spec(f"numpy.{name}"))
            and spec.loader
        ):
            spec.loader = importlib.util.LazyLoader(spec.loader)
            module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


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
