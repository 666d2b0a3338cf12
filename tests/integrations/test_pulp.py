"""These run on PuLP 3 and, under a newer Python, on PuLP 4."""

import math
import subprocess
import sys

import pytest

import mipheur
from scripts import library_suites

pulp = pytest.importorskip("pulp")
from mipheur.integrations.pulp import MipHeur  # noqa: E402

IS_4 = hasattr(pulp, "LpSolveStatus")


def variable(problem, *arguments, **keywords):
    return getattr(problem, "add_variable", pulp.LpVariable)(*arguments, **keywords)


def rows(problem):
    return list(problem.constraints() if callable(problem.constraints) else problem.constraints.values())


def is_erased(value):
    return value is None or (IS_4 and math.isnan(value))


def shop():
    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    chairs, tables = (
        variable(problem, "chairs", 1, cat="Integer"),
        variable(problem, "tables", 0, 10, "Integer"),
    )
    loan = variable(problem, "loan", None, 2.5)
    problem += 5 * chairs + 8 * tables + loan + 100
    problem += chairs + tables <= 6
    problem += 45 - 5 * chairs >= 9 * tables
    return problem, (chairs, tables, loan)


def test_objectives_in_sequence():
    problem, (chairs, tables, _) = shop()
    problem.sequentialSolve([chairs + tables, 1 * tables], solver=MipHeur(msg=False, threads=1))
    assert (chairs.value(), tables.value()) == (3, 3)


def outcome(problem, **options):
    """Whether PuLP is told of a proof, and of a solution."""
    answer = problem.solve(MipHeur(msg=False, **options))
    if IS_4:
        return answer.status == pulp.LpSolveStatus.Optimal, answer.has_solution
    return (
        problem.sol_status == pulp.LpSolutionOptimal,
        problem.sol_status > 0 and answer == pulp.LpStatusOptimal,
    )


def test_sense_constant_and_bounds_carry_over_and_values_come_back(workers):
    problem, variables = shop()
    assert outcome(problem, workers=workers) == (True, True)
    assert ([each.value() for each in variables], problem.objective.value()) == ([3, 3, 2.5], 141.5)


def test_a_warm_start_under_a_time_limit_is_feasible_and_not_proved():
    problem, variables = shop()
    for each in variables:
        each.setInitialValue(1)
    assert outcome(problem, timeLimit=0, warmStart=True) == (False, True)
    assert problem.objective.value() == 114


def test_no_solution_is_never_called_one(workers):
    problem, (chairs, *_) = shop()
    assert outcome(problem, timeLimit=0) == (False, False)
    problem += chairs >= 7
    answer = problem.solve(MipHeur(msg=False, workers=workers))
    assert (answer.status if IS_4 else answer) == -1
    assert chairs.value() is None


def test_the_relaxation_the_messages_and_a_problem_with_no_objective(workers, capsys):
    problem, _ = shop()
    problem.solve(MipHeur(mip=False, method="exact", workers=workers))
    assert "143.75" in capsys.readouterr().out
    problem = pulp.LpProblem("any")
    problem += 2 * (half := variable(problem, "x", cat="Integer")) == 6
    assert (outcome(problem, workers=workers), half.value()) == ((True, True), 3)


def add_set(problem, kind, members):
    if IS_4:
        problem.add_sos_group(getattr(pulp._rustcore.SosKind, f"Sos{kind}"), "set", members)
    else:
        getattr(problem, f"sos{kind}")["set"] = members


def test_sets_are_ordered_by_weight_and_a_member_needs_no_row(workers):
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    a, b, c, d, e, gap = (variable(problem, name, 0, 1) for name in "abcdeg")
    problem += 5 * a + 4 * b + 2 * c + 3 * d + e
    add_set(problem, 2, {a: 1, b: 4, c: 2, gap: 3})
    add_set(problem, 1, {d: 1, e: 2})
    assert outcome(problem, workers=workers) == (True, True)
    assert [each.value() for each in (a, b, c, d, e, gap)] == pytest.approx([1, 0, 1, 1, 0, 0])
    _, again = pulp.LpProblem.fromDict(problem.toDict())
    outcome(again, workers=workers)
    assert again.objective.value() == pytest.approx(10)


@pytest.mark.skipif(IS_4, reason="PuLP 4 comes without CBC")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_duals_reduced_costs_and_slacks_are_those_of_cbc(sense, workers):
    problem = pulp.LpProblem("lp", sense)
    x, y, z = (variable(problem, name, 0, 9) for name in "xyz")
    problem += x + 4 * y + 2 * z
    for row in (x <= 3, -y >= -4, x + y + z == 5):
        problem += row

    def figures(solver):
        problem.solve(solver)
        return [x.dj, y.dj, z.dj, *(each for row in rows(problem) for each in (row.pi, row.slack))]

    ours = figures(MipHeur(msg=False, workers=workers))
    assert ours == pytest.approx(figures(pulp.PULP_CBC_CMD(msg=False)))


def test_a_mip_has_duals_on_request(workers):
    problem, (*_, loan) = shop()
    outcome(problem, workers=workers, duals=True)
    assert loan.dj == 1


def test_pulps_usual_options_survive_a_dictionary_and_take_effect(
    workers, solve_calls, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    usual = {"gapAbs": 0.5, "maxNodes": 99, "logPath": "run.log", "keepFiles": True, "solver": "scip"}
    solver = MipHeur(msg=False, options=["sec 20", "seed=3", ("MIPGap", 0)], **usual)
    solver = pulp.getSolverFromDict(solver.copy().toDict())
    shop()[0].solve(solver, workers=workers)
    (call,) = solve_calls
    assert call["params"] == {"solver.limits/absgap": 0.5, "solver.limits/totalnodes": 99}
    assert (call["time_limit"], call["gap"], solver.result.seed, solver.result.solver) == ("20", 0, 3, "scip")
    assert "141.5" in (tmp_path / "run.log").read_text()
    model = mipheur.read("shop-pulp.mps")
    assert mipheur.solve(model, start="shop-pulp.sol", time_limit=0).objective == 141.5


def test_an_unknown_option_is_answered_with_pulps_own():
    with pytest.raises(mipheur.InputError, match=r"did you mean 'gapAbs'.*logPath.*method"):
        outcome(shop()[0], gapAbss=1)
    with pytest.raises(mipheur.InputError, match="'name value'"):
        outcome(shop()[0], options=["sec", "20"])


@pytest.mark.parametrize("imports", ["pulp, highspy", "highspy, pulp"])
def test_either_import_order_works(imports):
    program = f"""import {imports}
from mipheur.integrations.pulp import MipHeur
problem = pulp.LpProblem("p")
problem += getattr(problem, "add_variable", pulp.LpVariable)("x", 1.5, cat="Integer") * 1
problem.solve(MipHeur(msg=False, threads=1, params={{"solver.presolve": "off"}}))
print(problem.objective.value())"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "2.0\n"


def test_duals_and_slacks_of_an_earlier_solve_do_not_stay(workers):
    problem, (chairs, *_) = shop()
    chairs.dj = 7.0
    for row in rows(problem):
        row.pi, row.slack = 8.0, 9.0
    outcome(problem, workers=workers)
    assert all(map(is_erased, [chairs.dj, *(row.pi for row in rows(problem))]))
    assert [row.slack for row in rows(problem)] == [0, -3]
    outcome(problem, timeLimit=0)
    assert all(is_erased(row.slack) for row in rows(problem))


def test_a_start_that_fails_the_check_does_not_stay_on_the_variables():
    problem, variables = shop()
    for each, value in zip(variables, (5, 5, 1), strict=True):
        each.setInitialValue(value)
    solver = MipHeur(msg=False, timeLimit=0, warmStart=True)
    problem.solve(solver)
    assert solver.result.start.status == "rejected"
    assert all(is_erased(each.value()) for each in variables)


def test_a_gap_of_0_is_carried_over_and_one_calls_options_end_with_it(solve_calls):
    solver = MipHeur(msg=False, timeLimit=0, gapRel=0)
    shop()[0].solve(solver, seed=5)
    shop()[0].solve(solver)
    assert [(call["gap"], call.get("seed")) for call in solve_calls] == [(0, 5), (0, None)]


@pytest.mark.skipif(IS_4, reason="PuLP 4 checks a category when it is set")
def test_a_category_that_is_set_later_counts_or_is_refused(workers):
    problem, (chairs, tables, _) = shop()
    tables.cat = pulp.LpBinary
    outcome(problem, workers=workers)
    assert (chairs.value(), tables.value()) == (5, 1)
    tables.cat = "SemiContinuous"
    with pytest.raises(mipheur.InputError, match="'SemiContinuous', such as tables"):
        outcome(problem)


def test_pulps_own_test_case_is_found_and_passes(workers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tests = dict(library_suites.pulp_tests(workers))
    for name in ("test_mip", "test_repeated_name", "test_dual_variables_reduced_costs"):
        tests[name]()
