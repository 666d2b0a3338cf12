import math

import numpy as np
import pytest
from scipy import sparse

from mipheur import Model
from mipheur.backends import load_backend
from mipheur.backends.guard.quadratic import UNCONFIRMED
from mipheur.backends.protocol import Call, ImprovingRay, Verdict
from mipheur.backends.refit import refitted
from mipheur.backends.setup import SolverSetup
from mipheur.core.budget import Budget
from mipheur.core.check import is_feasible
from mipheur.core.errors import SolverError
from mipheur.numerics.convexity import concavity
from mipheur.reformulations.linearisation import Linearisation, exact_linearisation
from tests.quadratic_models import optimum, random_quadratic, solutions, value_at
from tests.support import SOLVERS


def guarded(model, warnings, solver="highs", baseline=False):
    return SolverSetup.of(solver, baseline).open(model, Budget(math.inf), warnings.append)


def with_exact_terms(seed):
    """Binaries times anything, and the convex square of an integer."""
    model = random_quadratic(seed, integers=4, continuous=1)
    model = model.replace(lower=[0, 0, 0, -2, -1], upper=[1, 1, 1, 3, 3], row_lower=-np.inf, row_upper=4)
    quadratic = model.quadratic.toarray()
    quadratic[3:, 3:] = [[3, 0], [0, 0]]
    return model.replace(quadratic=quadratic)


@pytest.mark.parametrize("seed", range(4))
def test_the_exact_form_has_the_value_of_every_solution_and_the_same_optimum(seed):
    model = with_exact_terms(seed)
    form = exact_linearisation(model)
    for x in list(solutions(model))[::7]:
        assert is_feasible(form.model, y := form.project(x))
        assert form.model.objective(y) == pytest.approx(value_at(model, x))
    assert load_backend("highs").solve(form.model, Call()).objective == pytest.approx(optimum(model))


@pytest.mark.parametrize(
    "arguments",
    [
        {"quadratic": [[2, 0], [0, 0]], "upper": 3},
        {"quadratic": [[-2, 0], [0, 0]], "upper": 3, "integer": True},
        {"quadratic": [[0, 1], [1, 0]], "upper": 3, "integer": True},
        {"quadratic": [[0, 1], [1, 0]], "upper": [1, np.inf], "integer": True},
    ],
)
def test_tangents_keep_no_bounds(arguments):
    assert not Linearisation(Model([-1, 1], **arguments)).keeps_bounds


def test_a_plane_touches_at_its_centre():
    model, centre = random_quadratic(0, integers=5, continuous=0), np.array([1.0, 2, 0, 3, 1])
    form = Linearisation(model, centre)
    assert form.model.objective(form.project(centre)) == pytest.approx(value_at(model, centre))


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_lp_takes_a_quadratic_objective(solver):
    with pytest.raises(SolverError, match="objective"):
        load_backend(solver).relax(random_quadratic(0))


@pytest.mark.parametrize("seed", range(12))
def test_the_guard_proves_the_optimum_and_that_nothing_beats_it(seed):
    model = with_exact_terms(seed) if seed % 3 == 0 else random_quadratic(seed, convex=seed % 3 == 1)
    backend, best = guarded(model, warnings := [], *(("scip", True) if seed > 7 else ())), optimum(model)
    outcome = backend.solve(model, Call(gap=1e-6))
    assert (outcome.verdict, is_feasible(model, outcome.x), warnings) == (Verdict.OPTIMAL, True, [])
    assert (value_at(model, outcome.x), outcome.bound) == pytest.approx((best, best), abs=1e-3)
    assert backend.solve(model, Call(better_than=best - 0.01)).verdict is Verdict.INFEASIBLE


@pytest.mark.parametrize(
    "model",
    [
        Model([1, 0], [[1, -1]], row_lower=0, quadratic=[[2, 0], [0, -1]]),
        Model([-1, -1], upper=[1e8, 1], quadratic=[[2, 1], [1, 2]]),
    ],
)
def test_scip_proves_nothing_with_open_concave_factors_or_risky_numbers(model):
    outcome = guarded(model, warnings := []).solve(model, Call(seconds=5, gap=1e-4))
    assert (outcome.proved, outcome.bound, warnings) == (False, -math.inf, [UNCONFIRMED])


def test_a_ray_counts_only_if_the_objective_is_flat_along_it():
    valley = Model([-1, 0], lower=-np.inf, quadratic=[[1, -1], [-1, 1]])
    with pytest.raises(ImprovingRay):
        guarded(valley, []).solve(valley, Call())
    bowl = valley.replace(quadratic=[[2, -1], [-1, 1]])
    assert guarded(bowl, []).solve(bowl, Call(gap=1e-4)).objective == pytest.approx(-0.5)


@pytest.mark.parametrize("seed", range(20))
def test_a_refit_reaches_the_optimum_of_a_convex_qp(seed):
    model = random_quadratic(seed, integers=0, continuous=3, convex=True)
    x = refitted(load_backend("highs"), model, np.zeros(3), math.inf)
    assert value_at(model, x) == pytest.approx(optimum(model), abs=1e-8)


def test_a_refit_of_a_large_sparse_qp_meets_its_closed_form():
    slopes = np.linspace(1, 5, 400)
    model = Model(
        0 * slopes, [slopes**0], row_lower=900, row_upper=900, upper=50, quadratic=sparse.diags_array(slopes)
    )
    x = refitted(load_backend("highs"), model, 0 * slopes, math.inf)
    assert x == pytest.approx(900 / slopes / (1 / slopes).sum())


def test_a_refit_descends_on_a_concave_objective_and_finds_nothing_in_an_infeasible_qp():
    model, highs = Model([0, 0], [[1, 1]], row_upper=3, upper=2, quadratic=-np.eye(2)), load_backend("highs")
    assert refitted(highs, model, np.array([1.0, 0.5]), math.inf) == pytest.approx([2, 1])
    assert refitted(highs, model.replace(row_lower=5, row_upper=6), np.zeros(2), math.inf) is None


@pytest.mark.parametrize("blocks", [1, 800])
@pytest.mark.parametrize(("block", "is_convex"), [([[1, 2], [2, 4]], True), ([[1, 2], [2, 3.9]], False)])
def test_convexity_is_told_at_any_size(block, is_convex, blocks):
    assert (concavity(sparse.block_diag([np.array(block, float)] * blocks, format="csr")) == 0) == is_convex
