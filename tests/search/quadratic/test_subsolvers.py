import math

import numpy as np
import pytest

from mipheur import Model
from mipheur.core.budget import WorkClock
from mipheur.reformulations.plain_qp import PlainQp
from mipheur.search.portfolio.roles import ALONE_WITH_SOLVER
from mipheur.search.portfolio.table import LnsParameters
from mipheur.search.quadratic.annealing import QuadraticAnnealing
from mipheur.search.quadratic.linear_search import LinearSearch
from mipheur.search.quadratic.sub_mips import SubMipSearch
from mipheur.search.quadratic.swap_moves import SwapMoves
from mipheur.search.quadratic.swaps import SwapSearch
from tests.quadratic_models import assignment, optimum, random_quadratic, regression
from tests.support import RecordedRun


def run_from(model, x):
    run = RecordedRun(model, guarded=True, clock=WorkClock())
    if x is not None:
        assert run.submit(x, "start")
    return run


def take_steps(subsolver, count, seconds=0.05):
    for _ in range(count):
        if subsolver.run.active and subsolver.bid():
            subsolver.step(seconds)
    subsolver.stop()


def linear_search(run):
    return LinearSearch(run, LnsParameters(step_time=0.01), ALONE_WITH_SOLVER, 1.0)


def test_swaps_find_the_best_subset():
    model, least = regression(14, 4)
    run = run_from(model, np.zeros(model.num_columns))
    take_steps(SwapSearch(run, 1.0), 2)
    assert run.incumbent_value / run.factor == pytest.approx(least)


def test_the_estimate_of_a_swap_is_exact_while_no_bound_is_met():
    plain = PlainQp(regression(8, 4)[0])
    moves, is_on = SwapMoves.of(plain.model), np.arange(8) < 3
    face = moves.face_at(np.append(np.zeros(8), is_on))
    changes = moves.estimates(face, np.arange(3), np.arange(3, 8))
    for out, into in np.ndindex(changes.shape):
        switches = is_on ^ np.isin(np.arange(8), [out if out < 3 else -1, 3 + into])
        assert changes[out, into] == pytest.approx(
            moves.face_at(np.append(np.zeros(8), switches)).value - face.value
        )


def test_the_annealing_refits_its_continuous_columns():
    model = random_quadratic(5, convex=True).replace(row_lower=-np.inf, row_upper=4)
    run = run_from(model, np.zeros(5))
    take_steps(QuadraticAnnealing(run, 1.0, compiles=True), 1)
    assert run.incumbent_value == pytest.approx(optimum(model), abs=1e-5)


def test_a_sub_mip_improves_only_its_columns_and_the_whole_model_is_a_proof():
    model, points = assignment(4)
    values = [model.objective(x) for x in points]
    run = run_from(model, worst := points[np.argmax(values)])
    take_steps(SubMipSearch(run, 1.0, "mine", lambda *_: np.arange(16) < 12), 1, seconds=5)
    assert run.incumbent_value == min(
        v for v, x in zip(values, points, strict=True) if (x == worst)[12:].all()
    )
    assert run.bound < min(values)
    take_steps(SubMipSearch(run, 1.0), 1, seconds=5)
    assert (run.incumbent_value, run.bound) == pytest.approx((min(values), min(values)))


def test_the_linear_search_proves_the_optimum_on_an_exact_form():
    model = random_quadratic(1, integers=6, continuous=0, upper=1)
    take_steps(linear_search(run := run_from(model, None)), 100)
    assert (run.incumbent_value, run.bound) == pytest.approx((optimum(model), optimum(model)), rel=1e-4)


def test_the_optimum_on_a_plane_is_no_bound():
    take_steps(linear_search(run := run_from(random_quadratic(1, integers=4, continuous=0), None)), 20)
    assert (run.incumbent is not None, run.bound) == (True, -math.inf)


@pytest.mark.parametrize(("upper", "bound"), [(5, math.inf), (np.inf, -math.inf)])
def test_a_plane_without_solutions_is_a_proof_unless_a_bound_was_guessed(upper, bound):
    model = Model([0, 0], [[1e-3, 0]], row_lower=50, upper=upper, quadratic=[[0, -1], [-1, 0]])
    take_steps(linear_search(run := run_from(model.replace(matrix=[[1e-3, -1e-3]]), None)), 5)
    assert run.bound == bound
