"""The start from which every method begins on an instance."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mipheur.core.display import listed
from mipheur.core.errors import InputError, ReadWarning, unknown_name

_START_FILE = re.compile(r"(.+)\.(?:sol|mst|json)(?:\.(?:gz|bz2|xz))?", re.IGNORECASE)


def starts_by_name(given: Any, names: Sequence[str]) -> dict[str, Any]:
    """From a mapping, or from a folder in which each file is named after its instance."""
    if given is None:
        return {}
    if isinstance(given, str | os.PathLike):
        given = _in_folder(Path(given), names)
    if not isinstance(given, Mapping):
        raise InputError(f"starts must be a folder, or starts by the name of the instance, not {given!r}")
    for name in given:
        if name not in names:
            raise unknown_name("instance", str(name), names)
    if missing := [name for name in names if name not in given]:
        warnings.warn(f"no start is given for {listed(missing)}", ReadWarning, stacklevel=2)
    return dict(given)


def _in_folder(folder: Path, names: Sequence[str]) -> dict[str, Path]:
    """The models themselves may lie in the same folder."""
    try:
        files = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be listed: {error.strerror}") from None
    found: dict[str, Path] = {}
    for file in files:
        name = match[1] if (match := _START_FILE.fullmatch(file.name)) else None
        if name in names and found.setdefault(str(name), file) != file:
            raise InputError(f"{folder} has two starts for {name}: {found[str(name)].name} and {file.name}")
    if not found:
        raise InputError(
            f"{folder} has no .sol, .mst or .json file that is named after an instance, such as {names[0]}.sol"
        )
    return found
