"""What mipheur raises and warns about."""

from collections.abc import Iterable
from difflib import get_close_matches


class MipheurError(Exception):
    """The base of every error that mipheur raises on purpose."""


class InputError(MipheurError, ValueError):
    """A file, model or argument cannot be used. The message is written for the user."""


class SolverError(MipheurError, RuntimeError):
    """HiGHS or SCIP failed on a call that should have worked."""


class ReadWarning(UserWarning):
    """A file allowed several readings, and the reader chose one."""


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a misspelt name: it suggests the nearest and lists all the valid ones."""
    choices = list(valid)
    nearest = get_close_matches(str(name), choices, n=1)
    hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
    return InputError(f"unknown {kind} {name!r}{hint}; choose from: {', '.join(choices) or 'none'}")
