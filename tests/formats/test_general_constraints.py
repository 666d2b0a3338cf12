import itertools

import numpy as np
import pytest

import mipheur
from mipheur import InputError, ReadWarning
from mipheur.api.files import read_solution
from mipheur.core.check import is_feasible
from mipheur.core.picks import pick_columns
from mipheur.formats.starts import start_values
from mipheur.numerics.choices import bounded_hull
from tests.formats.support import DATA, assert_same, edited, needs_data

LP = """\
Maximize
 obj: 0 x + 0 y + hi - lo + size + 0 a + 0 b + 0 both + 0 any
Subject To
 cap: x + y <= 6
Bounds
 x >= -5
 lo free
Binaries
 a b both any
General Constraints
 top: hi = MAX ( x , y , 1.5 )
 bottom: lo = MIN ( x ,
   y )
 far: size = ABS ( x )
 all: both = AND ( a , b )
 some: any = OR ( a , b )
End
"""
MPS = """\
NAME
OBJSENSE MAX
ROWS
 N obj
 L cap
COLUMNS
    x cap 1
    y cap 1
    hi obj 1
    lo obj -1
    size obj 1
RHS
    rhs cap 6
BOUNDS
 LO bnd x -5
 FR bnd lo
 BV bnd a
 BV bnd b
 BV bnd both
 BV bnd any
GENCONS
"""
MPS = edited(MPS, "RHS\n", "    a obj 0\n    b obj 0\n    both obj 0\n    any obj 0\nRHS\n") + "".join(
    f" {header}\n" + "".join(f"    {word}\n" for word in members.split())
    for header, members in {
        "MAX top": "hi x y 1.5",
        "MIN bottom": "lo x y",
        "ABS far": "size x",
        "AND all": "both a b",
        "OR some": "any a b",
    }.items()
)
MPS += "ENDATA\n"


def true_values(x, y, a, b):
    results = {"hi": max(x, y, 1.5), "lo": min(x, y), "size": abs(x), "both": a * b, "any": max(a, b)}
    return {"x": x, "y": y, "a": a, "b": b} | results


def test_the_true_values_pass_and_no_picks_save_others(save):
    model = mipheur.read(save(LP))
    picks = [np.concatenate(each) for each in itertools.product(np.eye(3), np.eye(2), np.eye(2))]
    for case in [(-5, 11, 0, 0), (4, 2, 0, 1), (1, 1, 1, 0), (-2, 0, 1, 1)]:
        values = true_values(*case)
        assert mipheur.check(model, values).feasible
        for name, error in itertools.product(["hi", "lo", "size", "both", "any"], [-1, 1]):
            wrong = [values[each] + error * (each == name) for each in model.column_names[:9]]
            assert not any(is_feasible(model, np.append(wrong, each)) for each in picks)


@pytest.mark.parametrize(
    "content",
    [
        MPS,
        edited(LP, "hi = MAX ( x , y , 1.5 )", "hi=max(x,y,1.5) \\ typed", "( a , b )", "(a, b)"),
        edited(LP, "x , y , 1.5", "- 3 , x , 1.5 , y , x", "   y )", "   y , 1e+100 )"),
    ],
    ids=["MPS", "typed", "several constants"],
)
def test_spellings(parse, content):
    assert_same(parse(content), parse(LP))


@pytest.mark.parametrize("name", ["x(1,2)", "x[a,-1]", "a,b", "north-east", "MAX", "rhs"])
@pytest.mark.parametrize("content", ["\\ LP format - for model browsing.\n" + LP, MPS], ids=["LP", "MPS"])
def test_odd_names(parse, content, name):
    assert_same(
        parse(content.replace(" x ", f" {name} ").replace(" x\n", f" {name}\n")), parse(LP), names=False
    )


def test_indicators_may_stand_between_functions(parse):
    model = parse(edited(LP, " far:", " if: a = 1 -> x <= 2\n far:"))
    assert (model.row_names[1], model.indicators[0], len(model.indicators)) == ("if", (1, 5, 1), 8)


def test_operands_of_and_become_binary(parse):
    with pytest.warns(ReadWarning, match=r"line 15: column 'both' \(and 1 more\) is in AND or OR"):
        model = parse(edited(LP, " a b both any", " b any"))
    assert_same(model, parse(LP))


def test_a_variable_may_be_new_in_a_function(parse):
    assert parse(edited(LP, "ABS ( x )", "ABS ( fresh )")).column_names[9] == "fresh"


def test_the_results_get_bounds_from_the_rows_so_that_no_m_is_guessed(save):
    model = mipheur.read(save(edited(LP, "ABS ( x )", "ABS ( lo )")))
    hull = bounded_hull(model)
    assert [hull.upper[2], hull.lower[3], hull.upper[4]] == pytest.approx([11, -5, 6], abs=1)


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_optimum(save, solver):
    result = mipheur.solve(mipheur.read(save(MPS)), method="exact", solver=solver, threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(11 + 5 + 5))


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_a_solution_of_the_files_own_columns_fits_also_after_converting(save, tmp_path, name):
    mipheur.write(mipheur.read(save(LP)), tmp_path / name)
    model, values = mipheur.read(tmp_path / name), true_values(-2, 0, 1, 0)
    nonzeros = save("=obj= 5.5\n" + "".join(f"{key} {value}\n" for key, value in values.items() if value))
    for start in (values, read_solution(nonzeros, model)):
        assert is_feasible(model, np.nan_to_num(start_values(start, model, pytest.fail)[0]))
    partial = start_values({"x": -2, "size": 2}, model, pytest.fail)[0][pick_columns(model)]
    np.testing.assert_array_equal(partial, [*[np.nan] * 5, 0, 1])


REFUSED = {
    "line 14: ABS takes one operand, not 2": edited(LP, "ABS ( x )", "ABS ( x , y )"),
    "line 14: expected a variable in ABS, found '2 x'": edited(LP, "ABS ( x )", "ABS ( 2 x )"),
    "line 11: expected a variable in MAX, found '1,5'": edited(LP, "1.5", "1,5"),
    "line 15: expected a variable in AND, found '1'": edited(LP, "AND ( a , b )", "AND ( a , 1 )"),
    "line 11: MAX has no operands": edited(LP, "x , y , 1.5", ""),
    "line 11: the constant of MAX must be finite": edited(LP, "1.5", "inf"),
    "line 14: expected the form 'r = ABS": edited(LP, "ABS ( x )", "ABS ( x"),
    "line 4: expected the form 'r = MAX.* under General Constraints": edited(
        LP, "x + y <= 6", "x = MAX ( y )"
    ),
    r"line 14: general constraints \(SIN\) are not supported": edited(LP, "ABS", "SIN"),
    r"line 35: general constraints \(NORM\) are not supported": edited(MPS, "ABS far", "NORM 1 far"),
    "line 26: column 'high' of this MAX is not declared": edited(MPS, "    hi\n", "    high\n"),
    "line 27: expected a function such as MAX": edited(MPS, "    hi\n", "    hi 2\n"),
    "line 31: '7' is ambiguous": edited(MPS, " y ", " 7 ", " y\n", " 7\n"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusal_names_line_and_cause(parse, message):
    with pytest.raises(InputError, match=message):
        parse(REFUSED[message])


@needs_data
def test_gurobis_own_file():
    model = mipheur.read(DATA / "special" / "and_max.mps.gz")
    broken = {
        each.name for each in mipheur.check(model, {"open[0]": 1, "open[1]": 1, "open[3]": 1}).violations
    }
    assert {name for name in broken if name.startswith("GC")} == {"GC0", "GC1_1"}
