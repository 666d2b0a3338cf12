"""The rows of type N: the objective, or several with a priority, a weight and two tolerances each."""

from typing import Any

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.model import Sense
from mipheur.core.validation import INFINITE
from mipheur.formats.mps.conventions import Conventions
from mipheur.formats.mps.records import MpsRecords, decode_names
from mipheur.formats.objectives import ATTRIBUTES, stated_objective
from mipheur.formats.text import Text, and_others, quote


class ObjectiveRows:
    """``rows`` and ``section_lines`` are the reader's, and grow with it."""

    def __init__(
        self, text: Text, conventions: Conventions, rows: dict[bytes, int], section_lines: dict[bytes, int]
    ) -> None:
        self.chosen: bytes | None = None  # by OBJNAME
        self._text, self._conventions, self._rows, self._section_lines = (
            text,
            conventions,
            rows,
            section_lines,
        )
        self._lines: dict[bytes, int] = {}
        self._attributes: dict[bytes, dict[str, float]] = {}

    def read(self, records: MpsRecords) -> None:
        expected = "a row type and a name, which a priority, a weight and two tolerances may follow"
        records.require((records.count == 2) | (records.count == 6), expected)
        self._lines.update(zip(records.field(1).tolist(), records.line.tolist(), strict=True))
        weighted = records[records.count == 6]
        numbers = np.column_stack([weighted.numbers(position) for position in range(2, 6)]).tolist()
        for name, values in zip(weighted.field(1).tolist(), numbers, strict=True):
            self._attributes[name] = dict(zip(ATTRIBUTES.values(), values, strict=True))

    @property
    def are_several(self) -> bool:
        return bool(self._attributes)

    def is_objective(self, name: bytes) -> bool:
        return name in self._attributes or name == (self.chosen or next(iter(self._lines), None))

    def arguments(
        self, matrix: sparse.csr_array, rhs: Floats, rhs_name: bytes | None, sense: Sense | None
    ) -> dict[str, Any]:
        """The arguments of ``Model`` for them, from the coefficients and right-hand sides of all rows."""

        def cost_and_offset(name: bytes) -> tuple[Floats, float]:
            row = self._rows[name]
            return matrix[[row]].toarray()[0], self._constant(rhs[row], (name, rhs_name), sense)

        first = self._first()
        if first is not None and not self._attributes:
            return dict(zip(("cost", "offset"), cost_and_offset(first), strict=True))
        objectives = [
            stated_objective(
                self._text, self._lines[name], decode_names([name])[0], *cost_and_offset(name), given
            )
            for name, given in self._attributes.items()
        ]
        return {"cost": np.zeros(matrix.shape[1]), "objectives": objectives}

    def _first(self) -> bytes | None:
        """The row that an ordinary file has as its objective. Rows that are left out get a warning."""
        if self.chosen is not None and self.chosen not in self._lines:
            cause = f"OBJNAME names {quote(self.chosen)}, which is not a row of type N"
            raise self._text.error(self._section_lines[b"OBJNAME"], cause)
        first = self.chosen or next(iter(self._lines), None)
        if first is None:
            return None
        if self._attributes and first not in self._attributes:  # Gurobi and CPLEX read this differently
            cause = f"the objective {quote(first)} lacks the priority, weight and tolerances that others have"
            raise self._text.error(self._lines[first], cause)
        unused = [name for name in self._lines if name != first and name not in self._attributes]
        if unused and (self._attributes or self.chosen is None):
            taken = (
                "the N rows with a priority are the objectives"
                if self._attributes
                else f"the first N row, {quote(first)}, is taken as the objective"
            )
            left_out = f"{quote(unused[0])}{and_others(len(unused))} is left out"
            self._text.warn(self._section_lines.get(b"ROWS", 1), f"{taken}; {left_out}")
        return first

    def _constant(self, rhs: float, names: tuple[bytes, bytes | None], sense: Sense | None) -> float:
        if not rhs:
            return 0.0
        line = self._section_lines[b"RHS"]
        if abs(rhs) >= INFINITE:
            raise self._text.error(line, "the objective's constant must be finite")
        return self._conventions.objective_constant(rhs, names, sense, line)
