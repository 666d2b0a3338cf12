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
    ("size", "excess", "feasible"), [(1, 9e-7, True), (1, 2e-6, False), (1e6, 0.9, True), (1e6, 2, False)]
)
def test_the_tolerance_grows_with_the_terms_of_a_row(size, excess, feasible):
    model = Model([0, 0], [[1, -1]], row_upper=0)
    assert check(model, [size + excess, size]).feasible is feasible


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
