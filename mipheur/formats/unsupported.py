"""The model features and file formats that are refused by name, each with what the user can do instead."""

import re
from enum import Enum

from mipheur.core.errors import InputError
from mipheur.formats.text import LineError, Text

_LINEARISE = "state them as linear rows, with SOS or indicator constraints where needed"


class Unsupported(Enum):
    """A feature that a file may hold and a ``Model`` cannot: its name, and the way out."""

    QUADRATIC_CONSTRAINTS = (
        "quadratic constraints",
        "only the objective may have products, so linearise these",
    )
    QUADRATIC_AMONG_SEVERAL = "quadratic terms in one of several objectives", "write their weighted sum"
    CONES = "conic (quadratic) constraints", "use a conic solver"
    NONLINEAR = "nonlinear formulas", "approximate them with SOS2 constraints, or use a nonlinear solver"
    GENERAL_CONSTRAINTS = "general constraints", f"apart from ABS, MAX, MIN, AND and OR, {_LINEARISE}"
    PIECEWISE_OBJECTIVE = "piecewise-linear objectives", "state each function with an SOS2 constraint"
    PIECEWISE_CONSTRAINTS = "piecewise-linear constraints", "state each function with an SOS2 constraint"
    PIECEWISE_FUNCTIONS = "piecewise-linear functions", "state each function with an SOS2 constraint"
    SCENARIOS = "multiple scenarios", "write a file for each scenario"
    OTHER_MULTIPLE_OBJECTIVES = (
        "multi-objective models in this form",
        "list them all after one 'Minimize multi-objectives', as Gurobi and CPLEX do, or write their weighted sum",
    )
    PARTIAL_INTEGERS = (
        "partial integers",
        "write each as the sum of an integer column up to its limit and a semi-continuous column from there on, "
        "with both in one SOS1 constraint",
    )

    def error(self, text: Text, line: int, example: str = "") -> LineError:
        feature, way_out = self.value
        return text.error(line, f"{feature}{f' ({example})' if example else ''} are not supported; {way_out}")


_SAMPLE_BYTES = 2**16
# The first line has the letter g (text) or b (binary) and options; the second counts variables, rows and objectives.
_AMPL_HEADER = re.compile(rb"\s*[gb]\d+(?:[ \t]+[-+.\de]+)*[ \t]*(?:#.*)?\s+\d+[ \t]+\d+[ \t]+\d+\s", re.I)
_FLATZINC_START = re.compile(
    rb"(?:\s+|%.*)*+(?:(?:predicate|var|constraint|solve|set\s+of)\s|array\s*\[|(?:int|bool|float)\s*:)"
)
_FLATZINC_END = re.compile(rb"\b(?:satisfy\s*|m(?:in|ax)imize\s[^;]{1,1000});")
_JSON_START = re.compile(rb"\s*\{")
_MOF_VERSION = re.compile(rb'"version"\s*:\s*\{\s*"m(?:aj|in)or"')


def refuse_other_format(data: bytes, source: str) -> None:
    """Raise if the content is a model in a well-known format for which there is no reader."""
    if _AMPL_HEADER.match(data, 0, _SAMPLE_BYTES):
        name = "AMPL's .nl format"
        way_out = "'write mNAME;' in AMPL, or model.write('NAME.lp') in Pyomo"
    elif _FLATZINC_START.match(data, 0, _SAMPLE_BYTES) and _FLATZINC_END.search(data[-_SAMPLE_BYTES:]):
        name = "FlatZinc (.fzn) or MiniZinc"
        way_out = "'minizinc --solver highs --writeModel NAME.mps'"
    elif _JSON_START.match(data) and _MOF_VERSION.search(data) and b'"variables"' in data:
        name = "MathOptFormat (.mof.json)"
        way_out = 'write_to_file(model, "NAME.mps") in JuMP'
    else:
        return
    raise InputError(
        f"{source}: the file is in {name}, which is not supported; export the model as MPS or LP, with {way_out}"
    )
