"""Compiled kernels on disk, in place of numba's own cache, which checks only a kernel's own file and trusts its data.

One folder serves the whole package. A kernel has an index there (``.nbi``), which holds its fingerprint and, for each
signature, the checksum of a data file (``.nbc``). Whatever does not match counts as absent, and is compiled again.
"""

import json
import os
import pickle
import re
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from numba.core import config, serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

from mipheur.core.errors import InputError
from mipheur.formats.atomic import DRAFTS, write_atomically
from mipheur.jit.fingerprint import digest, fingerprint, signature_key

_PACKAGE = Path(__file__).parents[__name__.count(".") - 1]
_FILE_NAME = re.compile(r"(?P<module>[\w.]+)-(?P<kernel>[^\W\d]\w*)\..*nb[ic]")
_NUMBAS_OWN_FILES = "__pycache__/*-[0-9]*.py3*.nb[ic]"
_DRAFT_SECONDS = 3600  # an older draft is from a worker that was killed as it wrote


class KernelCache(NullCache):  # type: ignore[misc]
    """What a numba dispatcher asks before it compiles, and tells afterwards. No trouble with a file is an error."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        function = dispatcher.py_func
        self._stem = f"{function.__module__}-{function.__name__}.{sys.implementation.cache_tag}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Code for this processor, or else code for any processor of its family."""
        triple, *_ = target = context.codegen().magic_tuple()
        keys = _key(signature, target), _key(signature, (triple, "generic", ""))
        for key, folder in product(keys, _folders()):
            # Damaged files raise all kinds. The checksum comes first, since damaged machine code would crash.
            with suppress(Exception):
                checksum = self._entries(folder)[key]
                data = (folder / f"{self._stem}.{checksum}.nbc").read_bytes()
                if digest(data) == checksum:
                    if self._dispatcher.targetoptions.get("_nrt", True):
                        rtsys.initialize(
                            context
                        )  # the rest of numba's set-up takes 0.4 s, and is for compiling
                    return CompileResult._rebuild(context, *pickle.loads(data))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        folder = writable_folder()
        if folder is None or compiled.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        data = serialize.dumps(compiled._reduce())
        with suppress(OSError, InputError):  # such as a full disk
            write_atomically(folder / f"{self._stem}.{digest(data)}.nbc", data)
            entries = self._entries(folder) | {_key(signature, compiled.codegen.magic_tuple()): digest(data)}
            write_atomically(folder / f"{self._stem}.nbi", json.dumps({self._fingerprint: entries}).encode())
            for file in folder.glob(f"{self._stem}.*.nbc"):
                if file.suffixes[-2][1:] not in entries.values():
                    file.unlink(missing_ok=True)
        _sweep(folder)

    @cached_property
    def _fingerprint(self) -> str:
        """Taken at the first call, when the kernels and constants that this one names are all defined."""
        return fingerprint(self._dispatcher)

    def _entries(self, folder: Path) -> dict[str, str]:
        try:
            return dict(json.loads((folder / f"{self._stem}.nbi").read_bytes())[self._fingerprint])
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return {}


def _key(signature: Any, target: tuple[str, ...]) -> str:
    """Machines with different processors may share a folder."""
    arguments, _ = sigutils.normalize_signature(signature)
    return digest(repr((signature_key(arguments), target)).encode())


@cache
def _folders() -> list[Path]:
    """The folder that numba's settings name, or else the package's; and then the user's. They may be read-only."""
    frozen = getattr(sys, "frozen", False)  # it may be unpacked into a new folder at each start
    name = f"mipheur-{digest(os.fsencode(sys.executable if frozen else _PACKAGE))}"
    usual = Path(config.CACHE_DIR, name) if config.CACHE_DIR else None if frozen else _PACKAGE / "__pycache__"
    users = Path(AppDirs("numba", appauthor=False).user_cache_dir, name)
    return [folder.absolute() for folder in (usual, users) if folder is not None]


@cache
def writable_folder() -> Path | None:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


@cache
def _sweep(folder: Path) -> None:
    """Once in a process, and only in one that has compiled, so that an ordinary start pays nothing."""
    with suppress(OSError):
        for file in list(_leftovers(folder)):
            file.unlink(missing_ok=True)


def _leftovers(folder: Path) -> Iterator[Path]:
    yield from _PACKAGE.rglob(_NUMBAS_OWN_FILES)
    yield from (file for file in folder.glob(DRAFTS) if file.stat().st_mtime < time.time() - _DRAFT_SECONDS)
    if (_PACKAGE / "__init__.py").is_file():  # without sources there is no telling what is gone
        for file in folder.iterdir():
            if (name := _FILE_NAME.fullmatch(file.name)) and _is_gone(name["module"], name["kernel"]):
                yield file


def _is_gone(module: str, kernel: str) -> bool:
    if module in sys.modules:
        return not hasattr(sys.modules[module], kernel)
    path = _PACKAGE.parent.joinpath(*module.split("."))
    sources = (file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file())
    return not any(f"def {kernel}(".encode() in file.read_bytes() for file in sources)
