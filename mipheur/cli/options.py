"""The arguments and options that several commands share, and reading the problem that they name."""

import re
from functools import partial
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from mipheur.api.files import read
from mipheur.cli.help import Heading
from mipheur.core.errors import InputError
from mipheur.core.model import Model, Sense
from mipheur.core.problem import Problem
from mipheur.formats.unpacking import DEFAULT_MAX_BYTES

FILE_HELP = "FILE is an MPS, LP, GAP or BMCP file, plain or compressed; - for standard input."
DEFAULT_MAX_SIZE = f"{DEFAULT_MAX_BYTES >> 30}G"


# typer does not check that a path is readable, since the code that opens it has the better messages.
argument = partial(typer.Argument, readable=False)
option = partial(typer.Option, readable=False)

# An option, with the heading that it is listed under in a long help.
search_option = partial(option, rich_help_panel=Heading.SEARCH)
planning_option = partial(option, rich_help_panel=Heading.PLANNING)
stop_option = partial(option, rich_help_panel=Heading.STOPPING)
input_option = partial(option, rich_help_panel=Heading.INPUT)
output_option = partial(option, rich_help_panel=Heading.OUTPUT)

ModelArgument = Annotated[Path, argument(metavar="FILE")]
SenseOption = Annotated[
    str | None, input_option(metavar="min|max", help="The sense, if the file states none or the wrong one.")
]
IndexOption = Annotated[
    int | None, input_option(metavar="K", help="The instance, from 1, in a file that holds several.")
]
MaxSizeOption = Annotated[
    str,
    input_option(
        metavar="SIZE", help="Refuse a file larger than this once decompressed, such as 500M or 8G."
    ),
]
SchedulerOption = Annotated[
    str | None, search_option(metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
]
TimeLimitOption = Annotated[
    float | None, stop_option(metavar="S", help="Seconds of wall time, reading included.", show_default="60")
]
JsonOption = Annotated[
    bool, output_option("--json", help="Print one JSON object on stdout, and nothing else.")
]


def read_problem(file: Path, sense: str | None, index: int | None, max_size: str) -> Model | Problem:
    return read(file, sense=cast(Sense | None, sense), index=index, max_bytes=_size_in_bytes(max_size))


def numbers_by_name(texts: list[str] | None, flag: str, number: str) -> dict[str, Any] | None:
    """From options such as ``NAME=PRICE``. The name may hold an equals sign, and the library checks the number."""
    numbers: dict[str, Any] = {}
    for text in texts or ():
        name, equals, value = text.rpartition("=")
        if not equals:
            raise InputError(f"{flag} takes NAME={number}, not {text!r}")
        numbers.pop(name, None)  # a later one overrides all before it
        numbers[name] = value
    return numbers or None


def refuse_overwriting(output: Path, source: Path) -> None:
    if output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"{output} is the model's own file: choose another name for the output")


def _size_in_bytes(size: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?", size.strip().lower())
    if match is None:
        raise InputError(f"--max-size must be a size such as 500M or 8G, not {size!r}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))
