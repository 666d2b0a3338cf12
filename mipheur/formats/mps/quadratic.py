"""The Q of the objective's ``x'Qx / 2``: one triangle under QUADOBJ or QSECTION, or both under QMATRIX."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Indices, Mask
from mipheur.core.validation import INFINITE
from mipheur.formats.mps.objectives import ObjectiveRows
from mipheur.formats.mps.records import UNKNOWN, MpsRecords, look_up
from mipheur.formats.text import Text, quote
from mipheur.formats.unsupported import Unsupported

QUADRATIC_SECTIONS = (b"QUADOBJ", b"QMATRIX", b"QSECTION")
_LAST_DIGITS = 1e-9  # by which the two triangles may differ


class QuadraticSections:
    """Names are looked up at the end, since a column that is only in products may be declared in BOUNDS alone."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._header, self._line = [b""], 0  # of the section in hand
        self._first_line = 0  # of the one with entries
        self._is_full = False
        self._parts: list[MpsRecords] = []

    def begin(self, header: list[bytes], line: int) -> None:
        self._header, self._line = header, line

    def read(self, records: MpsRecords, objectives: ObjectiveRows) -> None:
        keyword, *title = self._header
        if keyword.upper() == b"QSECTION" and title and not objectives.is_objective(title[0]):
            raise Unsupported.QUADRATIC_CONSTRAINTS.error(self._text, self._line)
        if objectives.are_several:
            raise Unsupported.QUADRATIC_AMONG_SEVERAL.error(self._text, self._line)
        if self._first_line not in (0, self._line):
            raise self._text.error(
                self._line, f"the objective has a quadratic section at line {self._first_line}"
            )
        records.require((records.count == 3) | (records.count == 5), "two columns and a number")
        self._first_line, self._is_full = self._line, keyword.upper() == b"QMATRIX"
        self._parts.append(records)

    def matrix(self, column_names: Callable[[], list[bytes]]) -> sparse.csr_array | None:
        if not self._parts:
            return None
        index = {name: j for j, name in enumerate(column_names())}
        first, second, values, lines = map(
            np.concatenate, zip(*(_entries(p, index) for p in self._parts), strict=True)
        )

        def refuse(wrong: Mask, cause: str) -> None:
            if wrong.any():
                raise self._text.error(lines[wrong.argmax()], cause)

        refuse(np.abs(values) >= INFINITE, f"the coefficient must be finite and below {INFINITE:g}")
        if not self._is_full:
            first, second = np.minimum(first, second), np.maximum(first, second)
        # Solvers differ on whether to add such entries up.
        hint = "" if self._is_full else "; this section lists one triangle, and QMATRIX both"
        refuse(_are_repeats(first * len(index) + second), f"this pair of columns has an entry already{hint}")
        given = sparse.csr_array((values, (first, second)), (len(index), len(index)))
        if not self._is_full:
            return given + sparse.triu(given, 1).T
        refuse(
            np.abs(given[second, first] - values) > _LAST_DIGITS * np.abs(values),
            "QMATRIX must have the same entry with the two columns exchanged; one triangle belongs under QUADOBJ",
        )
        return given


def _entries(records: MpsRecords, index: dict[bytes, int]) -> tuple[np.ndarray, ...]:
    pairs = records.pairs(1)
    factors = []
    for names in (np.repeat(records.field(0), records.count // 2), pairs.field(0)):
        columns = look_up(names, index).astype(np.int64)
        if (unknown := columns == UNKNOWN).any():
            raise pairs.error(unknown.argmax(), f"unknown column {quote(names[unknown.argmax()])}")
        factors.append(columns)
    return *factors, pairs.numbers(1), pairs.line


def _are_repeats(keys: Indices) -> Mask:
    repeats = np.ones(len(keys), dtype=bool)
    repeats[np.unique(keys, return_index=True)[1]] = False
    return repeats
