"""Tells from its first comments which program wrote an LP file."""

import re
from enum import Enum

from mipheur.formats.text import Text

HEAD_BYTES = 4096

_SCIP_COUNT = re.compile(rb"^[ \t]*\\\s+Variables\s*:\s*(\d+)", re.MULTILINE)


class Origin(Enum):
    """Gurobi and SCIP put blanks around every name, and write it as it is, whatever it holds."""

    GUROBI = rb"\\\s*LP\s+format\W+for\s+model\s+browsing"
    SCIP = rb"\\\s*SCIP\s+STATISTICS"
    UNKNOWN = rb""


def origin_of(text: Text) -> Origin:
    head = text.data[:HEAD_BYTES]
    return next(origin for origin in Origin if re.search(origin.value, head, re.IGNORECASE))


def stated_variables(text: Text) -> int | None:
    """The number of variables that SCIP's statistics give."""
    stated = _SCIP_COUNT.search(text.data, 0, HEAD_BYTES)
    return int(stated[1]) if stated else None
