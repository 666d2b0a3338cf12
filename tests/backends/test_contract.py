"""What every back end must do."""

import math
import time
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings

from mipheur import InputError, Model, check
from mipheur.backends import load_backend
from mipheur.backends.protocol import Call, Emphasis, ImprovingRay, LpStatus, Verdict
from mipheur.reformulations.minimisation import Minimisation
from tests.support import SOLVERS, brute_force, knapsack, market_split, random_mip, seeds, workshop

KNAPSACK = knapsack().replace(offset=1e7)  # with this offset, a gap of 1e-4 would accept anything
OPTIMUM = brute_force(KNAPSACK)


@pytest.fixture(params=SOLVERS, scope="module")
def backend(request):
    return load_backend(request.param)


@pytest.mark.parametrize("emphasis", Emphasis)
def test_optimal_means_optimal(backend, emphasis):
    outcome = backend.solve(KNAPSACK, Call(emphasis=emphasis))
    assert outcome.verdict is Verdict.OPTIMAL
    assert outcome.objective == pytest.approx(OPTIMUM, abs=1e-4)
    assert outcome.bound == pytest.approx(OPTIMUM, abs=1e-4)
    assert check(KNAPSACK, outcome.x).feasible


@settings(max_examples=40)
@given(seeds)
def test_the_optimum_is_found_and_then_cannot_be_beaten(backend, seed):
    model = Minimisation(random_mip(seed)).model
    optimum, outcome = brute_force(model), backend.solve(model, Call())
    if optimum is None:
        assert (outcome.verdict, outcome.x, outcome.bound) == (Verdict.INFEASIBLE, None, math.inf)
        return
    assert outcome.objective == pytest.approx(optimum, abs=1e-5)
    for start in (None, outcome.x):
        again = backend.solve(model, Call(better_than=optimum, start=start))
        assert (again.verdict, again.x, again.bound) == (Verdict.INFEASIBLE, None, optimum)


def test_the_cutoff_lets_the_next_better_value_through(backend):
    assert backend.solve(KNAPSACK, Call(better_than=OPTIMUM + 1)).objective == pytest.approx(
        OPTIMUM, abs=1e-4
    )


@pytest.mark.parametrize("with_start", [False, True])
def test_first_stops_at_a_solution_that_beats_the_cutoff(backend, with_start):
    model = market_split()
    start = np.concatenate([np.zeros(50), model.row_lower])
    call = Call(better_than=model.objective(start), first=True, start=start if with_start else None)
    outcome = backend.solve(model, call)
    assert outcome.verdict is Verdict.FEASIBLE
    assert outcome.objective < call.better_than


def test_a_limit_gives_a_solution_or_nothing_but_never_a_proof(backend):
    model = market_split()
    assert backend.solve(model, Call(nodes=20)).verdict is Verdict.FEASIBLE
    assert backend.solve(model, Call(seconds=0.1, better_than=1)).verdict is Verdict.NO_SOLUTION


def test_a_start_is_kept_even_without_time_and_an_infeasible_one_is_ignored(backend):
    best = backend.solve(KNAPSACK, Call()).x.round()
    assert backend.solve(KNAPSACK, Call(seconds=0, start=best)).objective == OPTIMUM
    assert backend.solve(KNAPSACK, Call(start=np.ones(12))).objective == pytest.approx(OPTIMUM, abs=1e-4)


def test_hooks_see_real_solutions_and_true_bounds(backend):
    model = knapsack(40, 4).replace(offset=500)
    points, bounds = [], []
    outcome = backend.solve(
        model, Call(on_solution=points.append, on_bound=lambda bound: bool(bounds.append(bound)))
    )
    assert all(check(model, x).feasible for x in points)
    assert min(map(model.objective, points)) == pytest.approx(outcome.objective)
    assert -math.inf < max(bounds) <= outcome.objective + 1e-6


def test_a_running_solver_takes_a_solution_and_can_be_stopped(backend):
    model = market_split()
    planted = np.concatenate([np.arange(50) % 2, np.zeros(6)])
    limits = model.matrix @ planted + [0, 0, 0, 0, 0, 1]
    planted[-1] = 1
    waiting, polls = [planted], iter(range(10**9))
    call = Call(
        fetch=lambda: waiting.pop() if waiting else None, on_bound=lambda _: not waiting and next(polls) > 20
    )
    outcome = backend.solve(model.replace(row_lower=limits, row_upper=limits), call)
    assert (outcome.verdict, outcome.objective) == (Verdict.FEASIBLE, pytest.approx(1))


def test_a_hook_may_use_the_solver_itself(backend):
    inner = []

    def between_nodes(bound):
        if len(inner) < 3:
            inner.append(backend.solve(KNAPSACK, Call()).objective)
        return False

    model = knapsack(40, 4)
    assert backend.solve(model, Call(on_bound=between_nodes)).objective == pytest.approx(
        backend.solve(model, Call()).objective
    )
    assert inner == pytest.approx([OPTIMUM] * 3, abs=1e-4)


@pytest.mark.parametrize("hook", ["on_solution", "on_bound", "fetch"])
def test_an_exception_in_a_hook_reaches_the_caller(backend, hook):
    def fail(*_):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        backend.solve(market_split(), Call(**{hook: fail}))


@pytest.mark.parametrize("integer", [False, True])
def test_a_ray_is_reported(backend, integer):
    with pytest.raises(ImprovingRay):
        backend.solve(Model([-1, 0], [[1, -1]], row_upper=2, integer=integer), Call())


@pytest.mark.parametrize(
    ("model", "objective"),
    [
        (Model([], offset=3), 3),
        (Model([], np.zeros((1, 0)), row_lower=1), math.inf),
        (Model([-1], upper=2.5, integer=True), -2),
        (Model([1], lower=3, upper=2), math.inf),
        (Model([1], [[0]], row_lower=1), math.inf),
        (Model([1], [[1]], lower=-np.inf, row_lower=-4), -4),
        (Model([1], [[1]]), 0),
        (Minimisation(workshop(integer=False)).model, -41.25),
    ],
)
def test_degenerate_models(backend, model, objective):
    outcome = backend.solve(model, Call())
    assert outcome.proved
    assert (outcome.objective, outcome.bound) == pytest.approx((objective, objective))


def test_a_relaxation_follows_its_bounds(backend):
    relaxation = backend.relax(Minimisation(workshop(offset=10)).model)
    root = relaxation.solve(10)
    assert (root.status, root.objective, root.x.tolist()) == (
        LpStatus.OPTIMAL,
        pytest.approx(-51.25),
        pytest.approx([2.25, 3.75]),
    )
    relaxation.set_bounds(np.array([1]), np.array([0.0]), np.array([3.0]))
    assert relaxation.solve(10).reduced_costs == pytest.approx([0, -3])
    relaxation.set_bounds(np.array([1]), np.array([6.0]), np.array([9.0]))
    assert relaxation.solve(10).status is LpStatus.INFEASIBLE


@pytest.mark.parametrize(("solver", "option"), [("highs", "mip_max_nodes"), ("scip", "limits/totalnodes")])
def test_options_pass_through_and_bad_ones_are_refused(solver, option):
    assert (
        load_backend(solver, options={option: "5"}).solve(market_split(), Call()).verdict is Verdict.FEASIBLE
    )
    with pytest.raises(InputError, match=option):
        load_backend(solver, options={option[:-1]: 5})
    for value in ("many", -7):
        with pytest.raises(InputError, match=str(value)):
            load_backend(solver, options={option: value})


@pytest.mark.parametrize(("solver", "option"), [("highs", "mip_rel_gap"), ("scip", "limits/gap")])
def test_a_users_wide_gap_is_no_proof(solver, option):
    outcome = load_backend(solver, options={option: 0.5}).solve(market_split().replace(offset=1e5), Call())
    assert outcome.verdict is Verdict.FEASIBLE


def dense_lp(size=500):
    """Its LP takes either solver much longer than a millisecond."""
    rng = np.random.default_rng(0)
    matrix = rng.integers(1, 50, (size, size)) * (rng.random((size, size)) < 0.1)
    return Model(rng.integers(5, 9, size), matrix, row_lower=100, upper=1, integer=True)


@pytest.mark.parametrize("patience", [1e-3, 60])
def test_a_call_ends_at_a_first_lp_that_outlasts_its_patience_and_claims_nothing(backend, patience):
    nodes = []
    call = Call(
        first_lp_seconds=patience, on_nodes=nodes.append, on_bound=lambda _: bool(nodes), presolve=False
    )
    assert not backend.solve(dense_lp(), call).proved
    assert nodes[:1] == [0] * (patience == 60)


def test_neither_a_pause_nor_the_tree_counts_against_the_patience_for_the_first_lp(backend):
    polls, nodes = [], []

    def pause(bound):
        polls.append(bound)
        time.sleep(0.4 * (len(polls) in (1, 5)))
        return False

    model = Minimisation(knapsack(30, 5)).model
    outcome = backend.solve(model, Call(first_lp_seconds=0.3, on_bound=pause, on_nodes=nodes.append))
    assert outcome.verdict is Verdict.OPTIMAL and len(polls) > 5 and max(nodes) > 0


def test_a_tree_that_gains_and_loses_cores_finds_the_same_optimum_and_its_hooks_may_call_the_solver():
    backend, model, answers = load_backend("highs"), Minimisation(knapsack(30, 5)).model, []
    cores = SimpleNamespace(count=1, are_free=lambda: answers.append(len(answers) % 4 > 1) or answers[-1])
    values = []
    call = Call(
        spare_cores=cores, on_solution=lambda x: values.append(backend.relax(model).solve(60).objective)
    )
    assert backend.solve(model, call).objective == pytest.approx(backend.solve(model, Call()).objective)
    assert len(answers) > 4 and np.isfinite(values).all()


@pytest.mark.parametrize("interior_point", [False, True])
def test_a_polled_lp_gives_a_basis_from_which_a_relaxation_needs_no_iteration(backend, interior_point):
    model = dense_lp(200).replace(row_upper=np.where(np.arange(200) % 5, np.inf, 130))
    solved = backend.solve_lp(model, lambda _: False, interior_point)
    again = backend.relax(model, solved.basis).solve(60)
    assert solved.objective == pytest.approx(backend.relax(model).solve(60).objective) == again.objective
    assert (again.status, again.iterations) == (LpStatus.OPTIMAL, 0)
    assert backend.solve_lp(dense_lp(), lambda _: True, interior_point).status is LpStatus.UNSOLVED


def test_with_spare_cores_highs_starts_no_parallel_work_before_they_are_free(monkeypatch):
    from mipheur.backends import highs

    loaded, load = [], highs.load
    monkeypatch.setattr(highs, "load", lambda *arguments: loaded.append(load(*arguments)) or loaded[-1])
    load_backend("highs").solve(KNAPSACK, Call(spare_cores=SimpleNamespace(count=1, are_free=lambda: False)))
    options = loaded[0].getOptions()
    assert options.threads == 2 and options.mip_min_cliquetable_entries_for_parallelism > 1e9
