"""Plain text for people."""

import contextlib
import sys
from collections.abc import Iterable


def printable(text: str) -> str:
    """Names come from users' files: their control characters must not reach a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(message: str) -> None:
    """A line on stderr. A reader who has gone away must not end the search."""
    with contextlib.suppress(OSError):
        print(printable(message), file=sys.stderr, flush=True)


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.12g}"


def percent(value: float | None) -> str:
    return "-" if value is None else f"{100 * value:.3g}%" if value < 1 else f"{100 * value:.0f}%"


def print_facts(facts: Iterable[tuple[str, object]]) -> None:
    for label, value in facts:
        print(printable(f"{label:<14}{value}"))
