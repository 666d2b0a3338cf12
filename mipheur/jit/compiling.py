"""Kernels: functions that numba compiles. numba is imported only for one whose machine code cannot do without it."""

import logging
import os
import pickle
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

from mipheur.jit.fingerprint import KernelSource, key_of
from mipheur.jit.machine_code import MachineCode, argument_type, targets
from mipheur.jit.store import KernelStore

F = TypeVar("F", bound=Callable[..., Any])

_log = logging.getLogger(__name__)
_may_compile = ContextVar("may_compile", default=True)


class NotCompiled(Exception):
    """A kernel is not in the cache, and there is no time to compile it now."""


class Kernel(KernelSource):
    """Python may call it, and so may other kernels."""

    def __init__(self, function: Callable[..., Any], options: dict[str, object]) -> None:
        super().__init__(function, options)
        update_wrapper(self, function)
        self._store = KernelStore(self)
        self._by_types: dict[Hashable, Callable[..., Any]] = {}
        self._stands_alone = (
            options.get("_nrt") is False
            and self.file_digest is not None
            and sys.platform == "linux"
            and os.environ.get("NUMBA_DISABLE_JIT", "0") == "0"
        )

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or (types := self._types(arguments)) is None:
            return self._call_through_numba(*arguments, **named)
        if known := self._by_types.get(types):
            return known(*arguments)
        if linked := self._link(types):
            self._by_types[types] = linked
            return linked(*arguments)
        result = self._call_through_numba(*arguments)
        self._by_types[types] = self.dispatcher
        self._keep_machine_code(types, arguments)
        return result

    @cached_property
    def dispatcher(self) -> Any:
        from mipheur.jit.dispatchers import dispatcher_of

        return dispatcher_of(self, self._store)

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this when it compiles a kernel that calls this one."""
        from numba import typeof

        return typeof(self.dispatcher)

    def _types(self, arguments: tuple[Any, ...]) -> Hashable:
        """None if the call must go through numba."""
        try:
            return argument_type(arguments) if self._stands_alone else None
        except TypeError:
            return None

    def _call_through_numba(self, *arguments: Any, **named: Any) -> Any:
        if _may_compile.get():
            return self.dispatcher(*arguments, **named)
        from mipheur.jit.dispatchers import refusing_to_compile

        with refusing_to_compile(NotCompiled):
            return self.dispatcher(*arguments, **named)

    def _link(self, types: Hashable) -> Callable[..., Any] | None:
        try:
            found = self._store.load(key_of(types, target) for target in targets())
            return MachineCode(*found[1]).link() if found else None
        except Exception as error:  # other internals may raise anything
            self._give_up_standing_alone(error)
            return None

    def _keep_machine_code(self, types: Hashable, arguments: tuple[Any, ...]) -> None:
        if not self._stands_alone:
            return
        try:
            dispatcher = self.dispatcher
            signature = tuple(map(dispatcher.typeof_pyval, arguments))
            target, object_file = dispatcher._cache.object_file(signature)
            if code := MachineCode.of(dispatcher.overloads[signature], object_file):
                self._store.save(key_of(types, target), pickle.dumps(tuple(code)))
        except Exception as error:
            self._give_up_standing_alone(error)

    def _give_up_standing_alone(self, error: Exception) -> None:
        _log.debug("calling %s through numba: %r", self.function.__name__, error)
        self._stands_alone = False


def kernel(function: F, **options: object) -> F:
    """Compile on first use and keep the code on disk, where there is a folder to write to.

    A kernel releases the GIL, so that its worker can still receive messages.
    """
    return cast(F, Kernel(function, options))


def fast_kernel(function: F) -> F:
    """A kernel whose arithmetic may be reordered, so that its loops vectorise. It must meet no infinity or NaN."""
    return kernel(function, fastmath=True)


def lean_kernel(function: F) -> F:
    """A kernel that allocates no arrays, and so runs without reference counting, and loads without numba."""
    return kernel(function, _nrt=False)


def summing_kernel(function: F) -> F:
    """A lean kernel whose sums may be reordered, so that they vectorise. Infinities are allowed."""
    return kernel(function, _nrt=False, fastmath={"reassoc", "contract"})


def inner_kernel(function: F) -> F:
    """A lean kernel that only other kernels may call. Without a wrapper for Python, it compiles much faster."""
    return kernel(function, _nrt=False, no_cpython_wrapper=True)


def inline_kernel(function: F) -> F:
    """An inner kernel that is so short that a call would cost more than its work."""
    return kernel(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


@contextmanager
def cached_only() -> Iterator[None]:
    """Raise ``NotCompiled`` from a kernel that would have to be compiled.

    On a numba that does not announce its compiling, the kernel is compiled instead.
    """
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)
