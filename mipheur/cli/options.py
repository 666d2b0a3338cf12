"""The arguments that several commands share."""

import re
from pathlib import Path
from typing import Annotated, cast

import typer

from mipheur.core.errors import InputError
from mipheur.core.model import Model, Sense
from mipheur.core.problem import Problem
from mipheur.files import read
from mipheur.formats.unpacking import DEFAULT_MAX_BYTES

DEFAULT_MAX_SIZE = f"{DEFAULT_MAX_BYTES >> 30}G"

ModelFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="An MPS, LP, GAP or BMCP file, plain or compressed; - for standard input."
    ),
]
SenseOption = Annotated[
    str | None, typer.Option(metavar="min|max", help="The sense, if the file states none or the wrong one.")
]
IndexOption = Annotated[
    int | None, typer.Option(metavar="K", help="The instance, from 1, in a file that holds several.")
]
MaxSizeOption = Annotated[
    str,
    typer.Option(
        metavar="SIZE", help="Refuse a file larger than this once decompressed, such as 500M or 8G."
    ),
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
]
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print one JSON object on stdout, and nothing else.")
]


def read_problem(file: Path, sense: str | None, index: int | None, max_size: str) -> Model | Problem:
    return read(file, sense=cast(Sense | None, sense), index=index, max_bytes=_bytes(max_size))


def refuse_overwriting(output: Path, source: Path) -> None:
    if output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"{output} is the model's own file: choose another name for the output")


def _bytes(size: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?", size.strip().lower())
    if match is None:
        raise InputError(f"--max-size must be a size such as 500M or 8G, not {size!r}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))
