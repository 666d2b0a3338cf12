"""Gurobi's general constraints ABS, MAX, MIN, AND and OR, as rows and indicators that mean exactly the same."""

import math
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse

from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.picks import PICK
from mipheur.core.special_constraints import Indicator
from mipheur.core.validation import INFINITE, unused_names
from mipheur.formats.numbers import parse_number
from mipheur.formats.text import Text, and_others, quote

FUNCTIONS = (b"ABS", b"MAX", b"MIN", b"AND", b"OR")


class Complaints(Protocol):
    """Where the functions were stated: in a ``Text``, or in a library's model."""

    def error(self, line: int, cause: str) -> InputError: ...

    def warn(self, line: int, convention: str) -> None: ...


class StatedFunction(NamedTuple):
    """``result = FUNCTION(operands)`` as a file states it. ``columns`` are the result and then the operands."""

    function: bytes
    name: str
    line: int
    columns: list[int]
    constants: list[float]


def split_constants(
    text: Text, line: int, function: bytes, words: list[bytes], columns: Container[bytes]
) -> tuple[list[bytes], list[float]]:
    """The names and the numbers among the words for the result and the operands."""
    if function not in (b"MAX", b"MIN"):
        return words, []
    if len(words) > 1 and words[-1] in columns and not math.isnan(parse_number(words[-1])):
        cause = f"{quote(words[-1])} is ambiguous: it is a variable, and may be the constant of {function.decode()}"
        raise text.error(line, f"{cause}; rename the variable")
    values = [math.nan if word in columns else parse_number(word) for word in words[1:]]
    names = [word for word, value in zip(words[1:], values, strict=True) if math.isnan(value)]
    return words[:1] + names, [value for value in values if not math.isnan(value)]


def with_general_constraints(text: Complaints, model: Model, functions: Sequence[StatedFunction]) -> Model:
    """The model with more rows at its end, and with picks after its columns."""
    if not functions:
        return model
    model = _with_binary_operands(text, model, functions)
    added = _Additions(model)
    for at, stated in enumerate(functions):
        function, name = stated.function.decode(), stated.name or f"GC{at}"
        if not stated.columns:
            raise text.error(stated.line, f"{function} has no result")
        result, *operands = stated.columns
        if function in ("AND", "OR"):
            added.logical(name, function == "AND", result, operands)
        else:
            added.extreme(name, -1.0 if function == "MIN" else 1.0, result, _candidates(text, stated))
    return added.model()


def _with_binary_operands(text: Complaints, model: Model, functions: Sequence[StatedFunction]) -> Model:
    is_logical = np.zeros(model.num_columns, dtype=bool)
    is_binary = model.integer & (model.lower > -1) & (model.upper < 2)
    changed: dict[int, int] = {}  # the first line of each column
    for stated in (each for each in functions if each.function in (b"AND", b"OR")):
        is_logical[stated.columns] = True
        changed |= {j: stated.line for j in stated.columns if not is_binary[j] and j not in changed}
    if not changed:
        return model
    column, line = next(iter(changed.items()))
    name = quote(model.column_names[column]) + and_others(len(changed))
    text.warn(line, f"column {name} is in AND or OR, so it is taken as binary, as in Gurobi")
    return model.replace(
        lower=np.where(is_logical, np.maximum(model.lower, 0), model.lower),
        upper=np.where(is_logical, np.minimum(model.upper, 1), model.upper),
        integer=model.integer | is_logical,
    )


class _Candidate(NamedTuple):
    """One of the values that a maximum or minimum is taken over: a sum of terms, and a constant."""

    terms: list[tuple[int, float]]
    constant: float = 0.0


def _candidates(text: Complaints, stated: StatedFunction) -> list[_Candidate]:
    function, operands = stated.function.decode(), stated.columns[1:]
    if function == "ABS":
        if len(operands) != 1:
            raise text.error(stated.line, f"ABS takes one operand, not {len(operands)}")
        return [_Candidate([(operands[0], 1.0)]), _Candidate([(operands[0], -1.0)])]
    candidates = [_Candidate([(column, 1.0)]) for column in dict.fromkeys(operands)]
    sign = 1.0 if function == "MAX" else -1.0
    extreme = max((sign * each for each in stated.constants), default=-math.inf)
    if extreme >= INFINITE:
        raise text.error(stated.line, f"the constant of {function} must be finite and below {INFINITE:g}")
    if extreme > -INFINITE:
        candidates.append(_Candidate([], sign * extreme))
    if not candidates:
        raise text.error(stated.line, f"{function} has no operands")
    return candidates


class _Additions:
    """The rows, picks and indicators that a model gains."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._entries: list[tuple[int, int, float]] = []
        self._limits: list[tuple[float, float]] = []
        self._row_names: list[str] = []
        self._picks: list[str] = []
        self._indicators: list[Indicator] = []

    def logical(self, name: str, is_and: bool, result: int, operands: list[int]) -> None:
        """AND is at most each operand, and 1 if they all are. OR is at least each, and 0 if they all are."""
        each = (-math.inf, 0.0) if is_and else (0.0, math.inf)
        together = (1.0 - len(operands), math.inf) if is_and else (-math.inf, 0.0)
        for at, operand in enumerate(operands):
            self._add_row(f"{name}_{at}", [(result, 1.0), (operand, -1.0)], *each)
        self._add_row(name, [(result, 1.0), *((operand, -1.0) for operand in operands)], *together)

    def extreme(self, name: str, sign: float, result: int, candidates: list[_Candidate]) -> None:
        """The result is their maximum, or with the sign -1 their minimum."""
        picks = []
        for at, (terms, constant) in enumerate(candidates):
            excess = [(result, sign), *((column, -sign * value) for column, value in terms)]
            pick = self._model.num_columns + len(self._picks)
            self._picks.append(f"{name}{PICK}_{at}")
            self._add_row(f"{name}_{at}", excess, sign * constant, math.inf)
            reached = self._add_row(f"{name}_reached_{at}", excess, -math.inf, sign * constant)
            self._indicators.append(Indicator(reached, pick))
            picks.append((pick, 1.0))
        self._add_row(name, picks, 1.0, 1.0)

    def model(self) -> Model:
        model, count = self._model, len(self._picks)
        width = model.num_columns + count
        rows, columns, values = zip(*self._entries, strict=True)
        lower, upper = zip(*self._limits, strict=True)
        old = model.matrix
        blocks = [
            sparse.csr_array((old.data, old.indices, old.indptr), shape=(model.num_rows, width)),
            sparse.csr_array((values, (rows, columns)), shape=(len(lower), width)),
        ]
        return model.replace(
            cost=np.pad(model.cost, (0, count)),
            objectives=[each.replace(cost=np.pad(each.cost, (0, count))) for each in model.objectives],
            matrix=sparse.vstack(blocks, format="csr"),
            row_lower=np.append(model.row_lower, lower),
            row_upper=np.append(model.row_upper, upper),
            lower=np.pad(model.lower, (0, count)),
            upper=np.pad(model.upper, (0, count), constant_values=1),
            integer=np.pad(model.integer, (0, count), constant_values=True),
            semi=np.pad(model.semi, (0, count)),
            indicators=[*model.indicators, *self._indicators],
            column_names=[*model.column_names, *unused_names(self._picks, model.column_names)],
            row_names=[*model.row_names, *unused_names(self._row_names, model.row_names)],
        )

    def _add_row(self, name: str, terms: Iterable[tuple[int, float]], lower: float, upper: float) -> int:
        row = len(self._limits)
        self._entries += [(row, column, value) for column, value in terms]
        self._limits.append((lower + 0.0, upper + 0.0))
        self._row_names.append(name)
        return self._model.num_rows + row
