"""Reading and writing every kind of problem."""

import os
import re
from dataclasses import replace
from typing import Any

import numpy as np

from mipheur.core.errors import InputError
from mipheur.core.model import Model, Sense
from mipheur.core.parameters import convert
from mipheur.core.problem import Problem, model_of
from mipheur.core.validation import as_sense
from mipheur.formats import models as model_files
from mipheur.formats.atomic import write_atomically
from mipheur.formats.decoding import read_text
from mipheur.formats.packing import extensions, pack
from mipheur.formats.recognition import is_model
from mipheur.formats.solutions import SolutionFile, parse_solution
from mipheur.formats.text import Text
from mipheur.formats.unpacking import DEFAULT_MAX_BYTES
from mipheur.formats.unsupported import refuse_other_format
from mipheur.problems.bmcp import published as bmcp_published
from mipheur.problems.bmcp import spreadsheet as bmcp_sheet
from mipheur.problems.bmcp.instance import Bmcp
from mipheur.problems.gap import published as gap_published
from mipheur.problems.gap import spreadsheet as gap_sheet
from mipheur.problems.gap.instance import Gap

FilePath = str | os.PathLike[str]

# A coverage solution as a 0 or 1 for each item.
_FLAGS = re.compile(rb"\s*(?:[01](?:[\s,]+|\Z))++")
_WRITERS: dict[tuple[type, str], Any] = {
    (Bmcp, ".txt"): bmcp_published.published_lines,
    (Bmcp, ".csv"): bmcp_sheet.spreadsheet_lines,
    (Gap, ".txt"): gap_published.published_lines,
    (Gap, ".csv"): gap_sheet.spreadsheet_lines,
}


def read(
    path: FilePath,
    *,
    sense: Sense | None = None,
    index: int | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
) -> Model | Gap | Bmcp:
    """The problem in an MPS, LP, GAP or BMCP file, which may be compressed. The content decides, not the extension.

    The path ``-`` is standard input. ``sense`` overrides the file's. ``index``, from 1, picks an instance in a
    file that holds several. A file of more than ``max_bytes`` after decompression is refused. Raises ``InputError``
    for a file that cannot be used, and warns with ``ReadWarning`` where the file allows several readings.
    """
    sense, index = None if sense is None else as_sense(sense), convert("the index", index, int | None)
    return parse(read_text(path, max_bytes), sense, index)


def parse(text: Text, sense: Sense | None, index: int | None) -> Model | Gap | Bmcp:
    name = model_files.stem(text.source)
    if _is_gap_numbers(text):
        return gap_published.read_published(text, name, sense, index)
    if index not in (None, 1):
        raise InputError(f"{text.source} holds one model, so the index must be 1, not {index}")
    if is_model(text):
        return model_files.parse_model(text, sense)
    refuse_other_format(text.data, text.source)
    if (published := bmcp_published.is_published(text)) or bmcp_sheet.is_spreadsheet(text):
        if sense == "min":
            raise InputError(
                f"{text.source}: a coverage problem is always maximised, so its sense cannot be 'min'"
            )
        return (bmcp_published.read_published if published else bmcp_sheet.read_spreadsheet)(text, name)
    if gap_sheet.is_spreadsheet(text):
        return gap_sheet.read_spreadsheet(text, name, sense)
    return model_files.parse_model(text, sense)


def count_instances(text: Text) -> int:
    return gap_published.count_published(text) if _is_gap_numbers(text) else 1


def _is_gap_numbers(text: Text) -> bool:
    """Whether it is a GAP file of plain numbers, and not a spreadsheet whose title starts with a number."""
    return gap_published.is_published(text) and not (
        gap_sheet.is_spreadsheet(text) or bmcp_sheet.is_spreadsheet(text)
    )


def write(problem: Model | Problem, path: FilePath) -> None:
    """Write a problem as ``.mps`` or ``.lp``; a ``Gap`` or ``Bmcp`` also as ``.csv`` or as published, ``.txt``.

    The file is compressed if ``.gz``, ``.bz2`` or ``.xz`` follows.
    """
    extension, compression = extensions(path)
    if isinstance(problem, Model) or extension in (".mps", ".lp"):
        model_files.write(model_of(problem), path)
        return
    for (kind, ending), lines in _WRITERS.items():
        if isinstance(problem, kind) and extension == ending:
            write_atomically(path, pack(lines(problem), compression))
            return
    raise InputError(
        f"{path}: the name must end in .txt, .csv, .mps or .lp, which .gz, .bz2 or .xz may follow"
    )


def read_solution(path: FilePath, problem: Model | Problem, text: Text | None = None) -> SolutionFile:
    """The values in a solution file. For a ``Bmcp`` only the items count, and it may be a 0 or 1 for each.

    A caller that has read the file passes its ``text``, since a pipe cannot be read twice.
    """
    text = read_text(path) if text is None else text
    if isinstance(problem, Model):
        return parse_solution(text, problem)
    if isinstance(problem, Bmcp) and _FLAGS.fullmatch(text.data):
        flags = np.array(re.findall(rb"[01]", text.data)) == b"1"
        if len(flags) != problem.num_items:
            raise InputError(f"{text.source}: {len(flags)} flags for {problem.num_items} items")
        return SolutionFile(problem.point(flags), None, (), zeros_omitted=True)
    given = parse_solution(text, problem.model)
    return replace(given, values=problem.point(given.values))
