"""Several objectives and soft rows, in files."""

import json

import numpy as np
import pytest

import mipheur
from mipheur import InputError, Objective, ReadWarning
from tests.cli.command import in_process
from tests.formats.support import BAKERY, DATA, assert_same, edited, needs_data, optimum, read_with_highs

RANKED = BAKERY.replace(
    sense="max",
    objectives=[
        Objective([1, 2], "first", priority=2, weight=-1.5, abs_tol=0.5, rel_tol=0.1, offset=3),
        Objective([0, 0], "empty", priority=-1),
        Objective([0, -1], "third", offset=-7),
    ],
)

LP = """\
Maximize multi-objectives
 first: Priority=2 Weight=-1.5 AbsTol=0.5 RelTol=0.1
        bread + 2 cake + 3
 empty: Priority=-1 Weight=1 AbsTol=1e-06 RelTol=0

 third: Priority=0 Weight=1 AbsTol=0.000001 RelTol=0
        - cake - 7
Subject To
 flour: 2 bread + 6 cake <= 40
 demand: bread >= 2
Bounds
 bread <= 8
Generals
 bread
End
"""
GUROBI_LP = "\\ LP format - for model browsing.\n" + edited(
    LP,
    "+ 3\n",
    "+ 3 Constant0\n",
    "- 7",
    "- 7 Constant2",
    "Generals",
    " Constant0 = 1\n Constant2 = 1\nGenerals",
)
MPS = """\
NAME bakery
OBJSENSE MAX
ROWS
 N  first  2  -1.5  0.5  0.1
 N  empty  -1  1  1e-06  0
 N  third  0  1  1e-06  0
 L  flour
 G  demand
COLUMNS
    bread  first 1  flour 2
    bread  demand 1
    cake   first 2  third -1
    cake   flour 6
RHS
    rhs  first -3  third 7
    rhs  flour 40  demand 2
BOUNDS
 UI bnd bread 8
ENDATA
"""


def assert_same_aims(actual, expected, names=True):
    assert_same(actual, expected, names)
    assert [(repr(each), each.cost.tolist()) for each in actual.objectives] == [
        (repr(each), each.cost.tolist()) for each in expected.objectives
    ]
    assert actual.row_penalty.tolist() == expected.row_penalty.tolist()


@pytest.mark.parametrize(
    "content",
    [
        LP,
        GUROBI_LP,
        MPS,
        edited(
            LP,
            " Priority=0 Weight=1 AbsTol=0.000001 RelTol=0\n",
            "",
            "Priority=2 Weight=-1.5",
            "weight = -1.5 PRIORITY=2",
        ),
        edited(LP, "Maximize multi-objectives", "max \\ three aims\n Multi-Objectives", "first: ", "first:"),
    ],
    ids=["CPLEX LP", "Gurobi LP", "MPS", "defaults and any order", "typed"],
)
def test_dialects(parse, content):
    assert_same_aims(parse(content), RANKED)


def test_gurobis_odd_names_stay_whole_in_objectives(parse):
    assert parse(GUROBI_LP.replace("cake", "rye-cake")).column_names == ("bread", "rye-cake")


def test_a_variable_may_be_called_like_an_attribute(parse):
    model = parse(edited(LP, "bread >= 2", "weight=2", "cake", "weight"))
    assert (model.row_upper.tolist(), model.objectives[2].cost.tolist()) == ([40, 2], [0, -1])


def test_a_plain_row_of_type_n_is_still_left_out(parse):
    with pytest.warns(ReadWarning, match="'empty' is left out"):
        model = parse(edited(MPS, "empty  -1  1  1e-06  0", "empty"))
    assert [each.name for each in model.objectives] == ["first", "third"]


REFUSED = {
    "line 2: the priority of the objective 'first' must be a whole number": edited(
        LP, "Priority=2", "Priority=2.5"
    ),
    "line 2: 'Rank' is not an objective's attribute": edited(LP, "Priority=2", "Rank=2"),
    "line 2: the objective has 'Weight' twice": edited(LP, "Priority=2", "Weight=2"),
    "line 2: expected a number after 'Priority'": edited(LP, "Priority=2", "Priority=high"),
    "line 2: expected the name of an objective": edited(LP, "first:", ""),
    "line 6: duplicate objective name 'first'": edited(LP, "third:", "first:"),
    "line 3: quadratic terms": edited(LP, "+ 3\n", "+ [ cake ^ 2 ] / 2\n"),
    "line 15: 'Constant2' is ambiguous": edited(GUROBI_LP, "bread >= 2", "Constant2 >= 2"),
    "line 4: abs_tol of the objective 'first' must be at least 0": edited(MPS, "0.5", "-0.5"),
    "line 4: 'high' is not a number": edited(MPS, "first  2 ", "first  high "),
    "line 4: the objective 'first' lacks the priority": edited(MPS, "first  2  -1.5  0.5  0.1", "first"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusal_names_line_and_cause(parse, message):
    with pytest.raises(InputError, match=message):
        parse(REFUSED[message])


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
@pytest.mark.parametrize(
    "model",
    [
        RANKED,
        RANKED.replace(objectives=RANKED.objectives[:1], row_penalty=[0, 3]),
        RANKED.replace(row_penalty=[2.5, np.inf], row_lower=[1, 2]),
        BAKERY.replace(row_penalty=[np.inf, 4], offset=5),
    ],
)
def test_what_is_written_reads_back(tmp_path, name, model):
    mipheur.write(model, tmp_path / name)
    assert_same_aims(mipheur.read(tmp_path / name), model)
    assert_same_aims(mipheur.read(tmp_path / name, sense="max"), model.replace(sense="max"))


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_an_objective_that_is_called_like_a_row_is_renamed_with_a_warning(tmp_path, name):
    with pytest.warns(ReadWarning, match="'flour' is written as"):
        mipheur.write(BAKERY.replace(objectives=[Objective([1, 2], "flour")]), tmp_path / name)
    assert mipheur.read(tmp_path / name).row_names == BAKERY.row_names


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_another_solver_pays_for_soft_rows(tmp_path, name):
    mipheur.write(BAKERY.replace(row_lower=[-np.inf, 11], row_penalty=[np.inf, 10]), tmp_path / name)
    assert optimum(read_with_highs(tmp_path / name)) == pytest.approx(-3 * 8 - 4.5 * 4 + 10 * 3)


@pytest.mark.parametrize(
    "change", [("+1 flour_under", "+2 flour_under"), ("End", " flour_over <= 3\nEnd"), (": 2", ": 9")]
)
def test_slacks_that_were_edited_stay_columns(save, change):
    path = save("", "m.lp")
    mipheur.write(BAKERY.replace(integer=False, row_lower=[1, 2], row_penalty=[2, np.inf]), path)
    model = mipheur.read(save(edited(path.read_text(), *change)))
    assert (model.num_columns, model.has_soft_rows) == (4, False)


def test_the_commands_carry_and_show_both(tmp_path, save):
    mipheur.write(RANKED.replace(row_penalty=[np.inf, 10]), tmp_path / "m.lp")
    model, solution = tmp_path / "m.mps", save("bread 1\ncake 2\n")
    assert in_process("convert", tmp_path / "m.lp", model).returncode == 0
    info, verdict = in_process("info", model).stdout, in_process("check", model, solution)
    assert "first: priority 2, weight -1.5, 2 terms" in info
    assert "soft rows     1" in info
    assert verdict.returncode == 0
    assert "third: -9" in verdict.stdout
    assert "row demand is 1, below its limit 2" in verdict.stdout
    record = json.loads(in_process("check", model, solution, "--json").stdout)
    assert (record["objective"], record["objectives"]["first"]) == (-1.5 * 8 - 10, 8)
    assert record["missed"] == [{"kind": "row", "name": "demand", "value": 1, "limit": 2}]
    facts = json.loads(in_process("info", model, "--json").stdout)
    assert [each["name"] for each in facts["objectives"]] == ["first", "third", "empty"]


@needs_data
def test_gurobis_two_files_of_one_model_agree():
    lp, mps = (mipheur.read(DATA / "special" / f"two_objectives.{kind}.gz") for kind in ("lp", "mps"))
    assert [each.priority for each in lp.objectives] == [each.priority for each in mps.objectives] == [2, 1]
    for one, other in zip(lp.objectives, mps.objectives, strict=True):
        assert dict(zip(lp.column_names, one.cost, strict=True)) == dict(
            zip(mps.column_names, other.cost, strict=True)
        )
