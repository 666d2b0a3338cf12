"""The files of compiled kernels.

One folder serves the whole package. A kernel has an index there (``.nbi``), which holds its fingerprint and, for each
key, the checksum of a data file (``.nbc``). Whatever does not match counts as absent, and is compiled again.
"""

import json
import pickle
import re
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from mipheur.core.errors import InputError
from mipheur.formats.atomic import DRAFTS, write_atomically
from mipheur.jit import folders
from mipheur.jit.fingerprint import KernelSource, digest, fingerprint

_FILE_NAME = re.compile(r"(?P<module>[\w.]+)-(?P<kernel>[^\W\d]\w*)\..*nb[ic]")
_NUMBAS_OWN_FILES = "__pycache__/*-[0-9]*.py3*.nb[ic]"
_DRAFT_SECONDS = 3600  # an older draft is from a worker that was killed as it wrote
_UNUSABLE = "unusable"  # in an index, in place of a key


class KernelStore:
    """One kernel's files. One that is missing, damaged or cannot be written is never an error."""

    def __init__(self, kernel: KernelSource) -> None:
        self._kernel = kernel
        function = kernel.function
        self._stem = f"{function.__module__}-{function.__name__}.{sys.implementation.cache_tag}"

    def load(self, keys: Iterable[str]) -> tuple[str, Any] | None:
        """The first of the keys that has an intact file, and what is pickled there."""
        for key, folder in product(keys, folders.cache_folders()):
            entries = self._entries(folder)
            if _UNUSABLE in entries:
                raise RuntimeError("an earlier process could not save this kernel")
            if key in entries and (content := self._read(folder, entries[key])):
                return key, content
        return None

    def save(self, key: str, pickled: bytes) -> None:
        if folder := folders.writable_folder():
            with suppress(OSError, InputError):  # such as a full disk
                write_atomically(folder / f"{self._stem}.{digest(pickled)}.nbc", pickled)
                self._write_index(folder, self._entries(folder) | {key: digest(pickled)})
            _remove_leftovers(folder)

    def mark_unusable(self) -> None:
        """Make ``load`` raise in later processes. Otherwise they would find nothing here, and compile."""
        if folder := folders.writable_folder():
            self._write_index(folder, {_UNUSABLE: ""})

    def _read(self, folder: Path, checksum: str) -> Any:
        """None if the file is missing or damaged."""
        with suppress(Exception):  # unpickling may raise anything
            data = (folder / f"{self._stem}.{checksum}.nbc").read_bytes()
            if digest(data) == checksum:  # damaged machine code would crash the process
                return pickle.loads(data)
        return None

    def _write_index(self, folder: Path, entries: dict[str, str]) -> None:
        """Replace the index, and delete the data files that it no longer names."""
        write_atomically(folder / f"{self._stem}.nbi", json.dumps({self._fingerprint: entries}).encode())
        for file in folder.glob(f"{self._stem}.*.nbc"):
            if file.suffixes[-2][1:] not in entries.values():
                file.unlink(missing_ok=True)

    @cached_property
    def _fingerprint(self) -> str:
        """Taken at the first call, when the kernels and constants that this one names are all defined."""
        return fingerprint(self._kernel)

    def _entries(self, folder: Path) -> dict[str, str]:
        """The checksum for each key in the folder's index, if that is intact and has this fingerprint."""
        current = self._fingerprint  # outside the handler, which is only for the file
        try:
            return dict(json.loads((folder / f"{self._stem}.nbi").read_bytes())[current])
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return {}


@cache
def _remove_leftovers(folder: Path) -> None:
    """It runs once in a process, and only in one that has compiled, so that an ordinary start pays nothing."""
    with suppress(OSError):
        for file in list(_leftovers(folder)):
            file.unlink(missing_ok=True)


def _leftovers(folder: Path) -> Iterator[Path]:
    """numba's files beside the sources, unfinished writes, and the files of kernels that no longer exist."""
    yield from folders.PACKAGE.rglob(_NUMBAS_OWN_FILES)
    yield from (file for file in folder.glob(DRAFTS) if file.stat().st_mtime < time.time() - _DRAFT_SECONDS)
    if (folders.PACKAGE / "__init__.py").is_file():  # without sources, every kernel would seem to be gone
        for file in folder.iterdir():
            if (name := _FILE_NAME.fullmatch(file.name)) and _is_gone(name["module"], name["kernel"]):
                yield file


def _is_gone(module: str, kernel: str) -> bool:
    if module in sys.modules:
        return not hasattr(sys.modules[module], kernel)
    path = folders.PACKAGE.parent.joinpath(*module.split("."))
    sources = (file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file())
    return not any(f"def {kernel}(".encode() in file.read_bytes() for file in sources)
