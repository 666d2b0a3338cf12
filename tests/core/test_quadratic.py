import pickle

import numpy as np
import pytest
from scipy import sparse

import mipheur
from mipheur import InputError, Model, ModelBuilder, Objective
from mipheur.core.fingerprint import fingerprint
from mipheur.core.objective import box_bound, granularity
from mipheur.core.structure import describe
from mipheur.core.transform import sub_mip_of
from mipheur.reformulations.minimisation import Minimisation
from tests.quadratic_models import optimum, random_quadratic, value_at


@pytest.mark.parametrize("given", [np.array, sparse.coo_array])
def test_the_objective_has_half_of_the_form_and_the_model_keeps_its_symmetric_part(given):
    model = Model([1, 0], quadratic=given([[2, 6], [0, -4]]), offset=1)
    assert model.quadratic.toarray().tolist() == [[2, 3], [3, -4]]
    assert model.objective([2, 3]) == mipheur.check(model, [2, 3]).objective == 1 + 2 + 4 + 18 - 18
    assert (model.is_linear, describe(model).quadratic_terms, "3 quadratic" in str(model)) == (False, 3, True)
    assert pickle.loads(pickle.dumps(model)).objective([2, 3]) == 7


def test_a_form_that_is_zero_leaves_a_linear_model():
    model = Model([1, 0], quadratic=[[0, 1], [-1, 0]])
    assert (model.quadratic, model.is_linear, fingerprint(model)) == (None, True, fingerprint(Model([1, 0])))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"quadratic": [1, 2]}, "shape"),
        ({"quadratic": [[np.nan, 0], [0, 1]]}, "finite"),
        ({"quadratic": [["a", 0], [0, 1]]}, "numbers"),
        ({"objectives": [Objective([1, 1])]}, "several objectives"),
        ({"cost": [1], "matrix": None, "lower": 0, "upper": 1, "integer": False}, "replace it too"),
    ],
)
def test_what_does_not_fit_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Model([0, 0], quadratic=np.eye(2)).replace(**arguments)


def test_it_stays_through_replace_fixing_and_turning_the_sense():
    model, x = random_quadratic(1).replace(sense="max"), np.arange(5.0)
    wider = Model([0, 0], quadratic=np.eye(2)).replace(
        cost=[0, 0, 1], matrix=None, lower=0, upper=9, integer=False
    )
    assert wider.objective([2, 4, 1]) == 11
    assert sub_mip_of(model, x % 2 == 0, x).model.objective(x[::2]) == value_at(model, x)
    assert Minimisation(model).model.objective(x) == -value_at(model, x)


def test_tiny_products_are_scaled_up():
    assert Minimisation(Model([0], quadratic=[[1e-8]], integer=True)).model.quadratic[0, 0] >= 1


def test_models_that_differ_only_in_it_have_different_fingerprints():
    assert len({fingerprint(Model([1], quadratic=[[each]])) for each in (0, 1, 2)}) == 3


def test_the_costs_alone_give_no_step_and_no_false_bound():
    model = random_quadratic(2, continuous=0)
    assert (granularity(model), box_bound(model) <= optimum(model)) == (0, True)
    assert box_bound(Model([1, -1], upper=2, quadratic=np.ones((2, 2)))) == -2


def test_products_in_the_builder_follow_numpy():
    rng, plan = np.random.default_rng(0), ModelBuilder()
    risk, point = rng.normal(size=(3, 3)), rng.normal(size=9)

    def formula(x, y):
        table = (y + 1) * (2 * x - 3) - y**2 / 4
        return x @ risk @ x - (table @ risk[0])[1] + (1 - table).sum(0).sum() + (x.sum() - x[0] * y[1, 2]) + 5

    expression = formula(plan.variables("x", 3), plan.variables("y", 2, 3))
    plan.maximize(expression)
    plan.binaries("later", 1)
    expected, point = formula(point[:3], point[3:].reshape(2, 3)), np.append(point, 1)
    assert (plan.build().objective(point), expression.value(point)) == pytest.approx((expected, expected))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (lambda plan, x: x * x <= 1, "quadratic constraints"),
        (lambda plan, x: x == x * x, "quadratic constraints"),
        (lambda plan, x: x * x * x, "more than two"),
        (lambda plan, x: x * x**2, "more than two"),
        (lambda plan, x: x**3, "power"),
        (lambda plan, x: plan.minimize(x * x), "sum"),
        (lambda plan, x: plan.minimize(x @ x, priority=1), "several objectives"),
        (lambda plan, x: (plan.minimize(x @ x), plan.minimize(x[0], priority=1)), "several objectives"),
        (lambda plan, x: plan.max("top", x, x * x), "operands"),
        (lambda plan, x: x * ModelBuilder().variables("y", 2), "different builders"),
    ],
)
def test_the_builder_refuses_other_uses_of_a_product(step, cause):
    plan = ModelBuilder()
    with pytest.raises(InputError, match=cause):
        step(plan, plan.variables("x", 2))
