"""Reads solution files and matches them to a model by name, and writes the MIPLIB format."""

import json
import math
import os
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.formats.atomic import write_atomically
from mipheur.formats.listings.json_files import read_json
from mipheur.formats.listings.lines import read_lines
from mipheur.formats.listings.listing import StatedSolution
from mipheur.formats.listings.xml_files import read_xml
from mipheur.formats.names import CONSTANT
from mipheur.formats.numbers import spell
from mipheur.formats.packing import packed_for
from mipheur.formats.text import Text, quote

_JSON_START = re.compile(rb'\s*\{\s*(?:"[^"]*"\s*:|\})')
_XML_START = re.compile(rb"\s*<(?:\?xml|CPLEXSolution)")
_CONSTANT_COLUMN = re.compile(CONSTANT + r"(?:_?\d+)?")


@dataclass(frozen=True)
class SolutionFile:
    """What a file says about the columns of a model."""

    values: Floats
    """One for each column; NaN where the file gives none."""
    objective: float | None
    """As stated in the file, not checked."""
    unknown_names: tuple[str, ...]
    """The names in the file that the model does not have."""
    zeros_omitted: bool
    """Whether the format lists only nonzeros, so that a missing value means zero."""


def parse_solution(text: Text, model: Model) -> SolutionFile:
    """A MIPLIB, SCIP, HiGHS, Gurobi, CPLEX, CBC or python-mip solution, ``name value`` lines, or a result."""
    columns = _columns_by_spelling(model.column_names)
    listing = _read_stated(text, columns)
    # An LP file has a column for the objective's constant where an MPS file of the same model has none.
    listing.entries = [
        (line, name, value)
        for line, name, value in listing.entries
        if name in columns or value != 1 or not _CONSTANT_COLUMN.fullmatch(name)
    ]
    values = np.full(model.num_columns, np.nan)
    unknown: dict[str, None] = {}
    for line, name, value in listing.entries:
        column = columns.get(name)
        if name in unknown or (column is not None and not math.isnan(values[column])):
            raise text.error(line, f"duplicate value for {quote(name)}")
        if column is None:
            unknown[name] = None
        else:
            values[column] = value
    if unknown and len(unknown) == len(listing.entries):
        example = f", whose first column is {quote(model.column_names[0])}" if model.num_columns else ""
        line, name, _ = listing.entries[0]
        raise text.error(
            line, f"neither {quote(name)} nor any other name in the file is in the model{example}"
        )
    if not listing.entries and not listing.zeros_omitted and model.num_columns:
        raise InputError(f"{text.source}: the file holds no values")
    constant = columns.get(CONSTANT)
    if (
        constant is not None
        and math.isnan(values[constant])
        and model.lower[constant] == model.upper[constant] == 1
        and not model.semi[constant]
    ):
        values[constant] = 1
    return SolutionFile(values, listing.objective, tuple(unknown), listing.zeros_omitted)


def _read_stated(text: Text, names: Container[str]) -> StatedSolution:
    if _JSON_START.match(text.data):
        return read_json(text)
    return read_xml(text) if _XML_START.match(text.data) else read_lines(text, names)


def write_solution(
    path: str | os.PathLike[str], column_names: Sequence[str], x: ArrayLike, objective: float
) -> None:
    write_atomically(path, packed_for(path, solution_text(column_names, x, objective)))


def solution_text(column_names: Sequence[str], x: ArrayLike, objective: float) -> str:
    """``=obj= VALUE``, then ``name value`` for each nonzero, exact to the last digit."""
    values = np.asarray(x, np.float64)
    nonzeros = np.flatnonzero(values)
    entries = zip(nonzeros.tolist(), values[nonzeros].tolist(), strict=True)
    lines = [f"{_spelling(column_names[column])} {spell(value)}\n" for column, value in entries]
    return "".join([f"=obj= {spell(objective)}\n", *lines])


def _spelling(name: str) -> str:
    """A name as it is, or as a JSON string if a line could not hold it."""
    plain = name and name.isprintable() and name[0] not in ' "=' and name[-1] != " "
    return name if plain else json.dumps(name)


def _columns_by_spelling(names: Sequence[str]) -> dict[str, int]:
    """Each column's number, under its name and under the forms that solution files give that name."""
    columns = {name: column for column, name in enumerate(names) if name != "=obj="}
    for column, name in enumerate(names):
        if (spelling := _spelling(name)) != name:
            columns[spelling] = column
        if " " in name or ":" in name:  # HiGHS writes blanks as underscores, and Gurobi colons too
            columns.setdefault(name.replace(" ", "_"), column)
            columns.setdefault(name.replace(" ", "_").replace(":", "_"), column)
    return columns
