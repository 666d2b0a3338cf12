"""Reads MPS files: finds the sections, and puts their content together as a model."""

from collections import ChainMap
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from mipheur.core.model import Model, Sense
from mipheur.formats.general_constraints import with_general_constraints
from mipheur.formats.mps.columns import ColumnsSection
from mipheur.formats.mps.conventions import Conventions
from mipheur.formats.mps.general_constraints import GeneralSection
from mipheur.formats.mps.objectives import ObjectiveRows
from mipheur.formats.mps.quadratic import QUADRATIC_SECTIONS, QuadraticSections
from mipheur.formats.mps.records import (
    UNKNOWN,
    MpsRecords,
    decode_names,
    has_blank_in_name,
    look_up_keywords,
    protect_blanks,
    split_records,
)
from mipheur.formats.mps.special_constraints import SpecialSections, marked_sets
from mipheur.formats.mps.vectors import BoundsSection, RowVector, row_limits
from mipheur.formats.special_constraints import checked_indicators, ordered_sets
from mipheur.formats.text import LineError, Text, quote
from mipheur.formats.unsupported import Unsupported

_UNSUPPORTED = {
    b"QCMATRIX": Unsupported.QUADRATIC_CONSTRAINTS,
    b"CSECTION": Unsupported.CONES,
    b"PWLOBJ": Unsupported.PIECEWISE_OBJECTIVE,
    **dict.fromkeys((b"PWLNAM", b"PWLCON"), Unsupported.PIECEWISE_CONSTRAINTS),
    b"SCENARIOS": Unsupported.SCENARIOS,
}
# The sections that may stand before ROWS, and hold one setting each.
_PREAMBLE = {b"NAME", b"OBJSENSE", b"OBJSENS", b"OBJSEN", b"OBJNAME"}
# DELAYEDROWS and MODELCUTS are Xpress's names for lazy constraints and user cuts.
_CUT_SECTIONS = (b"USERCUTS", b"MODELCUTS")
_ROW_SECTIONS = {b"ROWS", b"LAZYCONS", b"DELAYEDROWS", *_CUT_SECTIONS}
_SPECIAL_SECTIONS = {b"SOS", b"SETS", b"INDICATORS", b"GENCONS"}
_DATA = {b"COLUMNS", b"RHS", b"RANGES", b"BOUNDS", *_SPECIAL_SECTIONS}
_SECTIONS = {*_PREAMBLE, *_ROW_SECTIONS, *_DATA, *QUADRATIC_SECTIONS, b"ENDATA", *_UNSUPPORTED}
# The keywords that a value or a name may follow.
_TITLED = {*_PREAMBLE, *_SPECIAL_SECTIONS, *QUADRATIC_SECTIONS, *_UNSUPPORTED}
_SENSES: dict[bytes, Sense] = {
    **dict.fromkeys((b"MIN", b"MINIMIZE", b"MINIMISE", b"MINIMUM"), "min"),
    **dict.fromkeys((b"MAX", b"MAXIMIZE", b"MAXIMISE", b"MAXIMUM"), "max"),
}
_ROW_KINDS = {kind: ord(kind) for kind in (b"N", b"L", b"G", b"E")}
_USER_CUT = ord("U")


def read_mps(text: Text, name: str, sense: Sense | None) -> Model:
    """Read the file as free MPS. Fixed MPS is tried only if that fails on a line where a name holds a blank."""
    try:
        return _MpsReader(text, fixed=False).read().model(name, sense)
    except LineError as free_error:
        if not has_blank_in_name(text.line(free_error.line)):
            raise
        try:
            return _MpsReader(text, fixed=True).read().model(name, sense)
        except LineError as fixed_error:
            raise (fixed_error if fixed_error.line > free_error.line else free_error) from None


class _MpsReader:
    def __init__(self, text: Text, fixed: bool) -> None:
        self.text = text
        self.fixed = fixed
        self.conventions = Conventions(text)
        self.section = b""
        self.section_lines: dict[bytes, int] = {}
        self.name = ""
        self.sense: Sense | None = None
        self.rows: dict[bytes, int] = {}
        self.row_kinds: list[int] = []
        self.objectives = ObjectiveRows(text, self.conventions, self.rows, self.section_lines)
        self.columns = ColumnsSection(self.rows)
        self.rhs = RowVector("RHS", self.rows)
        self.ranges = RowVector("RANGES", self.rows)
        self.bounds = BoundsSection(self.columns.index)
        self.special = SpecialSections(text, self.rows, self.columns.index, self.bounds.unused)
        self.general = GeneralSection(text, ChainMap(self.columns.index, self.bounds.unused))
        self.quadratic = QuadraticSections(text)

    def read(self) -> "_MpsReader":
        last_line = 1
        for first_line, chunk in self.text.chunks():
            if self.fixed:
                chunk = b"\n".join(map(protect_blanks, chunk.split(b"\n")))
            records = split_records(self.text, first_line, chunk)
            start = 0
            for header in self._headers(records):
                if self.section != b"ENDATA":
                    self._read_body(records[start:header])
                self._begin_section(records.fields(header), int(records.line[header]))
                start = header + 1
            if self.section != b"ENDATA":
                self._refuse_cut_line(records, first_line + chunk.count(b"\n"))
                self._read_body(records[start:])
            last_line = records.line[-1] if len(records) else last_line
        if self.section != b"ENDATA":
            raise self._truncated(last_line)
        return self

    def _refuse_cut_line(self, records: MpsRecords, unfinished_line: int) -> None:
        """Report a file that stops in mid-line as truncated, before that line fails with a less helpful message."""
        if len(records) and records.line[-1] == unfinished_line:
            raise self._truncated(unfinished_line)

    def _truncated(self, line: int) -> LineError:
        return self.text.error(line, "the file ends without ENDATA; it may be truncated")

    def _headers(self, records: MpsRecords) -> Iterator[int]:
        """The records that begin sections. Data may be unindented too, and names may be keywords."""
        candidates = np.flatnonzero(~records.indented | (records.count == 1) | records.may_begin_comment(1))
        for record, word in zip(candidates.tolist(), records.field(0)[candidates].tolist(), strict=True):
            keyword = word.upper()
            is_operand = (
                self.section == b"GENCONS" and records.indented[record] and word in self.columns.index
            )
            if keyword not in _SECTIONS or is_operand:
                continue
            if (
                self._fits_a_header(records.fields(record))
                or (keyword == b"NAME" and b"ROWS" not in self.section_lines)
                or keyword == b"CSECTION"
            ):
                yield record

    def _fits_a_header(self, fields: list[bytes]) -> bool:
        """Whether the line is short enough for a header: at most one word between its keyword and any comment."""
        return len(fields) <= 2 or len(self._before_comment(fields)) <= 1 + (fields[0].upper() in _TITLED)

    def _before_comment(self, fields: list[bytes]) -> list[bytes]:
        return list(takewhile(lambda word: word[0] not in b"$*" or word in self.rows, fields))

    def _begin_section(self, fields: list[bytes], line: int) -> None:
        section = fields[0].upper()
        if section in QUADRATIC_SECTIONS:
            self.quadratic.begin(self._before_comment(fields), line)
        elif self.section == b"ENDATA":
            # Notes may follow the end. CPLEX also puts quadratic sections there, which must not be lost.
            if section in _UNSUPPORTED:
                raise _UNSUPPORTED[section].error(self.text, line)
            if section in _ROW_SECTIONS or section in _DATA:
                article = "an" if section == b"INDICATORS" else "a"
                raise self.text.error(line, f"{article} {section.decode()} section follows ENDATA")
            return
        if section == b"COLUMNS" and self.bounds.unused:
            raise self.text.error(line, "COLUMNS must come before BOUNDS")
        self.section = section
        self.section_lines.setdefault(section, line)
        if section == b"NAME":
            self.name = self.text.line(line).strip()[len(section) :].partition(b" * ")[0].strip().decode()
        elif section in _PREAMBLE and len(self._before_comment(fields)) > 1:
            self._read_setting(fields[1:], line)

    def _read_body(self, records: MpsRecords) -> None:
        if not len(records):
            return
        if self.section in _UNSUPPORTED:
            raise _UNSUPPORTED[self.section].error(self.text, self.section_lines[self.section])
        if not self.section or self.section in _PREAMBLE:
            for record in range(len(records)):
                self._read_setting(records.fields(record), int(records.line[record]))
            return
        if self.section in (b"SOS", b"SETS"):  # here a line of one word is a member, not an unknown header
            self.special.read_sets(records.without_comments(self.columns.index))
            return
        if self.section == b"GENCONS":
            self.general.read(records.without_comments(self.columns.index))
            return
        if (stray := ~records.indented & (records.count == 1)).any():
            raise records.error(stray.argmax(), f"unknown section {quote(records.field(0)[stray.argmax()])}")
        if self.section in _ROW_SECTIONS:
            self._read_rows(records.without_comments())
        elif self.section in QUADRATIC_SECTIONS:
            self.quadratic.read(records.without_comments(self.columns.index), self.objectives)
        else:
            read = {
                b"COLUMNS": self.columns.read,
                b"RHS": self.rhs.read,
                b"RANGES": self.ranges.read,
                b"BOUNDS": self.bounds.read,
                b"INDICATORS": self.special.read_indicators,
            }[self.section]
            read(records.without_comments(self.rows, self.columns.index))

    def _read_setting(self, fields: list[bytes], line: int) -> None:
        word = fields[0].upper()
        if self.section == b"OBJNAME" and self.objectives.chosen is None:
            self.objectives.chosen = fields[0]
        elif word in _PREAMBLE:
            self._begin_section(fields, line)
        elif not self.section.startswith(b"OBJSEN"):
            raise self.text.error(line, f"expected a section such as ROWS, found {quote(fields[0])}")
        elif word in _SENSES:
            self.sense = _SENSES[word]
        else:
            raise self.text.error(line, f"OBJSENSE must be MIN or MAX, not {quote(fields[0])}")

    def _read_rows(self, records: MpsRecords) -> None:
        kinds = look_up_keywords(records.field(0), _ROW_KINDS)
        if (unknown := kinds == UNKNOWN).any():
            word = quote(records.field(0)[unknown.argmax()])
            raise records.error(unknown.argmax(), f"{word} is not a row type (N, L, G or E)")
        is_free = kinds == ord("N")
        self.objectives.read(records[is_free & (self.section not in _CUT_SECTIONS)])
        if self.section == b"LAZYCONS":  # Gurobi can add the level of laziness
            records.require((records.count == 2) | (records.count == 3), "a row type and a name")
        else:
            records.require((records.count == 2) | is_free, "a row type and a name")
        known = len(self.rows)
        for record, name in enumerate(records.field(1).tolist()):
            if self.rows.setdefault(name, known + record) != known + record:
                raise records.error(record, f"duplicate row name {quote(name)}")
        self.row_kinds += [_USER_CUT] * len(kinds) if self.section in _CUT_SECTIONS else kinds.tolist()

    def model(self, default_name: str, sense: Sense | None) -> Model:
        if b"COLUMNS" not in self.section_lines:
            raise self.text.error(self.section_lines[b"ENDATA"], "the file has no COLUMNS section")
        kinds = np.array(self.row_kinds, np.uint8)
        row_names = decode_names(list(self.rows))
        rhs = self.rhs.values(self.text, default=0.0)
        ranges = self.ranges.values(self.text, default=np.nan)
        row_lower, row_upper = row_limits(kinds, rhs, ranges, self.ranges.long_words)
        column_lines = self.columns.lines()
        lower, upper, integer, semi = self.bounds.resolve(
            self.text, self.conventions, self.columns.marked(), column_lines
        )
        matrix = self.columns.take_matrix()
        if self.bounds.unused:
            matrix.resize(len(self.rows), len(lower))

        objective = self.objectives.arguments(matrix, rhs, self.rhs.vector.name, self.sense)
        if _USER_CUT in kinds:
            line = min(self.section_lines[each] for each in _CUT_SECTIONS if each in self.section_lines)
            self.text.warn(line, "user cuts are not constraints and are left out")
        kept = np.flatnonzero((kinds != ord("N")) & (kinds != _USER_CUT))
        matrix = matrix[kept]
        column_names = decode_names(self.bounds.column_names())
        sets = marked_sets(self.text, self.columns.set_markers, column_lines) + self.special.sets
        indicators = self.special.indicators(kept)
        model = Model(
            **objective,
            matrix=matrix,
            row_lower=row_lower[kept],
            row_upper=row_upper[kept],
            lower=lower,
            upper=upper,
            integer=integer,
            sense=(sense or self.sense) if self.sense else self.conventions.sense_without_section(sense),
            column_names=column_names,
            row_names=[row_names[row] for row in kept.tolist()],
            name=self.name or default_name,
            quadratic=self.quadratic.matrix(self.bounds.column_names),
            semi=semi,
            sos=ordered_sets(self.text, sets),
            indicators=checked_indicators(self.text, indicators, column_names, (lower, upper, integer)),
        )
        return with_general_constraints(self.text, model, self.general.functions())
