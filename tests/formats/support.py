"""Independent truth for the file tests: the solvers' own readers, and SciPy's optimum."""

from pathlib import Path

import highspy
import numpy as np
import pyscipopt
import pytest
from scipy import optimize, sparse

from mipheur.core.model import Model

DATA = Path(__file__).parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the shared data folder is absent")

ARRAYS = ("cost", "lower", "upper", "row_lower", "row_upper", "integer", "semi")

MPS = """\
NAME          bakery
ROWS
 N  profit
 L  flour
 G  demand
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    bread     profit              -3   flour                2
    bread     demand               1
    MARKER    'MARKER'                 'INTEND'
    cake      profit            -4.5   flour                6
RHS
    rhs       flour               40   demand               2
BOUNDS
 UP bnd       bread                8
ENDATA
"""

LP = """\
Minimize
 profit: -3 bread - 4.5 cake
Subject To
 flour: 2 bread + 6 cake <= 40
 demand: bread >= 2
Bounds
 bread <= 8
Generals
 bread
End
"""

BAKERY = Model(
    [-3, -4.5],
    [[2, 6], [1, 0]],
    row_lower=[-np.inf, 2],
    row_upper=[40, np.inf],
    upper=[8, np.inf],
    integer=[True, False],
    column_names=["bread", "cake"],
    row_names=["flour", "demand"],
)


def edited(text, *changes):
    """The text with each old piece replaced by the new one that follows it."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def assert_same(actual, expected, names=True):
    for field in ARRAYS:
        np.testing.assert_array_equal(getattr(actual, field), getattr(expected, field), err_msg=field)
    assert (actual.matrix != expected.matrix).nnz == 0
    assert (actual.sense, actual.offset) == (expected.sense, expected.offset)
    assert actual.indicators == expected.indicators
    assert [each[:2] for each in actual.sos] == [each[:2] for each in expected.sos]
    if names:
        assert (actual.column_names, actual.row_names) == (expected.column_names, expected.row_names)


def optimum(model):
    """The optimal value, or "infeasible" or "unbounded"."""
    sign = -1 if model.sense == "max" else 1
    problem = {
        "constraints": optimize.LinearConstraint(model.matrix, model.row_lower, model.row_upper),
        "bounds": optimize.Bounds(model.lower, model.upper),
        "integrality": model.integer,
    }
    result = optimize.milp(sign * model.cost, **problem)
    if result.success:
        return sign * result.fun + model.offset
    return "unbounded" if optimize.milp(0 * model.cost, **problem).success else "infeasible"


def open_in_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("small_matrix_value", 1e-12)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def open_in_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    return scip


def read_with_highs(path):
    lp = open_in_highs(path).getLp()
    matrix = lp.a_matrix_
    return Model(
        lp.col_cost_,
        sparse.csc_array((matrix.value_, matrix.index_, matrix.start_), shape=(lp.num_row_, lp.num_col_)),
        row_lower=lp.row_lower_,
        row_upper=lp.row_upper_,
        lower=lp.col_lower_,
        upper=lp.col_upper_,
        integer=[kind == highspy.HighsVarType.kInteger for kind in lp.integrality_] or False,
        sense="max" if lp.sense_ == highspy.ObjSense.kMaximize else "min",
        offset=lp.offset_,
        column_names=lp.col_names_,
        row_names=lp.row_names_ or None,
    )


def read_with_scip(path):
    scip = open_in_scip(path)
    variables, rows = sorted(scip.getVars(), key=lambda variable: variable.getIndex()), scip.getConss()
    matrix = [[scip.getValsLinear(row).get(variable.name, 0) for variable in variables] for row in rows]
    return Model(
        [variable.getObj() for variable in variables],
        matrix,
        row_lower=[scip.getLhs(row) for row in rows],
        row_upper=[scip.getRhs(row) for row in rows],
        lower=[variable.getLbOriginal() for variable in variables],
        upper=[variable.getUbOriginal() for variable in variables],
        integer=[variable.vtype() != "CONTINUOUS" for variable in variables],
        sense=scip.getObjectiveSense()[:3],
        offset=scip.getObjoffset(),
        column_names=[variable.name for variable in variables],
        row_names=[row.name for row in rows],
    )
