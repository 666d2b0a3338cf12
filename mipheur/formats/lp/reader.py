"""Reads CPLEX LP files: puts the content of the sections together as a model."""

import re
from functools import partial

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats, Indices
from mipheur.core.model import Model, Sense
from mipheur.formats.general_constraints import with_general_constraints
from mipheur.formats.lp.columns import ColumnNumbering
from mipheur.formats.lp.constant import check_gurobi_constants, constant_columns, with_constant_as_offset
from mipheur.formats.lp.domains import read_domains
from mipheur.formats.lp.general_constraints import FunctionCall, between, find_calls, read_functions
from mipheur.formats.lp.glue import has_glued_words
from mipheur.formats.lp.grammar import ParsedRows
from mipheur.formats.lp.objectives import find_objectives, objective_arguments, without_multi_header
from mipheur.formats.lp.quadratic import without_products
from mipheur.formats.lp.sections import OBJECTIVES, Section, SectionKind, find_sections
from mipheur.formats.lp.sets import read_set_rows, read_sets
from mipheur.formats.lp.tokens import Tokens, tokenise
from mipheur.formats.lp.verbatim import escape_names
from mipheur.formats.names import UPPER_HALF, unused_name
from mipheur.formats.origin import HEAD_BYTES, Origin, origin_of, stated_variables
from mipheur.formats.special_constraints import StatedIndicator, checked_indicators, ordered_sets
from mipheur.formats.text import LineError, Text, and_others, quote
from mipheur.formats.unsupported import Unsupported

_UNSUPPORTED = {
    SectionKind.PIECEWISE: Unsupported.PIECEWISE_FUNCTIONS,
    SectionKind.SCENARIO: Unsupported.SCENARIOS,
    SectionKind.PARTIAL_INTEGER: Unsupported.PARTIAL_INTEGERS,
}
_NAME_COMMENT = re.compile(rb"^\\\*? *(?:Problem(?: name)? *:|Model ) *(.*?) *(?:\*\\)?$", re.MULTILINE)
_SCIP_OMISSION = re.compile(rb"\n\\ +\[(\w+)\] <")


def read_lp(text: Text, name: str, sense: Sense | None) -> Model:
    origin = origin_of(text)
    text, is_multi = without_multi_header(text)
    text, products = without_products(text, origin, is_multi)
    glued = has_glued_words(text, origin)
    read = partial(_read, origin=origin, is_multi=is_multi, name=name, sense=sense)
    try:
        model = read(tokenise(text, escape_names(text, origin) if glued else text))
    except LineError:
        if glued or not origin.writes_names_verbatim:
            raise
        # The fast test misses names that are numbers or hold blanks. They cause a syntax error, so try again.
        model = read(tokenise(text, escape_names(text, origin)))
    model = products.added_to(model)
    for constant in constant_columns(text, origin, len(model.objectives)):
        model = with_constant_as_offset(model, constant)
    return model


def _read(tokens: Tokens, origin: Origin, is_multi: bool, name: str, sense: Sense | None) -> Model:
    text = tokens.text
    sections = find_sections(tokens)
    goal = sections[0] if sections[0].kind in OBJECTIVES else Section(SectionKind.MINIMISE, 0, 0, 0)
    objectives = find_objectives(tokens, goal, is_multi)
    spans = [each.terms for each in objectives]
    rows, calls = _read_rows(tokens, sections)
    if origin is Origin.GUROBI:
        check_gurobi_constants(tokens, sections, spans, is_multi)
    columns = ColumnNumbering(tokens)
    cost_terms = columns.terms([each.start for each in spans], [each.end for each in spans])
    row_terms = columns.terms(rows.starts, rows.ends)
    indicator_of = columns.indicators(rows.indicators)
    functions = read_functions(columns, calls)
    sets = list(read_set_rows(tokens, rows.sets, origin))
    sets += [each for s in sections if s.kind is SectionKind.SOS for each in read_sets(tokens, s)]
    lower, upper, integer, semi = read_domains(columns, sections, [members for _, members in sets], origin)
    if origin is Origin.SCIP:
        _compare_with_statistics(text, len(lower), cost_terms, row_terms)
        _warn_of_omissions(text)
    matrix = sparse.csr_array(row_terms, shape=(len(rows.starts), len(lower)))
    row_names = _row_names(tokens, rows.labels)
    row_lower, row_upper = np.array(rows.lower), np.array(rows.upper)
    kept = _join_ranged_rows(matrix, row_names, row_lower, row_upper, indicator_of)
    column_names = [tokens.vocabulary[word].decode() for word in columns.words]
    indicators = [
        StatedIndicator(place, *indicator_of[row], tokens.line[rows.indicators[row]])
        for place, row in enumerate(kept.tolist() if indicator_of else ())
        if row in indicator_of
    ]
    stated_name = _NAME_COMMENT.search(text.data, 0, HEAD_BYTES)
    costs = sparse.csr_array(cost_terms, shape=(len(spans), len(lower))).toarray()
    model = Model(
        **objective_arguments(tokens, objectives, costs),
        matrix=matrix if len(kept) == len(row_names) else matrix[kept],
        row_lower=row_lower[kept],
        row_upper=row_upper[kept],
        lower=lower,
        upper=upper,
        integer=integer,
        sense=sense or ("max" if goal.kind is SectionKind.MAXIMISE else "min"),
        column_names=column_names,
        row_names=[row_names[row] for row in kept.tolist()],
        name=(stated_name and stated_name[1].decode(errors="ignore")) or name,
        semi=semi,
        sos=ordered_sets(text, columns.filled(sets)),
        indicators=checked_indicators(text, indicators, column_names, (lower, upper, integer)),
    )
    return with_general_constraints(text, model, functions)


def _compare_with_statistics(text: Text, found: int, *expressions: tuple[Floats, Indices, Indices]) -> None:
    """Warn if the number of variables differs from that in SCIP's header.

    SCIP does not write unused variables. So too few are suspect only if an expression repeats a variable, which
    shows that two share a name.
    """
    stated = stated_variables(text)
    if stated is None or stated == found:
        return
    counts = f"SCIP counts {stated} variables, but the file has {found}"
    if found > stated:
        text.warn(1, f"{counts}; unless it was edited, a name is misread")
    elif any(_repeats_a_column(*terms) for terms in expressions):
        text.warn(1, f"{counts}; variables that share a name are read as one")


def _warn_of_omissions(text: Text) -> None:
    """Warn of constraints that SCIP wrote only as comments, as it does for semi-continuous columns."""
    if comment := _SCIP_OMISSION.search(text.data):
        line = text.line_at(comment.end())
        text.warn(line, f"SCIP wrote a {quote(comment[1])} constraint only as a comment; the model lacks it")


def _repeats_a_column(values: Floats, columns: Indices, starts: Indices) -> bool:
    if not len(columns):
        return False
    matrix = sparse.csr_array((values, columns, starts), copy=True)
    matrix.sum_duplicates()
    return bool(matrix.nnz < len(columns))


def _read_rows(tokens: Tokens, sections: list[Section]) -> tuple[ParsedRows, list[FunctionCall]]:
    rows, calls = ParsedRows(), []
    for section in sections:
        line = tokens.line[section.header]
        if section.kind in OBJECTIVES:
            if section is not sections[0]:
                raise Unsupported.OTHER_MULTIPLE_OBJECTIVES.error(tokens.text, line)
        elif section.start == section.end:
            continue
        elif section.kind in _UNSUPPORTED:
            raise _UNSUPPORTED[section.kind].error(tokens.text, line)
        elif section.kind is SectionKind.ROWS:
            rows.read(tokens, section)
        elif section.kind is SectionKind.GENERAL_CONSTRAINTS:
            calls += _read_general_constraints(tokens, section, rows)
        elif section.kind is SectionKind.LAZY_CONSTRAINTS:
            if tokens.kinds[section.start : section.start + 2] == b"nL":  # Gurobi's level of laziness
                section.start += 1
            rows.read(tokens, section)
        elif section.kind is SectionKind.USER_CUTS:
            cuts = ParsedRows()
            cuts.read(tokens, section)
            rows.sets += cuts.sets  # Xpress writes its SOS constraints after the cuts, with no header between
            tokens.text.warn(line, "user cuts are not constraints and are left out")
    return rows, calls


def _read_general_constraints(tokens: Tokens, section: Section, rows: ParsedRows) -> list[FunctionCall]:
    """The functions are returned. Of Gurobi's other general constraints, only indicators have the form of a row."""
    first, calls = len(rows.starts), find_calls(tokens, section)
    for part in between(section, calls):
        rows.read(tokens, part)
    for row in range(first, len(rows.starts)):
        if row not in rows.indicators:
            raise Unsupported.GENERAL_CONSTRAINTS.error(tokens.text, tokens.line[rows.starts[row]])
    return calls


def _row_names(tokens: Tokens, labels: list[int]) -> list[str]:
    words = tokens.word[labels].tolist()
    names = [tokens.vocabulary[w].decode() if at >= 0 else "" for at, w in zip(labels, words, strict=True)]
    taken = set(names)
    if len(taken) == len(names) and "" not in taken:
        return names
    seen, repeated = set(), []
    for row, name in enumerate(names):
        if name in seen:
            repeated.append(labels[row])
            names[row] = unused_name(f"{name}_{row}", taken)
        elif name:
            seen.add(name)
        else:
            names[row] = unused_name(f"r{row}", taken)
    if repeated:
        label = f"{quote(tokens.name(repeated[0]))}{and_others(len(repeated))}"
        tokens.text.warn(tokens.line[repeated[0]], f"duplicate row name {label}; the row's index is appended")
    return names


def _join_ranged_rows(
    matrix: sparse.csr_array,
    names: list[str],
    lower: Floats,
    upper: Floats,
    indicator_of: dict[int, tuple[int, float]],
) -> Indices:
    """Merge the pairs ``c`` and ``c~upper`` into ranged rows again. Updates ``upper``, and returns the rows to keep."""
    halves = np.array(
        [
            row
            for row, name in enumerate(names[1:])
            if name.endswith(UPPER_HALF) and name == names[row] + UPPER_HALF
            if indicator_of.get(row) == indicator_of.get(row + 1)
        ],
        np.int64,
    )
    halves = halves[(upper[halves] == np.inf) & (lower[halves + 1] == -np.inf)]
    halves = halves[~np.isin(halves, halves + 1)]
    halves = halves[np.diff((matrix[halves] != matrix[halves + 1]).indptr) == 0]
    upper[halves] = upper[halves + 1]
    return np.delete(np.arange(len(names)), halves + 1)
