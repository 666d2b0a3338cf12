import numpy as np
import pytest

from mipheur import Indicator, Model, Sos, read, write
from mipheur.api.files import read_solution
from mipheur.core.errors import InputError, ReadWarning
from mipheur.core.structure import describe
from tests.formats.support import assert_same, edited, open_in_highs, open_in_scip

MODEL = Model(
    [-1, -2, -4, -1],
    [[1, 1, 1, 0], [0, 1, 0, 0]],
    row_upper=[9, 1],
    lower=[0, 0, 2, 0],
    upper=[4, 5, 6, 1],
    integer=[False, False, False, True],
    semi=[False, False, True, False],
    sos=[Sos(2, (1, 0, 2), "s")],
    indicators=[Indicator(1, 3, 0)],
    column_names=["x", "y", "w", "z"],
    row_names=["cap", "link"],
)
LP_SET, LP_ROW = " s: S2:: x:2 y:-1 w:3\n", " link: z = 0 -> y <= 1\n"
LP = f"""Minimize
 - x - 2 y - 4 w - z
Subject To
 cap: x + y + w <= 9
{LP_ROW}Bounds
 x <= 4
 y <= 5
 2 <= w <= 6
Binaries
 z
Semi-Continuous
 w
SOS
{LP_SET}End
"""
MPS_SET = " S2 s\n    x 2\n    y -1\n    w 3\n"
MPS = f"""NAME
ROWS
 N cost
 L cap
 L link
COLUMNS
 x cost -1 cap 1
 y cost -2 cap 1
 y link 1
 w cost -4 cap 1
 z cost -1
RHS
 rhs cap 9 link 1
BOUNDS
 UP b x 4
 UP b y 5
 LO b w 2
 SC b w 6
 BV b z
SOS
{MPS_SET}INDICATORS
 IF link z 0
ENDATA
"""
DIALECTS = {
    "LP": LP,
    "PuLP": edited(LP, LP_SET, "S2:: \n x: 2\n y: -1\n w: 3\n"),
    "Pyomo": edited(LP, LP_SET, "\ns: S2::\n  x:2\n  y:-1\n  w:3\n\n"),
    "linopy": edited(LP, "SOS", "sos", "S2::", "S2 :: ", "Semi-Continuous", "semi-continuous"),
    "JuMP": edited(LP, "Semi-Continuous", "Semicontinuous"),
    "blanks": edited(LP, "x:2", "x : 2", "Semi-Continuous", "Semis"),
    "no blanks": edited(LP, LP_ROW, " link:z=0->y<=1\n"),
    "general constraints": edited(LP, LP_ROW, "", "End", f"General Constraints\n{LP_ROW}End"),
    "MPS": MPS,
    "priority": edited(MPS, " S2 s", " S2 SOS s 1"),
    "colons": edited(MPS, MPS_SET, " S2 s\n x:2\n y:-1\n w:3\n"),
    "SETS": edited(MPS, "SOS\n" + MPS_SET, "SETS\n S2 s\n s x 2\n s y -1\n s w 3\n"),
    "no weights": edited(MPS, MPS_SET, " S2\n y\n x\n w\n"),
    "PL before SC": edited(MPS, " SC b", " PL b w\n SC b"),
    "SC without a value": edited(MPS, " SC b w 6", " UP b w 6\n SC b w"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects_give_the_same_model(parse, dialect):
    assert_same(parse(DIALECTS[dialect]), MODEL)


@pytest.mark.parametrize(
    "content",
    [edited(MPS, " SC ", " SI "), edited(LP, "Continuous", "Integer"), edited(LP, "SOS", "General\n w\nSOS")],
    ids=["SI", "Semi-Integer", "General"],
)
def test_semi_integer(parse, content):
    assert_same(parse(content), MODEL.replace(integer=[0, 0, 1, 1]))


def test_markers_enclose_a_set(parse):
    marked = edited(
        MPS, " y cost", " S1 m 'MARKER' 'SOSORG'\n y cost", " z cost", " m 'MARKER' 'SOSEND'\n z cost"
    )
    assert parse(marked).sos == (Sos(1, (1, 2), "m"), *MODEL.sos)


def test_member_called_like_a_header(parse):
    assert parse(MPS.replace(" y ", " S1 ")).sos == MODEL.sos


def test_semi_continuous_bound_of_zero_warns(parse):
    with pytest.warns(ReadWarning, match="line 18: column 'w' is semi-continuous with an upper bound of 0"):
        assert parse(edited(MPS, "w 6", "w 0")).upper[2] == 0


REFUSED = {
    "line 15: the set 's' has equal weights": edited(LP, "w:3", "w:2"),
    "line 15: the set 's' holds a column twice": edited(LP, "w:3", "x:3"),
    "line 15: expected a set": edited(LP, "w:3", "w"),
    "line 5: equivalences": edited(LP, "->", "<->"),
    "line 5: an indicator's value must be 0 or 1": edited(LP, "z = 0", "z = 2"),
    "line 5: an indicator must have the form": edited(LP, "z = 0", "z >= 1"),
    "line 17: general constraints .NORM.": edited(
        LP, "End", "General Constraints\n g: x = NORM ( 1 ) ( y , w )\nEnd"
    ),
    "line 21: the set 's' has weights for only some": edited(MPS, "    w 3", "    w"),
    "line 24: column 'v' is not declared": edited(MPS, "    w 3", "    v 3"),
    "line 26: an indicator's row must be a constraint": edited(MPS, "IF link", "IF cost"),
    "line 26: indicators of type 'IFF'": edited(MPS, "IF link", "IFF link"),
    "line 27: row 'link' has two indicators": edited(MPS, "ENDATA", " IF link z 1\nENDATA"),
    "line 26: an INDICATORS section follows ENDATA": edited(MPS, "INDICATORS", "ENDATA\nINDICATORS"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusal_names_line_and_cause(parse, message):
    with pytest.raises(InputError, match=message):
        parse(REFUSED[message])


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_round_trip_and_optimum_in_scip(tmp_path, name):
    model = MODEL.replace(offset=5, integer=[0, 0, 1, 1])
    write(model, tmp_path / name)
    assert_same(read(tmp_path / name), model)
    scip = open_in_scip(tmp_path / name)
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(5 - 3 - 24 - 1)


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_highs_reads_a_semi_integer_column(tmp_path, name):
    write(Model([1], [[1]], row_lower=1, lower=2.5, upper=9, integer=True, semi=True), tmp_path / name)
    highs = open_in_highs(tmp_path / name)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(3)


def test_both_limits_of_a_ranged_row_keep_their_indicator(tmp_path):
    model = MODEL.replace(row_lower=[-np.inf, 0.5])
    write(model, tmp_path / "m.lp")
    assert_same(read(tmp_path / "m.lp"), model)
    write(model, tmp_path / "m.mps")
    split = read(tmp_path / "m.mps")
    assert split.indicators == ((1, 3, 0), (2, 3, 0))
    assert (split.row_lower[1:].tolist(), split.row_upper[1:].tolist()) == ([0.5, -np.inf], [np.inf, 1])


def test_halves_with_different_indicators_stay_apart(parse):
    model = parse(edited(LP, LP_ROW, " link: y >= 0\n link~upper: z = 0 -> y <= 1\n"))
    assert (model.num_rows, model.indicators) == (3, ((2, 3, 0),))


def test_special_constraints_follow_their_columns_when_the_constant_goes(parse):
    gurobi = edited(LP, " - x", " 5 Constant - x", "Binaries", " Constant = 1\nBinaries")
    comment = "\\ The objective's constant is the cost of the column Constant\n"
    assert_same(parse(comment + gurobi), MODEL.replace(offset=5))


def test_semi_continuous_column_called_constant_is_not_implied(save):
    model = Model([1, 1], lower=1, upper=1, semi=True, column_names=["x", "Constant"])
    assert np.isnan(read_solution(save("=obj= 1\nx 1\n"), model).values[1])


def test_description_counts_the_special_constraints():
    facts = describe(MODEL)
    assert (facts.column_kinds["semi_continuous"], facts.row_kinds["indicator"]) == (1, 1)
    assert facts.set_kinds == {"SOS1": 0, "SOS2": 1}
    assert str(MODEL).endswith("nonzeros; 1 semi-continuous, 1 SOS, 1 indicator")
    assert describe(Model([1, 1], np.eye(2), sos=[Sos(1, (0, 1))])).blocks == 1


def test_constraint_that_scip_writes_as_a_comment_warns(save, tmp_path):
    open_in_scip(save(LP, "m.lp")).writeProblem(str(tmp_path / "scip.lp"), verbose=False)
    with pytest.warns(ReadWarning, match="'bounddisjunction' constraint only as a comment"):
        read(tmp_path / "scip.lp")
