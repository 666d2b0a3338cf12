import numpy as np
import pytest
from scipy import sparse

from mipheur import Model, check
from mipheur.backends import load_backend
from mipheur.backends.protocol import Call
from mipheur.jit.primitives import random_state
from mipheur.search.heuristics.covering.form import covering_form
from mipheur.search.heuristics.wedelin import kernels
from mipheur.search.heuristics.wedelin.heuristic import Wedelin
from mipheur.search.heuristics.wedelin.partitioning import Partitioning
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import repeatable_run, scipy_optimum, set_cover


def duties(seed, trips=60, rounds=40):
    """Each round splits the trips into duties of nearby trips. As in crew models, the LP is close to the optimum."""
    rng, members = np.random.default_rng(seed), list(np.arange(trips))
    for _ in range(rounds):
        order = np.argsort(np.arange(trips) + rng.normal(0, 1, trips))
        members += np.split(order, np.unique(rng.integers(1, trips, trips // 3)))
    matrix = np.array([np.isin(np.arange(trips), each) for each in members], dtype=float).T
    cost = (100 + matrix.sum(axis=0) * rng.uniform(20, 60, len(members))).round()
    return Model(cost, matrix, row_lower=1, row_upper=1, upper=1, integer=True)


def searched(model, steps=1):
    search = Wedelin(SearchState(repeatable_run(model), Effort(0.3)), "wedelin")
    assert search.ready
    for _ in range(steps):
        search.step()
    return search


def test_the_reduced_costs_are_those_of_the_duals_and_the_picks():
    model, rng = duties(0), np.random.default_rng(0)
    matrix, rows = model.matrix, np.zeros(model.num_rows, kernels.ROW)
    rows["pick"], rows["start"], rows["end"] = kernels.NONE, matrix.indptr[:-1], matrix.indptr[1:]
    rows["under_price"], rows["over_price"] = rng.uniform(30, 900, (2, len(rows)))
    rows["over_price"][::3] = 0
    ascent = kernels.Ascent(
        rows, matrix.indices.astype(np.uint32), np.array(model.cost), np.arange(len(rows)), random_state(rng)
    )
    kernels.sweep(ascent, np.linspace(0, 0.2, 15), 0.1)
    picking = rows[rows["pick"] != kernels.NONE]
    bonuses = np.bincount(picking["pick"], picking["bonus"], model.num_columns)
    assert ascent.reduced_costs == pytest.approx(model.cost - rows["dual"] @ matrix - bonuses)
    assert len(picking) and (rows["dual"] >= -rows["over_price"] - 1e-9).all()


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_best_partition(seed):
    model = duties(seed)
    assert searched(model).state.value == pytest.approx(scipy_optimum(model, model.integer), rel=0.003)


def test_it_leaves_a_trip_to_its_slack_where_that_is_cheaper():
    plain = duties(1)
    prices = np.where(np.arange(plain.num_rows) % 5, 5000.0, 1.0)
    is_duty = np.arange(plain.num_columns + plain.num_rows) < plain.num_columns
    model = plain.replace(
        cost=np.append(plain.cost, prices),
        matrix=sparse.hstack([plain.matrix, sparse.eye_array(plain.num_rows)]),
        lower=0,
        upper=np.where(is_duty, 1, np.inf),
        integer=is_duty,
    )
    assert searched(model).state.value == pytest.approx(scipy_optimum(model, model.integer), rel=0.003)


def test_a_side_row_that_cuts_off_the_best_partitions_is_met():
    plain = duties(2)
    hours = np.random.default_rng(0).uniform(1, 9, plain.num_columns)
    limit = 0.85 * hours @ searched(plain).state.incumbent.x
    model = plain.replace(
        matrix=sparse.vstack([plain.matrix, sparse.csr_array([hours])]),
        row_lower=np.append(plain.row_lower, -np.inf),
        row_upper=np.append(plain.row_upper, limit),
    )
    best = searched(model, 2).state.incumbent
    assert check(model, best.x).feasible and best.objective <= 1.02 * scipy_optimum(model, model.integer)


def test_a_part_has_only_the_columns_that_fit_beside_the_kept_ones():
    model = duties(3)
    problem, chosen = (
        Partitioning.of(covering_form(model)),
        np.flatnonzero(searched(model, 1).state.incumbent.x),
    )
    is_freed = problem.related(chosen, 6, np.random.default_rng(0))
    part, matrix = problem.part(chosen[~is_freed], model.cost), model.matrix.toarray()
    is_covered = matrix[:, chosen[~is_freed]].any(axis=1)
    assert is_freed.sum() == 6 and list(part.rows) == list(np.flatnonzero(~is_covered))
    assert list(part.columns) == list(np.flatnonzero(~matrix[is_covered].any(axis=0)))


def test_the_columns_of_a_part_are_near_each_other():
    model, rng = duties(3, trips=300), np.random.default_rng(0)
    chosen = np.flatnonzero(load_backend("highs").solve(model, Call(first=True)).x > 0.5)
    problem = Partitioning.of(covering_form(model))
    trips = [model.matrix[:, chosen[problem.related(chosen, 6, rng)]].nonzero()[0] for _ in range(9)]
    assert np.median(list(map(np.ptp, trips))) < 60  # at random it would be about 220


def test_its_promise_fades_once_it_gains_no_more():
    search = searched(model := duties(0), steps=0)
    search.state.offer(load_backend("highs").solve(model, Call()).x, "exact")
    at_first = search.promise
    for _ in range(5):
        search.step()
    assert at_first > 10 * search.promise


def test_plain_covering_is_left_to_others():
    assert not Wedelin(SearchState(repeatable_run(set_cover()), Effort(0.1)), "wedelin").ready
