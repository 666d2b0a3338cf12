import re

import numpy as np
import pytest

from mipheur.core.errors import InputError, ReadWarning
from tests.formats.support import BAKERY, MPS, assert_same, edited

INF = np.inf
BOUND = " UP bnd       bread                8\n"
RHS = "    rhs       flour               40   demand               2\n"

SAME_MODEL = {
    "fixed": MPS,
    "single blanks": re.sub(" +", " ", MPS),
    "tabs": re.sub(" +", "\t", MPS),
    "nothing indented": re.sub("(?m)^ +", "", MPS),
    "everything indented": re.sub("(?m)^", "  ", MPS),
    "lower case": MPS.lower(),
    "no last line end": MPS.rstrip(),
    "no name": MPS.partition("\n")[2],
    "comments and blank lines": "* a note\n\n" + edited(MPS, "RHS\n", "*RHS\n  * note\n \nRHS\n"),
    "dollar comments": edited(MPS, " L  flour", " L  flour  $ kg", "  6\n", "  6 $ per cake\n"),
    "star comments": re.sub(r"(?m)$(?<=\S)", "  * a note, 2", MPS),
    "star comments without a blank": edited(re.sub(r"(?m)$(?<=\S)", " *a note", MPS), "RHS *", "  RHS *"),
    "no set names": edited(MPS, "rhs", "   ", "bnd", "   "),
    "bare markers": MPS.replace("'", ""),
    "number spellings": edited(MPS, " 40", " 4D+1", " -4.5", " -.45e1", " 8\n", " +8.\n"),
    "empty sections": edited(MPS, "ENDATA", "RANGES\nSOS\nQUADOBJ\nENDATA"),
    "lazy constraints": edited(MPS, " G  demand", "LAZYCONS\n G  demand"),
    "notes after the end": MPS + "Made on Monday\n  by the night shift\n",
    "infinite bounds": edited(MPS, BOUND, BOUND + " UP bnd cake 1e30\n UP bnd cake 1E+30\n"),
    "objective by name": edited(MPS, "ROWS\n", "OBJNAME\n  profit\nROWS\n N  other\n"),
    "explicit sense": edited(MPS, "ROWS", "OBJSENSE MINIMIZE\nROWS"),
}


@pytest.mark.parametrize("style", SAME_MODEL)
def test_style_does_not_change_the_model(parse, style):
    assert_same(parse(SAME_MODEL[style]), BAKERY)


@pytest.mark.parametrize("name", ["RHS", "NAME", "BOUNDS", "ENDATA", "MARKER", "1", "1e5", "$x", "inf", "é"])
@pytest.mark.parametrize("style", ["fixed", "nothing indented"])
def test_names_may_look_like_keywords_or_numbers(parse, style, name):
    model = parse(edited(SAME_MODEL[style], "bread", name, "demand", name))
    assert_same(model, BAKERY.replace(column_names=[name, "cake"], row_names=["flour", name]))


def test_name_may_begin_with_a_star(parse):
    model = parse(edited(MPS, "bread", "*bread", "demand", "*demand", "  2\nBOUNDS", "  2 * note\nBOUNDS"))
    assert_same(model, BAKERY.replace(column_names=["*bread", "cake"], row_names=["flour", "*demand"]))


@pytest.mark.parametrize("lines", ["OBJSENSE MAX * of profit\n", "OBJSENSE * of profit\n  MAX * not MIN\n"])
def test_comment_may_follow_the_name_and_the_sense(parse, lines):
    model = parse(edited(MPS, "bakery\n", "bakery * on Monday\n" + lines))
    assert (model.name, model.sense) == ("bakery", "max")


def test_comment_may_follow_a_name_with_blanks(parse):
    model = parse(edited(SAME_MODEL["star comments"], "demand", "de and"))
    assert_same(model, BAKERY.replace(row_names=["flour", "de and"]))


@pytest.mark.parametrize("set_name", ["bnd", ""])
def test_column_that_only_bounds_name_is_unused(parse, set_name):
    records = ["BV bnd pie 1", "LI bnd bun -3", "UI bnd bun -1", "PL bnd tart", "UP bnd roll 4"]
    text = edited(MPS, BOUND, BOUND + "".join(f" {record}\n" for record in records), "bnd", set_name)
    with pytest.warns(
        ReadWarning, match="line 16: read as unused .*: 'pie', 'bun', 'tart', 'roll'$"
    ) as caught:
        model = parse(text)
    assert len(caught) == 1
    expected = BAKERY.replace(
        cost=[-3, -4.5, 0, 0, 0, 0],
        matrix=[[2, 6, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0]],
        lower=[0, 0, 0, -3, 0, 0],
        upper=[8, INF, 1, -1, INF, 4],
        integer=[True, False, True, True, False, False],
        column_names=["bread", "cake", "pie", "bun", "tart", "roll"],
    )
    assert_same(model, expected)


def test_set_name_with_a_blank_is_not_an_unused_column(parse):
    model = parse(edited(MPS, BOUND, " FR my set    bread\n"))
    assert_same(model, BAKERY.replace(lower=[-INF, 0], upper=INF))


def test_fixed_columns_allow_blanks_in_names(parse):
    text = edited(MPS, "bread", "b r é", "demand", "de and", "rhs", "r s")
    assert_same(parse(text), BAKERY.replace(column_names=["b r é", "cake"], row_names=["flour", "de and"]))
    with pytest.raises(InputError, match="line 15: 'x' is not a number"):
        parse(edited(text, " 8\n", " x\n"))


@pytest.mark.parametrize("lines", ["OBJSENSE\n    MAX\n", "OBJSENSE MAXIMIZE\n", "objsense\nmax\n"])
def test_sense_is_read_and_can_be_overridden(parse, lines):
    text = edited(MPS, "ROWS\n", lines + "ROWS\n")
    assert parse(text).sense == "max"
    assert_same(parse(text, sense="min"), BAKERY)


def test_right_side_of_the_objective_is_minus_its_constant(parse):
    assert parse(edited(MPS, RHS, RHS + " rhs profit 7\n")).offset == -7


def test_right_sides_default_to_zero(parse):
    model = parse(edited(MPS, "RHS\n" + RHS, ""))
    assert_same(model, BAKERY.replace(row_lower=[-INF, 0], row_upper=[0, INF]))


@pytest.mark.parametrize(
    ("kind", "width", "limits"),
    [("L", -3, (37, 40)), ("G", -3, (40, 43)), ("E", 3, (40, 43)), ("E", -3, (37, 40)), ("L", 0, (40, 40))],
)
def test_range(parse, kind, width, limits):
    model = parse(edited(MPS, " L ", f" {kind} ", "BOUNDS", f"RANGES\n rng flour {width}\nBOUNDS"))
    assert (model.row_lower[0], model.row_upper[0]) == limits


@pytest.mark.parametrize(
    ("records", "domain"),
    [
        (["LO bnd cake -2"], (-2, INF, False)),
        (["FX cake 3"], (3, 3, False)),
        (["FR cake"], (-INF, INF, False)),
        (["FR bnd cake 0"], (-INF, INF, False)),
        (["MI bnd cake", "UP bnd cake -1"], (-INF, -1, False)),
        (["UP bnd cake -1", "LO bnd cake 0"], (0, -1, False)),
        (["UP bnd cake 0"], (0, 0, False)),
        (["LO bnd cake -Inf", "PL bnd cake"], (-INF, INF, False)),
        (["BV bnd cake"], (0, 1, True)),
        (["BV cake 1"], (0, 1, True)),
        (["BV bnd cake", "FX bnd cake 1"], (1, 1, True)),
        (["LI bnd cake 2"], (2, INF, True)),
        (["ui bnd cake 5"], (0, 5, True)),
    ],
)
def test_bound_types(parse, records, domain):
    model = parse(edited(MPS, BOUND, BOUND + "".join(f" {record}\n" for record in records)))
    assert (model.lower[1], model.upper[1], model.integer[1]) == domain


@pytest.mark.parametrize(
    ("changes", "warning", "difference"),
    [
        (("NAME", "*SENSE:Maximize\nNAME"), "line 1: only a comment", {"sense": "max"}),
        ((BOUND, ""), "line 8: column 'bread' is integer", {"upper": [1, INF]}),
        ((" 8\n", " -8\n UP bnd cake -1\n"), r"'bread' \(and 1 more\)", {"lower": -INF, "upper": [-8, -1]}),
        ((BOUND, " UP bnd bread 3\n" + BOUND), "line 15: .* given twice", {}),
        ((RHS, RHS + " other flour 1\n other demand 1\n"), "line 14: RHS has several sets", {}),
        ((BOUND, BOUND + " UP other cake 1\n"), "line 16: BOUNDS has several sets", {}),
        ((" L  flour", " N  report\n L  flour", RHS, RHS + " rhs report 5\n"), "'report' is left out", {}),
        (("COLUMNS", "USERCUTS\n L cut\nCOLUMNS", "RHS", " cake cut 1\nRHS"), "user cuts", {}),
    ],
)
def test_chosen_convention_warns_once(parse, changes, warning, difference):
    with pytest.warns(ReadWarning, match=warning) as caught:
        model = parse(edited(MPS, *changes))
    assert len(caught) == 1
    assert_same(model, BAKERY.replace(**difference))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ENDATA\n", "", "line 15: the file ends without ENDATA"),
        ("      8\nENDATA\n", "", "line 15: the file ends without ENDATA"),
        ("ENDATA\n", "ENDATA\nBOUNDS\n", "line 17: a BOUNDS section follows ENDATA"),
        ("BOUNDS", "BOUNDZ", "line 14: unknown section 'BOUNDZ'"),
        ("ROWS", "OBJSENSE\n UP\nROWS", "line 3: OBJSENSE must be MIN or MAX"),
        ("ROWS", "OBJNAME flour\nROWS", "line 2: OBJNAME names 'flour'"),
        (" G  demand", " X  demand", "line 5: 'X' is not a row type"),
        (" G  demand", " G  flour", "line 5: duplicate row name 'flour'"),
        (
            "bread     demand",
            "bread     flour ",
            "line 9: duplicate coefficient of column 'bread' in row 'flour'",
        ),
        ("RHS", " bread demand 1\nRHS", "line 12: duplicate column 'bread'"),
        ("bread     demand", "bread     demnad", "line 9: row 'demnad' is not declared"),
        ("demand               1", "demand", "line 9: expected a column and one or two"),
        ("-4.5", "-4,5", "line 11: '-4,5' is not a number"),
        ("-4.5", "4_5", "line 11: '4_5' is not a number"),
        ("-4.5", "nan", "line 11: 'nan' is not a number"),
        ("-4.5", "1e30", "line 11: the coefficient '1e30' must be finite"),
        (RHS, RHS + " rhs flour 41\n", "line 14: duplicate RHS value for row 'flour'"),
        ("bnd       bread", "bnd       braed", "line 15: column 'braed' is not declared"),
        ("bread                8", "bread", "line 15: the bound of 'bread' has no value"),
        (BOUND, BOUND + " UP bnd 3\n", "line 16: column 'bnd' is not declared"),
        ("COLUMNS", "BOUNDS\n UP bnd cake 3\nCOLUMNS", "line 8: COLUMNS must come before BOUNDS"),
        ("  6\n", "  6 * 2\n", "line 11: '6 * 2' may be a product"),
        (" UP ", " UB ", "line 15: 'UB' is not a bound type"),
        (" N  profit", " N  profit 1 1", "line 3: expected a row type and a name, which a priority"),
        ("INTORG", "SOSORG", "line 7: SOS"),
        ("ENDATA", "QCMATRIX flour\n cake cake 1\nENDATA", "line 16: quadratic constraints"),
        (
            "ENDATA",
            "ENDATA\nNAME bakery\nQCMATRIX flour\n cake cake 1\nENDATA",
            "line 18: quadratic constraints",
        ),
        (
            "ENDATA",
            "INDICATORS\n IF flour bread 1\nENDATA",
            "line 17: the indicator's column 'bread' is not binary",
        ),
        ("ENDATA", "GENCONS\n EXP g\nENDATA", "line 17: general constraints (EXP)"),
    ],
)
def test_refusal_names_line_and_cause(parse, old, new, message):
    with pytest.raises(InputError, match=re.escape(f"model.txt, {message}")):
        parse(edited(MPS, old, new))
