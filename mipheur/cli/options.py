"""The arguments that several commands share."""

import re
from pathlib import Path
from typing import Annotated, cast

import typer

from mipheur.core.errors import InputError, unknown_name
from mipheur.core.model import Model, Sense
from mipheur.core.problem import Problem
from mipheur.files import read
from mipheur.formats.unpacking import DEFAULT_MAX_BYTES

DEFAULT_MAX_SIZE = f"{DEFAULT_MAX_BYTES >> 30}G"

ModelFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="An MPS, LP or BMCP file, plain or compressed.")
]
SenseOption = Annotated[
    str | None, typer.Option(metavar="min|max", help="Override the file's objective sense.")
]
IndexOption = Annotated[
    int, typer.Option(metavar="K", help="The instance, from 1, in a file that holds several.")
]
MaxSizeOption = Annotated[
    str,
    typer.Option(
        metavar="SIZE", help="Refuse a file larger than this once decompressed, such as 500M or 8G."
    ),
]
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print one JSON object on stdout, and nothing else.")
]


def read_problem(file: Path, sense: str | None, index: int, max_size: str) -> Model | Problem:
    if sense not in (None, "min", "max"):
        raise unknown_name("sense", sense, ("min", "max"))
    problem = read(file, sense=cast(Sense | None, sense), max_bytes=_bytes(max_size))
    if index != 1:
        raise InputError(f"{file} holds one model, so --index must be 1, not {index}")
    return problem


def refuse_overwriting(output: Path, source: Path) -> None:
    if output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"{output} is the model's own file: choose another name for the output")


def _bytes(size: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?", size.strip().lower())
    if match is None:
        raise InputError(f"--max-size must be a size such as 500M or 8G, not {size!r}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))
