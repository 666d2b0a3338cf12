"""The functions under General Constraints, such as ``name: r = MAX ( x , y , 2 )``.

They are read from the text, since the tokeniser takes commas and parentheses for parts of names.
"""

import re
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mipheur.formats.general_constraints import FUNCTIONS, StatedFunction, split_constants
from mipheur.formats.lp.columns import ColumnNumbering
from mipheur.formats.lp.sections import Section
from mipheur.formats.lp.survey import is_plain
from mipheur.formats.lp.tokens import Tokens, among, without_comments
from mipheur.formats.text import quote

_CALL = re.compile(
    rb"""^[ \t]*+(?:(?P<name>[^\s:]++)[ \t]*+:\s*+)?(?P<result>[^\s:]+?)\s*+=\s*+(?P<function>%b)\s*+
    \((?P<operands>(?:[^():=]|\((?:[^():=]|\([^():=]*+\))*+\))*+)\)[ \t]*$"""
    % b"|".join(FUNCTIONS),
    re.VERBOSE | re.MULTILINE | re.IGNORECASE,
)
_SPACED_COMMA = re.compile(rb"\s,|,\s")
_COMMA_OUTSIDE_BRACKETS = re.compile(rb",(?![^\[\]()]*[\])])")
_DETACHED_SIGN = re.compile(rb"^([+-])\s+")


class FunctionCall(NamedTuple):
    """A function, with the section that its tokens make up."""

    match: re.Match[bytes]
    line: int
    section: Section


def find_calls(tokens: Tokens, section: Section) -> list[FunctionCall]:
    first, last = int(tokens.line[section.start]), int(tokens.line[section.end - 1])
    body = b"\n".join(b"".join(without_comments(tokens.text)).split(b"\n")[first - 1 : last])
    lines = tokens.line[section.start : section.end]
    calls, line, position = [], first, 0
    for match in _CALL.finditer(body):
        line, position = line + body.count(b"\n", position, match.start()), match.start()
        edges = np.array([line, line + match[0].count(b"\n") + 1], lines.dtype)
        start, end = (section.start + lines.searchsorted(edges)).tolist()
        calls.append(FunctionCall(match, line, replace(section, start=start, end=end)))
    return calls


def between(section: Section, calls: list[FunctionCall]) -> Iterator[Section]:
    """The parts of the section that are left."""
    starts = [section.start, *(call.section.end for call in calls)]
    ends = [*(call.section.start for call in calls), section.end]
    return (replace(section, start=a, end=b) for a, b in zip(starts, ends, strict=True) if a < b)


def read_functions(columns: ColumnNumbering, calls: list[FunctionCall]) -> list[StatedFunction]:
    if not calls:
        return []
    tokens, text = columns.tokens, columns.tokens.text
    is_variable = among(tokens.codes, b"vV")
    for call in calls:
        is_variable[call.section.start : call.section.end] = False
    known = {tokens.vocabulary[word] for word in np.unique(tokens.word[is_variable]).tolist()}
    stated, members = [], []
    for match, line, _ in calls:
        function, words = match["function"].upper(), [match["result"], *_operands(match["operands"], known)]
        names, constants = split_constants(text, line, function, words, known)
        for name in names:
            if name not in known and not is_plain(name):
                raise text.error(line, f"expected a variable in {function.decode()}, found {quote(name)}")
        stated.append(StatedFunction(function, (match["name"] or b"").decode(), line, [], constants))
        members.append(names)
    numbers = iter(columns.named([name for names in members for name in names]).tolist())
    return [
        each._replace(columns=[next(numbers) for _ in names])
        for each, names in zip(stated, members, strict=True)
    ]


def _operands(listed: bytes, known: Container[bytes]) -> list[bytes]:
    """Names may hold commas, so one without a blank beside it separates only where there is no other."""
    listed = listed.strip()
    if not listed or listed in known:
        return [listed] if listed else []
    comma = _SPACED_COMMA if _SPACED_COMMA.search(listed) else _COMMA_OUTSIDE_BRACKETS
    return [_DETACHED_SIGN.sub(rb"\1", word.strip()) for word in comma.split(listed)]
