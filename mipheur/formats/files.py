"""Reads and writes model files."""

import os
import re
from pathlib import Path

from mipheur.core.errors import InputError, unknown_name
from mipheur.core.model import Model, Sense
from mipheur.formats.decoding import read_text
from mipheur.formats.mps.reader import read_mps
from mipheur.formats.unpacking import DEFAULT_MAX_BYTES

__all__ = ["DEFAULT_MAX_BYTES", "read"]


def read(
    path: str | os.PathLike[str], *, sense: Sense | None = None, max_bytes: int = DEFAULT_MAX_BYTES
) -> Model:
    return read_mps(read_text(path, max_bytes), Path(path).stem, sense)
