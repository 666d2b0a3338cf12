"""The objective, the rows and the bounds of an LP file, as patterns over the kinds of their tokens.

``tokens`` explains the letters in these patterns.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mipheur.formats.general_constraints import FUNCTIONS
from mipheur.formats.lp.quadratic import QUADRATIC_FORM
from mipheur.formats.lp.sections import Section
from mipheur.formats.lp.tokens import Tokens
from mipheur.formats.special_constraints import SET_KINDS
from mipheur.formats.text import LineError
from mipheur.formats.unsupported import Unsupported

_NAME, _LIMIT, _RELATION = rb"[vif]", rb"[nNiI]", rb"[<>=]"
_TERMS = rb"(?:[nN]?[vif]|[VI])(?:N[vif]|[VI])*+"
_OBJECTIVE = re.compile(rb"L?(?:[nN]?[vif]|[nNVI])?(?:N[vif]?|[VI])*+")
# The groups: a label, the left limit of a range, the terms, the relation. A lone number stands for no terms.
_ROW = re.compile(
    rb"(L)?(?:(%b)%b(?=%b%b))?(%b|[nN]?)(%b)%b"
    % (_LIMIT, _RELATION, _TERMS, _RELATION, _TERMS, _RELATION, _LIMIT)
)
_ROW_START = re.compile(rb"L?(%b%b(?=[nN]?[vV]))?(?:%b)?" % (_LIMIT, _RELATION, _TERMS))
_BOUND = re.compile(
    rb"(?:(%b)%b)?(%b)(?:(%b)%b|(f)(?!%b))?" % (_LIMIT, _RELATION, _NAME, _RELATION, _LIMIT, _RELATION)
)
_SET_ROW = re.compile(rb"(L)?(%b)=v" % _TERMS)
_LIST_ENTRY = re.compile(rb"%b(>[nN])?" % _NAME)
_INDICATOR = re.compile(rb"(L)?([vif])=[nN]a")
_FUNCTION = re.compile(rb"=\s*(M(?:AX|IN)|ABS|AND|OR|NORM|PWL|POLY|POW|EXPA?|LOG\w*|SIN|COS|TAN|NL) *\(")
_LESS, _GREATER = b"<>"
_CONSTANT_ON_LEFT = "a row cannot have a constant on its left side; move it to the right side"


class SetRow(NamedTuple):
    """An SOS constraint as Xpress writes it, ``name: x + 2 y = S1``. The fields are token positions."""

    label: int  # -1 if there is none
    start: int
    end: int  # the terms stop here, at the equals sign


@dataclass
class ParsedRows:
    """Row ``i`` has the tokens from ``starts[i]`` up to ``ends[i]`` as its terms."""

    labels: list[int] = field(default_factory=list)  # a token, or -1
    starts: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    indicators: dict[int, int] = field(default_factory=dict)  # by row, the token of the z in "z = 1 ->"
    sets: list[SetRow] = field(default_factory=list)

    def read(self, tokens: Tokens, section: Section) -> None:
        kinds, position = tokens.kinds, section.start
        has_indicators = kinds.find(b"a", position, section.end) >= 0
        while position < section.end:
            indicator = _INDICATOR.match(kinds, position, section.end) if has_indicators else None
            if indicator:
                self.indicators[len(self.starts)], position = indicator.start(2), indicator.end()
                if position == section.end or kinds[position] == ord("L"):
                    raise tokens.error(position - 1, "expected a row after ->")
            row = _ROW.match(kinds, position, section.end)
            if row is None and not indicator and (found := _set_row(tokens, position, section.end)):
                self.sets.append(found)
                position = found.end + 2
                continue
            if row is None:
                raise _row_error(tokens, position, section.end)
            start, end = row.span(3)
            if end == start + 1 and kinds[start] in b"nN" and tokens.value[start] != 0:
                raise tokens.error(start, _CONSTANT_ON_LEFT)
            lower, upper = _limits(tokens, row.start(2), end)
            self.labels.append((indicator or row).start(1))
            self.starts.append(start)
            self.ends.append(end)
            self.lower.append(-np.inf if lower is None else lower)
            self.upper.append(np.inf if upper is None else upper)
            position = row.end()
            if position < section.end and kinds[position] != ord("L") and not tokens.starts_line(position):
                if kinds[position] in b"qae?":
                    raise _unexpected(tokens, position, "the end of the row")
                cause = f"the right side of a row must be one number, but {tokens.show(position)} follows it"
                raise tokens.error(position, cause)


def _set_row(tokens: Tokens, position: int, end: int) -> SetRow | None:
    found = _SET_ROW.match(tokens.kinds, position, end)
    if found and tokens.name(found.end() - 1).upper() in SET_KINDS and tokens.starts_line(found.end()):
        return SetRow(found.start(1), *found.span(2))
    return None


def check_objective(tokens: Tokens, section: Section) -> None:
    objective = _OBJECTIVE.match(tokens.kinds, section.start, section.end)
    if objective and objective.end() < section.end:
        if tokens.kinds[objective.end()] == ord("q"):
            raise tokens.error(objective.end(), QUADRATIC_FORM)
        raise _unexpected(tokens, objective.end(), "+, - or Subject To")


def read_bounds(tokens: Tokens, section: Section) -> Iterator[tuple[int, float | None, float | None]]:
    """The token of each bounded variable, with its lower and upper bound where they are given."""
    position = section.start
    while position < section.end:
        bound = _BOUND.match(tokens.kinds, position, section.end)
        if bound is None or bound.end() == position + 1:
            raise _unexpected(tokens, position, "a bound such as 0 <= x <= 5 or x free")
        if bound[4]:
            yield bound.start(2), -np.inf, np.inf
        else:
            yield bound.start(2), *_limits(tokens, bound.start(1), bound.start(3))
        position = bound.end()


def read_semi_list(tokens: Tokens, section: Section) -> Iterator[tuple[int, float]]:
    """The token of each listed variable, with the threshold that Xpress adds as ``x > 2.5``, or else NaN."""
    position = section.start
    while position < section.end:
        entry = _LIST_ENTRY.match(tokens.kinds, position, section.end)
        if entry is None:
            kind = section.kind.name.lower().replace("_", "-")
            cause = f"expected only names of {kind} variables, or thresholds such as x >= 2, at "
            raise tokens.error(position, cause + tokens.show(position))
        yield position, tokens.value.item(position + 2) if entry[1] else np.nan
        position = entry.end()


def _limits(tokens: Tokens, left: int, right: int) -> tuple[float | None, float | None]:
    """The limits set by ``number relation`` at ``left`` and ``relation number`` at ``right``; -1 for none."""
    lower = upper = None
    if left >= 0:
        relation, limit = tokens.kinds[left + 1], _limit(tokens, left)
        if right >= 0 and (relation != tokens.kinds[right] or relation not in b"<>"):
            raise tokens.error(right, "the two relations of a range must both be <= or both be >=")
        lower = None if relation == _GREATER else limit
        upper = None if relation == _LESS else limit
    if right >= 0:
        relation, limit = tokens.kinds[right], _limit(tokens, right + 1)
        lower = lower if relation == _LESS else limit
        upper = upper if relation == _GREATER else limit
    return lower, upper


def _limit(tokens: Tokens, token: int) -> float:
    value = tokens.value.item(token)
    return value * np.inf if tokens.kinds[token] in b"iI" else value


def _row_error(tokens: Tokens, position: int, end: int) -> LineError:
    if function := _FUNCTION.search(tokens.text.line(tokens.line[position])):
        name = function[1].decode()
        if function[1] in FUNCTIONS:
            return tokens.error(
                position, f"expected the form 'r = {name} ( x , ... )', under General Constraints"
            )
        return Unsupported.GENERAL_CONSTRAINTS.error(tokens.text, tokens.line[position], name)
    understood = _ROW_START.match(tokens.kinds, position, end)
    stop = understood.end() if understood else position
    if understood and understood[1] and (stop == end or tokens.kinds[stop] in b"Lvn"):
        return tokens.error(position, _CONSTANT_ON_LEFT)
    if stop == end:
        return tokens.error(stop - 1, "the row has no relation and right side")
    kinds = tokens.kinds[stop : min(stop + 2, end)]
    if kinds[0] in b"<>=":
        return _unexpected(tokens, stop + len(kinds) - 1, "a number as the right side")
    if kinds[0] in b"nN" and kinds[-1] in b"q?":
        return _unexpected(tokens, stop + 1, "a variable")
    if kinds[0] in b"nN" and kinds[-1] in b"<>=NV":
        return tokens.error(stop, _CONSTANT_ON_LEFT)
    return _unexpected(tokens, stop, "+, - or a relation")


def _unexpected(tokens: Tokens, token: int, expected: str) -> LineError:
    kind, line = tokens.kinds[token], tokens.line[token]
    if kind == ord("q"):
        return Unsupported.QUADRATIC_CONSTRAINTS.error(tokens.text, line)
    if b" { " in tokens.text.line(line):  # Xpress puts a formula in braces
        return Unsupported.NONLINEAR.error(tokens.text, line)
    if kind == ord("a"):
        return tokens.error(token, "an indicator must have the form 'binary = 0 or 1 -> row'")
    if kind == ord("e") or b" <- " in tokens.text.line(line):
        return tokens.error(
            token, "equivalences (<->) and reverse implications (<-) are not supported, only ->"
        )
    if re.search(rb"\b[sS][12] *::", tokens.text.line(line)):
        return tokens.error(token, "a set must stand in the SOS section")
    if kind == ord("?") and re.search(rb"\d,\d", tokens.text.line(line)):
        return tokens.error(token, "a number has a comma; write a decimal point and no thousands separator")
    return tokens.error(token, f"expected {expected} at {tokens.show(token)}")
