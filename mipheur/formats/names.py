"""Changes the row, column and set names that a file format cannot hold."""

import warnings
from collections.abc import Callable

from mipheur.core.errors import ReadWarning
from mipheur.core.model import Model
from mipheur.formats.text import and_others, quote

MAX_NAME_BYTES = 255  # the limit of CPLEX, Gurobi and GLPK
_SHORTENED_BYTES = 230  # leaves room for a number that keeps the name distinct
CONSTANT = "Constant"  # Gurobi's name for a column, fixed at 1, whose cost is the objective's constant
# Where a ranged row must be written as two rows, the one for the upper limit gets this suffix.
UPPER_HALF = "~upper"

Sanitiser = Callable[[str], str]


def unused_name(wanted: str, taken: set[str]) -> str:
    """``wanted``, with a number appended if it is taken. The result is added to ``taken``."""
    name = wanted
    number = len(taken)  # grows with each call, so that many equal names do not all try the same numbers
    while name in taken:
        name, number = f"{wanted}_{number}", number + 1
    taken.add(name)
    return name


def writable_names(
    model: Model,
    sanitise_column: Sanitiser,
    sanitise_row: Sanitiser,
    source: str,
    max_bytes: int = MAX_NAME_BYTES,
) -> tuple[list[str], list[str]]:
    """The column and row names as they can be written, still distinct. One warning covers all changes."""
    changes: list[tuple[str, str]] = []
    columns, rows = list(model.column_names), list(model.row_names)
    for names, sanitise in ((columns, sanitise_column), (rows, sanitise_row)):
        taken = set(names)
        for index, name in enumerate(names):
            sanitised = sanitise(name)
            if sanitised != name or len(name.encode()) > max_bytes:
                names[index] = unused_name(sanitise(_shortened(sanitised)), taken)
                changes.append((name, names[index]))
    _warn_of_changes(changes, source)
    return columns, rows


def objective_names(model: Model, sanitise: Sanitiser, taken: set[str], source: str) -> list[str]:
    """Names for the objectives, or for the only one, that differ from each other and from those ``taken``."""
    own = [each.name for each in model.objectives]
    names = [unused_name(sanitise(_shortened(name)), taken) for name in own or ["obj"]]
    _warn_of_changes([(old, new) for old, new in zip(own, names, strict=False) if old != new], source)
    return names


def set_names(model: Model, sanitise: Sanitiser, taken: set[str]) -> list[str]:
    """Names for the SOS constraints that differ from each other and from those ``taken``."""
    return [unused_name(sanitise(_shortened(each.name)), taken) for each in model.sos]


def printable(name: str, replacement: str) -> str:
    """The name with a replacement for each line break, control character or unusual blank."""
    return name if name.isprintable() else "".join(c if c.isprintable() else replacement for c in name)


def _shortened(name: str) -> str:
    return name.encode()[:_SHORTENED_BYTES].decode(errors="ignore")


def _warn_of_changes(changes: list[tuple[str, str]], source: str) -> None:
    if changes:
        old, new = map(quote, changes[0])
        message = f"{source}: the format cannot hold every name; {old} is written as {new}"
        warnings.warn(message + and_others(len(changes)), ReadWarning, stacklevel=3)
