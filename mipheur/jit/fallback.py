"""Gives a kernel our cache, or numba's own on a numba whose internals are not those that ours relies on.

A difference may show at import, when a dispatcher is made, or only when its code is loaded or saved. It may raise
anything, so the handlers here are broad. Nothing is compiled inside them, so they hide no error in a kernel.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numba

from mipheur.jit import folders
from mipheur.jit.fingerprint import digest
from mipheur.jit.store import KernelStore

_log = logging.getLogger(__name__)


def cached_dispatcher(make_dispatcher: Callable[..., Any], store: KernelStore) -> Any:
    """``make_dispatcher`` applies ``numba.njit`` to one function, with any further options that it is given."""
    dispatcher = make_dispatcher()
    try:
        from mipheur.jit.cache import KernelCache

        # numba has no public way to choose a cache. Under other names than these, it would ignore ours.
        if not all(hasattr(dispatcher._cache, name) for name in ("load_overload", "save_overload")):
            raise AttributeError("numba's cache has other methods")
        dispatcher._cache = _CacheWithFallback(dispatcher, KernelCache(dispatcher, store))
    except Exception as error:
        _log.debug("using numba's own cache: %r", error)
        # numba raises if it finds no folder to write to. The kernel then runs without a cache.
        with suppress(RuntimeError, OSError), _numba_folder_for_these_sources():
            return make_dispatcher(cache=True)
    return dispatcher


class _CacheWithFallback:
    """Passes numba's calls on to our cache. At the first one that fails, numba's own cache takes its place."""

    def __init__(self, dispatcher: Any, ours: Any) -> None:
        self._dispatcher, self._ours = dispatcher, ours
        self._numbas = dispatcher._cache  # it stores nothing until caching is enabled

    def load_overload(self, *arguments: Any, **named: Any) -> Any:
        try:
            return self._ours.load_overload(*arguments, **named)
        except Exception as error:
            return self._fall_back(error).load_overload(*arguments, **named)

    def save_overload(self, *arguments: Any, **named: Any) -> None:
        try:
            self._ours.save_overload(*arguments, **named)
        except Exception as error:
            with suppress(Exception):
                self._ours.mark_unusable()
            self._fall_back(error).save_overload(*arguments, **named)

    def object_file(self, signature: Any) -> Any:
        return self._ours.object_files[signature]

    def __getattr__(self, name: str) -> Any:
        """Any other request, such as for the path in numba's statistics, is answered as if there were no cache."""
        return getattr(self._numbas, name)

    def _fall_back(self, error: Exception) -> Any:
        _log.debug("using numba's own cache: %r", error)
        self._dispatcher._cache = self._numbas
        with suppress(Exception), _numba_folder_for_these_sources():
            self._dispatcher.enable_caching()
        return self._dispatcher._cache


@contextmanager
def _numba_folder_for_these_sources() -> Iterator[None]:
    """numba checks only a kernel's own file, so after an upgrade it would load old code of the kernels that it calls.

    The caches that are made meanwhile therefore get a folder that is named after all the package's sources.
    """
    folder = folders.writable_folder()
    if folder is None or not hasattr(numba.config, "CACHE_DIR"):
        yield
        return
    configured, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder / f"numba-{_sources_digest()}")
    try:
        yield
    finally:
        numba.config.CACHE_DIR = configured


@cache
def _sources_digest() -> str:
    return digest(b"".join(file.read_bytes() for file in sorted(folders.PACKAGE.rglob("*.py"))))
