"""Writes the part of the CPLEX LP format that all readers agree on."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain, compress, islice

import numpy as np

from mipheur.core.model import Model
from mipheur.core.quadratic import Products
from mipheur.formats.lp.constant import CONSTANT_COMMENT
from mipheur.formats.lp.objectives import MULTI_OBJECTIVES
from mipheur.formats.lp.sections import KEYWORDS
from mipheur.formats.names import (
    CONSTANT,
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

_LINE_WIDTH = 100
_RESERVED = {keyword[0].decode() for keyword in KEYWORDS} | {"free"}
_RESERVED |= {"bins", "gens", "ints"}  # Xpress takes these for headers
_RESERVED -= {"delayed", "model", "partial"}  # these begin headers of two words, and are safe as names
_FORBIDDEN = re.compile(r"[^\w!\"#$%&(),.?@'`{}~]")
# HiGHS reads the start of "inflow" or "nano" as a number.
_BAD_START = re.compile(r"[0-9.,()]|inf|nan|$", re.IGNORECASE)
# CPLEX reads "8 E9x" as 8e9 x.
_LIKE_AN_EXPONENT = re.compile(r"[eE](?:[0-9.eE]|$)")
_MAX_NAME_BYTES = (
    245  # Gurobi and CPLEX split a word of 255, and a label also has a colon and may have a suffix
)


def lp_lines(model: Model, source: str) -> Iterator[str]:
    columns, rows = writable_names(model, _sanitise_column, _sanitise, source, _MAX_NAME_BYTES)
    taken = set(rows)
    yield f"\\Problem name: {printable(model.name, ' ')[:200]}".rstrip()
    constant = (
        unused_name(CONSTANT, set(columns))
        if any(each.offset for each in written_objectives(model))
        else None
    )
    if constant:
        yield CONSTANT_COMMENT + constant
    yield from _objective_lines(model, objective_names(model, _sanitise, taken, source), columns, constant)
    yield "Subject To"
    yield from _row_lines(model, columns, rows, taken)
    yield "Bounds"
    for name, lower, upper in zip(columns, model.lower.tolist(), model.upper.tolist(), strict=True):
        if (lower, upper) != (0, math.inf):
            yield f" {_bound(name, lower, upper)}"
    if constant:
        yield f" {constant} = 1"
    # SCIP and CPLEX want an indicator's column among the binaries.
    indicator_columns = np.zeros(model.num_columns, bool)
    indicator_columns[[each.column for each in model.indicators]] = True
    indicator_columns &= (model.lower >= 0) & (model.upper <= 1)
    lists = {
        "Generals": model.integer & ~indicator_columns,
        "Binaries": indicator_columns,
        "Semi-Continuous": semi_with_gap(model),
    }
    for header, listed in lists.items():
        if listed.any():
            yield header
            yield from _wrapped(compress(columns, listed))
    if model.sos:
        yield "SOS"
    for (kind, members, _), name in zip(model.sos, set_names(model, _sanitise, taken), strict=True):
        weighted = (f"{columns[j]}:{weight}" for weight, j in enumerate(members, start=1))
        yield from _wrapped([f"{name}: S{kind}::", *weighted])
    yield "End"


def _sanitise(name: str) -> str:
    name = _FORBIDDEN.sub("_", name.replace("[", "(").replace("]", ")"))
    return f"_{name}" if _BAD_START.match(name) or name.lower() in _RESERVED else name


def _sanitise_column(name: str) -> str:
    name = _sanitise(name)
    return f"_{name}" if _LIKE_AN_EXPONENT.match(name) else name


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'}{spell(abs(value))}"


def _objective_lines(
    model: Model, names: list[str], columns: list[str], constant: str | None
) -> Iterator[str]:
    sense = "Maximize" if model.sense == "max" else "Minimize"
    yield f"{sense} {MULTI_OBJECTIVES}" if model.objectives else sense
    for at, (name, objective) in enumerate(zip(names, written_objectives(model), strict=True)):
        # Every column is in the first objective, if only with a zero, because first appearance sets the order.
        shown = (objective.cost != 0) | (at == 0)
        costs = spell_all(objective.cost[shown], _signed)
        terms = [f"{cost} {column}" for cost, column in zip(costs, compress(columns, shown), strict=True)]
        if objective.offset:  # Gurobi takes a bare number for a variable
            terms.append(f"{_signed(objective.offset)} {constant}")
        if model.objectives:
            yield " ".join([f" {name}:", *map("=".join, spelt_attributes(objective).items())])
        yield from _wrapped([" " if model.objectives else f"{name}:", *terms])
    if model.quadratic is not None:
        yield from _wrapped(chain(["+ ["], _product_terms(Products.of(model.quadratic), columns), ["] / 2"]))


def _product_terms(products: Products, columns: list[str]) -> Iterator[str]:
    weights = spell_all(2 * products.weights, _signed)
    for weight, i, j in zip(weights, products.first, products.second, strict=True):
        yield f"{weight} {columns[i]} ^ 2" if i == j else f"{weight} {columns[i]} * {columns[j]}"


def _row_lines(model: Model, columns: list[str], rows: list[str], taken: set[str]) -> Iterator[str]:
    matrix = model.matrix
    entries = zip(spell_all(matrix.data, _signed), memoryview(matrix.indices), strict=True)
    sizes = (matrix.indptr[1:] - matrix.indptr[:-1]).tolist()
    no_terms = [f"0 {name}" for name in columns[:1]]
    limits = zip(rows, model.row_lower.tolist(), model.row_upper.tolist(), sizes, strict=True)
    prefixes = {rows[row]: f" {columns[column]} = {value} ->" for row, column, value in model.indicators}
    for name, lower, upper, size in limits:
        terms = [f"{value} {columns[column]}" for value, column in islice(entries, size)] or no_terms
        if lower == upper:
            sides = {name: f"= {spell_limit(lower)}"}
        elif upper == math.inf:
            sides = {name: f">= {spell_limit(lower)}"}
        elif lower == -math.inf:
            sides = {name: f"<= {spell_limit(upper)}"}
        else:
            second = unused_name(name + UPPER_HALF, taken)
            sides = {name: f">= {spell_limit(lower)}", second: f"<= {spell_limit(upper)}"}
        for label, side in sides.items():
            yield from _wrapped([f"{label}:{prefixes.get(name, '')}", *terms, side])


def _bound(name: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f"{name} = {spell_limit(lower)}"
    if upper == math.inf:
        return f"{name} free" if lower == -math.inf else f"{name} >= {spell_limit(lower)}"
    return f"{spell(lower)} <= {name} <= {spell(upper)}"


def _wrapped(items: Iterable[str]) -> Iterator[str]:
    line = ""
    for item in items:
        if line and len(line) + len(item) >= _LINE_WIDTH:
            yield line
            line = "  "
        line = f"{line} {item}"
    yield line
