"""Compiling kernels with numba. Importing this module imports numba, which takes a while."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba
from numba.core import event

from mipheur.jit.cache import KernelCache
from mipheur.jit.fingerprint import record_source

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F, **options: object) -> F:
    """Compile on first use and keep the code on disk, where there is a folder to write to.

    A kernel releases the GIL, so that its worker still hears the coordinator.
    """
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if not numba.extending.is_jitted(dispatcher):
        return dispatcher
    # numba would compile it again for each constant that another kernel calls it with.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: template(
        tuple(map(numba.types.unliteral, given)), named
    )
    if record_source(function):
        dispatcher._cache = KernelCache(dispatcher)  # numba has no public way to choose a cache
    return dispatcher


def fast_kernel(function: F) -> F:
    """A kernel that may reorder its arithmetic and never meets an infinity, so that its loops vectorise."""
    return kernel(function, fastmath=True)


def lean_kernel(function: F) -> F:
    """A kernel that makes no arrays, and so need not count references to those that it is given."""
    return kernel(function, _nrt=False)


def summing_kernel(function: F) -> F:
    """A lean kernel that may add up in any order."""
    return kernel(function, _nrt=False, fastmath={"reassoc", "contract"})


def inner_kernel(function: F) -> F:
    """A lean kernel that only kernels may call. Most of the time to compile a small one goes into Python's way in."""
    return kernel(function, _nrt=False, no_cpython_wrapper=True)


class NotCompiled(Exception):
    """A kernel is not in the cache, and there is no time to compile it now."""


class _Refusal(event.Listener):  # type: ignore[misc]
    def on_start(self, started: object) -> None:
        raise NotCompiled

    def on_end(self, ended: object) -> None:
        pass


@contextmanager
def cached_only() -> Iterator[None]:
    """Raise ``NotCompiled`` from a kernel that would have to be compiled."""
    with event.install_listener("numba:compile", _Refusal()):
        yield
