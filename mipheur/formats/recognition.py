"""Tells the format of a model file from its content."""

import re
from typing import Literal

from mipheur.core.errors import InputError
from mipheur.formats.text import Text, quote

Format = Literal["mps", "lp"]

# Blank lines and the comments of either format.
_LEADING_COMMENTS = re.compile(rb"(?:\s+|\\\*[^\\]*\*\\|[*\\][^\n]*)*+")
_MPS_START = re.compile(rb"(?:NAME|ROWS|OBJSEN(?:SE?)?|OBJNAME)(?!\S)", re.IGNORECASE)
_LP_START = re.compile(
    rb"(?:(?:min|max)(?:imi[sz]e|imum)?|subject\s+to|such\s+that|st|s\.t)\b", re.IGNORECASE
)
_LP_SOLVE_START = re.compile(rb"/\*|//|(?:min|max)\w*\s*:[^;:]*;\s", re.IGNORECASE)
_MPS_ROWS = re.compile(rb"^ROWS\b", re.IGNORECASE | re.MULTILINE)
_LP_END = re.compile(rb"^\s*end\s*$", re.IGNORECASE | re.MULTILINE)
_LOOK_AHEAD = 2**16


def content_start(text: Text) -> int:
    """Where the comments at the top end."""
    lead = _LEADING_COMMENTS.match(text.data)
    return lead.end() if lead else 0


def recognise(text: Text) -> Format:
    start = content_start(text)
    if start == len(text.data):
        raise InputError(f"{text.source}: the file is empty but for comments")
    if _MPS_START.match(text.data, start):
        return "mps"
    line = text.line_at(start)
    if _LP_SOLVE_START.match(text.data, start, start + _LOOK_AHEAD):
        raise text.error(line, "this looks like lp_solve's LP format; export it as MPS or CPLEX LP")
    if _LP_START.match(text.data, start):
        return "lp"
    found = quote(text.data[start : start + 200].partition(b"\n")[0])
    expected = (
        "NAME or ROWS (MPS), Minimize or Maximize (LP), numbers or an agent,capacity table (GAP), "
        "or m=... or an item,cost table (BMCP)"
    )
    raise text.error(line, f"not a model: expected {expected}, found {found}")


def is_model(text: Text) -> bool:
    """Whether it is surely MPS or LP. The first word is not enough: a spreadsheet's title may be "Max coverage"."""
    start = content_start(text)
    if _MPS_START.match(text.data, start):
        return _MPS_ROWS.search(text.data, start) is not None
    return bool(_LP_START.match(text.data, start)) and _LP_END.search(text.data[-_LOOK_AHEAD:]) is not None
