import math

import highspy
import numpy as np
import pyscipopt
import pytest

from mipheur import InputError
from mipheur.core.levels import levels
from mipheur.integrations import highs, scip


def highs_shop():
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue(
        "threads", 1
    )  # the first run fixes the number for this thread, and so for other tests
    loan, chairs, tables = solver.addVariable(-highspy.kHighsInf, 2.5), *solver.addIntegrals(2, ub=10)
    solver.addConstrs(chairs + tables <= 6, 45 - 5 * chairs >= 9 * tables)
    solver.setObjective(5 * chairs + 8 * tables + loan + 100, highspy.ObjSense.kMaximize)
    return solver, [loan, chairs, tables]


def scip_shop():
    solver = pyscipopt.Model()
    solver.hideOutput()
    loan, chairs, tables = (
        solver.addVar("loan", lb=None, ub=2.5),
        solver.addVar("chairs", "I"),
        solver.addVar("tables", "I"),
    )
    solver.addConss([chairs + tables <= 6, 45 - 5 * chairs >= 9 * tables])
    solver.setObjective(5 * chairs + 8 * tables + loan + 100, "maximize")
    return solver, [loan, chairs, tables]


def test_highs_gets_its_solution_and_gives_its_limit_and_start(workers):
    solver, variables = highs_shop()
    assert highs.solve(solver, workers=workers).objective == 142.5
    assert list(solver.vals(variables)) == [2.5, 0, 5]
    solver.setOptionValue("time_limit", 0.0)
    result = highs.solve(solver)
    assert (result.status, result.stop_reason, result.objective) == ("feasible", "time_limit", 142.5)


def highs_with_objectives(blend, *objectives):
    """Each is its coefficients, weight, priority, offset and two tolerances. The cost and the sense are decoys."""
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("threads", 1)
    x, y = solver.addIntegrals(2, ub=100)
    solver.addConstr(x + y <= 100)
    solver.setObjective(7 * y, highspy.ObjSense.kMaximize)
    for values in objectives:
        objective = highspy.HighsLinearObjective()
        fields = ("coefficients", "weight", "priority", "offset", "abs_tolerance", "rel_tolerance")
        for field, value in zip(fields, values, strict=True):
            setattr(objective, field, value)
        solver.addLinearObjective(objective)
    solver.setOptionValue("blend_multi_objectives", blend)
    return solver


MOST_Y = ([0, 1], -1, 1, 0, -1, -1)


@pytest.mark.parametrize(
    ("blend", "first"),
    [
        (True, ([1, 0], -0.5, 2, 5, 0, 0)),
        (False, ([1, 0], -4, 2, 0, 20, -1)),
        (False, ([1, 0], -1, 2, 100, -1, 0.125)),
        (False, ([-1, 0], 3, 2, 0, 30, 0)),
    ],
)
def test_linear_objectives_mean_what_they_mean_to_highs(blend, first):
    solver = highs_with_objectives(blend, MOST_Y, first)
    model = highs.to_model(solver)
    points = np.array([[x, y] for x in range(101) for y in range(101 - x)])
    for level in levels(model):
        values = (points @ level.cost + level.offset) * (1 if model.sense == "min" else -1)
        points = points[values <= values.min() + level.allowance(values.min())]
    solver.run()
    assert points.tolist() == [list(solver.getSolution().col_value)]


@pytest.mark.parametrize(
    ("first", "cause"),
    [
        (([1, 0], -1, 1, 0, 0, 0), "objective 0 needs a priority of its own"),
        (([1, 0], 0, 2, 0, 0, 0), "objective 1 needs .* a nonzero weight"),
        (([1, 0], -1, 2, 0, -1, -1), "objective 1 has no tolerance"),
        (([1, 0], -1, 2, 0, 3, 0.1), "objective 1 has a positive abs_tolerance and rel_tolerance"),
    ],
)
def test_linear_objectives_that_would_change_their_meaning_are_refused(first, cause):
    with pytest.raises(InputError, match=cause):
        highs.to_model(highs_with_objectives(False, MOST_Y, first))


def test_highs_gets_the_solution_of_its_ranked_objectives(workers):
    solver = highs_with_objectives(False, MOST_Y, ([1, 0], -4, 2, 0, 20, -1))
    result = highs.solve(solver, workers=workers)
    assert (result.status, result.objectives) == ("optimal", {"objective0": 20, "objective1": 80})
    assert list(solver.getSolution().col_value) == [80, 20]


def test_scip_gets_its_solution_and_gives_its_limit_and_start(workers):
    solver, variables = scip_shop()
    assert scip.solve(solver, workers=workers).values == {"loan": 2.5, "chairs": 0, "tables": 5}
    assert [solver.getSols()[0][each] for each in variables] == [2.5, 0, 5]
    solver.setParam("limits/time", 0)
    result = scip.solve(solver)
    assert (result.status, result.stop_reason, result.objective) == ("feasible", "time_limit", 142.5)


def test_a_model_that_its_solver_has_solved_converts_to_the_same():
    (first, _), (second, _) = highs_shop(), scip_shop()
    first.run()
    second.optimize()
    for model in (highs.to_model(first), scip.to_model(second)):
        assert (model.sense, model.offset, model.cost.tolist()) == ("max", 100, [1, 5, 8])
        assert abs(model.matrix.toarray()).tolist() == [[0, 1, 1], [0, 5, 9]]
        assert model.integer.tolist() == [False, True, True]


def test_highs_semi_types_carry_over(workers):
    solver, kinds = highspy.Highs(), highspy.HighsVarType
    solver.silent()
    for kind in (kinds.kSemiContinuous, kinds.kSemiInteger):
        for least in (0, 1):
            solver.addConstr(solver.addVariable(2.5, 9, 1, kind) >= least)
    assert highs.solve(solver, workers=workers).x == pytest.approx([0, 2.5, 0, 3])


def test_scips_sets_and_indicators_carry_over(workers):
    solver = pyscipopt.Model()
    solver.hideOutput()
    x = [solver.addVar(ub=1, obj=-gain) for gain in (5, 4, 2, 3, 1, 8, 8)]
    solver.addConsSOS2(x[:3], weights=[1, 3, 2])
    solver.addConsSOS1(x[3:5])
    # With the same name, so that only the variable itself tells which one is negated.
    on, off = (solver.addVar("z", vtype="B", obj=cost) for cost in (-1, 2))
    solver.addConsIndicator(x[5] <= 0.5, on)
    solver.addConsIndicator(-x[6] >= -0.5, off, activeone=False)
    result = scip.solve(solver, workers=workers)
    assert result.x[:9] == pytest.approx([1, 0, 1, 1, 0, 1, 1, 0, 1])
    solver.optimize()
    assert solver.getObjVal() == pytest.approx(result.objective)
    assert scip.to_model(solver).indicators == ((2, 7, 1), (3, 8, 0))


def test_other_constraints_of_scip_are_refused_by_name():
    solver, variables = scip_shop()
    solver.addConsCardinality(variables, 1, name="one")
    with pytest.raises(InputError, match="cardinality constraints, such as one"):
        scip.to_model(solver)


def include(solver, kind, **settings):
    getattr(solver, f"include{kind}")(getattr(pyscipopt, kind)(), "mine", "", **settings)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda model: include(model, "Conshdlr", needscons=False), "constraint handler mine"),
        (lambda model: include(model, "Pricer"), "pricer mine"),
        (lambda model: include(model, "Sepa"), "separator mine"),
        (lambda model: include(model, "Presol", priority=1, maxrounds=1), "presolver mine"),
        (
            lambda model: include(model, "Prop", presolpriority=1, presolmaxrounds=1, proptiming=1),
            "propagator mine",
        ),
        (lambda model: include(model, "Benders"), "Benders decomposition mine"),
        (lambda model: include(model, "Eventhdlr"), "event handler mine"),
        (lambda model: model.setParam("constraints/benders/active", True), "Benders"),
        (lambda model: model.setObjlimit(150), "objective limit of 150"),
        (lambda model: (model.setMinimize(), model.setObjlimit(0)), "objective limit of 0"),
        (
            lambda model: model.addCons(model.getVars()[0] <= 1, "cut", check=False),
            "check=False, such as cut",
        ),
        (lambda model: model.enableReoptimization(), "reoptimization/enable"),
    ],
)
def test_what_scip_holds_beside_its_rows_is_refused_by_name(change, cause):
    solver, _ = scip_shop()
    change(solver)
    with pytest.raises(InputError, match=cause):
        scip.solve(solver, time_limit=0)


def test_a_refused_scip_model_keeps_its_objective_limit_and_its_status():
    solver, _ = scip_shop()
    solver.setObjlimit(150)
    solver.optimize()
    with pytest.raises(InputError, match="objective limit"):
        scip.solve(solver)
    assert (solver.getObjlimit(), solver.getStatus()) == (150, "infeasible")


def test_a_subclass_cannot_hide_its_plugins():
    class Lazy(pyscipopt.Model):
        def __init__(self):
            super().__init__()
            include(self, "Conshdlr", needscons=False)

    with pytest.raises(InputError, match="constraint handler mine"):
        scip.to_model(Lazy())


def test_a_negated_variable_is_refused_by_name(tmp_path):
    (path := tmp_path / "negated.cip").write_text(
        "STATISTICS\n  Problem name : p\nOBJECTIVE\n  Sense : minimize\nVARIABLES\n"
        "  [binary] <x>: obj=1, original bounds=[0,1]\n"
        "CONSTRAINTS\n  [linear] <off>: <~x>[B] <= 0;\nEND\n"
    )
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    with pytest.raises(InputError, match="negated variables, as in off"):
        scip.to_model(solver)


@pytest.mark.parametrize(
    "emphasis", ["FEASIBILITY", "OPTIMALITY", "HARDLP", "NUMERICS", "CPSOLVER", "EASYCIP"]
)
def test_what_only_steers_scip_is_taken_and_so_is_a_plugin_that_the_user_names(emphasis, workers):
    solver, _ = scip_shop()
    solver.setEmphasis(getattr(pyscipopt.SCIP_PARAMEMPHASIS, emphasis))
    include(solver, "Heur", dispchar="m")
    include(solver, "Nodesel", stdpriority=1, memsavepriority=1)
    include(solver, "Branchrule", priority=1, maxdepth=1, maxbounddist=1)
    include(solver, "Eventhdlr")
    assert scip.solve(solver, ignore_plugins=["mine"], workers=workers).objective == 142.5


def test_scips_implied_integers_its_infinity_and_all_digits_are_carried_over():
    solver = pyscipopt.Model()
    solver.setParam("numerics/infinity", 1e10)
    x = solver.addVar("x", "M", lb=None, ub=1 / 3, obj=0.1 + 0.2)
    solver.addCons(x / 7 >= -2 / 3)
    model = scip.to_model(solver)
    assert (model.integer[0], model.lower[0], model.row_upper[0]) == (True, -math.inf, math.inf)
    assert (model.upper[0], model.cost[0], model.matrix[0, 0], model.row_lower[0]) == (
        1 / 3,
        0.1 + 0.2,
        1 / 7,
        -2 / 3,
    )


def test_a_gap_of_0_is_carried_over_and_other_limits_are_named(solve_calls):
    (first, _), (second, _) = highs_shop(), scip_shop()
    first.setOptionValue("mip_rel_gap", 0.0)
    first.setOptionValue("mip_max_nodes", 5)
    first.setOptionValue("presolve", "off")
    second.setParams({"limits/gap": 0.0, "numerics/feastol": 1e-9})
    assert highs.solve(first, time_limit=0).warnings == ("HiGHS's mip_max_nodes = 5 is not carried over",)
    assert scip.solve(second, time_limit=0).warnings == (
        "SCIP's numerics/feastol = 1e-09 is not carried over",
    )
    assert [call["gap"] for call in solve_calls] == [0, 0]


@pytest.mark.parametrize(("given", "kept"), [([[0, 9, 9], [0, 1, 1]], [[0, 1, 1]]), ([[0, 9, 9]], [])])
def test_scip_keeps_no_solution_that_fails_the_check(given, kept):
    solver, variables = scip_shop()
    for values in given:
        solution = solver.createOrigSol()
        for variable, value in zip(variables, values, strict=True):
            solver.setSolVal(solution, variable, value)
        solver.addSol(solution)
    before = solver.getParams()
    result = scip.solve(solver, time_limit=0)
    assert result.objective == (113 if kept else None)
    assert [[known[each] for each in variables] for known in solver.getSols()] == kept
    assert solver.getParams() == before
    solver.optimize()
    assert solver.getObjVal() == 142.5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda model: model.setOptionValue("objective_bound", 5.0), "objective_bound"),
        (lambda model: model.setOptionValue("solve_relaxation", True), "solve_relaxation"),
        (lambda model: model.cbMipDefineLazyConstraints.subscribe(print), "MipDefineLazyConstraints"),
    ],
)
def test_what_highs_holds_beside_its_rows_is_refused_by_name(change, cause):
    solver, _ = highs_shop()
    change(solver)
    with pytest.raises(InputError, match=cause):
        highs.solve(solver, time_limit=0)


def test_highs_keeps_no_old_duals_and_no_solution_that_fails_the_check(workers):
    solver, variables = highs_shop()
    solver.cbMipImprovingSolution.subscribe(lambda event: None)
    solver.cbLogging.subscribe(lambda event: None)
    solver.setContinuous(variables)
    solver.run()
    solver.setInteger(variables[1:])
    assert highs.solve(solver, workers=workers).objective == 142.5
    assert all(map(math.isnan, [*solver.allConstrDuals(), *solver.variableDuals(variables[1:])]))
    solver.addConstr(variables[2] <= 1)
    start = highspy.HighsSolution()
    start.col_value = [2.5, 0, 5]
    solver.setSolution(start)
    assert highs.solve(solver, time_limit=0).start.status == "rejected"
    assert not solver.getSolution().value_valid
    assert all(map(math.isnan, solver.vals(variables)))
    solver.run()
    assert solver.getObjectiveValue() == 135.5


@pytest.mark.parametrize(
    ("options", "solver"), [({}, "scip"), ({"method": "highs"}, "highs"), ({"solver": "highs"}, "highs")]
)
def test_a_scip_model_is_solved_on_scip_unless_another_solver_is_named(options, solver):
    result = scip.solve(scip_shop()[0], **options)
    assert (result.objective, result.solver) == (142.5, solver)
