import os
import signal
import time

import numpy as np
import psutil
import pytest

import mipheur
from mipheur import Indicator, InputError, Model, Sos
from mipheur.backends.baselines import BASELINES, cbc
from mipheur.backends.protocol import Call, Verdict
from mipheur.core.budget import Budget
from mipheur.reformulations.minimisation import Minimisation
from mipheur.run.scoreboard import Scoreboard
from mipheur.run.settings import Settings
from mipheur.search.run import Logged
from tests import quadratic_models
from tests.support import ROOT, brute_force, knapsack, market_split, random_mip, workshop

STOP_AT_ONCE = {
    "cp-sat": {"stop_after_first_solution": "true", "cp_model_presolve": "false"},
    "cbc": {"maxNodes": "0", "heuristicsOnOff": "off", "cuts": "off"},
    "gurobi": {"SolutionLimit": "1"},
    "cplex": {"mip.limits.solutions": "1"},
}


@pytest.fixture(params=BASELINES)
def name(request):
    if not BASELINES[request.param].is_installed:
        pytest.skip(f"{request.param} is not installed")
    return request.param


@pytest.fixture
def solve(name, workers):
    workers.compile([BASELINES[name].load])
    return lambda model, **given: mipheur.solve(
        model, **{"method": name, "threads": 1, "time_limit": 20, "gap": 0, "workers": workers} | given
    )


@pytest.mark.parametrize("continuous", [False, True])
def test_it_agrees_with_brute_force(name, solve, continuous):
    for model in (random_mip(seed, continuous) for seed in range(12)):
        truth, result = brute_force(model), solve(model)
        if name == "cp-sat" and not model.integer.all():
            assert result.status in ("feasible", "unknown") or result.objective == pytest.approx(truth)
        elif truth is None:
            assert result.status == "infeasible"
        else:
            assert (result.status, result.objective) == ("optimal", pytest.approx(truth, abs=1e-5))
            assert result.trace[-1].source == name


def test_it_proves_nothing_on_risky_numbers(solve):
    site = Model(
        [1, 1e-3], [[-1e9, 1], [0, 1]], row_lower=[-np.inf, 1], row_upper=[0, np.inf], integer=[1, 0]
    )
    result = solve(site.replace(upper=[1, 1e9]))
    assert result.status != "optimal" and (result.x is None or result.x[0] == 1)


def test_special_constraints_hold(solve):
    sets = workshop(sos=[Sos(1, (0, 1))], row_upper=[6, 40])
    switched = Model(
        [-3, -1], [[0, 1]], row_lower=1, row_upper=2, upper=[1, 9], integer=True, indicators=[Indicator(0, 0)]
    )
    semi = Model([1.0], [[1]], row_lower=1, lower=4, upper=9, semi=True, integer=True)
    assert [solve(each).objective for each in (sets, switched, semi)] == [32, -9, 4]


def test_a_quadratic_objective_is_solved_or_refused(name, solve):
    models = [quadratic_models.random_quadratic(seed, continuous=0, convex=seed % 2) for seed in range(4)]
    if name in ("cp-sat", "cbc"):
        with pytest.raises(InputError, match=f"{name} takes no quadratic objective"):
            solve(models[0])
    else:
        truths = list(map(quadratic_models.optimum, models))
        assert [solve(each).objective for each in models] == pytest.approx(truths, abs=1e-5)


def test_an_unbounded_model_is_never_called_solved(name, solve):
    result = solve(Model([-1, 0], [[1, -1]], row_upper=3, integer=True))
    assert result.status in (("feasible", "unknown") if name == "cp-sat" else ("unbounded",))


def test_a_hard_model_has_early_solutions_and_ends_in_time(solve):
    result = solve(market_split(), time_limit=2)
    assert result.status == "feasible" and len(result.trace) > 1
    assert result.trace[0].seconds < result.seconds / 2
    assert (np.diff([each.objective for each in result.trace]) < 0).all()


def test_lazy_rows_and_problems_of_their_own_kind_work_too(solve):
    result = solve(workshop(), lazy=lambda x: ([[0, 1]], -np.inf, 2) if x[1] > 2 else None)
    assert result.objective == 36
    problem = mipheur.read(ROOT / "instances" / "assignment.csv")
    assert solve(problem, time_limit=2).assignment is not None


def test_it_gets_the_start_and_its_options(name):
    model = knapsack(40, 5)
    best = BASELINES[name].solver(1, {}).solve(model, Call())
    hasty = BASELINES[name].solver(1, STOP_AT_ONCE[name])
    assert best.verdict is Verdict.OPTIMAL
    assert hasty.solve(model, Call()).objective > best.objective
    assert hasty.solve(model, Call(start=best.x.round())).objective == pytest.approx(best.objective)


@pytest.mark.parametrize("offset", [-1e6, 1e6])
def test_an_open_bound_includes_the_constant(name, offset):
    model = knapsack(40, 5).replace(offset=offset)
    best = BASELINES[name].solver(1, {}).solve(model, Call(gap=0))
    hasty = BASELINES[name].solver(1, STOP_AT_ONCE[name]).solve(model, Call(gap=0, start=np.zeros(40)))
    assert hasty.verdict is not Verdict.OPTIMAL
    assert hasty.bound <= best.objective
    assert hasty.bound == -np.inf or hasty.bound >= offset - np.abs(model.cost).sum() - 1


def test_a_wrong_option_fails_the_run_by_name(solve):
    result = solve(workshop(), params={"options": "no_such_thing=1"})
    assert result.stop_reason == "failed" and "no_such_thing" in result.warnings[-1]


def test_it_is_a_baseline_of_a_study(name, quick_studies, tmp_path):
    models = {"small": knapsack(), "workshop": workshop()}
    comparison = mipheur.compare(models, [name, "auto"], out=tmp_path, time_limits=10, threads=1)
    assert list(comparison.runs["status"]) == ["optimal"] * 4 and name in comparison.verdict


def test_one_that_is_missing_says_what_to_install(monkeypatch):
    monkeypatch.setitem(BASELINES, "gurobi", BASELINES["gurobi"]._replace(locate=lambda package: None))
    with pytest.raises(InputError, match="Gurobi is not installed: pip install gurobipy"):
        mipheur.solve(workshop(), method="gurobi")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"work_limit": 1}, "no work limit"),
        ({"params": {"solver.presolve": "off"}}, "options=NAME=VALUE"),
        ({"params": {"options": "fast"}}, "KEY=VALUE"),
    ],
)
def test_settings_that_it_would_ignore_are_refused(monkeypatch, given, message):
    monkeypatch.setitem(BASELINES, "cplex", BASELINES["cplex"]._replace(locate=lambda package: True))
    with pytest.raises(InputError, match=message):
        mipheur.solve(workshop(), method="cplex", **given)


def test_a_log_is_believed_only_down_to_the_checked_value():
    board = Scoreboard(
        model := workshop(), Settings(threads=1), Budget(100, iter([0.0, *[9.0] * 9]).__next__)
    )
    board.offer(np.array([0.0, 5.0]), "cbc")
    factor = Minimisation(model).factor
    board.backdate(
        Logged("cbc", [(at, factor * v) for at, v in [(1, 30), (2, 25), (3, 39), (4, 41), (5, 50)]])
    )
    assert [each[:2] for each in board.trace] == [(1, 30), (3, 39), (4, 40)]


def test_the_newer_cbc_is_understood_too(monkeypatch):
    program = pytest.importorskip("cbcbox").cbc_bin_path()
    monkeypatch.setattr(cbc, "find_program", lambda: program)
    logs, model = [], knapsack(14).replace(offset=7.0)
    outcome = cbc.Cbc(2, {}).solve(model, Call(seed=3, on_log=lambda x, log: logs.append(log)))
    assert outcome.verdict is Verdict.OPTIMAL
    assert outcome.objective == pytest.approx(brute_force(model))
    assert logs[0] and all(outcome.objective <= value < 0 for _, value in logs[0])


@pytest.mark.skipif(not BASELINES["cbc"].is_installed, reason="CBC is not installed")
def test_cbc_does_not_outlive_its_worker():
    model = market_split()
    if (worker := os.fork()) == 0:
        cbc.Cbc(1, {}).solve(model, Call(seconds=100))
        os._exit(0)
    while not (programs := [each for each in psutil.Process(worker).children() if each.name() == "cbc"]):
        time.sleep(0.01)
    os.kill(worker, signal.SIGKILL)
    os.waitpid(worker, 0)
    patience = Budget(10)
    while programs[0].is_running() and programs[0].status() != psutil.STATUS_ZOMBIE:
        assert patience.remaining > 0
        time.sleep(0.01)
