"""The folders that compiled kernels are kept in."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from mipheur.jit.fingerprint import digest
from mipheur.jit.numba_parts import numba_part

PACKAGE = Path(__file__).parents[__name__.count(".") - 1]


@cache
def cache_folders() -> list[Path]:
    """In order of preference: the folder in ``NUMBA_CACHE_DIR``, or else the package's; then the user's.

    Any of them may be read-only.
    """
    frozen = getattr(sys, "frozen", False)  # a frozen program may be unpacked into a new folder at each start
    name = f"mipheur-{digest(os.fsencode(sys.executable if frozen else PACKAGE))}"
    folders = []
    if configured := os.environ.get("NUMBA_CACHE_DIR"):
        folders.append(Path(configured, name))
    elif not frozen:
        folders.append(PACKAGE / "__pycache__")
    with suppress(ImportError, AttributeError, TypeError):  # not a public part of numba
        users = numba_part("misc.appdirs").AppDirs("numba", appauthor=False)
        folders.append(Path(users.user_cache_dir, name))
    return [folder.absolute() for folder in folders]


@cache
def writable_folder() -> Path | None:
    """The first of the cache folders that can be written, which is created if need be."""
    for folder in cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None
