"""Pairs of features that have given a false claim or no answer. ``scripts.crossed`` crosses them all."""

import os
import signal
import threading

import numpy as np
import pytest

import mipheur
from mipheur import Model, Sos
from mipheur.backends.guard.quadratic import UNCONFIRMED
from mipheur.backends.protocol import Outcome, Verdict
from mipheur.core.budget import Budget
from mipheur.processes.new_processes import NewProcesses
from mipheur.run import scoreboard, session
from mipheur.run.job import Task
from mipheur.run.settings import Settings
from mipheur.search.methods.exact import exact
from tests.support import SOLVERS, RecordedRun, workshop

INF = np.inf


def at_least(column, value):
    return lambda x: None if x[column] >= value - 1e-9 else (np.eye(len(x))[column], value, None)


def search(task, model, source, threads=1, **settings):
    plan = session.Plan(Settings(threads=threads, **settings), {})
    plan.tasks = lambda problem: task if isinstance(task, list) else [task]
    with session.Session(plan, Budget(60), source) as running:
        return running.search(model)


def needs_a_large_m():
    """The demand is cheapest to meet with 700,000 of the second column."""
    return Model([300, 0.01, 1], [[1, 1e-4, 0]], row_lower=70, sos=[Sos(1, (0, 1))])


@pytest.mark.parametrize("solver", SOLVERS)
def test_lazy_constraints_with_a_guessed_m(solver, workers):
    result = mipheur.solve(needs_a_large_m(), lazy=at_least(2, 1), solver=solver, threads=1, workers=workers)
    assert (result.status, result.objective, result.warnings) == ("optimal", pytest.approx(7001), ())


def test_a_partial_start_beyond_the_guessed_m_is_completed(workers):
    model = needs_a_large_m().replace(matrix=[[1, 1e-4, 0], [0, 0, 1]], row_lower=[70, 1], row_upper=INF)
    result = mipheur.solve(model, start=[np.nan, 9e5, np.nan], threads=1, workers=workers)
    assert (result.start.status, result.trace[0].source, result.objective) == (
        "completed",
        "start",
        pytest.approx(7001),
    )


@pytest.mark.parametrize(("solver", "status"), [("highs", "optimal"), ("scip", "feasible")])
def test_the_racing_solvers_proof_obeys_its_rule_with_a_guessed_m(solver, status, workers):
    result = search(Task("race", exact, races=True), needs_a_large_m(), workers, solver=solver)
    assert (result.status, result.objective) == (status, pytest.approx(7000))


def test_a_lazy_constraint_may_be_all_that_bounds_the_model(workers):
    model = Model([-1, 1], upper=[INF, 5], integer=True)
    result = mipheur.solve(model, lazy=lambda x: None if x[0] <= 40 else ([1, 0], None, 40), workers=workers)
    assert (result.status, result.objective) == ("optimal", -40)


def test_a_lazy_constraint_has_the_tolerance_of_the_models_units(workers):
    model = Model([-1, 0], [[1, 1]], row_upper=5e-7)
    result = mipheur.solve(
        model, lazy=lambda x: ([1, 0], None, 0) if x[0] > 0 else None, threads=1, workers=workers
    )
    assert result.x[0] == 0


def crash_on_highs(model, run):
    if type(run.backend.solvers.leading).__name__ == "HighsBackend":
        os.kill(os.getpid(), signal.SIGSEGV)
    exact(model, run)


def test_after_a_crash_the_other_solver_takes_over():
    result = search(Task("exact", crash_on_highs), workshop(), NewProcesses())
    assert (result.status, result.objective) == ("optimal", 40)
    assert result.warnings == (
        "a worker running exact died (exit status -11) and was replaced by one on scip",
    )


def prove_twice(model, run):
    run.prove_bound(-60.0)
    run.prove_bound(-50.0)
    while run.incumbent is None:
        pass
    run.prove_bound(-45.0)  # within a second of those


def wait_for_bounds(model, run):
    for bound, x in ((-50, [1.0, 1.0]), (-45, [0.0, 5.0])):
        while run.leading_bound < bound:
            pass
        run.submit(np.array(x), "waiting")


def test_a_bound_that_follows_another_closely_is_delayed_and_not_dropped():
    tasks = [Task("prove", prove_twice), Task("wait", wait_for_bounds)]
    assert search(tasks, workshop(), NewProcesses(), 2, target=40, time_limit=30).objective == 40


@pytest.mark.parametrize(
    "problem", [Model(np.ones(60_000)), mipheur.Gap(np.ones((30, 1000)), 1, 99)], ids=["MIP", "GAP"]
)
def test_setting_up_a_large_model_is_under_the_clock(problem, monkeypatch, workers):
    released = threading.Event()
    monkeypatch.setattr(scoreboard, "risks", lambda model: released.wait(60) and [])
    result = mipheur.solve(problem, time_limit=0, workers=workers)
    released.set()
    assert isinstance(result, mipheur.GapResult) == isinstance(problem, mipheur.Gap)
    assert (result.stop_reason, result.warnings) == (
        "time_limit",
        ("the run was over before the search began",),
    )


def test_a_start_with_very_many_violations_lists_the_worst_and_counts_all(workers):
    start = np.append(np.full(10_004, 0.9), 0.5)
    report = mipheur.solve(
        Model(np.ones(10_005), integer=True), start=start, time_limit=0, workers=workers
    ).start
    assert (len(report.violations), report.violations[0].name) == (10_000, "x10004")
    assert report.message.endswith("and 10000 more")


def test_a_solution_of_the_pool_is_a_start_and_can_be_checked(workers):
    solution = mipheur.solve(workshop(), workers=workers).pool[0]
    assert mipheur.check(workshop(), solution).objective == 40
    swapped = workshop(cost=[8, 5], matrix=[[1, 1], [9, 5]], column_names=["tables", "chairs"])
    for model in (workshop(), swapped):
        assert mipheur.solve(model, start=solution, time_limit=0, workers=workers).objective == 40


@pytest.mark.parametrize(("method", "solver"), [("scip", "highs"), ("highs", "scip")])
def test_a_method_that_is_one_solver_cannot_run_on_the_other(method, solver):
    with pytest.raises(mipheur.InputError, match=f"cannot run on {solver}"):
        mipheur.solve(workshop(), method=method, solver=solver)


def test_a_large_offset_does_not_hide_tiny_costs(workers):
    model = Model([1e-11, -8e-11], [[-5, -4]], row_upper=13, offset=680_000)
    assert mipheur.solve(model, workers=workers).status == "unbounded"


def test_a_bound_that_is_merely_near_a_large_value_is_not_moved_onto_it():
    run = RecordedRun(Model([1], lower=2e9 - 50, upper=3e9, integer=True), gap=1e-4)
    run.conclude(Outcome(Verdict.OPTIMAL, np.array([2e9]), 2e9, 2e9 - 28), "exact")
    assert run.bound == 2e9 - 28


def test_scip_alone_is_not_believed_on_a_set_with_negative_members(workers):
    model = Model([3, 5, -0.3], lower=[-3, 0, -3], upper=[10, 1, 1], sos=[Sos(1, (0, 2, 1))])
    result = mipheur.solve(model, method="scip", workers=workers)
    assert (result.status, result.objective) == ("optimal", -9)


def doubt(model, run):
    run.warn(UNCONFIRMED)
    run.warn("another matter")


def doubt_and_then_prove(model, run):
    doubt(model, run)
    exact(model, run)


@pytest.mark.parametrize(
    ("method", "warnings"),
    [(doubt, (UNCONFIRMED, "another matter")), (doubt_and_then_prove, ("another matter",))],
)
def test_a_proof_withdraws_the_warning_that_there_is_none(method, warnings, workers):
    model = Model([1], [[1]], row_lower=0.5, upper=3, integer=True)
    assert search(Task("doubt", method), model, workers).warnings == warnings
