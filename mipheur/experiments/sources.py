"""Where a study's problems come from: files, or the caller's memory."""

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mipheur.api.files import count_instances, parse
from mipheur.core.display import listed
from mipheur.core.errors import InputError, ReadWarning
from mipheur.core.model import Model, Sense
from mipheur.core.problem import Problem
from mipheur.core.validation import as_sense
from mipheur.formats.decoding import read_text
from mipheur.formats.models import stem
from mipheur.formats.packing import extensions
from mipheur.formats.unpacking import STANDARD_INPUT


@dataclass(frozen=True)
class Source:
    """A file is read anew by each run, on that run's clock, as the command would read it."""

    name: str
    content: Path | Model | Problem
    sense: Sense | None = None
    index: int | None = None
    family: str = ""
    size: str = ""

    def load(self) -> Model | Problem:
        if isinstance(self.content, Path):
            return parse(read_text(self.content), self.sense, self.index)
        return self.content


def sources_from(instances: Any, sense: Sense | None = None) -> list[Source]:
    """From files, folders and problems, alone, in a list, or by name."""
    if isinstance(instances, str | os.PathLike | Model | Problem):
        instances = [instances]
    if not isinstance(instances, Iterable):
        raise InputError(f"the instances must be files or problems, not {instances!r}")
    named = instances.items() if isinstance(instances, Mapping) else (("", each) for each in instances)
    sources: list[Source] = []
    for name, given in named:
        if isinstance(given, Source):
            sources.append(given)
        elif isinstance(given, Model | Problem):
            sources.append(
                Source(str(name) or getattr(given, "name", "") or f"problem{len(sources) + 1}", given)
            )
        elif isinstance(given, str | os.PathLike):
            sources += at_path(Path(given), str(name), sense)
        else:
            raise InputError(f"an instance must be a file or a problem, not {given!r}")
    return _with_unique_names(sources)


def at_path(path: Path, name: str, sense: Sense | None, index: int | None = None) -> Iterator[Source]:
    """The instances of a file, or of a folder's files, which keep their own names."""
    if not path.is_dir():
        yield from _in_file(path, name, sense, index)
        return
    for file in _problem_files(path):
        yield from _in_file(file, "", sense, index)


def _problem_files(folder: Path) -> list[Path]:
    """Its MPS and LP files, and any other that reads as a problem. What is left out is named."""
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder}: cannot be listed: {error.strerror}") from None
    files = list(filter(_holds_problem, entries))
    if not files:
        raise InputError(f"{folder} holds no MPS, LP, GAP or BMCP file")
    if others := [entry.name + "/" * entry.is_dir() for entry in entries if entry not in files]:
        warnings.warn(f"{folder}: left out, as no models: {listed(others)}", ReadWarning, stacklevel=2)
    return files


def _holds_problem(entry: Path) -> bool:
    """A damaged MPS or LP file counts, so that its fault is reported."""
    if extensions(entry)[0] in (".mps", ".lp") and not entry.is_dir():
        return True
    try:
        with warnings.catch_warnings(action="ignore", category=ReadWarning):
            return entry.is_file() and parse(read_text(entry), None, 1) is not None
    except InputError:
        return False


def _in_file(path: Path, name: str, sense: Sense | None, index: int | None) -> Iterator[Source]:
    """Every instance that the file holds, or the one at ``index``."""
    if str(path) == STANDARD_INPUT or path.is_fifo():
        raise InputError(
            f"{path}: each run of a study reads its file anew, so save the model in a file first"
        )
    name, sense = name or stem(str(path)), None if sense is None else as_sense(sense)
    count = count_instances(read_text(path))
    for number in range(1, count + 1) if index is None else [index]:
        yield Source(f"{name}-{number}" if count > 1 else name, path, sense, number)


def _with_unique_names(sources: Sequence[Source]) -> list[Source]:
    """Where names repeat, a file gets its folder and extension added, and a problem its position in the list."""
    counts = Counter(source.name for source in sources)

    def longer_name(place: int, source: Source) -> str:
        if not isinstance(source.content, Path):
            return f"{source.name} ({place})"
        return f"{source.name} ({source.content.resolve().parent.name}/{source.content.name})"

    return [
        replace(source, name=longer_name(place, source)) if counts[source.name] > 1 else source
        for place, source in enumerate(sources, 1)
    ]
