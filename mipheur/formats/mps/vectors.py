"""The RHS, RANGES and BOUNDS sections, each of which can hold several named vectors."""

import math
from dataclasses import dataclass, field

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.validation import INFINITE
from mipheur.formats.mps.records import UNKNOWN, Records, look_up, look_up_keywords
from mipheur.formats.numbers import parse_number
from mipheur.formats.text import Text, and_others, quote

_BOUND_TYPES = (b"UP", b"LO", b"FX", b"LI", b"UI", b"FR", b"MI", b"PL", b"BV", b"SC", b"SI")
UP, LO, FX, LI, UI, FR, MI, PL, BV, SC, SI = range(len(_BOUND_TYPES))

# A range with more characters than any double needs is added without rounding it first.
LONG_RANGE = 30


@dataclass
class FirstVector:
    """Keeps the records of the first named vector of a section, and those that name none."""

    section: str
    name: bytes | None = None
    ignored_line: int = 0

    def select(self, records: Records, position: int, named: Mask) -> Mask:
        names = records.field(position)
        if self.name is None and named.any():
            self.name = names[named.argmax()]
        kept = ~named | (names == np.array(self.name, object))
        if not self.ignored_line and not kept.all():
            self.ignored_line = records.line[kept.argmin()]
        return kept

    def warn(self, text: Text) -> None:
        if self.ignored_line and self.name:
            text.warn(
                self.ignored_line,
                f"{self.section} has several sets; only the first, {quote(self.name)}, is used",
            )


class RowVector:
    """The right-hand sides or the ranges: at most one value for each row."""

    def __init__(self, section: str, rows: dict[bytes, int]) -> None:
        self.vector = FirstVector(section)
        self.rows = rows
        self.parts: list[tuple[Indices, Floats, Indices]] = []
        self.long_words: dict[int, bytes] = {}

    def read(self, records: Records) -> None:
        records.require((records.count >= 2) & (records.count <= 5), "a set name and row-value pairs")
        records = records[self.vector.select(records, 0, named=records.count % 2 == 1)]
        pairs = records.pairs(records.count % 2)
        rows = known_rows(pairs, self.rows)
        self.parts.append((rows, pairs.numbers(1), pairs.line))
        if self.vector.section == "RANGES":
            words = zip(rows.tolist(), pairs.field(1).tolist(), strict=True)
            self.long_words |= {row: word for row, word in words if len(word) > LONG_RANGE}

    def values(self, text: Text, default: float) -> Floats:
        dense = np.full(len(self.rows), default)
        if self.parts:
            rows, values, lines = map(np.concatenate, zip(*self.parts, strict=True))
            dense[rows[::-1]] = values[::-1]
            if (conflict := dense[rows] != values).any():
                name = quote(list(self.rows)[rows[conflict.argmax()]])
                raise text.error(
                    lines[conflict.argmax()], f"duplicate {self.vector.section} value for row {name}"
                )
        self.vector.warn(text)
        return dense


def known_rows(pairs: Records, table: dict[bytes, int]) -> Indices:
    rows = look_up(pairs.field(0), table)
    if (unknown := rows == UNKNOWN).any():
        name = pairs.field(0)[unknown.argmax()]
        raise pairs.error(unknown.argmax(), f"row {quote(name)} is not declared in ROWS")
    return rows


def row_limits(
    kinds: Indices, rhs: Floats, ranges: Floats, long_ranges: dict[int, bytes]
) -> tuple[Floats, Floats]:
    """The lower and upper limit of each row. ``ranges`` is NaN where a row has none."""
    lower = np.where(kinds == ord("L"), -np.inf, rhs)
    upper = np.where(kinds == ord("G"), np.inf, rhs)
    ranged = ~np.isnan(ranges) & (np.abs(rhs) < INFINITE)
    downward = ranged & ((kinds == ord("L")) | ((kinds == ord("E")) & (ranges < 0)))
    upward = ranged & ~downward
    lower[downward] = rhs[downward] - np.abs(ranges[downward])
    upper[upward] = rhs[upward] + np.abs(ranges[upward])
    for row, word in long_ranges.items():
        if ranged[row] and 1e-300 < abs(parse_number(word)) < INFINITE:
            limits, direction = (lower, -1) if downward[row] else (upper, 1)
            limits[row] = _add_exactly(rhs[row], direction, word)
    return lower, upper


def _add_exactly(rhs: float, direction: int, word: bytes) -> float:
    from decimal import Context, Decimal

    width = Decimal(word.decode().lower().replace("d", "e")).copy_abs()
    return float(Context(prec=60).fma(direction, width, Decimal(rhs)))


@dataclass
class Bounds:
    columns: dict[bytes, int]
    vector: FirstVector = field(default_factory=lambda: FirstVector("BOUNDS"))
    parts: list[tuple[Indices, Indices, Floats, Indices]] = field(default_factory=list)

    def read(self, records: Records) -> None:
        kinds = look_up_keywords(records.field(0), {word: kind for kind, word in enumerate(_BOUND_TYPES)})
        if (unknown := kinds == UNKNOWN).any():
            word = records.field(0)[unknown.argmax()]
            raise records.error(unknown.argmax(), f"{quote(word)} is not a bound type")
        if (semi := kinds >= SC).any():
            raise records.text.unsupported(records.line[semi.argmax()], "semi-continuous variables")
        valued = kinds <= UI
        records.require((records.count >= 2 + valued) & (records.count <= 4), "a type, set, column and value")

        # Three fields are "type column value" or "type set column"; BV and its like come both ways.
        named = records.count == 4
        doubtful = (records.count == 3) & ~valued
        second, third = (look_up(records[doubtful].field(position), self.columns) for position in (1, 2))
        named[doubtful] = (third != UNKNOWN) | (second == UNKNOWN)
        kept = self.vector.select(records, 1, named)
        records, kinds, valued, position = records[kept], kinds[kept], valued[kept], 1 + named[kept]

        columns = look_up(records.field(position), self.columns)
        if (unknown := columns == UNKNOWN).any():
            record = unknown.argmax()
            fields = records.fields(int(record))
            if fields[-1] in self.columns and math.isnan(parse_number(fields[-1])):
                raise records.error(record, f"the bound of {quote(fields[-1])} has no value")
            raise records.error(
                record, f"column {quote(fields[position[record]])} is not declared in COLUMNS"
            )
        values = np.zeros(len(records))
        values[valued] = records[valued].numbers(position[valued] + 1)
        self.parts.append((kinds, columns, values, records.line))

    def resolve(self, text: Text, marked: Mask, column_lines: Indices) -> tuple[Floats, Floats, Mask]:
        """Each column's lower bound, upper bound and integrality."""
        nothing = np.zeros(0, np.int32)
        parts = self.parts or [(nothing, nothing, np.zeros(0), nothing)]
        kinds, columns, values, lines = map(np.concatenate, zip(*parts, strict=True))
        lower, upper = np.full((2, len(marked)), np.nan)
        overridden = np.zeros(len(kinds), bool)
        for bounds, by_value, infinite, infinity, if_binary in (
            (lower, (LO, FX, LI), (FR, MI), -np.inf, 0.0),
            (upper, (UP, FX, UI), (FR, PL), np.inf, 1.0),
        ):
            cases = [np.isin(kinds, by_value), np.isin(kinds, infinite), kinds == BV]
            given = np.select(cases, [values, infinity, if_binary], np.nan)
            sets = ~np.isnan(given)
            bounds[columns[sets]] = given[sets]
            overridden |= cases[0] & (bounds[columns] != given)
        integer = marked.copy()
        integer[columns[np.isin(kinds, (LI, UI, BV))]] = True
        binary = marked & np.isnan(lower) & np.isnan(upper)
        negative = np.isnan(lower) & (upper < 0)

        self.vector.warn(text)
        self._warn(text, columns[overridden], lines[overridden], "has a bound given twice; the last is used")
        freed = negative[columns]
        convention = "has a negative upper bound and no lower bound; the lower bound is taken as -infinity"
        self._warn(text, columns[freed], lines[freed], convention)
        convention = "is integer and has no bounds; it is taken as binary (a PL bound lifts the limit)"
        self._warn(text, np.flatnonzero(binary), column_lines[binary], convention)

        lower = np.select([negative, np.isnan(lower)], [-np.inf, 0.0], lower)
        upper = np.select([binary, np.isnan(upper)], [1.0, np.inf], upper)
        return lower, upper, integer

    def _warn(self, text: Text, columns: Indices, lines: Indices, convention: str) -> None:
        if len(columns):
            name = quote(list(self.columns)[columns[0]])
            text.warn(lines[0], f"column {name}{and_others(len(columns))} {convention}")
