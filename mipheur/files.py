"""Reading and writing every kind of problem."""

import os
import re
from dataclasses import replace

import numpy as np

from mipheur.core.errors import InputError
from mipheur.core.model import Model, Sense
from mipheur.core.problem import Problem, model_of
from mipheur.formats import files as model_files
from mipheur.formats.atomic import write_atomically
from mipheur.formats.decoding import read_text
from mipheur.formats.packing import extensions, pack
from mipheur.formats.recognition import is_model
from mipheur.formats.solutions import SolutionFile, parse_solution
from mipheur.formats.unpacking import DEFAULT_MAX_BYTES
from mipheur.problems.bmcp.instance import Bmcp
from mipheur.problems.bmcp.published import is_published, published_lines, read_published
from mipheur.problems.bmcp.spreadsheet import is_spreadsheet, read_spreadsheet, spreadsheet_lines

FilePath = str | os.PathLike[str]

_FLAGS = re.compile(rb"\s*(?:[01](?:[\s,]+|\Z))++")


def read(path: FilePath, *, sense: Sense | None = None, max_bytes: int = DEFAULT_MAX_BYTES) -> Model | Bmcp:
    """The problem in an MPS, LP or BMCP file, which may be compressed. The content decides, not the extension.

    ``sense`` overrides the file's. A file of more than ``max_bytes`` after decompression is refused.
    Raises ``InputError`` for a file that cannot be used, and warns with ``ReadWarning`` where the file
    allows several readings.
    """
    text = read_text(path, max_bytes)
    if is_model(text) or not (is_published(text) or is_spreadsheet(text)):
        return model_files.parse_model(text, sense)
    if sense not in (None, "max"):
        raise InputError(
            f"{text.source}: a coverage problem is always maximised, so its sense cannot be {sense!r}"
        )
    parse = read_published if is_published(text) else read_spreadsheet
    return parse(text, model_files.stem(text.source))


def write(problem: Model | Problem, path: FilePath) -> None:
    """Write a problem as ``.mps`` or ``.lp``, or a ``Bmcp`` also as ``.csv`` or in the published format, ``.txt``.

    The file is compressed if ``.gz``, ``.bz2`` or ``.xz`` follows.
    """
    extension, compression = extensions(path)
    if not isinstance(problem, Bmcp) or extension in (".mps", ".lp"):
        model_files.write(model_of(problem), path)
    elif extension in (".csv", ".txt"):
        lines = spreadsheet_lines if extension == ".csv" else published_lines
        write_atomically(path, pack(lines(problem), compression))
    else:
        raise InputError(
            f"{path}: the name must end in .txt, .csv, .mps or .lp, which .gz, .bz2 or .xz may follow"
        )


def read_solution(path: FilePath, problem: Model | Problem) -> SolutionFile:
    """The values in a solution file. For a ``Bmcp`` only the items count, and it may be a 0 or 1 for each."""
    text = read_text(path)
    if isinstance(problem, Model):
        return parse_solution(text, problem)
    if isinstance(problem, Bmcp) and _FLAGS.fullmatch(text.data):
        flags = np.array(re.findall(rb"[01]", text.data)) == b"1"
        if len(flags) != problem.num_items:
            raise InputError(f"{text.source}: {len(flags)} flags for {problem.num_items} items")
        return SolutionFile(problem.point(flags), None, (), zeros_omitted=True)
    given = parse_solution(text, problem.model)
    return replace(given, values=problem.point(given.values))
