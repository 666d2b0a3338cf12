"""The objective of an LP file, or the several that follow ``multi-objectives``, as Gurobi and CPLEX write them."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.formats.lp.columns import finite_values
from mipheur.formats.lp.grammar import check_objective
from mipheur.formats.lp.sections import Section
from mipheur.formats.lp.tokens import Tokens, among
from mipheur.formats.objectives import ATTRIBUTES, stated_objective
from mipheur.formats.recognition import content_start
from mipheur.formats.text import Text, quote
from mipheur.formats.unsupported import Unsupported

MULTI_OBJECTIVES = "multi-objectives"

_FIELDS = {title.lower().encode(): field for title, field in ATTRIBUTES.items()}
_HEADER = re.compile(rb"(?:min|max)[a-z]*+:?(?:\s|\\.*)++(multi-?objectives?)(?![^\s\\])", re.IGNORECASE)
_ATTRIBUTE = re.compile(rb"(?<![^\s:])(%b)=(?![<>=])" % b"|".join(_FIELDS), re.IGNORECASE)
_HEADING = re.compile(rb"L((?:v=[nN])*+)")
_GLPK_CONSTANT = re.compile(rb"\\\* constant term = (-?\d+\.?\d*(?:e[+-]?\d+)?) \*\\")


class StatedObjective(NamedTuple):
    """``terms`` spans its expression. ``attributes`` is None for the objective of an ordinary file."""

    terms: Section
    label: int = -1  # a token
    attributes: dict[str, float] | None = None


def without_multi_header(text: Text) -> tuple[Text, bool]:
    """The text without the word ``multi-objectives``, and whether it had it.

    ``Priority=2`` also gets blanks, so that nothing of this dialect is taken for evidence on how names are written.
    """
    header = _HEADER.match(text.data, content_start(text))
    if header is None:
        return text, False
    rest = _ATTRIBUTE.sub(rb" \1 = ", text.data[header.end() :])
    return Text(text.source, text.data[: header.start(1)] + rest), True


def find_objectives(tokens: Tokens, section: Section, is_multi: bool) -> list[StatedObjective]:
    if not is_multi or section.start == section.end:
        _refuse_other_dialect(tokens, section.start)
        check_objective(tokens, section)
        return [StatedObjective(section)]
    found: dict[bytes, StatedObjective] = {}
    position = section.start
    while position < section.end:
        heading = _HEADING.match(tokens.kinds, position, section.end)
        if heading is None:
            raise tokens.error(
                position, f"expected the name of an objective and a colon at {tokens.show(position)}"
            )
        if tokens.name(position) in found:
            raise tokens.error(position, f"duplicate objective name {tokens.show(position)}")
        following = tokens.kinds.find(b"L", heading.end(), section.end)
        terms = replace(section, start=heading.end(), end=section.end if following < 0 else following)
        attributes = _attributes(tokens, range(*heading.span(1), 3))
        if tokens.kinds.startswith(b"v=", terms.start):
            raise tokens.error(terms.start, f"expected a number after {tokens.show(terms.start)} =")
        check_objective(tokens, terms)
        found[tokens.name(position)], position = StatedObjective(terms, position, attributes), terms.end
    return list(found.values())


def objective_arguments(tokens: Tokens, stated: list[StatedObjective], costs: Floats) -> dict[str, Any]:
    """The arguments of ``Model`` for them. ``costs`` has a row for each."""
    if stated[0].attributes is None:
        return {"cost": costs[0], "offset": _offset(tokens, stated[0].terms)}
    objectives = [
        stated_objective(
            tokens.text,
            tokens.line[label],
            tokens.name(label).decode(),
            cost,
            _constants(tokens, terms).sum(),
            attributes or {},
        )
        for (terms, label, attributes), cost in zip(stated, costs, strict=True)
    ]
    return {"cost": np.zeros(costs.shape[1]), "objectives": objectives}


def _refuse_other_dialect(tokens: Tokens, start: int) -> None:
    """Xpress writes "name: Priority=2" with no word after the sense."""
    first, second = tokens.name(start).lower(), tokens.name(start + 1).lower()
    has_priority = second == b"priority" and tokens.kinds.startswith(b"Lv=", start)
    if has_priority or (first == b"multi" and second.startswith(b"obj")):
        raise Unsupported.OTHER_MULTIPLE_OBJECTIVES.error(tokens.text, tokens.line[start])


def _attributes(tokens: Tokens, positions: range) -> dict[str, float]:
    attributes = {}
    for position in positions:
        field = _FIELDS.get(tokens.name(position).lower())
        if field is None:
            cause = (
                f"{quote(tokens.name(position))} is not an objective's attribute ({', '.join(ATTRIBUTES)})"
            )
            raise tokens.error(position, cause)
        if field in attributes:
            raise tokens.error(position, f"the objective has {tokens.show(position)} twice")
        attributes[field] = tokens.value.item(position + 2)
    return attributes


def _constants(tokens: Tokens, terms: Section) -> Floats:
    codes = tokens.codes[terms.start : terms.end]
    is_constant = among(codes, b"nN") & ~np.append(among(codes[1:], b"vif"), False)
    return finite_values(tokens, terms.start + np.flatnonzero(is_constant))


def _offset(tokens: Tokens, terms: Section) -> float:
    constants, start = _constants(tokens, terms), tokens.text.data.find(b"\\* constant term = ")
    if start >= 0 and not len(constants) and (comment := _GLPK_CONSTANT.match(tokens.text.data, start)):
        line = tokens.text.line_at(start)
        tokens.text.warn(line, "only a comment gives the objective's constant, as GLPK writes it; it is used")
        return float(comment[1])
    return float(constants.sum())
