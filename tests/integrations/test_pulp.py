"""These run on PuLP 3 and, under a newer Python, on PuLP 4."""

import math
import subprocess
import sys

import pytest

import mipheur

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


def test_sos_is_refused_by_name():
    problem, (chairs, tables, _) = shop()
    if IS_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", {chairs: 1, tables: 2})
    else:
        problem.sos1["one"] = {chairs: 1, tables: 2}
    with pytest.raises(mipheur.InputError, match="SOS"):
        outcome(problem)


@pytest.mark.parametrize("imports", ["pulp, highspy", "highspy, pulp"])
def test_either_import_order_works(imports):
    program = f"""import {imports}
from mipheur.integrations.pulp import MipHeur
problem = pulp.LpProblem("p")
problem += getattr(problem, "add_variable", pulp.LpVariable)("x", 1.5, cat="Integer") * 1
problem.solve(MipHeur(msg=False, params={{"solver.presolve": "off"}}))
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
