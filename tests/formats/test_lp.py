import re

import numpy as np
import pytest

from mipheur.core.errors import InputError, ReadWarning
from tests.formats.support import BAKERY, LP, assert_same, edited

INF = np.inf
DEMAND = "demand: bread >= 2"

SAME_MODEL = {
    "plain": LP,
    "short keywords": edited(LP, "Minimize", "MIN", "Subject To", "s.t.", "Generals", "gen", "End", "end"),
    "keywords with colons": edited(LP, "Minimize", "Minimise:", "To", "To:", "Bounds", "Bounds:"),
    "content after keywords": edited(LP, "ze\n", "ze", "Subject To\n", "st", "ds\n", "ds", "ls\n", "ls"),
    "no blanks": edited(LP.replace(" ", ""), "SubjectTo", "Subject To"),
    "everything indented": re.sub("(?m)^", "\t", LP),
    "a token per line": edited(LP.replace(" ", "\n"), "Subject\nTo", "such that"),
    "two rows in a line": edited(LP, "40\n", "40"),
    "other relations": edited(LP, "<= 40", "=< 40", ">= 2", "=> +2", "<= 8", "< 8"),
    "typography": edited(LP, "-", "\N{MINUS SIGN}", "<=", "\N{LESS-THAN OR EQUAL TO}"),
    "signs and products": edited(LP, "- 4.5 cake", "+ -4.5 * cake", "2 bread", "- - 2e0bread"),
    "repeated variables": edited(
        LP, "6 cake", "7 cake + bread - cake - bread", "-3 bread", "-bread -2 bread"
    ),
    "comments": "\\* one\ntwo *\\\n\\* open\n" + edited(LP, "40", "40 \\ End", "+ 6", "\\* kg *\\ + 6"),
    "empty sections": edited(LP, "End", "Binaries\nSemi-Continuous\nsemi\nSOS\nEnd"),
    "lazy constraints": edited(LP, " demand", "Lazy Constraints\n demand"),
    "lazy constraints with a level": edited(LP, " demand", "Lazy Constraints 2\n demand"),
    "infinite limits": edited(LP, DEMAND, "demand: +inf >= bread >= 2", "<= 8", "<= 8\n 0 <= cake <= 1e+30"),
    "notes after the end": LP + "Made on Monday\n",
}


@pytest.mark.parametrize("style", SAME_MODEL)
def test_style_does_not_change_the_model(parse, style):
    assert_same(parse(SAME_MODEL[style]), BAKERY)


TRICKY_NAMES = [
    "bin", "gen", "end", "st", "max", "bounds", "free", "inf", "inflow", "e1", "sos", "x[1,2]",
    "x[a-b][-1]", "x(a,-1)", "x_(1,_2)", "a.b", "~r_1", "é", "x#1", "a/b",
]  # fmt: skip


@pytest.mark.parametrize("name", TRICKY_NAMES)
@pytest.mark.parametrize("indent", [" ", ""])
def test_names_may_look_like_keywords(parse, name, indent):
    text = edited(LP, "bread", name, "demand", name, "\n ", "\n" + indent)
    assert_same(parse(text), BAKERY.replace(column_names=[name, "cake"], row_names=["flour", name]))


@pytest.mark.parametrize("label", ["1", "2nd", "a-b", "c[New York,08:00]"])
def test_labels_are_freer_than_names(parse, label):
    assert parse(edited(LP, "demand", label)).row_names == ("flour", label)


@pytest.mark.parametrize(
    ("row", "coefficients", "limits"),
    [
        ("-2 <= bread + cake <= 5", [1, 1], (-2, 5)),
        ("c: 5 >= -bread >= -2", [-1, 0], (-2, 5)),
        ("cake = 3", [0, 1], (3, 3)),
        ("- 2 cake == - 3", [0, -2], (-3, -3)),
        ("cake >= -infinity", [0, 1], (-INF, INF)),
        ("c: >= -1", [0, 0], (-1, INF)),
        ("c: 0 <= 1", [0, 0], (-INF, 1)),
    ],
)
def test_row_forms(parse, row, coefficients, limits):
    model = parse(edited(LP, DEMAND, row))
    assert model.matrix.toarray().tolist() == [[2, 6], coefficients]
    assert model.row_lower.tolist() == [-INF, limits[0]]
    assert model.row_upper.tolist() == [40, limits[1]]


@pytest.mark.parametrize(
    ("lines", "domain"),
    [
        ("cake Free", (-INF, INF, False)),
        ("-inf <= cake <= -1", (-INF, -1, False)),
        ("3 <= cake", (3, INF, False)),
        ("3 >= cake", (0, 3, False)),
        ("cake >= -1\n cake <= 4", (-1, 4, False)),
        ("cake = 2.5", (2.5, 2.5, False)),
        ("cake free\nBinary\n cake", (0, 1, True)),
        ("cake = 1\nBinaries\n cake", (1, 1, True)),
        ("Integers\n cake", (0, INF, True)),
    ],
)
def test_bound_forms(parse, lines, domain):
    model = parse(edited(LP, "Generals", f" {lines}\nGenerals"))
    assert (model.lower[1], model.upper[1], model.integer[1]) == domain


@pytest.mark.parametrize(
    ("objective", "cost", "offset"),
    [("7 + bread - 2", [1, 0], 5), ("obj: bread + 1e1", [1, 0], 10), ("obj:", [0, 0], 0), ("", [0, 0], 0)],
)
def test_objective_forms(parse, objective, cost, offset):
    model = parse(edited(LP, "Minimize", "Maximize", "profit: -3 bread - 4.5 cake", objective))
    assert_same(model, BAKERY.replace(cost=cost, offset=offset, sense="max"))


def test_sense_can_be_overridden(parse):
    assert parse(LP, sense="max").sense == "max"


def test_unnamed_rows_get_unused_names(parse):
    assert parse(edited(LP, "flour", "r1", "demand:", "")).row_names == ("r1", "r1_2")


def test_rows_with_other_terms_are_not_joined_by_their_names(parse):
    model = parse(edited(LP, "<= 40", ">= 40", DEMAND, "flour~upper: bread <= 50"))
    assert model.row_upper.tolist() == [INF, 50]


@pytest.mark.parametrize(
    ("old", "new", "warning", "difference"),
    [
        ("<= 8", "<= -8", "line 7: .* lower bound stays 0", {"upper": [-8, INF]}),
        ("demand", "flour", "line 5: duplicate row name", {"row_names": ["flour", "flour_1"]}),
        ("Bounds", "User Cuts\n cake <= 1\nBounds", "line 6: user cuts", {}),
        ("Subject", "\\* constant term = -2.5 *\\\nSubject", "line 3: only a comment", {"offset": -2.5}),
    ],
)
def test_chosen_convention_warns_once(parse, old, new, warning, difference):
    with pytest.warns(ReadWarning, match=warning) as caught:
        model = parse(edited(LP, old, new))
    assert len(caught) == 1
    assert_same(model, BAKERY.replace(**difference))


def test_variable_that_is_only_listed_may_be_a_misspelling(parse):
    with pytest.warns(ReadWarning, match="line 9: variable 'braed' is in no row"):
        model = parse(edited(LP, " bread\nEnd", " braed\nEnd"))
    assert model.column_names == ("bread", "cake", "braed")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("End\n", "", "line 9: the file ends without End"),
        ("Generals", "End\nGenerals", "line 9: the model goes on after 'End'"),
        ("Subject To\n", "", "line 3: expected +, - or Subject To at 'flour'"),
        ("6 cake", "6 cake + 1", "line 4: a row cannot have a constant"),
        (DEMAND, "2 <= bread", "line 5: a row cannot have a constant"),
        ("+ 6 cake", "6 cake", "line 4: expected +, - or a relation at 6"),
        (">= 2", ">= cake", "line 5: expected a number as the right side at 'cake'"),
        (">= 2", ">= 2 cake", "line 5: the right side of a row must be one number"),
        (">= 2", "", "line 5: the row has no relation"),
        (DEMAND, "1 <= bread >= 2", "line 5: the two relations of a range"),
        ("4.5", "4,5", "line 2: a number has a comma"),
        ("<= 40", "<= 40,5", "line 4: a number has a comma"),
        ("6 cake", "1e999 cake", "line 4: the coefficient inf must be finite"),
        ("6 cake", "6 (cake + bread)", "line 4: expected a variable"),
        ("bread <= 8", "2 bread <= 8", "line 7: expected a bound"),
        (" bread\nEnd", " bread <= 3\nEnd", "line 9: expected only names"),
        ("4.5 cake", "4.5 cake + cake ^ 2", "line 2: quadratic"),
        ("6 cake", "[ cake * bread ]", "line 4: quadratic"),
        ("6 cake", "6 cake^2", "line 4: quadratic"),
        (DEMAND, "c: bread = 1 -> cake <= 2", "line 5: the indicator's column 'bread' is not binary"),
        ("End", "SOS\n s: S3:: bread:1 cake:2\nEnd", "line 11: expected a set"),
        ("End", "Semi-continuous\n cake 4\nEnd", "line 11: expected only names of semi"),
        ("End", "General Constraints\n g: cake = EXP ( bread )\nEnd", "line 11: general constraints (EXP)"),
        ("Subject To", "Maximize\n bread\nSubject To", "line 3: multi-objective"),
        (LP, "max: 3x + 2y;\nc1: x + y <= 4;\n", "line 1: this looks like lp_solve"),
    ],
)
def test_refusal_names_line_and_cause(parse, old, new, message):
    with pytest.raises(InputError, match=re.escape(f"model.txt, {message}")):
        parse(edited(LP, old, new))
