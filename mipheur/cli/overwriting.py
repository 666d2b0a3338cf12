"""Refuses an output path that holds a model, so that a slip on the command line cannot destroy one."""

import re
import warnings
from pathlib import Path

from mipheur.api.files import parse
from mipheur.core.errors import InputError
from mipheur.formats.decoding import read_text
from mipheur.formats.recognition import is_model
from mipheur.problems.bmcp import spreadsheet as bmcp_sheet
from mipheur.problems.gap import spreadsheet as gap_sheet

_MODEL_NAME = re.compile(r"\.(?:mps|lp)(?:\.(?:gz|bz2|xz|zip|zst|7z))*$", re.IGNORECASE)
_RESULT_PREFIXES = (b"=obj=", b'{"format"')  # how our own solution and JSON files begin


def refuse_model_file(path: Path) -> None:
    if path.is_file() and path.stat().st_size and _holds_model(path):
        raise InputError(f"{path} is a model file: choose another name for the output")


def _holds_model(path: Path) -> bool:
    """Also true for a model that we cannot read, such as one with quadratic rows or a syntax error."""
    has_model_name = any(_MODEL_NAME.search(each.name) for each in (path, path.resolve()))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            text = read_text(path.absolute())
            if text.data.startswith(_RESULT_PREFIXES):
                return False
            if not (
                has_model_name
                or is_model(text)
                or gap_sheet.is_spreadsheet(text)
                or bmcp_sheet.is_spreadsheet(text)
            ):
                # A GAP or BMCP instance is all numbers, and so is many a solution: only parsing tells them apart.
                parse(text, None, None)
        except InputError:
            return has_model_name
    return True
