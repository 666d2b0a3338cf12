import numpy as np
import pytest
from hypothesis import given

import mipheur
from mipheur import Model
from mipheur.backends import load_backend
from mipheur.backends.protocol import Call
from mipheur.core.budget import WorkClock
from mipheur.core.solution import Solution
from mipheur.search.methods.auto import lns
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.reduced_run import ReducedRun
from mipheur.search.portfolio.roles import FOLLOWER
from mipheur.search.portfolio.table import LnsParameters
from mipheur.search.run import Bounded, SharedInfo
from tests.support import RecordedRun, brute_force, knapsack, market_split, seeds


def padded(seed):
    """A knapsack that presolve cannot settle, with a shifted column, twin columns and a column that copies another."""
    core = knapsack(8, 3, seed)
    weights = core.matrix.toarray()
    matrix = np.vstack(
        [np.column_stack([weights, weights[:, 1], np.zeros(3)]), np.eye(10)[2] - np.eye(10)[9]]
    )
    shift = 4 * np.eye(10)[0]
    return Model(
        [*core.cost, core.cost[1], 3],
        matrix,
        row_lower=[-np.inf] * 3 + [0],
        row_upper=np.append(core.row_upper, 0) + matrix @ shift,
        lower=shift,
        upper=shift + 1,
        integer=np.arange(10) < 9,
        offset=7,
    )


def first_steps(portfolio):
    for _ in range(3):
        portfolio.step()


def reduced_run(model, solver="highs"):
    run = RecordedRun(model, solver, guarded=True)
    return run, ReducedRun(run, run.backend.presolve(run.model, 60))


@given(seeds)
def test_the_presolved_optimum_lifts_to_the_true_one(seed):
    model, backend = padded(seed), load_backend("highs")
    reduction = backend.presolve(model, 60)
    if reduction is not None:
        assert reduction.model.num_columns < model.num_columns
        x = reduction.lift(backend.solve(reduction.model, Call()).x)
        assert mipheur.check(model, x).feasible
        assert model.objective(x) == pytest.approx(brute_force(model))


@pytest.mark.parametrize("seed", range(6))
def test_a_solution_from_elsewhere_gets_a_counterpart_that_is_as_good(seed):
    model = padded(seed)
    for twins in ([0, 1], [1, 0], [0, 0]):
        lower, upper = model.lower.copy(), model.upper.copy()
        lower[[1, 8]] = upper[[1, 8]] = twins
        theirs = load_backend("highs").solve(model.replace(lower=lower, upper=upper), Call())
        run, reduced = reduced_run(model)
        run.receive(Solution(theirs.x, theirs.objective))
        assert reduced.is_behind
        reduced.catch_up()
        assert reduced.incumbent_value <= theirs.objective + 1e-6
        assert not reduced.is_behind


@pytest.mark.parametrize(("solver", "bounds"), [("highs", 1), ("scip", 0)])
def test_whoever_chose_scip_gets_no_bound_from_the_presolve_of_highs(solver, bounds):
    run, reduced = reduced_run(padded(0), solver)
    reduced.conclude(reduced.solve(reduced.model, Call()), "test")
    assert run.incumbent_value == pytest.approx(brute_force(run.model))
    assert sum(isinstance(message, Bounded) for message in run.messages) == bounds


@pytest.mark.parametrize(("solver", "presolves"), [("highs", True), ("scip", False)])
def test_a_search_on_its_own_presolves_only_where_that_keeps_its_proof(solver, presolves, monkeypatch):
    calls = []
    monkeypatch.setattr(
        f"mipheur.backends.{'highs' if solver == 'highs' else 'presolve'}.presolve",
        lambda *args, **named: calls.append(args),
    )
    run = RecordedRun(padded(0), solver, guarded=True)
    first_steps(Portfolio(run))
    assert bool(calls) == presolves


def test_the_search_goes_on_in_the_original_when_solutions_do_not_lift(monkeypatch):
    monkeypatch.setattr("mipheur.backends.presolve.Presolved.lift", lambda self, x: np.full(10, np.nan))
    run = RecordedRun(padded(0))
    lns(run.model, run)
    assert run.statistics("presolve")["calls"] == 1
    assert run.incumbent_value == pytest.approx(brute_force(run.model))


@pytest.mark.parametrize(
    ("without", "neighbourhoods", "calls"),
    [("", {}, 1), ("presolve", {}, None), ("", {"mine": lambda x, share, rng: x > 0}, None)],
)
def test_presolve_can_be_left_out_and_gives_way_to_a_users_neighbourhood(without, neighbourhoods, calls):
    run = RecordedRun(padded(0), clock=WorkClock(), neighbourhoods=neighbourhoods)
    first_steps(Portfolio(run, LnsParameters(without=without)))
    assert run.statistics("presolve").get("calls") == calls


@pytest.mark.parametrize(
    ("solver", "off"), [("highs", {"presolve": "off"}), ("scip", {"presolving/maxrounds": 0})]
)
def test_the_solvers_own_switch_turns_presolve_off(solver, off):
    assert load_backend(solver).presolve(padded(0), 60) is not None
    assert load_backend(solver, options=off).presolve(padded(0), 60) is None


def test_a_presolve_that_removes_little_is_not_repeated_by_other_workers():
    first, second = (RecordedRun(market_split(), clock=WorkClock()) for _ in range(2))
    first_steps(Portfolio(first, role=FOLLOWER))
    for message in first.messages:
        if isinstance(message, SharedInfo):
            second.receive(message)
    first_steps(Portfolio(second, role=FOLLOWER))
    assert [run.statistics("presolve").get("calls") for run in (first, second)] == [1, None]


def test_a_start_is_kept_and_improved():
    model = padded(1)
    result = mipheur.solve(model, method="lns", threads=1, start=model.lower, gap=0)
    assert result.trace[0].source == "start"
    assert result.objective == pytest.approx(brute_force(model))
