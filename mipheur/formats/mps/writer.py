"""Writes free MPS, aligned to the fixed columns as far as the names and numbers allow."""

import math
from collections.abc import Iterator
from decimal import Context, Decimal
from itertools import islice

import numpy as np
from scipy import sparse

from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.formats.mps.vectors import LONG_RANGE
from mipheur.formats.names import (
    UPPER_HALF,
    objective_names,
    printable,
    set_names,
    unused_name,
    writable_names,
)
from mipheur.formats.numbers import spell, spell_all, spell_limit
from mipheur.formats.objectives import spelt_attributes, written_objectives
from mipheur.formats.special_constraints import semi_with_gap
from mipheur.formats.text import quote

# Words that some reader takes for a header or a marker wherever they stand.
_RESERVED = {"NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION", "MARKER", "'MARKER'"}


def mps_lines(model: Model, source: str) -> Iterator[str]:
    model = _without_ranged_indicators(model)
    if (crossed := model.row_lower > model.row_upper).any():
        name = quote(model.row_names[crossed.argmax()])
        raise InputError(
            f"{source}: MPS cannot hold row {name}, whose lower limit exceeds its upper; write LP"
        )
    columns, rows = writable_names(model, _sanitise_member if model.sos else _sanitise, _sanitise, source)
    # The RHS, RANGES and BOUNDS vectors need unused names, or HiGHS takes them for rows or columns.
    taken = {*columns, *rows}
    # An objective is a row, so it may share its name with a column.
    aims = objective_names(model, _sanitise, set(rows) if model.objectives else taken, source)
    taken.update(aims)
    rhs_set, range_set, bound_set = (unused_name(name, taken) for name in ("rhs", "rng", "bnd"))
    objectives = dict(zip(aims, written_objectives(model), strict=True))
    forms = list(map(_row_form, model.row_lower.tolist(), model.row_upper.tolist()))

    yield f"NAME          {printable(model.name, ' ')[:200]}".rstrip()
    if model.sense == "max":
        yield from ("OBJSENSE", "    MAX")
    yield "ROWS"
    for name, objective in objectives.items():
        yield "  ".join([f" N  {name}", *(spelt_attributes(objective).values() if model.objectives else ())])
    yield from (f" {kind}  {row}" for row, (kind, _, _) in zip(rows, forms, strict=True))
    yield "COLUMNS"
    yield from _column_lines(model, columns, rows, {name: each.cost for name, each in objectives.items()})
    yield "RHS"
    for name, objective in objectives.items():
        if objective.offset:
            yield _record("", rhs_set, name, spell(-objective.offset))
    for row, (_, rhs, _) in zip(rows, forms, strict=True):
        if rhs:
            yield _record("", rhs_set, row, spell_limit(rhs))
    if ranges := [
        _record("", range_set, row, form[2]) for row, form in zip(rows, forms, strict=True) if form[2]
    ]:
        yield from ("RANGES", *ranges)
    yield "BOUNDS"
    domains = zip(columns, model.lower.tolist(), model.upper.tolist(), model.integer.tolist(), strict=True)
    for (column, lower, upper, integer), semi in zip(domains, semi_with_gap(model).tolist(), strict=True):
        for kind, value in (_semi_bounds if semi else _bounds)(lower, upper, integer):
            yield _record(kind, bound_set, column, value).rstrip()
    if model.sos:
        yield "SOS"
    for (order, members, _), name in zip(model.sos, set_names(model, _sanitise_member, taken), strict=True):
        yield f" S{order} {name}"
        yield from (f"    {columns[j]:8}  {weight:>12}" for weight, j in enumerate(members, start=1))
    if model.quadratic is not None:
        yield "QUADOBJ"
        yield from _quadratic_lines(sparse.triu(model.quadratic, format="csr").tocoo(), columns)
    if model.indicators:
        yield "INDICATORS"
    yield from (_record("IF", rows[i], columns[j], str(when)) for i, j, when in sorted(model.indicators))
    yield "ENDATA"


def _without_ranged_indicators(model: Model) -> Model:
    """Split each ranged indicator constraint in two, because CPLEX refuses such a range and Gurobi misreads it."""
    ranged = (
        np.isfinite(model.row_lower) & np.isfinite(model.row_upper) & (model.row_lower != model.row_upper)
    )
    split = [each for each in model.indicators if ranged[each.row]]
    if not split:
        return model
    rows, taken = [each.row for each in split], set(model.row_names)
    upper = np.append(model.row_upper, model.row_upper[rows])
    upper[rows] = np.inf
    return model.replace(
        matrix=model.matrix[[*range(model.num_rows), *rows]],
        row_lower=np.append(model.row_lower, np.full(len(rows), -np.inf)),
        row_upper=upper,
        row_names=[*model.row_names, *(unused_name(model.row_names[i] + UPPER_HALF, taken) for i in rows)],
        indicators=[
            *model.indicators,
            *(each._replace(row=i) for i, each in enumerate(split, model.num_rows)),
        ],
    )


def _sanitise_member(name: str) -> str:
    """Also rename a column S1 or S2, which in the SOS section would begin a set."""
    return f"_{name}" if name.upper() in ("S1", "S2") else _sanitise(name)


def _sanitise(name: str) -> str:
    name = printable(name, "_").replace(" ", "_")
    return f"_{name}" if not name or name[0] in "$*" or name.upper() in _RESERVED else name


def _record(kind: str, first: str, second: str, value: str) -> str:
    return f" {kind:2} {first:8}  {second:8}  {value:>12}"


def _row_form(lower: float, upper: float) -> tuple[str, float, str]:
    """The type, the right-hand side and the range of a row."""
    if lower == upper:
        return "E", lower, ""
    if lower == -math.inf:
        return "L", upper, ""  # a free row is written so too, because readers drop rows of type N
    if upper == math.inf:
        return "G", lower, ""
    width = upper - lower
    if lower + width == upper:
        return "G", lower, spell(width)
    if upper - width == lower:
        return "L", upper, spell(width)
    # No double is the exact width, so it gets more digits than a double has.
    exact = f"{Context(prec=60).subtract(Decimal(upper), Decimal(lower)):.{LONG_RANGE}e}"
    return ("G", lower, exact) if abs(lower) <= abs(upper) else ("L", upper, exact)


def _column_lines(
    model: Model, columns: list[str], rows: list[str], costs: dict[str, Floats]
) -> Iterator[str]:
    matrix = model.matrix.tocsc()
    padded = [f"{row:8}" for row in rows]
    values = spell_all(matrix.data, lambda value: f"{spell(value):>12}")
    entries = zip(memoryview(matrix.indices), values, strict=True)
    sizes = (matrix.indptr[1:] - matrix.indptr[:-1]).tolist()
    marked = False
    # The bound SI makes a column integer, and Xpress refuses it on one that stands between markers.
    integers = model.integer & ~semi_with_gap(model)
    (first, first_costs), *others = ((name, cost.tolist()) for name, cost in costs.items())
    for j, (column, cost, integer, size) in enumerate(
        zip(columns, first_costs, integers, sizes, strict=True)
    ):
        if integer != marked:
            marked = integer
            yield _marker(marked)
        if cost or not size:
            yield _record("", column, first, spell(cost))
        for name, other_costs in others:
            if other_costs[j]:
                yield _record("", column, name, spell(other_costs[j]))
        start = f"    {column:8}  "
        for row, value in islice(entries, size):
            yield f"{start}{padded[row]}  {value}"
    if marked:
        yield _marker(False)


def _quadratic_lines(triangle: sparse.coo_array, columns: list[str]) -> Iterator[str]:
    places = memoryview(triangle.row), memoryview(triangle.col)
    for i, j, value in zip(*places, spell_all(triangle.data, spell), strict=True):
        yield _record("", columns[i], columns[j], value)


def _marker(begins: bool) -> str:
    return f"    MARKER    'MARKER'                 '{'INTORG' if begins else 'INTEND'}'"


def _semi_bounds(lower: float, upper: float, integer: bool) -> Iterator[tuple[str, str]]:
    yield ("MI", "") if lower == -math.inf else ("LO", spell_limit(lower))
    yield "SI" if integer else "SC", spell_limit(upper)


def _bounds(lower: float, upper: float, integer: bool) -> Iterator[tuple[str, str]]:
    """A column's bound records. They are explicit where readers disagree: integer columns, and a negative UP."""
    if lower == upper:
        yield "FX", spell_limit(lower)
    elif (lower, upper) == (-math.inf, math.inf):
        yield "FR", ""
    else:
        if lower == -math.inf:
            yield "MI", ""
        elif lower or upper < 0:
            yield "LO", spell_limit(lower)
        if upper < math.inf:
            yield "UP", spell_limit(upper)
        elif integer:
            yield "PL", ""
