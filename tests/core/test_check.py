import numpy as np
import pytest
from hypothesis import given

from mipheur import InputError, Model, check
from mipheur.core.check import check_given, is_feasible
from tests.support import random_mip, seeds, workshop


def test_violations_are_named_with_the_worst_first():
    verdict = check(workshop(), [-0.5, 7])
    assert not verdict.feasible
    assert verdict.objective == 53.5
    assert [(v.kind, v.name, v.amount) for v in verdict.violations] == [
        ("row", "wood", 15.5),
        ("row", "hours", 0.5),
        ("bound", "chairs", 0.5),
        ("integrality", "chairs", 0.5),
    ]


@pytest.mark.parametrize(
    ("size", "excess", "feasible"),
    [(1, 2**-21, True), (1, 2**-19, False), (1e6, 2**-21, True), (1e6, 2**-19, False), (1e12, 1, False)],
)
def test_large_terms_do_not_widen_the_tolerance(size, excess, feasible):
    model = Model([0, 0], [[1, -1]], row_upper=0)
    assert is_feasible(model, np.array([size + excess, size])) is feasible


@pytest.mark.parametrize("big_m", [1e4, 1e7, 1e12])
def test_a_big_m_forgives_no_overlap(big_m):
    model = Model([0, 0, 0], [[1, -1, big_m]], row_upper=big_m - 5, upper=[99, 99, 1], integer=[0, 0, 1])
    assert check(model, [0, 5, 1]).feasible
    assert not check(model, [0, 5 - 2**-16, 1]).feasible
    assert not check(model, [0, 0, 1 - 5 / big_m]).feasible


@pytest.mark.parametrize("unit", [1e-12, 1e-7, 1e-3, 1, 1e6, 1e12])
def test_a_budget_is_held_to_its_own_scale(unit):
    model = Model([0, 0, 0], np.array([[1, 2, 3.001]]) * unit, row_upper=3 * unit, integer=True)
    assert check(model, [1, 1, 0]).feasible
    assert not check(model, [0, 0, 1]).feasible


def test_a_sum_of_decimals_may_fill_a_budget():
    assert check(Model([0, 0], [[1e12 + 0.1, 0.2]], row_upper=1e12 + 0.3, integer=True), [1, 1]).feasible
    assert check(Model([0], [[0.0416667]], row_lower=1, row_upper=1, integer=True), [24]).feasible


@pytest.mark.parametrize("demand", [1e-7, 1, 5000])
def test_nothing_flows_through_a_closed_link(demand):
    """The last column meets no datum of its own: it takes its unit from the flow that it feeds."""
    model = Model(
        [0, 0, 0],
        [[0, 1, 0], [0, 1, -1], [-1e9, 0, 1]],
        row_lower=[demand, 0, -np.inf],
        row_upper=[np.inf, 0, 0],
        integer=[1, 0, 0],
    )
    assert check(model, [1, demand, demand]).feasible
    assert [v.name for v in check(model, [demand / 1e9, demand, demand]).violations] == ["r2"]
    assert [v.name for v in check(model, [0, 0, 0]).violations] == ["r0"]


def test_a_slip_past_a_bound_is_not_multiplied_by_a_coefficient():
    assert not check(Model([0, 0], [[1, 1e9]], row_upper=1), [100, -1e-7]).feasible


def test_the_objective_is_that_of_the_rounded_point():
    assert check(Model([1e9], integer=True), [1 - 1e-6]).objective == 1e9


@pytest.mark.parametrize("form", [".8g", ".6g", ".6f", ".10g"])
@given(seed=seeds)
def test_values_printed_with_few_digits_pass_and_wrong_ones_do_not(form, seed):
    rng = np.random.default_rng(seed)
    matrix, x = rng.integers(1, 500, (4, 9)), rng.random(9) * 10.0 ** rng.integers(0, 7, 9)
    model = Model(np.zeros(9), matrix, row_lower=matrix @ x, row_upper=matrix @ x)
    assert check(model, [float(format(value, form)) for value in x]).feasible
    assert not check(model, [float(format(value, form)) for value in x * 1.0001]).feasible


@pytest.mark.parametrize("amount", [76_000_000, 75_999_995])
def test_a_round_number_is_not_taken_for_a_printed_one(amount):
    assert not check(Model([0], [[1]], row_upper=75_999_994), [amount]).feasible


def test_the_largest_violation_is_shown_and_the_tolerance_can_be_set():
    model = Model([0, 0], [[1, 1]], row_upper=1, integer=[0, 1])
    assert check(model, [1 + 2**-22, 0]).largest_violation == 2**-22
    assert not check(model, [1 + 2**-22, 0], tolerance=1e-9).feasible
    assert not check(model, [0.25, 1.001]).feasible
    assert check(model, [0.25, 1.001], tolerance=0.3).feasible
    with pytest.raises(InputError, match="tolerance"):
        check(model, [0, 0], tolerance=-1)


def test_a_big_coefficient_on_a_zero_does_not_widen_the_tolerance():
    assert not check(Model([0, 0], [[1, -1e9]], row_upper=0), [0.01, 0]).feasible


@pytest.mark.parametrize(("value", "feasible"), [(1 + 9e-6, True), (1 + 2e-5, False)])
def test_the_integrality_tolerance(value, feasible):
    assert check(workshop(), [value, 0]).feasible is feasible


@pytest.mark.parametrize("x", [[1], [1, np.nan], [1, np.inf], "ab"])
def test_what_is_not_a_point_is_refused(x):
    with pytest.raises(InputError):
        check(workshop(), x)


@given(seeds)
def test_both_checks_agree_with_plain_arithmetic(seed):
    model = random_mip(seed)
    x = np.random.default_rng(seed).integers(model.lower, np.floor(model.upper) + 1).astype(float)
    activity = model.matrix.toarray() @ x
    plain = bool(np.all((model.row_lower - 1e-9 <= activity) & (activity <= model.row_upper + 1e-9)))
    assert check(model, x).feasible == is_feasible(model, x) == plain


def test_open_values_are_blamed_only_for_what_they_cannot_avoid():
    model = workshop(row_lower=[5, 0])
    assert check_given(model, np.array([np.nan, 1])).violations == ()
    assert [v.name for v in check_given(model, np.array([np.nan, 6])).violations] == ["wood"]
